"""Fits the boosted trees and the linear model."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.sparse import csr_matrix
from sklearn.linear_model import LogisticRegression

from eclipse_ssml.models.base import ACCENT, Passage
from eclipse_ssml.models.papers.boost import Boost, Scorer, Vectors, tree_features
from eclipse_ssml.training.examples import Example, targets

from .fitting import boost_trees, fit_codebook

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
_SAMPLING = {"max_features": 0.15, "subsample": 0.6, "min_samples_leaf": 15}
_FORESTS = (
    {"n_estimators": 200, "max_depth": 6, "learning_rate": 0.05},
    {"n_estimators": 120, "max_depth": 5, "learning_rate": 0.06},
    {"n_estimators": 50, "max_depth": 3, "learning_rate": 0.1},
    {"n_estimators": 30, "max_depth": 2, "learning_rate": 0.15},
)


def fit_boost(examples: Sequence[Example]) -> Boost:
    """The model accents as large a share of the words as the corpus does."""
    scorer = _fit_scorer(examples)
    odds = np.concatenate([scorer.odds(e.passage, e.parse_table)[:, ACCENT] for e in examples])
    rate = np.concatenate([example.labels[:, 1] for example in examples]).mean()
    return Boost(scorer, float(rate), np.quantile(odds, np.linspace(0, 1, 201)))


def _fit_scorer(examples: Sequence[Example]) -> Scorer:
    tables = [example.parse_table for example in examples]
    codebook = fit_codebook(tables, _WINDOW, least=2)
    rows, size = np.vstack([codebook.rows(table) for table in tables]), int(codebook.sizes.sum())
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
    projected = np.vstack([vectors.of(example.passage, example.parse_table) for example in examples])
    features = tree_features(numbers, projected, held_out)

    forests, weights = [], []
    for answer, where, settings in zip(answers.T, asked.T, _FORESTS, strict=True):
        forests.append(boost_trees(features[where], answer[where], **_SAMPLING, **settings))
        weights.append(_linear(rows[where], size, answer[where]))
    means = _means(rows, size, answers, asked, np.ones(len(rows), bool))
    return Scorer(codebook, vectors, means, forests, np.array(weights, np.float16).T, _LINEAR_SHARE, names)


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
    if len(np.unique(answer)) < 2:
        return np.zeros(size)
    model = LogisticRegression(C=_PENALTY, fit_intercept=False, max_iter=500)
    return model.fit(one_hot(rows, size), answer).coef_[0]


def one_hot(rows: np.ndarray, size: int) -> Any:
    starts = np.arange(0, rows.size + 1, rows.shape[1])
    return csr_matrix((np.ones(rows.size, np.float32), rows.ravel(), starts), (len(rows), size))
