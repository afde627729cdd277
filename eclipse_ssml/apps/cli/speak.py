"""eclipse-ssml speak"""

import json
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from contextlib import AbstractContextManager, ExitStack
from itertools import chain
from pathlib import Path

import numpy as np

from eclipse_ssml.apps.casting import cast
from eclipse_ssml.apps.conversion import Choices, Inputs
from eclipse_ssml.document import Paragraph, Sentence
from eclipse_ssml.files import refuse_overwrite, replacing
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.reading.source import Source
from eclipse_ssml.speech import audio, plot
from eclipse_ssml.speech.definitions import Definition
from eclipse_ssml.speech.exports.textgrid import write_textgrid
from eclipse_ssml.speech.voice import Voice

from . import options

_PIPES = ("-", "/dev/stdout")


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
    from tqdm import tqdm

    extras = [arguments.timings, arguments.textgrid, arguments.plot]
    refuse_overwrite([arguments.output, *extras], [*options.input_names(arguments), arguments.voice])
    if arguments.plot:
        plot.plot_format(arguments.plot)
    choices, sources = options.make_choices(arguments), options.make_sources(arguments)
    if (
        arguments.stream or arguments.line_buffered
    ):  # The first sentence must not wait for the voice or the models.
        usual = Voice.load(arguments.voice, choices.lang).lang
        if arguments.stream:
            choices.frontend(usual).load()
    frontend, definition, text = _read(arguments, choices, sources)
    voice = Voice(definition, arguments.rate)
    rate = voice.sample_rate

    with ExitStack() as stack:  # Every output appears, or none.
        timings, textgrid, picture = (path and stack.enter_context(replacing(path)) for path in extras)
        sink = stack.enter_context(_sink(arguments.output, rate))
        bar = stack.enter_context(tqdm(unit=" words", delay=3, mininterval=1, leave=False))
        opening = [np.zeros(1, np.float32)]
        sentences, marks, written = [], [], 0
        # Someone may be listening. But a TextGrid needs whole sentences.
        is_live = not any(extras) and (arguments.output is None or str(arguments.output) in _PIPES)
        for chunk in voice.speak(text, tune=arguments.tune, plain=arguments.plain, live=is_live):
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
    arguments: Namespace, choices: Choices, sources: list[Source]
) -> tuple[Frontend, Definition, Iterable[Paragraph] | Iterable[Sentence]]:
    """One voice says it all, so the first sentence or line settles the language of what is still to arrive."""
    if arguments.stream:
        tell_language, pieces = options.arriving_text(arguments, sources)
        frontend, voice = cast(choices, arguments.voice, tell_language)
        return frontend, voice, frontend.sentences(pieces)
    groups = ([line] for line in options.each_line(sources)) if arguments.line_buffered else [sources]
    parts = map(Inputs, groups)
    first = next(parts, None) or Inputs([Source.of_text("")])
    frontend, voice = cast(choices, arguments.voice, first.language)
    rest = (paragraph for part in parts for paragraph in part.paragraphs(frontend))
    return frontend, voice, chain(first.paragraphs(frontend), rest)


def _sink(path: Path | None, rate: int) -> AbstractContextManager[audio.Sink]:
    if path is None:
        return audio.to_loudspeaker(rate)
    if str(path) in _PIPES:
        return audio.to_pipe(sys.stdout.buffer, rate)
    return audio.to_file(path, rate)
