"""eclipse-ssml listening"""

import json
import shlex
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote

import numpy as np

from eclipse_ssml.document import Accent, Boundary
from eclipse_ssml.errors import EclipseError, MissingPart, naming
from eclipse_ssml.evaluation.agreement import against_judges, consensus, kappas
from eclipse_ssml.evaluation.listening import results
from eclipse_ssml.evaluation.listening.design import HEARD_KINDS, KINDS
from eclipse_ssml.evaluation.listening.stimuli import PLAIN, make_stimuli, read_items
from eclipse_ssml.evaluation.listening.store import Store, create_test
from eclipse_ssml.evaluation.report import check_same_words
from eclipse_ssml.evaluation.scores import labels
from eclipse_ssml.files import bundled, refuse_overwrite
from eclipse_ssml.languages import COMMANDS_CODE, DEFAULT_CODE, get_language, language_tag
from eclipse_ssml.models import default_model
from eclipse_ssml.reading import file_source
from eclipse_ssml.reading.corpus import read_corpus
from eclipse_ssml.speech.voice import Voice
from eclipse_ssml.writing import to_marked

from . import options

HAS_ACTIONS = True
_FEWEST_SYSTEMS = {"paired": 2, "rating": 1, "phrasing": 1, "annotation": 0}


def configure(parser: ArgumentParser) -> None:
    actions = parser.add_subparsers(required=True, metavar="ACTION")
    create = actions.add_parser("create", help="make a test, to take with `serve --listening`")
    create.add_argument("sentences", metavar="SENTENCES", help="one item a line")
    create.add_argument("systems", nargs="*", metavar="SYSTEM", help="a model, a marked file, or plain")
    options.add_input(create, ("text", "marked"))
    create.set_defaults(action=_create)
    ready = actions.add_parser(
        "ready", help="make a test of our own sentences: our prosody against the voice's own"
    )
    ready.add_argument("-l", "--lang", help="default: the voice's")
    ready.add_argument("-m", "--model", help="default: fast")
    ready.set_defaults(action=_create, sentences=None, source_format="text", encoding=None)
    for making in (create, ready):
        making.add_argument("-o", "--output", type=Path, required=True, metavar="TEST.sqlite")
        making.add_argument("--kind", choices=KINDS, default="paired", help="default: paired")
        making.add_argument("--title", help="default: Listening test, in the test's language")
        making.add_argument(
            "--instructions", default="", metavar="TEXT", help="your own words for the first page"
        )
        making.add_argument("--voice", help="default: eSpeak NG")
    for name, action, purpose in (
        ("export", _export, "the answers, as CSV"),
        ("analyse", _analyse, "the results, as JSON and in words"),
    ):
        reading = actions.add_parser(name, help=purpose)
        reading.add_argument("test", type=Path, metavar="TEST.sqlite")
        reading.set_defaults(action=action)
    agreement = actions.add_parser("agreement", help="kappa and consensus of several people's marked files")
    agreement.add_argument("files", nargs="+", metavar="FILE")
    agreement.add_argument("--consensus", type=Path, metavar="OUT", help="write it as marked text")
    agreement.add_argument("--prediction", metavar="FILE", help="score its breaks against these judges")
    agreement.add_argument("-l", "--lang")
    agreement.set_defaults(action=_agreement)


def run(arguments: Namespace) -> None:
    arguments.action(arguments)


def _create(arguments: Namespace) -> None:
    is_ready_made = arguments.sentences is None
    if is_ready_made and arguments.model == PLAIN:
        arguments.usage_error(f"--model must name a model, which is then tested against {PLAIN}")
    named = [arguments.model or default_model(), PLAIN] if is_ready_made else arguments.systems
    kind, systems = arguments.kind, list(dict.fromkeys(named))
    if len(systems) < _FEWEST_SYSTEMS[kind]:
        arguments.usage_error(f"a {kind} test needs at least {_FEWEST_SYSTEMS[kind]} different systems")
    voice = Voice.load(arguments.voice, arguments.lang) if kind in HEARD_KINDS else None
    tag = language_tag(arguments.lang or (voice.lang if voice else DEFAULT_CODE))
    language = get_language(tag)
    if not (words := language.data("listening")):
        raise MissingPart(f"{language.folder} has no listening.toml, which holds the words of a test's pages")
    name = bundled("voices") / "sentences" / f"{language.code}.txt" if is_ready_made else arguments.sentences
    items = read_items(file_source(name, arguments.source_format, arguments.encoding), language)
    if not items:
        raise EclipseError(f"{arguments.sentences}: it has no sentences")
    sentences = [[(word.before, word.text, word.after) for word in item.words] for item in items]
    stimuli = make_stimuli(items, systems, tag, voice)
    title = arguments.title or words["title"]
    path = arguments.output
    token = create_test(path, kind, title, tag, sentences, stimuli, arguments.instructions, is_ready_made)
    print(*_next_steps(path), "The organiser's token, which is shown only now:", sep="\n", file=sys.stderr)
    print(token)


def _next_steps(path: Path) -> Iterator[str]:
    store, file = Store(path), shlex.quote(str(path))
    address = f"http://127.0.0.1:8000/listening/{quote(path.stem, safe='')}/"
    if store.is_ready_made:
        ours, theirs = results.system_names(store, get_language(COMMANDS_CODE).data("listening")).values()
        yield f"This test sets {ours} against {theirs}, and takes about {store.minutes()} minutes."
        yield f"1. Run: eclipse-ssml serve --listening {file}"
        yield f"2. Take it at {address}"
        yield "3. Its last page shows which you preferred."
    else:
        yield f"Offer it with: eclipse-ssml serve --listening {file}"
        yield f"Participants go to {address}"
    yield f"Everyone's results are at {address}organiser"
    yield f"Or, without the token: eclipse-ssml listening analyse {file}"


def _export(arguments: Namespace) -> None:
    options.emit([results.to_csv(Store(arguments.test))])


def _analyse(arguments: Namespace) -> None:
    report = results.analyse(Store(arguments.test))
    findings = report.pop("findings")
    options.emit([json.dumps(report, ensure_ascii=False, indent=2), "\n"])
    for finding in findings:  # They come last, where a terminal keeps them in view.
        print(f"{finding['title']}: {finding['verdict']}", file=sys.stderr)


def _agreement(arguments: Namespace) -> None:
    if len(arguments.files) < 2:
        arguments.usage_error("agreement needs at least two files")
    names = [*arguments.files, *filter(None, [arguments.prediction])]
    refuse_overwrite([arguments.consensus], names)
    documents = [read_corpus(name, arguments.lang) for name in names]
    words = documents[0].words
    if not words:
        raise EclipseError(f"{names[0]}: it has no words")
    for name, document in zip(names, documents, strict=True):
        with naming(name):
            check_same_words(words, document.words)
    everyone = np.array([labels(document.words) for document in documents])
    marks = everyone[: len(arguments.files)]
    report = {"kappa": kappas(marks)}
    if arguments.prediction:
        report["prediction"] = against_judges(everyone[-1, :, 0] > 0, (marks[..., 0] > 0).mean(0))
    if arguments.consensus:
        for word, (boundary, accent) in zip(words, consensus(marks).tolist(), strict=True):
            word.boundary, word.accent = Boundary(boundary), Accent.POINTED if accent else None
        options.emit([to_marked(documents[0])], arguments.consensus)
    print(json.dumps(report, indent=2))
