"""`best`: XLM-RoBERTa with a low-rank adapter, on ONNX Runtime.

Each sentence attends to itself, and to what was computed for the sentences before. So the marks do not depend on
how the text arrives, and context costs no second reading.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from eclipse_ssml.errors import MissingPart
from eclipse_ssml.models.base import ACCENT, Context, Passage
from eclipse_ssml.models.neural.calibrated import Calibrated, Calibration
from eclipse_ssml.resources import CachedFolder
from eclipse_ssml.runtime import has_gpu, start_session

from .base import ADVICE, VOCABULARY, WIDTH, Embeddings
from .pieces import Run, Tokeniser, View, groups, joined

_HEADS = ("marks", "prominence")
_PIECES_AT_ONCE = 256


@dataclass
class _Running:
    tokeniser: Tokeniser
    embeddings: Embeddings
    session: Any
    memory_names: list[str]

    def read(self, runs: Sequence[Run], context: Context) -> np.ndarray:
        """The words' states. It brings the context up to date."""
        if runs[0].starts_text:
            context.layers = [np.zeros((1, 0, WIDTH), np.float32)] * len(self.memory_names)
        earlier, memory = (
            context.layers[0].shape[1],
            dict(zip(self.memory_names, context.layers, strict=True)),
        )
        view = View(runs, earlier)
        given = {
            "embedded": self.embeddings[joined(runs, "pieces")][None],
            "positions": joined(runs, "positions")[None],
            "recency": joined(runs, "recency")[None],
        }
        states, *remembered = self.session.run(None, given | {"own": view.own, "seen": view.seen} | memory)
        old, new = view.kept[view.kept < earlier], view.kept[view.kept >= earlier] - earlier
        context.layers = [
            np.concatenate([before[:, old], own[:, new]], axis=1)
            for before, own in zip(context.layers, remembered, strict=True)
        ]
        slots = np.vstack([own[run.slots] for run, own in zip(runs, view.own, strict=True)])
        return states[0, slots].reshape(len(slots), -1)


@dataclass(eq=False)
class AdaptedRoberta(Calibrated):
    """`weights` holds only what training changed, and the heads: `marks`, and `prominence.LANG` where there is one."""

    def __post_init__(self) -> None:
        self.is_stored = False

    @classmethod
    def restore(cls, state: dict[str, Any]) -> "AdaptedRoberta":
        model = cls(
            state["weights"], {code: Calibration(**own) for code, own in state["calibrations"].items()}
        )
        model.is_stored = True
        return model

    @cached_property
    def digest(self) -> str:
        """It is the same for models whose words get the same states."""
        digest = hashlib.sha256()
        for name in sorted(self.weights):
            if not name.startswith(_HEADS):
                digest.update(self.weights[name].tobytes())
        return digest.hexdigest()[:16]

    def downloads(self) -> list[CachedFolder]:
        name = f"encoder/graph-2-{self.digest}{'-floats' * has_gpu()}"
        return [VOCABULARY, CachedFolder(name, self._store_graph, "the encoder", ADVICE)]

    def prepare(self) -> None:
        self._running  # noqa: B018

    def odds(self, passage: Passage, context: Context) -> np.ndarray:
        states = passage.states[self.digest] = self.word_states(passage, context)
        return self.odds_of(states, passage.language.code)

    def odds_of(self, states: np.ndarray, code: str) -> np.ndarray:
        prominence = f"prominence.{code}"
        marks = self.head("marks", states)
        has_head = f"{prominence}.1.weight" in self.weights
        return np.column_stack([marks, self.head(prominence, states) if has_head else marks[:, ACCENT]])

    def word_states(self, passage: Passage, context: Context) -> np.ndarray:
        """What the heads read: for each word, the states of three pieces."""
        runs = self._running.tokeniser.runs(passage, context)
        return np.vstack([self._running.read(group, context) for group in groups(runs, _PIECES_AT_ONCE)])

    def hidden(self, head: str, states: np.ndarray) -> np.ndarray:
        return states @ self._heads[f"{head}.1.weight"].T + self._heads[f"{head}.1.bias"]

    def head(self, head: str, states: np.ndarray) -> np.ndarray:
        active = np.maximum(self.hidden(head, states), 0)
        return active @ self._heads[f"{head}.3.weight"].T + self._heads[f"{head}.3.bias"]

    @cached_property
    def _heads(self) -> dict[str, np.ndarray]:
        """They are in double precision, so that the number of words scored together leaves no trace."""
        return {
            name: values.astype(float) for name, values in self.weights.items() if name.startswith(_HEADS)
        }

    @cached_property
    def _running(self) -> _Running:
        vocabulary = VOCABULARY.fetch()
        # A model that is still being trained would only litter the cache.
        graph = self.downloads()[1].fetch() / "graph.onnx" if self.is_stored else self._graph()
        try:
            session = start_session(graph)
            names = [entry.name for entry in session.get_inputs() if entry.name.startswith("earlier")]
            return _Running(Tokeniser(vocabulary / "tokeniser"), Embeddings(vocabulary), session, names)
        except Exception as error:  # ONNX Runtime's errors have no common base.
            raise MissingPart(
                "the encoder's files in the cache are damaged; `eclipse-ssml models install` mends them"
            ) from error

    def _graph(self) -> bytes:
        from .graph import build_graph

        return build_graph(self.weights, has_gpu())

    def _store_graph(self, folder: Path) -> None:
        (folder / "graph.onnx").write_bytes(self._graph())
