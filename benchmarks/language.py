"""How often a short sentence gets its own language, and how often a foreign text is refused.

python -m benchmarks.language DATA NTREX, where NTREX is the folder NTREX-128 of MicrosoftTranslator/NTREX.
The even sentences set the thresholds. This scores the odd ones.
"""

import argparse
from collections import Counter
from pathlib import Path

from eclipse_ssml.languages import CODES, DEFAULT_CODE
from eclipse_ssml.reading.corpus import read_corpus
from eclipse_ssml.text.language_check import ForeignLanguage, language_of

FOREIGN = ("deu", "fra", "spa", "ita", "swe", "pol", "tur", "afr", "cym", "swa")


def verdict(text: str) -> str:
    try:
        return language_of(text, DEFAULT_CODE)
    except ForeignLanguage:
        return "refused"


def report(name: str, texts: list[str]) -> None:
    shares = (
        f"{what} {count / len(texts):.1%}" for what, count in Counter(map(verdict, texts)).most_common()
    )
    print(f"{name:16}{len(texts):5}  {', '.join(shares)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("ntrex", type=Path)
    parser.add_argument("--even", action="store_true")
    arguments = parser.parse_args()
    half = slice(0 if arguments.even else 1, None, 2)
    for code in CODES:
        paths = sorted(arguments.data.glob(f"marked/{code}/*.marked"))
        sentences = [sentence for path in paths for sentence in read_corpus(path, code).sentences][half]
        report(code, [sentence.text for sentence in sentences if 4 <= len(sentence.words) <= 12])
    for name in ("por", "por-BR", *FOREIGN):  # Our own Portuguese text has few short sentences.
        lines = (
            (arguments.ntrex / f"newstest2019-ref.{name}.txt").read_text(encoding="utf-8").splitlines()[half]
        )
        report(f"{name}, short", [line for line in lines if 4 <= len(line.split()) <= 12])
        report(f"{name}, 5 lines", [" ".join(lines[start : start + 5]) for start in range(0, len(lines), 5)])


if __name__ == "__main__":
    main()
