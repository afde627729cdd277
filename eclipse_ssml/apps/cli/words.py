"""eclipse-ssml words"""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from eclipse_ssml.apps.conversion import Inputs
from eclipse_ssml.apps.guessed_words import guessed_words
from eclipse_ssml.files import refuse_overwrite

from . import options


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="*", metavar="FILE", help="none, or -, reads standard input")
    parser.add_argument("-t", "--text", help="the text itself")
    options.add_notes(parser)
    options.add_input(parser)
    parser.add_argument("--lexicon", type=Path, metavar="FILE", help="leave out the words that it covers")
    parser.add_argument("--most", type=options.positive, metavar="N", help="only the N most frequent words")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="default: standard output")
    parser.add_argument(
        "--samples", type=Path, metavar="DIR", help="speak each word, with a page to listen on"
    )
    parser.add_argument("--voice", help="the voice of the samples, as for `speak`; default: eSpeak NG")


def run(arguments: Namespace) -> None:
    if arguments.voice and not arguments.samples:
        arguments.usage_error("--voice goes with --samples")
    files = [] if arguments.text is not None else arguments.files or ["-"]
    page = arguments.samples and arguments.samples / "index.html"
    refuse_overwrite([arguments.output, page], [*files, arguments.lexicon, arguments.voice])
    choices, inputs = options.make_choices(arguments), Inputs(options.make_sources(arguments))
    if arguments.samples:
        from eclipse_ssml.apps.casting import cast
        from eclipse_ssml.apps.word_samples import render_samples
        from eclipse_ssml.speech.voice import Voice

        frontend, definition = cast(choices, arguments.voice, inputs.language)
    else:
        frontend = choices.frontend_for(inputs.language)
    words = guessed_words(inputs.readings(frontend), frontend)[: arguments.most]
    if arguments.samples:
        print(
            f"listen at {render_samples(words, frontend, Voice(definition), arguments.samples)}",
            file=sys.stderr,
        )
    options.emit((word.line + "\n" for word in words), arguments.output)
