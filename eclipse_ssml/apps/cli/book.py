"""eclipse-ssml book"""

import logging
import sys
import tempfile
from argparse import ArgumentParser, Namespace
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from eclipse_ssml.apps.book.chapters import Chapter, Selection, find_chapters
from eclipse_ssml.apps.book.edition import Edition
from eclipse_ssml.apps.book.marking import mark_book
from eclipse_ssml.apps.book.outputs import BIT_RATES, Outputs
from eclipse_ssml.apps.book.shelf import Shelf, stem_of
from eclipse_ssml.apps.book.work import WorkFolder
from eclipse_ssml.apps.conversion import Choices, TellLanguage
from eclipse_ssml.errors import naming, require
from eclipse_ssml.files import clearing_drafts, only_writer, refuse_overwrite
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.reading import Reading, file_source, open_source
from eclipse_ssml.reading.about import About, about
from eclipse_ssml.reading.source import Source

from . import options

if TYPE_CHECKING:
    from eclipse_ssml.apps.book.sounds import Narrator

log = logging.getLogger("eclipse_ssml")

_LONGEST_LIKELY_CHAPTER = 50_000


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="an EPUB, or any other format that we read")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="OUT", help="OUT.m4b, or a folder for a file a chapter"
    )
    parser.add_argument(
        "-f", "--format", choices=["mp3", "opus"], default="mp3", help="in a folder; default: mp3"
    )
    parser.add_argument("--acx", action="store_true", help="a folder of MP3 files as shops ask, with credits")
    parser.add_argument(
        "--bit-rate",
        type=lambda value: options.positive(value.lower().removesuffix("k")),
        choices=BIT_RATES,
        metavar="KBPS",
        help="from 24 to 320; default: 64, 32 for opus, 192 with --acx",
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
    for name in ("title", "date", "description"):
        parser.add_argument(f"--{name}", help="default: the book's own")
    parser.add_argument("--author", action="append", help="once for each; default: the book's own")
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
    title = arguments.title or reading.title
    reading = replace(reading, title=title or Path(arguments.file).stem)
    selection = Selection.parse(arguments.chapters)
    if arguments.work and not choices.lang:
        choices = replace(choices, lang=WorkFolder(arguments.work).language or None)

    def tell_language(default: str) -> str:
        with naming(arguments.file):
            return reading.language_or(default)

    narrator = outputs = None
    if arguments.output and not arguments.list:
        narrator = _narrator(arguments, choices, tell_language)
        outputs = _outputs(arguments, reading, narrator)
        if arguments.acx and not title:
            log.warning("the credits give the file's name, %r, as the title; --title sets one", reading.title)
        if arguments.acx and not outputs.edition.about.authors:
            log.warning("the credits name no author; --author sets one")
    choices = replace(
        choices, lang=narrator.language if narrator else choices.frontend_for(tell_language).lang
    )
    if arguments.list:
        _list(_chapters(source, reading, choices.frontend()), selection)
        return
    with ExitStack() as stack:
        folder = arguments.work or Path(stack.enter_context(tempfile.TemporaryDirectory()))
        stack.enter_context(only_writer(folder))
        work = WorkFolder(folder)
        choices = replace(choices, lexicon=choices.lexicon | work.lexicon())
        frontend, shelf = choices.frontend(), Shelf(selection)
        _check_names(source, reading, frontend, selection, work, outputs)
        stack.enter_context(clearing_drafts([folder, *folder.glob(".*/"), *work.sounds.glob("*/")]))
        chapters = shelf.listing(_chapters(source, reading, frontend))
        entries = mark_book(chapters, reading, choices, selection, work)
        if narrator and outputs:
            from eclipse_ssml.apps.book.production import Production
            from eclipse_ssml.runtime import usual_jobs

            stack.enter_context(clearing_drafts([] if outputs.is_one_file else [outputs.path]))
            production = Production(work, frontend, narrator, outputs, arguments.jobs or usual_jobs())
            print(production.run(entries, shelf), file=sys.stderr)
        else:
            print(f"{len(entries)} chapters are marked in {work.path}", file=sys.stderr)


def _list(chapters: Iterator[Chapter], selection: Selection) -> None:
    too_long = []
    for chapter in chapters:
        note = "" if selection.takes(chapter) else "  (left out)"
        options.emit([f"{chapter.number:4}  {chapter.size:6} words  {chapter.title}{note}\n"])
        if chapter.size > _LONGEST_LIKELY_CHAPTER:
            too_long.append(str(chapter.number))
    if too_long:
        log.warning(
            f"chapter {', '.join(too_long)} has over {_LONGEST_LIKELY_CHAPTER:,} words. If headings were missed, "
            "write each as `# Title` between blank lines, or give it a heading's tag or style"
        )


def _check_names(
    source: Source,
    reading: Reading,
    frontend: Frontend,
    selection: Selection,
    work: WorkFolder,
    outputs: Outputs | None,
) -> None:
    """If a file could be in the way, the book is read once more, to learn its chapters' names before any work."""
    shelf = Shelf(selection)
    in_doubt = work.strangers() or (outputs and outputs.path.is_dir() and not work.entries)
    if in_doubt and Path(source.name).is_file():
        again = replace(open_source(source), title=reading.title)
        deque(shelf.listing(_chapters(source, again, frontend)), maxlen=0)
    work.check([(chapter.number, chapter.title) for chapter in shelf.chosen])
    if outputs:
        places, _ = shelf.places([path.stem for path in outputs.earlier_sounds()])
        outputs.check(map(stem_of, places, (chapter.title for chapter in shelf.chosen)))


def _chapters(source: Source, reading: Reading, frontend: Frontend) -> Iterator[Chapter]:
    paragraphs = chain.from_iterable(reading.batches(frontend.language))
    return find_chapters(paragraphs, reading.title or "", frontend.language, source.notes)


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


def _outputs(arguments: Namespace, reading: Reading, narrator: "Narrator") -> Outputs:
    given, own = about(arguments.author or (), arguments.date, arguments.description), reading.about
    if arguments.date and not given.date:
        arguments.usage_error("--date takes a year, or a date such as 1860-05-14")
    facts = About(
        given.authors or own.authors or about([reading.author], None, None).authors,
        given.date or own.date,
        given.description or own.description,
    )
    edition = Edition(reading.title or "", facts, narrator.language, narrator.voice.name, reading.cover())
    return Outputs(
        arguments.output, arguments.format, arguments.bit_rate, arguments.acx, arguments.vtt, edition
    )
