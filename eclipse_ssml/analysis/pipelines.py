"""Finds a language's spaCy pipeline, and fetches it into the user's cache if there is none."""

import importlib.util
from functools import partial
from pathlib import Path

from eclipse_ssml.errors import MissingPart
from eclipse_ssml.languages import Language
from eclipse_ssml.resources import CachedFolder, unpack_conda_package

VERSION = "3.8.0"


def find(language: Language) -> str | Path | None:
    """What `spacy.load` needs: an installed package's name, or else a folder in the cache."""
    return _installed(language) or _cached(language).find()


def ensure(language: Language) -> str | Path:
    return _installed(language) or _cached(language).fetch()


def mend(language: Language) -> str | Path:
    return _installed(language) or _cached(language).mend()


def _installed(language: Language) -> str | None:
    if not (name := str(language.settings.get("pipeline", ""))):
        raise MissingPart(f"--lang {language.code} has no spaCy pipeline; use --model pros")
    return name if importlib.util.find_spec(name) else None


def _cached(language: Language) -> CachedFolder:
    name = language.settings["pipeline"]
    inner = f"site-packages/{name}/{name}-{VERSION}"
    return CachedFolder(
        f"pipelines/{name}-{VERSION}",
        partial(unpack_conda_package, f"spacy-model-{name}", VERSION, inner),
        f"the spaCy pipeline {name}",
        f"run `eclipse-ssml models install {language.code}` or `python -m spacy download {name}` "
        "when you can, or use --model fast",
    )
