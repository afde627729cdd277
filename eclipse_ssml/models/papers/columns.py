"""Symbolic features of words, as numbers, in windows that stop at a sentence's edges."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np

OUTSIDE = 0
UNKNOWN = 1

Window = Mapping[str, Sequence[int]]
"""For each column, the neighbours to read it from: -1 is the word before."""


@dataclass
class Table:
    """What is known of each word of some sentences."""

    lengths: np.ndarray
    symbols: dict[str, Sequence[Any]]
    numbers: dict[str, Any] = field(default_factory=dict)

    def matrix(self, names: Sequence[str]) -> np.ndarray:
        """The numbers of these names, with a row for each word."""
        return np.array([self.numbers[name] for name in names], np.float32).T


class Places:
    """Where each word stands in its stretch, given the stretches' lengths."""

    def __init__(self, lengths: np.ndarray) -> None:
        self.index = np.arange(lengths.sum())
        self.last = np.repeat(lengths.cumsum() - 1, lengths)
        self.first = self.last + 1 - np.repeat(lengths, lengths)

    @classmethod
    def ending_at(cls, ends: np.ndarray) -> "Places":
        return cls(np.diff(np.flatnonzero(ends), prepend=-1))

    def shifted(self, values: np.ndarray, offset: int) -> np.ndarray:
        if not offset:
            return values
        source = self.index + offset
        return np.where(
            source >= self.first if offset < 0 else source <= self.last,
            values.take(source, mode="clip"),
            OUTSIDE,
        )

    def sums(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The sums over the stretch up to and including each word, and over the rest of it."""
        total = np.cumsum(values)
        return total - total[self.first] + values[self.first], total[self.last] - total


@dataclass
class Codebook:
    """Gives each known value of a column a number. Models hold it as `encoder`, the name that their files use."""

    window: Window
    values: dict[str, list[Any]]

    @cached_property
    def slots(self) -> list[tuple[str, int]]:
        return [(name, offset) for name, offsets in self.window.items() for offset in offsets]

    @cached_property
    def sizes(self) -> np.ndarray:
        return np.array([len(self.values[name]) + 2 for name, _ in self.slots])

    @cached_property
    def _codes(self) -> dict[str, dict[Any, int]]:
        return {
            name: {value: code for code, value in enumerate(values, 2)}
            for name, values in self.values.items()
        }

    def codes(self, table: Table) -> np.ndarray:
        """A row for each word and a column for each slot."""
        places = Places(table.lengths)
        columns = []
        for name, offsets in self.window.items():
            codes = np.fromiter(map(self._codes[name].get, table.symbols[name], repeat(UNKNOWN)), np.int32)
            columns += [places.shifted(codes, offset) for offset in offsets]
        return np.array(columns).T

    def rows(self, table: Table) -> np.ndarray:
        """The codes, numbered on through the slots, to look things up in one array."""
        return self.codes(table) + (self.sizes.cumsum() - self.sizes).astype(np.int32)
