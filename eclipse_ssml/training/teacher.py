"""Trains `best`: one adapter for all languages, with thresholds for each."""

import random
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from tqdm import tqdm

from eclipse_ssml.models.examples import Example
from eclipse_ssml.models.neural.encoder import Encoder
from eclipse_ssml.models.neural.encoder.fitting import Schedule, fit_head, fit_weights

from .data import Data, first_words, shuffled

_PROMINENCE_WORDS = 400_000
_POLISHING_WORDS = 30_000
"""Of each language's reference text."""
_RARE_PATTERNS = {"meaning": 1, "verbs": 4, "breaks": 4}
"""Corpora of what real text shows too seldom, and how often the last step repeats each."""


def fit_to_reference(corpora: Sequence[Data], share: float = 1.0) -> Encoder:
    """For the learning curve: a model that knows only the reference text, or a `share` of it."""
    reference = _reference(corpora, share)
    return _calibrated(fit_weights([reference], _schedule(reference, 2)), corpora)


def fit_to_all(corpora: Sequence[Data], work: Path | None = None) -> Encoder:
    """Two passes over the reference text and our own corpora, whose labellers each get a bias of their own.

    A third pass overfits. `work` is a folder for checkpoints.
    """
    reference = _reference(corpora)
    groups = [reference, *(data.examples(texts) for data in corpora for texts in data.own_corpora.values())]
    weights = fit_weights(groups, _schedule(reference, 2), checkpoint=work and work / "first.checkpoint")
    return _calibrated(weights, corpora)


def polish(start: Encoder, corpora: Sequence[Data], work: Path | None = None) -> Encoder:
    """A short pass for the rare patterns, among reference text with the languages in balance.

    It overfits that text, so we keep the weights halfway between its start and its end: those still know the patterns.
    """
    examples = []
    for data in corpora:
        examples += data.examples(first_words(shuffled(data.reference("training")), _POLISHING_WORDS))
        for name, repeats in _RARE_PATTERNS.items():
            examples += repeats * data.examples(data.own_corpora.get(f"{data.code}-{name}", []))
    schedule = replace(_schedule(examples, 1), step=Schedule.step / 2)
    weights = fit_weights([examples], schedule, start.weights, work and work / "last.checkpoint")
    return _calibrated({name: start.weights[name] / 2 + own / 2 for name, own in weights.items()}, corpora)


def _reference(corpora: Sequence[Data], share: float = 1.0) -> list[Example]:
    examples = []
    for data in corpora:
        texts = data.reference("training")
        examples += data.examples(random.Random(0).sample(texts, round(share * len(texts))))
    return examples


def _schedule(reference: Sequence[Example], passes: int) -> Schedule:
    """A small corpus needs small batches to give enough steps."""
    words = sum(len(example.labels) for example in reference)
    return Schedule(passes, batch_pieces=min(Schedule.batch_pieces, words // 100))


def _calibrated(weights: dict[str, np.ndarray], corpora: Sequence[Data]) -> Encoder:
    model = Encoder(weights, {})
    for data in corpora:
        model.calibrate(data.examples(data.reference("calibration")))
    return model


def with_prominence(model: Encoder, data: Data) -> Encoder:
    """Adds a head for a language whose prominence has been measured in real speech."""
    for examples in (prominence_examples(data), data.examples(data.later_prominence(is_set_aside=False))):
        model = learn_prominence(model, examples, data.code) if examples else model
    return model


def learn_prominence(model: Encoder, examples: Sequence[Example], code: str) -> Encoder:
    """It goes on from the head that the model has, if any."""
    prefix = f"prominence.{code}."
    start = {
        name.removeprefix(prefix): values for name, values in model.weights.items() if name.startswith(prefix)
    }
    states = [model.word_states(e.passage).astype(np.float16) for e in tqdm(examples, "reading", leave=False)]
    head = fit_head(np.vstack(states), np.concatenate([example.prominent for example in examples]), start)
    return Encoder(
        model.weights | {prefix + name: values for name, values in head.items()}, model.calibrations
    )


def prominence_examples(data: Data) -> list[Example]:
    texts = data.prominence()
    words = sum(len(paragraph.words) for text in texts for paragraph in text.paragraphs)
    count = min(len(texts), len(texts) * _PROMINENCE_WORDS // max(words, 1))
    return data.examples(random.Random(0).sample(texts, count))
