"""The thesis' measures (section 2.2.2) and Viana's, from confusion matrices."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from eclipse_ssml.document import Boundary, Word

MEASURES = ("boundaries", "strength", "accents")
_RESAMPLES = 2_000


def labels(words: Sequence[Word]) -> np.ndarray:
    """A row for each word: its boundary, and whether it has an accent."""
    return np.array([(word.boundary, word.accent is not None) for word in words], dtype=int).reshape(-1, 2)


def confusion(reference: np.ndarray, prediction: np.ndarray, size: int) -> np.ndarray:
    """Rows are the prediction and columns the reference, as in the thesis' tables."""
    return np.bincount(prediction * size + reference, minlength=size * size).reshape(size, size)


def any_boundary(matrix: np.ndarray) -> np.ndarray:
    """Method 1: the three strengths count as one."""
    return np.add.reduceat(np.add.reduceat(matrix, [0, 1], axis=0), [0, 1], axis=1)


def outcomes(matrix: np.ndarray) -> np.ndarray:
    """Hits, insertions, omissions and correct rejections. Too strong is an insertion, too weak an omission."""
    hits = matrix.trace() - matrix[0, 0]
    return np.array([hits, np.tril(matrix, -1).sum(), np.triu(matrix, 1).sum(), matrix[0, 0]])


def rates(counts: np.ndarray) -> dict[str, float]:
    hits, insertions, omissions, rejections = counts
    return {
        "accuracy": _percent(hits + rejections, counts.sum()),
        "precision": _percent(hits, hits + insertions),
        "recall": _percent(hits, hits + omissions),
        "f": round(float(_f(counts)), 2),
    }


def count(reference: np.ndarray, prediction: np.ndarray) -> np.ndarray:
    """The outcomes for each of MEASURES."""
    strengths = confusion(reference[:, 0], prediction[:, 0], len(Boundary))
    accents = confusion(reference[:, 1], prediction[:, 1], 2)
    return np.array([outcomes(any_boundary(strengths)), outcomes(strengths), outcomes(accents)])


def viana_measures(counts: np.ndarray) -> dict[str, float]:
    hits, insertions, omissions, rejections = counts
    return {
        "correct_breaks": _percent(hits, hits + omissions),
        "correct_junctures": _percent(hits + rejections, counts.sum()),
        "false_insertions": _percent(insertions, counts.sum()),
        "missing_breaks": _percent(omissions, counts.sum()),
    }


def score(reference: np.ndarray, prediction: np.ndarray, sentence_lengths: Sequence[int]) -> dict[str, Any]:
    """Each measure's rates, with a 95% interval of F from resampling the sentences."""
    by_sentence = _by_sentence(reference, prediction, sentence_lengths)
    random = np.random.default_rng(0)
    size = len(by_sentence)
    samples = [_f(by_sentence[random.integers(size, size=size)].sum(0)) for _ in range(_RESAMPLES)]
    intervals = np.percentile(samples, [2.5, 97.5], axis=0).T.round(2).tolist()
    totals = by_sentence.sum(0)
    report: dict[str, Any] = {
        name: rates(counts) | {"f_interval": interval}
        for name, counts, interval in zip(MEASURES, totals, intervals, strict=True)
    }
    report["boundaries"] |= viana_measures(totals[0])
    report["strength"]["confusion"] = confusion(reference[:, 0], prediction[:, 0], len(Boundary)).tolist()
    report["accents"]["confusion"] = confusion(reference[:, 1], prediction[:, 1], 2).tolist()
    return report


def paired_test(
    reference: np.ndarray, first: np.ndarray, second: np.ndarray, sentence_lengths: Sequence[int]
) -> dict[str, dict[str, float]]:
    """The second's F, and how often swapping the two on random sentences gives as large a difference."""
    ours, theirs = (_by_sentence(reference, prediction, sentence_lengths) for prediction in (first, second))
    our_total, their_total, change = ours.sum(0), theirs.sum(0), theirs - ours
    observed = _f(our_total) - _f(their_total)
    random = np.random.default_rng(0)
    as_large = np.ones(len(MEASURES))
    for _ in range(_RESAMPLES):
        moved = change[random.random(len(change)) < 0.5].sum(0)
        as_large += abs(_f(our_total + moved) - _f(their_total - moved)) >= abs(observed) - 1e-9
    return {
        name: {"f": round(f, 2), "difference": round(difference, 2), "p": round(p, 4)}
        for name, f, difference, p in zip(
            MEASURES,
            _f(their_total).tolist(),
            observed.tolist(),
            (as_large / (_RESAMPLES + 1)).tolist(),
            strict=True,
        )
    }


def _by_sentence(reference: np.ndarray, prediction: np.ndarray, lengths: Sequence[int]) -> np.ndarray:
    cuts = np.cumsum(lengths)[:-1]
    return np.array(list(map(count, np.split(reference, cuts), np.split(prediction, cuts))))


def _f(counts: np.ndarray) -> np.ndarray:
    return 200 * counts[..., 0] / np.maximum(1, 2 * counts[..., 0] + counts[..., 1] + counts[..., 2])


def _percent(part: float, whole: float) -> float:
    return round(100 * float(part / whole), 2) if whole else 0.0
