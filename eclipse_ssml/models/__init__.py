"""The models by name. Each is one file or folder, and one line of MODELS."""

import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from eclipse_ssml.errors import EclipseError, MissingPart, load_entry
from eclipse_ssml.languages import FOLDER, get_language

from .base import Model


@dataclass(frozen=True)
class ModelKind:
    code: str
    """`module:class`. A learned model's class has `restore(state)`."""
    name: str | None = None
    """For --model. A learned model of this name ships as `languages/[LANG/]NAME.model`."""
    learner: str | None = None
    """What its files call it."""

    def load_class(self) -> Any:
        return load_entry(__name__, self.code)


MODELS = (
    ModelKind("neural.encoder:AdaptedRoberta", "best", learner="encoder"),
    ModelKind("neural.student:Student", "fast", learner="student"),
    ModelKind("papers.boost:Boost", learner="boost"),
    ModelKind("rules.eclipse:Eclipse", "eclipse"),
    ModelKind("rules.pros:Pros", "pros"),
    ModelKind("papers.mbl:MemoryBased", "mbl", learner="mbl"),
    ModelKind("papers.cart:Cart", "cart", learner="cart"),
    ModelKind("rules.punctuation:Punctuation", "punctuation"),
)
NAMES = {kind.name: kind for kind in MODELS if kind.name}
_BY_LEARNER = {kind.learner: kind for kind in MODELS if kind.learner}
FALLBACK = "fast"
"""The model that needs no download."""


def default_model(otherwise: str = FALLBACK) -> str:
    return os.environ.get("ECLIPSE_SSML_MODEL") or otherwise


def is_model(name: str) -> bool:
    """Tells a model from a file of marked text."""
    import zipfile

    return name in NAMES or name.endswith(".model") or zipfile.is_zipfile(name)


def load_model(name: str | Path, code: str) -> Model:
    """A model by its name, or from a file that `train` wrote."""
    if name in NAMES:
        return _shipped(str(name), code)
    if not Path(name).is_file():
        raise EclipseError(
            f"unknown model {str(name)!r}; choose from {', '.join(NAMES)}, or name a model file"
        )
    from eclipse_ssml.languages.model_file import opened

    with opened(Path(name), code) as file:
        model: Model = _BY_LEARNER[file.learner].load_class().restore(file.state)
        return model


def shipped_file(name: str, code: str) -> Path:
    """The language's own file, or else the one that serves several languages."""
    own = get_language(code).folder / f"{name}.model"
    return own if own.exists() else FOLDER / own.name


@cache
def _shipped(name: str, code: str) -> Model:
    if not NAMES[name].learner:
        model: Model = NAMES[name].load_class()()
        return model
    if not shipped_file(name, code).exists():
        raise MissingPart(f"the model {name} has not been trained for --lang {code}; use --model pros")
    return load_model(shipped_file(name, code), code)
