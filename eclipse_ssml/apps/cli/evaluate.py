"""eclipse-ssml evaluate"""

import json
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from eclipse_ssml.apps.conversion import Choices
from eclipse_ssml.document import Paragraph, Word, unmarked
from eclipse_ssml.errors import EclipseError, naming
from eclipse_ssml.evaluation.report import check_same_words, html_report, text_report
from eclipse_ssml.evaluation.scores import labels, paired_test, score
from eclipse_ssml.files import refuse_overwrite
from eclipse_ssml.models import is_model
from eclipse_ssml.reading.corpus import FORMATS, read_corpus
from eclipse_ssml.reading.corpus_folder import files_in, shared_names

from . import options


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "reference", metavar="REFERENCE", help="the right marks: a file, a folder, or a batch's output"
    )
    parser.add_argument("prediction", nargs="?", metavar="PREDICTION", help="default: the model's")
    options.add_input(parser, FORMATS)
    options.add_model(parser)
    parser.add_argument("--against", metavar="OTHER", help="a second model or prediction, for a paired test")
    parser.add_argument("-f", "--format", choices=["text", "json", "html"], default="text")
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="default: standard output")


def run(arguments: Namespace) -> None:
    inputs = [arguments.reference, arguments.prediction, arguments.against]
    files = [path for name in inputs for path in files_in(name)]
    refuse_overwrite([arguments.output], [*files, *options.model_names(arguments)])
    choices = options.make_choices(arguments)
    inputs[2:] = [name for name in inputs[2:] if name and not is_model(name)]
    folders = [Path(name) for name in inputs if name and Path(name).is_dir()]
    only = shared_names(folders, choices.lang) if len(folders) > 1 else []
    reference = read_corpus(
        arguments.reference, choices.lang, arguments.source_format, arguments.encoding, choices.lexicon, only
    )
    choices = replace(choices, lang=choices.lang or reference.language)

    def read_prediction(name: str) -> list[Word]:
        words = read_corpus(name, choices.lang, None, arguments.encoding, choices.lexicon, only).words
        with naming(name):
            check_same_words(reference.words, words)
        return words

    right = labels(reference.words)
    if not right.any():
        raise EclipseError(f"{arguments.reference}: it has no accent or boundary to score against")
    predicted = (
        read_prediction(arguments.prediction)
        if arguments.prediction
        else _predict(reference.paragraphs, choices)
    )
    lengths = [len(sentence.words) for sentence in reference.sentences]
    report = score(right, labels(predicted), lengths)
    if other := arguments.against:
        if is_model(other):
            second = _predict(
                reference.paragraphs, replace(choices, model=other, phrasing=None, accents=None)
            )
        else:
            second = read_prediction(other)
        report["against"] = paired_test(right, labels(predicted), labels(second), lengths)
    if arguments.format == "json":
        text = json.dumps(report) + "\n"
    elif arguments.format == "html":
        text = html_report(report, reference.paragraphs, predicted)
    else:
        text = text_report(report, reference.sentences, predicted)
    options.emit([text], arguments.output)


def _predict(paragraphs: list[Paragraph], choices: Choices) -> list[Word]:
    return [
        word for paragraph in choices.frontend().mark(map(unmarked, paragraphs)) for word in paragraph.words
    ]
