"""Trains the student to give the teacher's answers."""

import random
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional
from tqdm import tqdm

from eclipse_ssml.languages import Language, fold
from eclipse_ssml.models.base import BOUNDARY, MEDIUM, STRONG, Passage
from eclipse_ssml.models.neural.calibrated import PROMINENCE, RECENCY_STEPS, recency
from eclipse_ssml.models.neural.encoder.base import VOCABULARY, Embeddings
from eclipse_ssml.models.neural.encoder.pieces import Tokeniser
from eclipse_ssml.models.neural.student import Student
from eclipse_ssml.models.neural.student.symbols import WORD, punctuation_symbols, spelling_symbols

from .descent import Descent, learned_arrays

_VECTOR, _WIDTH, _HIDDEN, _MEANING = 96, 96, 96, 192
_FEWEST_WORDS, _FEWEST_FOR_OWN_VECTOR = 6, 12
_BATCH_WORDS = 1_024
_PASSES, _FEWEST_STEPS = 6, 300
_HINT_WEIGHT = 2.0


@dataclass
class Lesson:
    passage: Passage
    odds: np.ndarray
    hints: np.ndarray
    """The main axes of the teacher's last hidden layer: far more to learn from a word than five answers."""


class _Network(nn.Module):
    def __init__(self, meanings: Tensor, own_rows: Tensor, hints: int) -> None:
        """`meanings` are fixed, and carry over to words that the lessons lack. Common symbols add a learned vector."""
        super().__init__()
        self._meanings, self._own_rows = meanings, own_rows
        self.meaning = nn.Linear(meanings.shape[1], _VECTOR, bias=False)
        self.own = nn.EmbeddingBag(int(own_rows.max()) + 1, _VECTOR, mode="sum", padding_idx=0)
        self.recency = nn.Embedding(len(RECENCY_STEPS) + 1, _VECTOR)
        for table in (self.own, self.recency):
            nn.init.zeros_(table.weight)
        self.near = nn.Linear(3 * _VECTOR, _VECTOR)
        self.lstm = nn.LSTM(_VECTOR, _WIDTH, batch_first=True, bidirectional=True)
        self.hidden, self.odds = nn.Linear(3 * _WIDTH, _HIDDEN), nn.Linear(_HIDDEN, PROMINENCE + 1)
        self.hints = nn.Linear(3 * _WIDTH, hints)

    def forward(self, rows: Tensor, steps: Tensor) -> tuple[Tensor, Tensor]:
        """All the sentences must have the same length."""
        own = self._own_rows[rows] * (torch.rand(rows.shape) > self._forgetting(rows.shape[-1]))
        vectors = self.own(own.flatten(0, 1)).unflatten(0, steps.shape) + self.recency(steps)
        vectors = vectors + self.meaning(self._meanings[rows[..., 0]])
        vectors = functional.dropout(vectors, 0.1)
        padded = functional.pad(vectors, (0, 0, 1, 1))
        vectors = vectors + self.near(torch.cat([padded[:, :-2], vectors, padded[:, 2:]], -1)).relu()
        states = self.lstm(vectors)[0]
        both = torch.cat([states, functional.pad(states[:, 1:, _WIDTH:], (0, 0, 0, 1))], -1)
        return self.odds(self.hidden(both).relu()), self.hints(both)

    def matrices(self) -> list[Tensor]:
        layers = (self.meaning, self.near, self.lstm, self.hidden)
        return [values for layer in layers for values in layer.parameters() if values.ndim == 2]

    @staticmethod
    def _forgetting(symbols: int) -> Tensor:
        """Now and then a word must do without its learned vector, as rare words always do."""
        return torch.tensor([0.1] + [-1.0] * (symbols - 1))

    @torch.no_grad()
    def arrays(self) -> dict[str, np.ndarray]:
        vectors = (self.meaning(self._meanings) + self.own.weight[self._own_rows]).numpy()
        scales = (np.maximum(abs(vectors).max(1), 1e-2) / 63).astype(np.float16)
        kept = ("recency", "near", "lstm", "hidden", "odds")
        arrays = {name: values for name, values in learned_arrays(self).items() if name.startswith(kept)}
        return arrays | {"vectors": np.rint(vectors / scales[:, None]).astype(np.int8), "scales": scales}


def fit_student(lessons: Sequence[Lesson], checkpoint: Path | None = None) -> Student:
    torch.manual_seed(0)
    language, words = lessons[0].passage.language, [w for lesson in lessons for w in lesson.passage.words]
    forms = Counter(fold(word.text) for word in words)
    listed = [*language.vocabulary, *(form for form, count in forms.items() if count >= _FEWEST_WORDS)]
    known = dict.fromkeys(WORD + form for form in listed)
    written = [(word.before, word.text, word.after) for word in words]
    described = {
        (before, text, after): spelling_symbols(text, known) + punctuation_symbols(before, after)
        for before, text, after in dict.fromkeys(written)
    }
    counts = Counter(chain.from_iterable(map(described.__getitem__, written)))
    common = dict.fromkeys(symbol for symbol, count in counts.items() if count >= _FEWEST_FOR_OWN_VECTOR)
    symbols = ["", *(known | common)]
    row_of = {symbol: row for row, symbol in enumerate(symbols)}
    is_common = torch.tensor([symbol in common for symbol in symbols])
    meanings = torch.from_numpy(_meanings([symbol.removeprefix(WORD) for symbol in known], language))
    meanings = functional.pad(meanings, (0, 0, 1, len(symbols) - len(known) - 1))

    rows_of = {parts: [row_of.get(symbol, 0) for symbol in own] for parts, own in described.items()}
    rows = torch.tensor([rows_of[parts] for parts in written])
    steps = torch.from_numpy(np.concatenate([recency(lesson.passage) for lesson in lessons]))
    chances = torch.from_numpy(np.vstack([lesson.odds for lesson in lessons])).float().sigmoid()
    hints = torch.from_numpy(np.vstack([lesson.hints for lesson in lessons]))
    lengths = [len(sentence.words) for lesson in lessons for sentence in lesson.passage.sentences]
    # A small corpus needs more passes to give enough steps.
    passes = max(_PASSES, _FEWEST_STEPS // len(_batches(lengths, random.Random(0))))
    batches = [batch for number in range(passes) for batch in _batches(lengths, random.Random(number))]
    network = _Network(meanings, is_common.cumsum(0) * is_common, hints.shape[1])
    descent = Descent(network, 5e-3, len(batches), checkpoint, network.matrices())
    for batch in map(torch.from_numpy, tqdm(batches[descent.done :], "distilling", unit="step", leave=False)):
        odds, guessed_hints = network(rows[batch], steps[batch])
        loss = (
            functional.binary_cross_entropy_with_logits(
                odds, chances[batch], _weights(chances[batch]), reduction="sum"
            )
            + _HINT_WEIGHT * (guessed_hints - hints[batch]).square().mean(-1).sum()
        )
        descent.step(loss / _BATCH_WORDS)
    return Student(network.arrays(), {}, symbols)


def _weights(chances: Tensor) -> Tensor:
    """A strength matters as far as there is a boundary, and nothing is asked of a sentence's end."""
    weights = torch.ones_like(chances)
    weights[..., MEDIUM] = chances[..., BOUNDARY]
    weights[..., STRONG] = chances[..., BOUNDARY] * chances[..., MEDIUM]
    weights[..., PROMINENCE] = 0.5
    weights[:, -1, BOUNDARY:PROMINENCE] = 0
    return weights


def _batches(lengths: Sequence[int], shuffler: random.Random) -> list[np.ndarray]:
    """Each holds the places of the words of some sentences of one length."""
    starts = defaultdict(list)
    for length, end in zip(lengths, np.cumsum(lengths).tolist(), strict=True):
        starts[length].append(end - length)
    batches = []
    for length, own in starts.items():
        shuffler.shuffle(own)
        for group in np.array_split(own, min(len(own), len(own) * length // _BATCH_WORDS + 1)):
            batches.append(group[:, None] + np.arange(length))
    return shuffler.sample(batches, len(batches))


def _meanings(forms: Sequence[str], language: Language) -> np.ndarray:
    """For each word, the main axes of its pieces' vectors in the encoder, its usual tag and its frequency."""
    folder = VOCABULARY.fetch()
    tokeniser, embeddings = Tokeniser(folder / "tokeniser"), Embeddings(folder)
    pieces = (embeddings[np.array(tokeniser.split(form)[0])] for form in forms)
    vectors = np.array([np.concatenate([own.mean(0), own[-1] / 2]) for own in pieces])
    vectors -= vectors.mean(0)
    vectors = vectors @ main_axes(vectors, _MEANING)
    frequencies, tags = zip(*(language.vocabulary.get(form, (25, "")) for form in forms), strict=True)
    tagged = np.array(tags)[:, None] == np.unique(tags)
    columns = [0.5 * vectors / vectors.std(), 3 * tagged, (np.array(frequencies) - 40) / 5]
    return np.column_stack(columns).astype(np.float32)


def main_axes(centred: np.ndarray, count: int) -> np.ndarray:
    return np.linalg.eigh(centred.T @ centred)[1][:, ::-1][:, :count]
