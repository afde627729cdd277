"""Sentences as XLM-RoBERTa's word pieces, in the runs that the encoder reads at once."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np

from eclipse_ssml.document import Word
from eclipse_ssml.models.base import Context, Passage
from eclipse_ssml.models.neural.calibrated import recency

START = 0
"""The piece that opens each run."""
MEMORY = 96
"""How many pieces of the text before it a run can see."""
FIRST_POSITION = 2
POSITIONS = 514
_UNKNOWN = 3
_LONGEST_RUN = 256
_LONGEST_WORD = 12


@dataclass(slots=True)
class Run:
    """A sentence, or a part of a very long one."""

    pieces: np.ndarray
    positions: np.ndarray
    recency: np.ndarray
    """For each piece, how long ago its word was last heard, in steps."""
    slots: np.ndarray
    """For each word, the three pieces that its marks are read from: its first, its last, the next word's first."""
    starts_text: bool = False


def groups(runs: Iterable[Run], pieces: int) -> Iterator[list[Run]]:
    """Runs of one text, with at most so many pieces together."""
    group: list[Run] = []
    for run in runs:
        if group and (run.starts_text or sum(len(other.pieces) for other in [*group, run]) > pieces):
            yield group
            group = []
        group.append(run)
    if group:
        yield group


def joined(runs: Sequence[Run], field: str) -> np.ndarray:
    return np.concatenate([getattr(run, field) for run in runs])


class View:
    """What each run of a group attends to: itself, and the pieces just before it."""

    def __init__(self, runs: Sequence[Run], earlier: int = 0) -> None:
        sizes = [len(run.pieces) for run in runs]
        self.own = np.split(np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
        """Each run's places in the group."""
        self.seen: list[np.ndarray] = []
        """The places that each attends to, where the `earlier` pieces from before the group come first."""
        self.kept = np.arange(earlier)
        """The places that the next run will see."""
        for own in self.own:
            self.seen.append(np.concatenate([self.kept, own + earlier]))
            self.kept = np.concatenate([self.kept, own[1:] + earlier])[-MEMORY:]


class Tokeniser:
    def __init__(self, path: Path) -> None:
        from sentencepiece import SentencePieceProcessor

        self._model = SentencePieceProcessor(model_file=str(path))
        self.split = lru_cache(20_000)(self._split)

    def runs(self, passage: Passage, context: Context) -> Iterator[Run]:
        """Positions run on through a text, also from the passage before."""
        steps, done = recency(passage), 0
        for paragraph in passage.paragraphs:
            if paragraph.starts_text:
                context.position = None
            for sentence in paragraph.sentences:
                own = steps[done : done + len(sentence.words)]
                for run in self._runs(sentence.words, own, context.position or FIRST_POSITION + 1):
                    run.starts_text, context.position = context.position is None, int(run.positions[-1]) + 1
                    yield run
                done += len(own)

    def _runs(self, words: Sequence[Word], steps: np.ndarray, position: int) -> Iterator[Run]:
        """Positions start again where the encoder has no more."""
        shouted = sum(word.text.isupper() for word in words) > max(1, 0.7 * len(words))
        split = [self.split(w.before + (w.text.lower() if shouted else w.text) + w.after) for w in words]
        start = size = 0
        for end, (pieces, _) in enumerate(split, 1):
            size += len(pieces)
            if end == len(words) or size + len(split[end][0]) > _LONGEST_RUN:
                if position + size > POSITIONS:
                    position = FIRST_POSITION + 1
                yield _run(split[start:end], steps[start:end], position)
                start, size, position = end, 0, position + size

    def _split(self, text: str) -> tuple[tuple[int, ...], int]:
        """The pieces of a word with its punctuation, and the place of the first that holds a letter or digit."""
        numbers = self._model.encode(text) or [0]
        if len(numbers) > _LONGEST_WORD:
            numbers = numbers[: _LONGEST_WORD - 4] + numbers[-4:]
        spelled = (any(map(str.isalnum, self._model.id_to_piece(number))) for number in numbers)
        first = next((place for place, is_spelled in enumerate(spelled) if is_spelled), 0)
        # The encoder's table has one more special piece than the tokeniser's.
        return tuple(number + 1 if number else _UNKNOWN for number in numbers), first


def _run(words: Sequence[tuple[tuple[int, ...], int]], steps: np.ndarray, position: int) -> Run:
    lengths = np.array([len(pieces) for pieces, _ in words])
    last = lengths.cumsum()
    first = last - lengths + 1 + [place for _, place in words]
    return Run(
        pieces=np.array([START, *(piece for pieces, _ in words for piece in pieces)]),
        positions=np.array([FIRST_POSITION, *range(position, position + last[-1])]),
        recency=np.concatenate([[0], np.repeat(steps, lengths)]),
        slots=np.column_stack([first, last, [*first[1:], 0]]),
    )
