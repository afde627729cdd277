"""Memory-based learning as in TiMBL (Daelemans and others): the classes of the k nearest distances vote."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

_TIE = 1e-6
_BINS = 20
_SHORTLIST = 200


@dataclass
class Neighbours:
    """Symbols are codes from 0; a code that the memory lacks differs from everything."""

    symbols: np.ndarray
    numbers: np.ndarray
    labels: np.ndarray
    k: int = 1
    value_difference: bool = False
    """Compare two symbols by how their classes differ (MVDM), not only by whether they are equal."""
    inverse_distance: bool = False
    """Give nearer neighbours a larger vote."""

    @cached_property
    def _ranges(self) -> np.ndarray:
        return np.maximum(np.ptp(self.numbers, axis=0), _TIE)

    @cached_property
    def gain_ratios(self) -> np.ndarray:
        binned = np.minimum((self.numbers - self.numbers.min(0)) / self._ranges * _BINS, _BINS - 1).astype(
            int
        )
        return np.array([_gain_ratio(column, self.labels) for column in (*self.symbols.T, *binned.T)])

    @cached_property
    def _columns(self) -> list[tuple[np.ndarray, np.ndarray]]:
        """Each symbolic column, and for each of its codes the share of true labels."""
        with np.errstate(invalid="ignore"):
            return [(c.astype(np.intp), np.bincount(c, self.labels) / np.bincount(c)) for c in self.symbols.T]

    def predict(self, symbols: np.ndarray, numbers: np.ndarray) -> np.ndarray:
        """The share of the vote for true."""
        return np.array([self.vote(distances) for distances in self.distances(symbols, numbers)])

    def distances(self, symbols: np.ndarray, numbers: np.ndarray) -> Iterator[np.ndarray]:
        weights = self.gain_ratios.astype(np.float32)
        scales = (weights[len(self._columns) :] / self._ranges).astype(np.float32)
        stored_symbols = np.ascontiguousarray(self.symbols.T)
        stored_numbers = np.ascontiguousarray(self.numbers.T, np.float32)
        for codes, values in zip(symbols.tolist(), numbers.astype(np.float32), strict=True):
            total = np.zeros(len(self.labels), np.float32)
            for code, weight, stored, (column, shares) in zip(
                codes, weights, stored_symbols, self._columns, strict=False
            ):
                if self.value_difference and code < len(shares) and not np.isnan(shares[code]):
                    total += (weight * abs(shares - shares[code])).astype(np.float32).take(column)
                else:
                    total += weight * (stored != code)
            for value, scale, stored in zip(values, scales, stored_numbers, strict=True):
                total += scale * abs(stored - value)
            yield total

    def vote(self, distances: np.ndarray) -> float:
        shortlist = (
            np.partition(distances, _SHORTLIST)[:_SHORTLIST] if len(distances) > _SHORTLIST else distances
        )
        for candidates in (shortlist, distances):
            ordered = np.sort(candidates)
            distinct = ordered[np.diff(ordered, prepend=-1) > _TIE * ordered]
            if len(distinct) >= self.k:
                break
        near = distances <= distinct[: self.k][-1] * (1 + _TIE)
        votes = 1 / (distances[near] + 1e-9) if self.inverse_distance else None
        return float(np.average(self.labels[near], weights=votes))


def _gain_ratio(column: np.ndarray, labels: np.ndarray) -> float:
    split = _entropy(column)
    return (_entropy(labels) + split - _entropy(2 * column.astype(int) + labels)) / split if split else 0.0


def _entropy(values: np.ndarray) -> float:
    shares = np.unique(values, return_counts=True)[1] / len(values)
    return float(-(shares * np.log2(shares)).sum())
