"""Fits `fast` to the log odds that `best` gives, on labelled and unlabelled text."""

from collections.abc import Sequence

import numpy as np

from eclipse_ssml.models.base import Passage
from eclipse_ssml.models.learned.decoding import Decoder
from eclipse_ssml.models.learned.distilled import Distilled
from eclipse_ssml.models.learned.examples import Example, targets
from eclipse_ssml.models.learned.surface_features import surface_table
from eclipse_ssml.models.learning.columns import Encoder, Table
from eclipse_ssml.models.learning.network import Network

_WINDOW = {
    "form": (-2, -1, 0, 1, 2),
    "tag": (-3, -2, -1, 0, 1, 2, 3),
    "after": (-2, -1, 0, 1, 2),
    **dict.fromkeys(("class", "ending", "shape", "frequency", "recency"), (-1, 0, 1)),
    "before": (0, 1),
    **dict.fromkeys(
        ("beginning", "syllables", "mentions", "opening", "since_finite", "opener", "closer"), (0,)
    ),
    **{
        f"{name}_{side}": (0,)
        for name in ("words", "syllables", "content", "finite", "sentence")
        for side in ("behind", "ahead")
    },
}
_HIDDEN = 96
_EPOCHS = 12
_COMMONEST = 1_500
_REPEATS = 4
_LABEL_PULL = 0.7
_SURE = 5.0


def teach(teacher: Decoder, passage: Passage) -> tuple[Table, np.ndarray]:
    return passage.derived(surface_table), teacher.scorer.scores(passage).clip(-_SURE, _SURE)


def fit_fast(
    teacher: Decoder, examples: Sequence[Example], taught: Sequence[tuple[Table, np.ndarray]]
) -> Decoder:
    """`taught` is what `teach` gave for unlabelled text. Labelled text counts more, and pulls towards its labels."""
    lessons = []
    for example in examples:
        table, odds = teach(teacher, example.passage)
        answers, asked = targets([example])
        lessons.append((table, (odds + _LABEL_PULL * (2 * answers - 1) * asked).clip(-_SURE, _SURE)))
    words = sum(len(odds) for _, odds in taught) / sum(len(odds) for _, odds in lessons)
    lessons = [*lessons * min(_REPEATS, round(1 + words / 4)), *taught]
    encoder = Encoder.fit((table for table, _ in lessons), _WINDOW, least=5, most=_COMMONEST)
    rows = np.vstack([encoder.rows(table) for table, _ in lessons])
    network = Network.fit(
        rows, int(encoder.sizes.sum()), np.vstack([odds for _, odds in lessons]), _HIDDEN, _EPOCHS
    )
    return Decoder.calibrated(Distilled(encoder, network), examples)
