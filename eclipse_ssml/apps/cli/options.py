"""The options and the plumbing that several commands share."""

import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path

from eclipse_ssml import reading
from eclipse_ssml.apps.conversion import Choices, TellLanguage, arriving
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.factors import factor, speech_rate
from eclipse_ssml.files import replacing
from eclipse_ssml.languages import CODES, language_tag
from eclipse_ssml.models import NAMES, default_model
from eclipse_ssml.reading.lexicon_files import read_lexicon
from eclipse_ssml.reading.source import Source
from eclipse_ssml.text.lexicon import Lexicon
from eclipse_ssml.writing import Output
from eclipse_ssml.writing.ssml.dialects import DIALECTS


def add_sources(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="none, or -, reads standard input")
    parser.add_argument("-t", "--text", help="the text itself")
    parser.add_argument(
        "--line-buffered", action="store_true", help="answer each input line at once, on its own"
    )
    parser.add_argument(
        "--stream", action="store_true", help="answer each sentence at once, and remember what has been said"
    )
    add_notes(parser)


def add_notes(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--notes", action="store_true", help="read the footnotes, at the end of their chapter"
    )


def add_input(parser: ArgumentParser, formats: Iterable[str] = reading.FORMATS) -> None:
    parser.add_argument(
        "-l", "--lang", help=f"{', '.join(CODES)}, with or without a region; default: the input's own"
    )
    parser.add_argument("--from", dest="source_format", choices=list(formats), help="default: by extension")
    parser.add_argument("--encoding", help="default: UTF-8, UTF-16, Windows-1252 or Mac Roman")


def add_model(parser: ArgumentParser, default: str = "fast") -> None:
    parser.add_argument(
        "-m",
        "--model",
        help=f"{', '.join(NAMES)}, or a model file (default: ECLIPSE_SSML_MODEL, or {default})",
    )
    parser.add_argument("--phrasing", metavar="MODEL", help="another model for the boundaries")
    parser.add_argument("--accents", metavar="MODEL", help="another model for the accents")
    parser.add_argument(
        "--rate", type=_checked(speech_rate), default=1.0, help="slow, medium, fast or a factor"
    )
    parser.add_argument(
        "--lexicon", type=Path, metavar="FILE", help="your own accents, pronunciations and abbreviations"
    )
    parser.add_argument(
        "--verbatim", action="store_true", help="read <think> blocks, emoji, code and formulas in full"
    )
    for kind in ("accent", "break"):
        density = _checked(lambda value: factor(value, "a density"))
        parser.add_argument(
            f"--{kind}-density", type=density, default=1.0, metavar="FACTOR", help=f"above 1 for more {kind}s"
        )


def add_output(parser: ArgumentParser, formats: Iterable[str]) -> None:
    parser.add_argument("-f", "--format", choices=list(formats), default="ssml", help="default: ssml")
    parser.add_argument("-d", "--dialect", choices=list(DIALECTS), default="w3c", help="default: w3c")
    parser.add_argument("--voice", help="the voice for audio, Festival or Azure")
    parser.add_argument("--explain", action="store_true", help="give the reason for each accent and boundary")
    parser.add_argument("--phonemes", action="store_true", help="in JSON, each word's sounds in IPA")


def add_voice(parser: ArgumentParser, default: str | None = None) -> None:
    parser.add_argument(
        "--voice",
        default=default,
        help="kokoro, a name from `voices`, a Kokoro or Piper voice (NAME or NAME:SPEAKER), or a file; "
        f"default: {default or 'eSpeak NG'}",
    )
    add_tune(parser)


def add_tune(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--tune",
        choices=["natural", "hats"],
        help="correct the voice's own melody, or draw a whole one; default: natural for a neural voice in its language",
    )


def add_live(parser: ArgumentParser, usual_lang: str) -> None:
    """The options of the programs that stay running."""
    parser.add_argument(
        "-l", "--lang", help=f"for a text that could be in any language; default: {usual_lang}"
    )
    parser.add_argument("-m", "--model", choices=NAMES, help="for requests that name none; default: fast")
    purpose = "offer this voice, as its language's default, or kokoro for all; may be repeated"
    parser.add_argument("--voice", action="append", default=[], help=purpose)
    parser.add_argument("--lexicon", type=Path, metavar="FILE", help="your own words, for every request")


def positive(value: str) -> int:
    if not value.isdecimal() or int(value) < 1:
        raise ArgumentTypeError(f"{value!r} is not a whole number above 0")
    return int(value)


def _checked(convert: Callable[[str], float]) -> Callable[[str], float]:
    def check(value: str) -> float:
        try:
            return convert(value)
        except EclipseError as error:
            raise ArgumentTypeError(str(error)) from None

    return check


def make_choices(arguments: Namespace) -> Choices:
    names = ("model", "phrasing", "accents", "rate", "accent_density", "break_density", "explain", "verbatim")
    options = {name: getattr(arguments, name) for name in names if hasattr(arguments, name)}
    if getattr(arguments, "phonemes", False):
        options["phonemes"] = arguments.format == "json"
    if "model" in options and os.environ.get("ECLIPSE_SSML_MODEL"):
        options["model"] = options["model"] or default_model()
    return Choices(
        arguments.lang and language_tag(arguments.lang), lexicon=make_lexicon(arguments), **options
    )


def make_lexicon(arguments: Namespace) -> Lexicon:
    encoding = getattr(arguments, "encoding", None)
    return read_lexicon(arguments.lexicon, encoding) if arguments.lexicon else Lexicon()


def make_output(arguments: Namespace) -> Output:
    return Output(arguments.format, arguments.dialect, arguments.rate, arguments.voice, arguments.explain)


def make_sources(arguments: Namespace) -> list[Source]:
    if arguments.text is None:
        return [
            reading.file_source(name, arguments.source_format, arguments.encoding, arguments.notes)
            for name in arguments.files or ["-"]
        ]
    if arguments.files:
        arguments.usage_error("give either files or --text, not both")
    # In a locale without a charset, Python hands over the bytes undecoded.
    undecoded = any("\udc80" <= character <= "\udcff" for character in arguments.text)
    data = os.fsencode(arguments.text) if undecoded else arguments.text.encode()
    encoding = arguments.encoding if undecoded else None
    return [Source("--text", arguments.source_format, data, encoding, notes=arguments.notes)]


def input_names(arguments: Namespace) -> list[str | Path | None]:
    """Every file that a command reads, so that no output replaces one."""
    files = [] if arguments.text is not None else arguments.files or ["-"]
    return [*files, *model_names(arguments)]


def model_names(arguments: Namespace) -> list[str | Path | None]:
    return [arguments.lexicon, arguments.model, arguments.phrasing, arguments.accents]


def each_line(sources: Iterable[Source]) -> Iterator[Source]:
    from eclipse_ssml.reading.text import split_lines

    for source in sources:
        for lines in split_lines(source.text_pieces(), 1_000_000):
            yield from (Source.of_text(line, source.format) for line in lines)


def arriving_text(arguments: Namespace, sources: Iterable[Source]) -> tuple[TellLanguage, Iterator[str]]:
    if arguments.line_buffered:
        arguments.usage_error("give either --stream or --line-buffered")
    if any(source.format not in ("text", None) for source in sources):
        arguments.usage_error("--stream reads plain text only")

    def pieces() -> Iterator[str]:
        for source in map(reading.settled, sources):
            if source.format == "ssml":
                raise EclipseError(
                    "the input is SSML, which is read only when it is whole; leave out --stream"
                )
            yield from chain(source.text_pieces(), ["\n\n"])

    return arriving(pieces())


def emit(pieces: Iterable[str], path: Path | None = None) -> None:
    """Writes UTF-8, whatever the locale. A file gets all or nothing, and standard output each piece at once."""
    if path and str(path) != "-":
        with replacing(path) as draft, draft.open("wb") as file:
            file.writelines(piece.encode() for piece in pieces)
        return
    for piece in pieces:
        sys.stdout.buffer.write(piece.encode(errors="surrogateescape"))
        sys.stdout.buffer.flush()
