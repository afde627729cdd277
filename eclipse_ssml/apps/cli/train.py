"""eclipse-ssml train"""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from eclipse_ssml.errors import EclipseError
from eclipse_ssml.files import refuse_overwrite, replacing, write_text
from eclipse_ssml.reading.corpus import FORMATS
from eclipse_ssml.reading.corpus_folder import files_in
from eclipse_ssml.training import LEARNERS

from . import options


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "corpora", nargs="+", metavar="CORPUS", help="labelled files, folders of them, or a batch's output"
    )
    parser.add_argument(
        "--learner", choices=list(LEARNERS), default="boost", help="encoder adapts `best`; default: boost"
    )
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="MODEL")
    options.add_input(parser, FORMATS)
    parser.add_argument("--lexicon", type=Path, metavar="FILE", help="your own accents and abbreviations")
    parser.add_argument(
        "--folds", type=options.positive, help="1 skips cross-validation; default: 5, and 1 for the encoder"
    )
    parser.add_argument("--festival-tree", type=Path, metavar="FILE", help="also write a cart as Scheme")
    parser.add_argument("-f", "--format", choices=["text", "json"], default="text", help="of the scores")


def run(arguments: Namespace) -> None:
    from eclipse_ssml.evaluation.report import format_table, score_table
    from eclipse_ssml.training.examples import cross_validate, read_examples, write_model
    from eclipse_ssml.training.papers.festival_tree import write_festival_tree

    if arguments.festival_tree and arguments.learner != "cart":
        arguments.usage_error("--festival-tree needs --learner cart")
    learner = LEARNERS[arguments.learner]
    arguments.folds = arguments.folds or (1 if learner.is_neural else 5)
    paths = [path for name in arguments.corpora for path in files_in(name)]
    refuse_overwrite([arguments.output, arguments.festival_tree], [*paths, arguments.lexicon])
    with replacing(arguments.output) as draft:
        choices, parse = options.make_choices(arguments), not learner.is_neural
        examples = read_examples(
            arguments.corpora,
            choices.lang,
            arguments.source_format,
            arguments.encoding,
            choices.lexicon,
            parse,
        )
        kind, name = (0, "boundary") if arguments.learner == "cart" else (1, "accent")
        if not any(example.labels[:, kind].any() for example in examples):
            raise EclipseError(f"the corpus has no {name} to learn from; is it marked text?")
        report = cross_validate(learner.fit, examples, arguments.folds) if arguments.folds > 1 else None
        model = learner.fit(examples)
        sources = (["best.model"] if learner.is_neural else []) + [
            Path(own).resolve().name for own in arguments.corpora
        ]
        write_model(draft, arguments.learner, model, examples[0].passage.language.code, sources)
        if arguments.festival_tree:
            write_text(arguments.festival_tree, write_festival_tree(model))
    if report and arguments.format == "json":
        print(json.dumps(report))
    elif report:
        print(f"{arguments.folds}-fold cross-validation\n{format_table(score_table(report))}", end="")
