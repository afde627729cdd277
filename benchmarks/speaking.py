"""`speak` beside the bare eSpeak NG, and a book's rerun beside its first run: python -m benchmarks.speaking

These are whole processes, on Dutch text.
"""

import compileall
import os
import tempfile
from pathlib import Path

from eclipse_ssml.files import PACKAGE

from .speed import OURS, corpus_text, first_words, measure, text_file


def compare_engines(text, folder):
    sound = str(folder / "out.wav")
    for words, cores in ((12, 1), (10_000, 1), (10_000, os.cpu_count())):
        file = text_file(folder, text, words)
        commands = (
            ["espeak-ng", "-v", "nl", "-f", file, "-w", sound],
            [*OURS, "speak", "-l", "nl", file, "-o", sound],
        )
        bare, ours = (min(measure(own, cores).seconds for _ in range(3)) for own in commands)
        print(
            f"{words} words, {cores} cores: {ours:.2f} s, {ours / bare:.1f} times the engine's {bare:.3f}",
            flush=True,
        )


def compare_runs(text, folder, voice, words):
    work, book = folder / voice, folder / "book.md"
    chapters = (first_words(text[number * words :], words // 8) for number in range(8))
    book.write_text("".join(f"# Deel {n}\n\n{own}\n\n" for n, own in enumerate(chapters, 1)), "utf-8")
    command = [
        *OURS,
        "book",
        str(book),
        "-l",
        "nl",
        "--voice",
        voice,
        "--work",
        str(work),
        "-o",
        f"{work}.m4b",
    ]
    first, chapter = measure(command, os.cpu_count()), sorted(work.glob("*.marked"))[3]
    before, _, after = chapter.read_text("utf-8").rpartition(" *")
    chapter.write_text(f"{before} {after.lstrip('+-')}", "utf-8")
    again = measure(command, os.cpu_count()).seconds
    print(
        f"{voice}, {words} words: {first.seconds:.0f} s in {first.megabytes:.0f} MB; again {again / first.seconds:.1%}"
    )


def main():
    compileall.compile_dir(PACKAGE, quiet=1)
    text = corpus_text()
    with tempfile.TemporaryDirectory() as folder:
        compare_engines(text, Path(folder))
        compare_runs(text, Path(folder), "espeak", 16_000)
        compare_runs(text, Path(folder), "kokoro", 2_000)


if __name__ == "__main__":
    main()
