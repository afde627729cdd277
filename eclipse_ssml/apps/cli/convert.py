"""eclipse-ssml: text to prosody."""

import logging
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from eclipse_ssml import __version__
from eclipse_ssml.apps.conversion import FORMATS, Choices, Inputs, convert, write
from eclipse_ssml.document import Paragraph
from eclipse_ssml.files import refuse_overwrite
from eclipse_ssml.reading import WITH_MARKS, settled
from eclipse_ssml.reading.source import Source
from eclipse_ssml.speech.exports import EXPORTS
from eclipse_ssml.text.language_check import ForeignLanguage
from eclipse_ssml.writing import Header, Output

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


def run(arguments: Namespace) -> int:
    choices, sources = options.make_choices(arguments), options.make_sources(arguments)
    output = options.make_output(arguments)
    refuse_overwrite([arguments.output], options.input_names(arguments))
    if arguments.split:
        sources = list(map(settled, sources))
        is_live = arguments.line_buffered or arguments.stream
        if output.format != "ssml" or is_live or any(source.format == "ssml" for source in sources):
            arguments.usage_error(
                "--split writes SSML from text; it cannot keep an SSML input's own elements"
            )
        from eclipse_ssml.writing.ssml.split import split_ssml, write_parts
        from eclipse_ssml.writing.ssml.writer import SsmlWriter

        inputs = Inputs(sources)
        frontend = choices.frontend_for(inputs.language)
        documents = split_ssml(inputs.paragraphs(frontend), SsmlWriter.of(inputs.header(frontend), output))
        write_parts(documents, arguments.split, options.input_names(arguments))
    elif arguments.stream:
        tell_language, pieces = options.arriving_text(arguments, sources)
        choices.frontend().load()  # The first sentence must not wait for the models.
        frontend = choices.frontend_for(tell_language)
        header, sentences = Header(frontend.language, frontend.lang), frontend.sentences(pieces)
        answers = ("".join(write([Paragraph([sentence])], header, output)) for sentence in sentences)
        options.emit((_on_one_line(answer, output) for answer in answers), arguments.output)
    elif arguments.line_buffered:
        refused: list[int] = []
        options.emit(_answers(choices, sources, output, refused), arguments.output)
        return int(bool(refused))
    else:
        options.emit(convert(sources, choices, output), arguments.output)
    return 0


def _answers(choices: Choices, sources: list[Source], output: Output, refused: list[int]) -> Iterator[str]:
    if sources[0].format not in WITH_MARKS:
        choices.frontend().load()  # The first line must not wait for the models.
    for number, line in enumerate(options.each_line(sources), 1):
        try:
            yield _on_one_line("".join(convert([line], choices, output)), output)
        except (
            ForeignLanguage
        ) as error:  # The program at the other end waits for a line, and has more to send.
            refused.append(number)
            logging.getLogger("eclipse_ssml").warning("line %d: %s", number, error)
            yield "\n"


def _on_one_line(answer: str, output: Output) -> str:
    """A format that needs its line ends keeps them."""
    by_line = output.format in EXPORTS or (output.format, output.dialect) == ("ssml", "espeak")
    if by_line or (output.explain and output.format == "marked"):
        return answer
    return " ".join(answer.splitlines()) + "\n"
