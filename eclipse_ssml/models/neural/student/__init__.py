"""`fast`: a small network that has learned to answer as `best` does. It needs only NumPy.

Each word's vector is mixed with its neighbours', and then read by a two-way LSTM.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from eclipse_ssml.languages import COMMON_WORDS
from eclipse_ssml.models.base import Context, Passage
from eclipse_ssml.models.neural.calibrated import Calibrated, Calibration, recency

from .symbols import punctuation_symbols, spelling_symbols


@dataclass(eq=False)
class Student(Calibrated):
    symbols: list[str]
    """What each row of `weights["vectors"]` stands for. Row 0 is for any other symbol."""

    def __post_init__(self) -> None:
        self._rows = {symbol: row for row, symbol in enumerate(self.symbols)}
        self._spelling_rows = lru_cache(4 * COMMON_WORDS)(self._find_spelling_rows)

    @classmethod
    def restore(cls, state: dict[str, Any]) -> "Student":
        calibrations = {code: Calibration(**own) for code, own in state["calibrations"].items()}
        return cls(state["weights"], calibrations, state["symbols"])

    def odds(self, passage: Passage, context: Context) -> np.ndarray:
        steps = _Steps([len(sentence.words) for sentence in passage.sentences])
        vectors = self._vectors(passage)
        vectors += self._linear("near", steps.earlier(vectors), vectors, steps.later(vectors)).clip(0)
        forward, backward = self._lstm.read(vectors, steps)
        # A boundary lies between two words, so the next word's backward state counts too.
        return self._linear("odds", self._linear("hidden", forward, backward, steps.later(backward)).clip(0))

    def _linear(self, name: str, *inputs: np.ndarray) -> np.ndarray:
        return np.hstack(inputs) @ self._floats[f"{name}.weight"].T + self._floats[f"{name}.bias"]

    def _vectors(self, passage: Passage) -> np.ndarray:
        spellings: dict[str, int] = {}
        marks: dict[tuple[str, str], int] = {}
        spelled = [spellings.setdefault(word.text, len(spellings)) for word in passage.words]
        marked = [marks.setdefault((word.before, word.after), len(marks)) for word in passage.words]
        mark_rows = [[self._rows.get(symbol, 0) for symbol in punctuation_symbols(*pair)] for pair in marks]
        vectors = self._summed(list(map(self._spelling_rows, spellings)))[spelled]
        vectors += self._summed(mark_rows)[marked]
        vectors += self._floats["recency.weight"][recency(passage)]
        return vectors

    def _find_spelling_rows(self, text: str) -> list[int]:
        return [self._rows.get(symbol, 0) for symbol in spelling_symbols(text, self._rows)]

    def _summed(self, rows: list[list[int]]) -> np.ndarray:
        places = np.array(rows)
        return (self._floats["scales"][places][:, None] @ self.weights["vectors"][places])[:, 0]

    @cached_property
    def _floats(self) -> dict[str, np.ndarray]:
        return {name: values.astype(np.float32) for name, values in self.weights.items() if name != "vectors"}

    @cached_property
    def _lstm(self) -> "_Lstm":
        return _Lstm(self._floats)


class _Steps:
    """All sentences are read at once, a word of each at a time: the longest first, so that they drop out in turn."""

    def __init__(self, sentence_lengths: list[int]) -> None:
        lengths = np.array(sentence_lengths)
        self._last_words = last = lengths.cumsum() - 1
        longest_first = np.argsort(-lengths, kind="stable")
        step, rank = np.nonzero(np.arange(lengths.max())[:, None] < lengths[longest_first])
        sentence = longest_first[rank]
        self.order = np.stack([(last - lengths + 1)[sentence] + step, last[sentence] - step])
        """The words in the order in which they are read, forward and backward."""
        self.sizes: list[int] = np.bincount(step).tolist()

    def earlier(self, rows: np.ndarray) -> np.ndarray:
        """For each word the row of the word before it, or zeros at a sentence's start."""
        shifted = np.roll(rows, 1, 0)
        shifted[self.order[0, : self.sizes[0]]] = 0
        return shifted

    def later(self, rows: np.ndarray) -> np.ndarray:
        shifted = np.roll(rows, -1, 0)
        shifted[self._last_words] = 0
        return shifted


class _Lstm:
    """Both directions of an LSTM, from PyTorch's arrays."""

    def __init__(self, weights: dict[str, np.ndarray]) -> None:
        def gates(name: str) -> np.ndarray:
            both = np.stack([weights[f"lstm.{name}_l0{way}"].T for way in ("", "_reverse")])
            enter, forget, cell, leave = np.split(both, 4, -1)
            # The logistic function is (tanh(x / 2) + 1) / 2, so that one tanh serves all gates.
            return np.ascontiguousarray(np.concatenate([enter / 2, forget / 2, leave / 2, cell], -1))

        self._input, self._memory = gates("weight_ih"), gates("weight_hh")
        self._bias = (gates("bias_ih") + gates("bias_hh"))[:, None]

    def read(self, vectors: np.ndarray, steps: _Steps) -> np.ndarray:
        """The words' forward states, and their backward ones."""
        width = self._memory.shape[1]
        inputs = vectors[steps.order] @ self._input
        inputs += self._bias
        outputs = np.empty((2, len(vectors), width), np.float32)
        state, cell = np.zeros((2, 2, steps.sizes[0], width), np.float32)
        done = 0
        for size in steps.sizes:
            gates = state[:, :size] @ self._memory
            gates += inputs[:, done : done + size]
            np.tanh(gates, out=gates)
            openings = gates[..., : 3 * width] + 1
            openings *= 0.5
            cell = cell[:, :size] * openings[..., width : 2 * width]
            cell += openings[..., :width] * gates[..., 3 * width :]
            state = np.multiply(np.tanh(cell), openings[..., 2 * width :], out=outputs[:, done : done + size])
            done += size
        states = np.empty_like(outputs)
        states[0, steps.order[0]], states[1, steps.order[1]] = outputs
        return states
