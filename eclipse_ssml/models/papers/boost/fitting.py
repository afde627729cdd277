"""Fits the boosted trees and the linear model."""

from collections.abc import Sequence

import numpy as np

from eclipse_ssml.models.base import Passage
from eclipse_ssml.models.examples import Example, targets
from eclipse_ssml.models.papers.columns import Encoder
from eclipse_ssml.models.papers.network import one_hot
from eclipse_ssml.models.papers.trees import Forest

from . import Boosted, Vectors, tree_features
from .features import parse_table

_WINDOW = {
    **dict.fromkeys(("form", "pos"), (-2, -1, 0, 1, 2)),
    **dict.fromkeys(("class", "fine_tag", "relation", "role", "accent_rule", "shape", "after"), (-1, 0, 1)),
    **dict.fromkeys(
        ("lemma", "ending", "beginning", "closes", "opens", "joint", "pos_triple", "form_pos"), (0,)
    ),
    **dict.fromkeys(("verb_site", "boundary_rule", "edge", "opener", "closer", "opening", "recency"), (0,)),
    **dict.fromkeys(
        ("frequency", "syllables_behind", "syllables_ahead", "content_behind", "content_ahead"), (0,)
    ),
    **dict.fromkeys(("pos_pair", "before"), (0, 1)),
    "pos_form": (-1, 0),
}
_AXES = 24
_SMOOTHING = 4
_LINEAR_SHARE = 0.35
_PENALTY = 0.08
_FORESTS = (
    {"n_estimators": 200, "max_depth": 6, "learning_rate": 0.05},
    {"n_estimators": 120, "max_depth": 5, "learning_rate": 0.06},
    {"n_estimators": 50, "max_depth": 3, "learning_rate": 0.1},
    {"n_estimators": 30, "max_depth": 2, "learning_rate": 0.15},
)


def fit_boost(examples: Sequence[Example]) -> Boosted:
    tables = [example.passage.derived(parse_table) for example in examples]
    encoder = Encoder.fit(tables, _WINDOW, least=2)
    rows, size = np.vstack([encoder.rows(table) for table in tables]), int(encoder.sizes.sum())
    answers, asked = targets(examples)
    vectors = _main_axes(examples[0].passage)

    # A word's own text must not be in the means that the trees learn from, or they trust the means too much.
    groups = np.unique([example.group for example in examples], return_inverse=True)[1]
    parts = np.repeat(groups % 10, [len(example.labels) for example in examples])
    held_out = np.zeros((*rows.shape, 2), np.float32)
    for part in np.unique(parts):
        held_out[parts == part] = _means(rows, size, answers, asked, parts != part)[rows[parts == part]]
    names = list(tables[0].numbers)
    numbers = np.vstack([table.matrix(names) for table in tables])
    features = tree_features(
        numbers, np.vstack([vectors.of(example.passage) for example in examples]), held_out
    )

    forests, weights = [], []
    for answer, where, settings in zip(answers.T, asked.T, _FORESTS, strict=True):
        forests.append(
            Forest.boost(
                features[where],
                answer[where],
                max_features=0.15,
                subsample=0.6,
                min_samples_leaf=15,
                **settings,
            )
        )
        weights.append(_linear(rows[where], size, answer[where]))
    means = _means(rows, size, answers, asked, np.ones(len(rows), bool))
    return Boosted(encoder, vectors, means, forests, np.array(weights, np.float16).T, _LINEAR_SHARE, names)


def _main_axes(passage: Passage) -> Vectors:
    table = passage.parsed[0].tree.vectors
    axes = np.linalg.eigh(np.cov(table.T))[1][:, ::-1][:, :_AXES]
    return Vectors(passage.language.code, (axes * np.sign(axes[0])).astype(np.float32))


def _means(
    rows: np.ndarray, size: int, answers: np.ndarray, asked: np.ndarray, used: np.ndarray
) -> np.ndarray:
    columns = []
    for answer, where in zip(answers.T[:2], asked.T[:2], strict=True):
        prior = answer[where].mean() if where.any() else 0
        true, seen = (
            np.bincount(rows[used & chosen].ravel(), minlength=size) for chosen in (where & answer, where)
        )
        columns.append((true + _SMOOTHING * prior) / (seen + _SMOOTHING))
    return np.array(columns, np.float16).T


def _linear(rows: np.ndarray, size: int, answer: np.ndarray) -> np.ndarray:
    from sklearn.linear_model import LogisticRegression

    if len(np.unique(answer)) < 2:
        return np.zeros(size)
    return (
        LogisticRegression(C=_PENALTY, fit_intercept=False, max_iter=500)
        .fit(one_hot(rows, size), answer)
        .coef_[0]
    )
