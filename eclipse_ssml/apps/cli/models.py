"""eclipse-ssml models"""

from argparse import ArgumentParser, Namespace

from eclipse_ssml.analysis import pipelines
from eclipse_ssml.languages import CODES, Language, get_language
from eclipse_ssml.models import NAMES, load_model
from eclipse_ssml.models.base import Model


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("action", nargs="?", choices=["list", "install"], default="list")
    parser.add_argument("languages", nargs="*", metavar="LANG", help="default: all to list, nl to install")
    parser.add_argument("-m", "--model", help="only what this model needs; default: all")


def run(arguments: Namespace) -> None:
    codes = arguments.languages or (CODES if arguments.action == "list" else CODES[:1])
    mended = set()
    for language in map(get_language, codes):
        models = {
            name: load_model(name, language.code)
            for name in ([arguments.model] if arguments.model else NAMES)
        }
        if arguments.action == "list":
            for name, model in models.items():
                print(f"{language.code}  {name:12} {_state(model, language)}")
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
