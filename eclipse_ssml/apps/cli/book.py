"""eclipse-ssml book"""

import sys
import tempfile
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from eclipse_ssml.apps.book.chapters import Chapter, Selection, find_chapters
from eclipse_ssml.apps.book.marking import mark_book
from eclipse_ssml.apps.book.outputs import GENRE, Outputs
from eclipse_ssml.apps.book.progress import progress_bar
from eclipse_ssml.apps.book.work import ChapterFile, WorkFolder
from eclipse_ssml.apps.conversion import Choices, TellLanguage
from eclipse_ssml.errors import EclipseError, naming, require
from eclipse_ssml.files import only_writer, refuse_overwrite
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.reading import Reading, file_source, open_source
from eclipse_ssml.reading.source import Source

from . import options

if TYPE_CHECKING:
    from eclipse_ssml.apps.book.binding import Part
    from eclipse_ssml.apps.book.sounds import Narrator


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="an EPUB, or any other format that we read")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help="OUT.m4b, or a folder for a file a chapter"
    )
    parser.add_argument(
        "-f", "--format", choices=["mp3", "opus"], default="mp3", help="in a folder; default: mp3"
    )
    parser.add_argument(
        "--work", type=Path, metavar="DIR", help="keep the marks to correct, and the sound, here"
    )
    parser.add_argument("--list", action="store_true", help="only list the chapters")
    parser.add_argument(
        "--chapters", help="all, or such as 1-3,7; default: all but imprint, contents and colophon"
    )
    options.add_voice(parser, "kokoro")
    parser.add_argument("--quote-voice", metavar="VOICE", help="a second voice, for direct speech")
    parser.add_argument(
        "--vtt", action="store_true", help="write the words' times beside the sound, as WebVTT"
    )
    for name in ("title", "author"):
        parser.add_argument(f"--{name}", help="default: the book's own")
    parser.add_argument("-j", "--jobs", type=options.positive, metavar="N", help="default: all cores")
    options.add_input(parser)
    options.add_notes(parser)
    options.add_model(parser, "best")


def run(arguments: Namespace) -> None:
    if not (arguments.output or arguments.work or arguments.list):
        arguments.usage_error("give -o OUT.m4b, --work DIR or --list")
    source = file_source(arguments.file, arguments.source_format, arguments.encoding, arguments.notes)
    source.check()
    reading, choices = open_source(source), options.make_choices(arguments)
    reading = replace(
        reading,
        title=arguments.title or reading.title or Path(arguments.file).stem,
        author=arguments.author or reading.author,
    )
    selection = Selection.parse(arguments.chapters)
    if arguments.work and not choices.lang:
        choices = replace(choices, lang=WorkFolder(arguments.work).language or None)

    def tell_language(default: str) -> str:
        with naming(arguments.file):
            return reading.language_or(default)

    narrator = outputs = None
    if arguments.output and not arguments.list:
        narrator = _narrator(arguments, choices, tell_language)
        outputs = Outputs(
            arguments.output, arguments.format, arguments.vtt, reading.title or "", reading.cover()
        )
    choices = replace(
        choices, lang=narrator.language if narrator else choices.frontend_for(tell_language).lang
    )
    if arguments.list:
        for chapter in _chapters(reading, choices.frontend()):
            note = "" if selection.takes(chapter) else "  (left out)"
            options.emit([f"{chapter.number:4}  {chapter.size:6} words  {chapter.title}{note}\n"])
        return
    with ExitStack() as stack:
        folder = arguments.work or Path(stack.enter_context(tempfile.TemporaryDirectory()))
        stack.enter_context(only_writer(folder))
        work = WorkFolder(folder)
        choices = replace(choices, lexicon=choices.lexicon | work.lexicon())
        _check_names(source, reading, choices.frontend(), selection, work, outputs)
        entries = mark_book(_chapters(reading, choices.frontend()), reading, choices, selection, work)
        if narrator and outputs:
            _produce(arguments, reading, narrator, choices.frontend(), work, entries, outputs)
        else:
            print(f"{len(entries)} chapters are marked in {work.path}", file=sys.stderr)


def _check_names(
    source: Source,
    reading: Reading,
    frontend: Frontend,
    selection: Selection,
    work: WorkFolder,
    outputs: Outputs | None,
) -> None:
    """If a file could be in the way, the book is read once more, to learn its chapters' names before any work."""
    chapters = []
    in_doubt = work.strangers() or (outputs and outputs.path.is_dir())
    if in_doubt and Path(source.name).is_file():
        again = replace(open_source(source), title=reading.title)
        chapters = [(own.number, own.title) for own in _chapters(again, frontend) if selection.takes(own)]
    work.check(chapters)
    if outputs:
        outputs.check([title for _, title in chapters])


def _chapters(reading: Reading, frontend: Frontend) -> Iterator[Chapter]:
    return find_chapters(chain.from_iterable(reading.batches(frontend.language)), reading.title or "")


def _narrator(arguments: Namespace, choices: Choices, tell_language: TellLanguage) -> "Narrator":
    """Whatever would stop the run at its end is found out here."""
    from eclipse_ssml.apps.book.sounds import Narrator
    from eclipse_ssml.apps.casting import cast
    from eclipse_ssml.speech.catalogue import find_voice

    require("av", "book")
    refuse_overwrite([arguments.output], [arguments.file, *options.model_names(arguments)])
    for name in filter(None, (arguments.voice, arguments.quote_voice)):
        find_voice(name, arguments.lang)  # Without --lang, this refuses a voice of a language that we lack.
    frontend, voice = cast(choices, arguments.voice, tell_language)
    second = arguments.quote_voice and find_voice(arguments.quote_voice, frontend.lang)
    return Narrator(voice, second, arguments.tune, arguments.rate, frontend.lang)


def _produce(
    arguments: Namespace,
    reading: Reading,
    narrator: "Narrator",
    frontend: Frontend,
    work: WorkFolder,
    entries: list[ChapterFile],
    outputs: Outputs,
) -> None:
    from eclipse_ssml.apps.book.binding import Part
    from eclipse_ssml.apps.book.sounds import forget_other_sounds, render_all
    from eclipse_ssml.runtime import usable_cores

    def lines(entry: ChapterFile) -> list[Any]:
        return narrator.lines(work.read(entry, frontend), work.sounds)

    parts, kept, missing, words = [], set(), {}, 0
    for entry in entries:
        chapter = work.read(entry, frontend)
        for line in narrator.lines(chapter, work.sounds):
            kept.add(line.path.stem)
            words += len(line.sentence.words)
            if not line.path.exists():
                missing[line.path.stem] = len(line.sentence.words)
        parts += [Part(chapter.title, partial(lines, entry))] if chapter.size else []
    if not parts:
        raise EclipseError(f"{work.path}: its chapters have no words left")
    outputs.check([part.title for part in parts])  # The user may have changed a title.
    with progress_bar("speaking", sum(missing.values())) as bar:
        every_line = (line for part in parts for line in part.lines()) if missing else ()
        render_all(narrator, every_line, len(missing), arguments.jobs or usable_cores(), bar.update)
    _bind(outputs, reading, parts, words)
    if len(entries) == len(work.entries):
        forget_other_sounds(work.sounds, kept)
    print(
        f"{len(parts)} chapters; {len(missing)} sentences spoken, {len(kept) - len(missing)} kept",
        file=sys.stderr,
    )


def _bind(outputs: Outputs, reading: Reading, parts: "list[Part]", words: int) -> None:
    from eclipse_ssml.apps.book.binding import Binder

    title = reading.title or ""
    tags = {"album": title, "genre": GENRE}
    if reading.author:
        tags |= {"artist": reading.author, "album_artist": reading.author}
    with progress_bar("writing", words) as bar:
        binder = Binder(tags, outputs.cover, outputs.with_captions, bar.update, outputs.own)
        if outputs.is_one_file:
            binder.write(parts, outputs.path, "m4b", {"title": title, "media_type": "2"})
            return
        outputs.path.mkdir(exist_ok=True)
        paths = outputs.sounds([part.title for part in parts])
        for number, (part, path) in enumerate(zip(parts, paths, strict=True), 1):
            binder.write(
                [part], path, outputs.format, {"title": part.title, "track": f"{number}/{len(parts)}"}
            )
        if outputs.cover and outputs.cover_file:
            with outputs.own.replacing(outputs.cover_file) as draft:
                draft.write_bytes(outputs.cover)
