"""Trains `best`: one adapter for all languages, with thresholds for each."""

import random
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from tqdm import tqdm

from eclipse_ssml.models.base import Context
from eclipse_ssml.models.neural.encoder import AdaptedRoberta
from eclipse_ssml.training.data import Data, first_words, shuffled
from eclipse_ssml.training.examples import Example

from .calibration import calibrate
from .encoder import Schedule, fit_head, fit_weights

_PROMINENCE_WORDS = 400_000
_POLISHING_WORDS = 30_000
"""How many words of each language's reference text the last step reads."""
_RARE_PATTERNS = {"meaning": 1, "verbs": 4, "breaks": 4}
"""Corpora of what real text shows too seldom, and how often the last step repeats each."""


def fit_to_all(corpora: Sequence[Data], work: Path | None = None) -> AdaptedRoberta:
    """Two passes over the reference text and our own corpora, whose labellers each get a bias of their own.

    More passes overfit. `work` is a folder for checkpoints.
    """
    reference = [e for data in corpora for e in data.examples(shuffled(data.reference("training")))]
    groups = [reference, *(data.examples(texts) for data in corpora for texts in data.own_corpora.values())]
    weights = fit_weights(groups, schedule_for(reference, 2), checkpoint=work and work / "first.checkpoint")
    return calibrated(weights, corpora)


def polish(start: AdaptedRoberta, corpora: Sequence[Data], work: Path | None = None) -> AdaptedRoberta:
    """A short pass for the rare patterns, among reference text with the languages in balance.

    It overfits that text, so we keep the weights halfway between its start and its end: those still know the patterns.
    """
    examples = []
    for data in corpora:
        examples += data.examples(first_words(shuffled(data.reference("training")), _POLISHING_WORDS))
        for name, repeats in _RARE_PATTERNS.items():
            examples += repeats * data.examples(data.own_corpora.get(f"{data.code}-{name}", []))
    schedule = replace(schedule_for(examples, 1), step=Schedule.step / 2)
    weights = fit_weights([examples], schedule, start.weights, work and work / "last.checkpoint")
    return calibrated({name: start.weights[name] / 2 + own / 2 for name, own in weights.items()}, corpora)


def schedule_for(reference: Sequence[Example], passes: int) -> Schedule:
    """A small corpus needs small batches to give enough steps."""
    words = sum(len(example.labels) for example in reference)
    return Schedule(passes, batch_pieces=min(Schedule.batch_pieces, words // 100))


def calibrated(weights: dict[str, np.ndarray], corpora: Sequence[Data]) -> AdaptedRoberta:
    model = AdaptedRoberta(weights, {})
    for data in corpora:
        calibrate(model, data.examples(data.reference("calibration")))
    return model


def with_prominence(model: AdaptedRoberta, data: Data) -> AdaptedRoberta:
    """Adds a head for a language whose prominence has been measured in real speech."""
    for examples in (prominence_examples(data), data.examples(data.later_prominence(is_set_aside=False))):
        model = learn_prominence(model, examples, data.code) if examples else model
    return model


def learn_prominence(model: AdaptedRoberta, examples: Sequence[Example], code: str) -> AdaptedRoberta:
    """Training goes on from the head that the model has, if it has one."""
    prefix = f"prominence.{code}."
    start = {
        name.removeprefix(prefix): values for name, values in model.weights.items() if name.startswith(prefix)
    }
    head = fit_head(
        word_states(model, examples), np.concatenate([example.prominent for example in examples]), start
    )
    return AdaptedRoberta(
        model.weights | {prefix + name: values for name, values in head.items()}, model.calibrations
    )


def word_states(model: AdaptedRoberta, examples: Sequence[Example]) -> np.ndarray:
    context, passages = Context(), tqdm([example.passage for example in examples], "reading", leave=False)
    return np.vstack([model.word_states(passage, context).astype(np.float16) for passage in passages])


def prominence_examples(data: Data) -> list[Example]:
    texts = data.prominence()
    words = sum(len(paragraph.words) for text in texts for paragraph in text.paragraphs)
    count = min(len(texts), len(texts) * _PROMINENCE_WORDS // max(words, 1))
    return data.examples(random.Random(0).sample(texts, count))
