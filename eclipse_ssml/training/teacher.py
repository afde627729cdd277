"""Trains `best`: one encoder for all languages, with thresholds for each."""

import random
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from tqdm import tqdm

from eclipse_ssml.models.learned.encoder import Encoder
from eclipse_ssml.models.learned.encoder.fitting import Schedule, fit_head, fit_weights
from eclipse_ssml.models.learned.examples import Example

from .data import Data

_PROMINENCE_WORDS = 250_000


def fit_teacher(corpora: Sequence[Data], work: Path | None = None, share: float | None = None) -> Encoder:
    """`work` is a folder for checkpoints. For a learning curve, `share` takes only that much of the reference text."""
    reference: list[Example] = []
    others: list[list[Example]] = []
    for data in corpora:
        texts = data.reference("training")
        reference += data.examples(random.Random(0).sample(texts, round((share or 1) * len(texts))))
        others += [] if share else map(data.examples, data.own_corpora.values())
    words = sum(len(example.labels) for group in [reference, *others] for example in group)
    # A small corpus needs small batches to give enough steps.
    schedule = Schedule(batch_pieces=min(Schedule.batch_pieces, words // 100))
    weights = fit_weights([reference, *others], schedule, checkpoint=work and work / "encoder.checkpoint")
    model = Encoder(weights, {})
    for data in corpora:
        model.calibrate(data.examples(data.reference("calibration")))
    return model


def with_prominence(model: Encoder, data: Data) -> Encoder:
    """Adds a head for a language whose prominence has been measured in real speech."""
    examples = prominence_examples(data)
    if not examples:
        return model
    states = [model.word_states(e.passage).astype(np.float16) for e in tqdm(examples, "reading", leave=False)]
    head = fit_head(np.vstack(states), np.concatenate([example.prominent for example in examples]))
    named = {f"prominence.{data.code}.{name}": values for name, values in head.items()}
    return Encoder(model.weights | named, model.calibrations)


def prominence_examples(data: Data) -> list[Example]:
    texts = data.prominence()
    words = sum(len(paragraph.words) for text in texts for paragraph in text.paragraphs)
    count = min(len(texts), len(texts) * _PROMINENCE_WORDS // max(words, 1))
    return data.examples(random.Random(0).sample(texts, count))
