"""The likeliest way through some words, frame by frame (Viterbi's search)."""

from collections.abc import Sequence

import numpy as np

from .sounds import KINDS, SILENCE

PAUSE, OTHER = -1, -2
"""What a frame is, if it is none of the words' sounds: silence, or speech that the text does not have."""
SHORTEST = 3
"""The frames in a sound."""
_OTHER_FIT = -3.0
_PAUSING, _STRAYING, _SKIPPING = 4.0, 30.0, 40.0
"""What it costs to start a pause, to start other speech, and to leave out any number of words in a row."""
_NEVER = -1e9


def best_path(fits: np.ndarray, words: Sequence[Sequence[int]], is_sure: bool = False) -> np.ndarray:
    """For each frame, the number of its sound among all those of the words.

    If the text `is_sure`, no word is left out and no other is heard. It then needs `SHORTEST` frames for each sound.
    """
    graph = _Graph(words, is_sure)
    fits = np.column_stack([fits, np.full((len(fits), 2), [_OTHER_FIT, _NEVER])]).astype(np.float32)
    table = np.vstack(
        [np.where(np.arange(len(graph.kinds)), _NEVER, 0).astype(np.float32), fits[:, graph.kinds]]
    )
    for before, row in zip(table, table[1:], strict=False):
        row += np.maximum(before, graph.entering(before))
    state, path = graph.source(table[-1], len(words))[0], np.empty(len(fits), int)
    for frame in reversed(range(len(fits))):
        path[frame], before = state, table[frame]
        if state in graph.entries:
            junction, cost = graph.entries[state]
            source, score = graph.source(before, junction)
            state = source if score - cost > before[state] else state
        elif before[state - 1] > before[state]:
            state -= 1
    return graph.labels[path]


class _Graph:
    """Before each word, and after the last, lies a junction with a state for silence and one for other speech."""

    def __init__(self, words: Sequence[Sequence[int]], is_sure: bool) -> None:
        other, never = KINDS, KINDS + 1
        states, junctions, sound = [(never, PAUSE)], [], 0
        for word in [*words, [never]]:
            junctions.append(len(states))
            states += [(SILENCE, PAUSE), (never if is_sure else other, OTHER)]
            states += [(kind, number) for number, kind in enumerate(word, sound) for _ in range(SHORTEST)]
            sound += len(word)
        self.kinds, self.labels = np.array(states).T
        self._into, self._out_of = (
            np.array(junctions) + steps for steps in ([[0], [1], [2]], [[-1], [0], [1]])
        )
        self._costs, self._skipping = (
            np.array([[_PAUSING], [_STRAYING], [0]], np.float32),
            -_NEVER if is_sure else _SKIPPING,
        )
        self.entries = {
            int(state): (junction, float(cost))
            for row, (cost,) in zip(self._into, self._costs, strict=True)
            for junction, state in enumerate(row)
        }

    def entering(self, scores: np.ndarray) -> np.ndarray:
        """For each state, the best score with which another leads to it."""
        reached, entered = scores[self._out_of].max(0), np.concatenate([scores[-1:], scores[:-1]])
        entered[self._into] = (
            np.maximum(reached, np.maximum.accumulate(reached) - self._skipping) - self._costs
        )
        return entered

    def source(self, scores: np.ndarray, junction: int) -> tuple[int, float]:
        """The state that leads best to this junction, and its score."""
        states = self._out_of[:, : junction + 1]
        reached = scores[states]
        reached[:, :junction] -= self._skipping
        return int(states.flat[reached.argmax()]), float(reached.max())
