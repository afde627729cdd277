"""eclipse-ssml models"""

from argparse import ArgumentParser, Namespace

from eclipse_ssml.analysis import pipelines
from eclipse_ssml.languages import CODES, get_language
from eclipse_ssml.models import NAMES, load_model


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("action", nargs="?", choices=["list", "install"], default="list")
    parser.add_argument("languages", nargs="*", metavar="LANG", help="default: all to list, nl to install")


def run(arguments: Namespace) -> None:
    for language in map(
        get_language, arguments.languages or (CODES if arguments.action == "list" else CODES[:1])
    ):
        name = language.settings["pipeline"]
        if arguments.action == "install":
            print(f"{name}: {pipelines.mend(language)}")
            continue
        state = "ready" if pipelines.find(language) else f"fetches {name} on first use"
        for model_name in NAMES:
            parses = load_model(model_name, language.code).needs_parser
            print(f"{language.code}  {model_name:12} {state if parses else 'ready, needs no pipeline'}")
