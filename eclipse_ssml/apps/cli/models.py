"""eclipse-ssml models"""

from argparse import ArgumentParser, Namespace

from eclipse_ssml.analysis import pipelines
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.languages import CODES, DEFAULT_CODE, Language, get_language
from eclipse_ssml.models import NAMES, load_model
from eclipse_ssml.models.base import Model


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("action", nargs="?", choices=["list", "install"], default="list")
    parser.add_argument(
        "languages", nargs="*", metavar="LANG", help=f"default: all to list, {DEFAULT_CODE} to install"
    )
    parser.add_argument("-m", "--model", help="only what this model needs; default: all")


def run(arguments: Namespace) -> None:
    codes = arguments.languages or (CODES if arguments.action == "list" else [DEFAULT_CODE])
    mended = set()
    for language in map(get_language, codes):
        models = {}
        for name in [arguments.model] if arguments.model else NAMES:
            try:
                model = load_model(name, language.code)
                state, models[name] = _state(model, language), model
            except EclipseError as error:  # A language may lack a model, and the others still serve.
                if arguments.model and (arguments.action == "install" or name not in NAMES):
                    raise
                state = str(error)
            if arguments.action == "list":
                print(f"{language.code}  {name:12} {state}")
        if arguments.action == "list":
            continue
        if any(model.needs_parser for model in models.values()):
            print(f"{language.settings['pipeline']}: {pipelines.mend(language)}")
        for folder in (folder for model in models.values() for folder in model.downloads()):
            if folder.name not in mended:
                mended.add(folder.name)
                print(f"{folder.description}: {folder.mend()}")


def _state(model: Model, language: Language) -> str:
    if model.needs_parser:
        return (
            "ready" if pipelines.find(language) else f"fetches {language.settings['pipeline']} on first use"
        )
    if lacking := [folder.description for folder in model.downloads() if not folder.find()]:
        return f"fetches {lacking[-1]} on first use"
    return "ready, needs no pipeline"
