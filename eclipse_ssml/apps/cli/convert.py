"""eclipse-ssml: text to prosody."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from eclipse_ssml import __version__
from eclipse_ssml.apps.conversion import Choices, Inputs, convert
from eclipse_ssml.files import refuse_overwrite
from eclipse_ssml.reading import WITH_MARKS
from eclipse_ssml.reading.source import Source
from eclipse_ssml.writing import FORMATS, Output

from . import options


def configure(parser: ArgumentParser) -> None:
    options.add_sources(parser)
    options.add_input(parser)
    options.add_model(parser)
    options.add_output(parser, FORMATS)
    target = parser.add_mutually_exclusive_group()
    target.add_argument("-o", "--output", type=Path, metavar="FILE", help="default: standard output")
    target.add_argument("--split", type=Path, metavar="DIR", help="one SSML file for each request or chapter")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")


def run(arguments: Namespace) -> None:
    choices, sources, output = (
        options.make_choices(arguments),
        options.make_sources(arguments),
        options.make_output(arguments),
    )
    refuse_overwrite([arguments.output], options.input_names(arguments))
    if arguments.split:
        if output.format != "ssml" or arguments.line_buffered or any(s.format == "ssml" for s in sources):
            arguments.usage_error(
                "--split writes SSML from text; it cannot keep an SSML input's own elements"
            )
        from eclipse_ssml.writing.split import split_ssml, write_parts
        from eclipse_ssml.writing.ssml import SsmlWriter

        inputs = Inputs(sources)
        frontend = choices.frontend(inputs.declared_language)
        documents = split_ssml(inputs.paragraphs(frontend), SsmlWriter.of(inputs.header(frontend), output))
        write_parts(documents, arguments.split, options.input_names(arguments))
    elif arguments.line_buffered:
        options.emit(_answers(choices, sources, output), arguments.output)
    else:
        options.emit(convert(sources, choices, output), arguments.output)


def _answers(choices: Choices, sources: list[Source], output: Output) -> Iterator[str]:
    """One line for each line, except where the format needs its line ends."""
    if sources[0].format not in WITH_MARKS:
        choices.frontend().load()  # So that the first line does not wait.
    by_line = FORMATS[output.format].needs_phones or (output.format, output.dialect) == ("ssml", "espeak")
    for line in options.each_line(sources):
        answer = "".join(convert([line], choices, output))
        yield (
            answer
            if by_line or (output.explain and output.format == "marked")
            else " ".join(answer.splitlines()) + "\n"
        )
