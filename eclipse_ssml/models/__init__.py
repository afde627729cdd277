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
class Entry:
    code: str
    """`module:class`. A learned model's class has `fit(examples)` and `restore(state)`."""
    name: str | None = None
    """For --model. A learned model of this name ships as `languages/[LANG/]NAME.model`."""
    learner: str | None = None
    """What its files call it, and its name for `train --learner`."""
    trainable: bool = True
    folds: int = 5
    """For `train`'s cross-validation, unless the user says otherwise."""
    starts_from: tuple[str, ...] = ()
    """The shipped models that `train` goes on from."""

    def load_class(self) -> Any:
        return load_entry(__name__, self.code)


MODELS = (
    Entry("neural.encoder:Encoder", "best", learner="encoder", folds=1, starts_from=("best.model",)),
    Entry("neural.student:Student", "fast", learner="student", trainable=False),
    Entry("papers.boost:Boosted", learner="boost"),
    Entry("papers.distilled:Distilled", learner="distilled", trainable=False),
    Entry("rules.eclipse:Eclipse", "eclipse"),
    Entry("rules.pros:Pros", "pros"),
    Entry("papers.mbl:MemoryBased", "mbl", learner="mbl"),
    Entry("papers.cart:Cart", "cart", learner="cart"),
    Entry("rules.punctuation:Punctuation", "punctuation"),
)
NAMES = {entry.name: entry for entry in MODELS if entry.name}
LEARNERS = {entry.learner: entry for entry in MODELS if entry.learner}
FALLBACK = "fast"
"""It needs no download."""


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
    from .stored import read_model

    return read_model(Path(name), code)


def shipped_file(name: str, code: str) -> Path:
    """A language's own, or else the one that serves several languages."""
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
