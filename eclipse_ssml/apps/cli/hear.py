"""eclipse-ssml hear"""

import logging
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path

import numpy as np
from tqdm import tqdm

from eclipse_ssml.apps.conversion import Inputs
from eclipse_ssml.errors import naming
from eclipse_ssml.files import refuse_overwrite, replacing
from eclipse_ssml.hearing.listener import Text, listen
from eclipse_ssml.hearing.outputs import as_textgrid, plot_hearing
from eclipse_ssml.hearing.recording import RATE, decoded
from eclipse_ssml.speech.plot import plot_format
from eclipse_ssml.writing import Output
from eclipse_ssml.writing.ssml.dialects import DIALECTS

from . import options

_BY_EXTENSION = {".json": "json", ".ssml": "ssml", ".xml": "ssml", ".textgrid": "textgrid"}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("recording", type=Path, metavar="RECORDING", help="any usual sound file")
    parser.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="its text, or a forced aligner's TextGrid; default: standard input",
    )
    parser.add_argument("-t", "--text", help="the text itself")
    options.add_notes(parser)
    options.add_input(parser)
    options.add_model(parser)
    formats = ["marked", "json", "ssml", "textgrid"]
    parser.add_argument("-f", "--format", choices=formats, help="default: by the output's name, or marked")
    parser.add_argument("-d", "--dialect", choices=list(DIALECTS), default="w3c", help="default: w3c")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="default: standard output")
    parser.add_argument(
        "--plot", type=Path, metavar="OUT.png", help="the first minute's pitch, beside our prediction"
    )


def run(arguments: Namespace) -> None:
    arguments.files = [arguments.file] if arguments.file else []
    refuse_overwrite(
        [arguments.output, arguments.plot], [arguments.recording, *options.input_names(arguments)]
    )
    picture_format = arguments.plot and plot_format(arguments.plot)
    arguments.recording.stat()
    inputs = Inputs(options.make_sources(arguments))
    frontend = options.make_choices(arguments).frontend_for(inputs.language)
    text = Text.read(next(inputs.readings(frontend)), frontend)
    with naming(arguments.recording):
        hearing = listen(_with_progress(decoded(arguments.recording)), text)
    for place in hearing.disagreements:
        logging.getLogger("eclipse_ssml").warning("%s", place)
    format = arguments.format or _BY_EXTENSION.get(Path(arguments.output or "").suffix.lower(), "marked")
    output = (
        as_textgrid(hearing)
        if format == "textgrid"
        else Output(format, arguments.dialect).text(hearing.document)
    )
    with replacing(arguments.plot) if arguments.plot else nullcontext() as picture:
        if picture:
            plot_hearing(hearing, picture, picture_format)
        options.emit([output], arguments.output)


def _with_progress(pieces: Iterator[np.ndarray]) -> Iterator[np.ndarray]:
    with tqdm(bar_format="{n:.0f} s heard in {elapsed}", delay=3, mininterval=1, leave=False) as bar:
        for piece in pieces:
            bar.update(len(piece) / RATE)
            yield piece
