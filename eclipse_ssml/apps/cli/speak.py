"""eclipse-ssml speak"""

import json
import logging
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from contextlib import AbstractContextManager, ExitStack
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

from eclipse_ssml.apps.conversion import Choices, Inputs
from eclipse_ssml.document import Paragraph, Sentence
from eclipse_ssml.files import refuse_overwrite, replacing
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.reading.source import Source

from . import options

if TYPE_CHECKING:
    from eclipse_ssml.speech.audio import Sink


def configure(parser: ArgumentParser) -> None:
    options.add_sources(parser)
    options.add_input(parser)
    options.add_model(parser)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help=".wav, .flac, .ogg, .opus, .mp3, or - for a pipe; default: play",
    )
    options.add_voice(parser)
    parser.add_argument("--plain", action="store_true", help="the engine's own prosody, for comparison")
    parser.add_argument("--timings", type=Path, metavar="OUT.json", help="when each word is heard")
    parser.add_argument(
        "--textgrid", type=Path, metavar="OUT.TextGrid", help="the same for Praat, with the marks"
    )
    parser.add_argument("--plot", type=Path, metavar="OUT.png", help="the measured pitch of the first minute")


def run(arguments: Namespace) -> None:
    import numpy as np
    from tqdm import tqdm

    from eclipse_ssml.speech import plot
    from eclipse_ssml.speech.catalogue import find_voice
    from eclipse_ssml.speech.exports.textgrid import write_textgrid
    from eclipse_ssml.speech.voice import Voice

    extras = [arguments.timings, arguments.textgrid, arguments.plot]
    refuse_overwrite([arguments.output, *extras], [*options.input_names(arguments), arguments.voice])
    if arguments.plot:
        plot.plot_format(arguments.plot)
    choices, sources = options.make_choices(arguments), options.make_sources(arguments)
    usual = find_voice(arguments.voice, choices.lang).language
    if arguments.stream or arguments.line_buffered:
        Voice.load(arguments.voice, choices.lang or usual)  # So that the first sentence does not wait.
    frontend, text = _read(arguments, choices, sources, usual)
    voice = Voice.load(arguments.voice, frontend.lang, rate=arguments.rate)
    rate = voice.sample_rate
    if voice.lang != frontend.language.code:
        logging.getLogger("eclipse_ssml").warning(
            "the voice %s does not speak %s", voice.name, frontend.language.settings["name"]
        )

    with ExitStack() as stack:  # Every output appears, or none.
        timings, textgrid, picture = (path and stack.enter_context(replacing(path)) for path in extras)
        sink = stack.enter_context(_sink(arguments.output, rate))
        bar = stack.enter_context(tqdm(unit=" words", delay=3, mininterval=1, leave=False))
        opening = [np.zeros(1, np.float32)]
        sentences, marks, written = [], [], 0
        for chunk in voice.speak(text, tune=arguments.tune, plain=arguments.plain):
            sink(chunk.samples)
            if picture and chunk.start < plot.LONGEST:
                opening.append(chunk.samples)
            sentences += [chunk.words] if any(extras) else []
            marks += [{"name": name, "time": time} for name, time in chunk.marks] if timings else []
            written += len(chunk.samples)
            bar.update(len(chunk.words))
        words = [timed for sentence in sentences for timed in sentence]
        if timings:
            report = {"version": 1, "words": [timed.entry for timed in words]} | (
                {"marks": marks} if marks else {}
            )
            timings.write_bytes(json.dumps(report, ensure_ascii=False).encode() + b"\n")
        if textgrid:
            textgrid.write_bytes(write_textgrid(sentences, written / rate, frontend.language).encode())
        if picture:
            plot.plot(np.concatenate(opening), rate, words, picture, plot.plot_format(arguments.plot))


def _read(
    arguments: Namespace, choices: Choices, sources: list[Source], usual: str
) -> tuple[Frontend, Iterable[Paragraph] | Iterable[Sentence]]:
    """One voice says it all, so the first sentence or line settles the language of what is still to arrive."""
    if arguments.stream:
        frontend, pieces = options.arriving_text(arguments, choices, sources, usual)
        return frontend, frontend.sentences(pieces)
    parts = (
        (Inputs([line]) for line in options.each_line(sources))
        if arguments.line_buffered
        else iter([Inputs(sources)])
    )
    first = next(parts, None) or Inputs([Source.of_text("")])
    frontend = first.frontend(choices, usual)
    return frontend, chain(
        first.paragraphs(frontend), (own for part in parts for own in part.paragraphs(frontend))
    )


def _sink(path: Path | None, rate: int) -> "AbstractContextManager[Sink]":
    from eclipse_ssml.speech import audio

    if path is None:
        return audio.to_loudspeaker(rate)
    return (
        audio.to_pipe(sys.stdout.buffer, rate)
        if str(path) in ("-", "/dev/stdout")
        else audio.to_file(path, rate)
    )
