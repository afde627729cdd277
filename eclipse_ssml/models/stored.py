"""Trained models to files and back."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from eclipse_ssml.languages.model_file import ModelFile, opened, save

from . import LEARNERS
from .base import Model


def write_model(path: Path, learner: str, model: Any, code: str, trained_on: Sequence[str]) -> None:
    save(path, ModelFile(learner, code, asdict(model), list(trained_on)))


def read_model(path: Path, code: str) -> Model:
    with opened(path, code) as file:
        model: Model = LEARNERS[file.learner].load_class().restore(file.state)
        return model
