"""The encoder as an ONNX graph: the base weights with what training changed, in whole numbers.

It reads several runs at once, so that the weights come from memory once for all of them. That must leave no trace in
a run's result: so each input is rounded on a fixed scale, and attention takes one run at a time.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from eclipse_ssml.graph_builder import GraphBuilder

from .base import FIXED_LAYERS, HEADS, LAYERS, MATRICES, NORMS, WIDTH, BaseWeights

_LARGEST = 63
"""Weights have seven bits. With eight, the sums overflow on processors without VNNI."""
_LARGE_INPUTS = 16
_HEADROOM = 1.5
"""How far past its usual range an input may go before it is cut off."""
_VECTORS = np.float32, (1, None, WIDTH)


def build_graph(changes: Mapping[str, np.ndarray], in_floats: bool = False) -> bytes:
    """It takes the runs' pieces, and each layer's keys and values for the pieces before. It gives the runs' own.

    For each run, `own` lists its places among the pieces, and `seen` those it attends to, the earlier ones counted in.
    A GPU needs it `in_floats`, since ONNX Runtime has our 8-bit product only for processors.
    """
    graph = _Builder(BaseWeights(), changes, in_floats)
    places, kinds = (
        graph.base[f"embeddings.{name}_embeddings.weight"] for name in ("position", "token_type")
    )
    scale, bias = (graph.base[f"embeddings.LayerNorm.{part}"] for part in ("weight", "bias"))
    placed = graph.node("Add", "embedded", graph.node("Gather", places + kinds, "positions"))
    states = graph.node("LayerNormalization", placed, scale, bias, epsilon=1e-5)
    for number in range(LAYERS):
        if number == FIXED_LAYERS:
            recency = graph.node("Gather", changes["recency"].astype(np.float32), "recency")
            states = graph.node("Add", states, recency)
        states = graph.layer(states, number)
    return graph.finish(states)


class _Builder:
    def __init__(self, base: BaseWeights, changes: Mapping[str, np.ndarray], in_floats: bool) -> None:
        self.base, self._changes, self._in_floats, self.node = base, changes, in_floats, GraphBuilder()
        self._remembered: list[str] = []

    def layer(self, states: str, number: int) -> str:
        queries, keys, values = (f"{kind}{number}" for kind in ("query", "key", "value"))
        self.node.split(
            self._linear(states, number, "query", "key", "value"), [queries, keys, values], axis=2
        )
        self._remembered += [keys, values]
        known = [self.node("Concat", f"earlier_{own}", own, axis=1) for own in (keys, values)]
        by_run = self.node("SequenceMap", "own", "seen", body=_attention(queries, *known))
        attended = self.node("ConcatFromSequence", by_run, axis=1)
        states = self._normalised(states, self._linear(attended, number, "merge"), number, "attention_norm")
        expanded = self.node("Gelu", self._linear(states, number, "expand"))
        return self._normalised(states, self._linear(expanded, number, "contract"), number, "output_norm")

    def finish(self, states: str) -> bytes:
        inputs = {
            "embedded": _VECTORS,
            **dict.fromkeys(["positions", "recency"], (np.int64, [1, None])),
            **dict.fromkeys(["own", "seen"], (list, [None])),
            **{f"earlier_{name}": _VECTORS for name in self._remembered},
        }
        return self.node.finish(inputs, dict.fromkeys([states, *self._remembered], _VECTORS))

    def _array(self, number: int, name: str, part: str) -> np.ndarray:
        changed = self._changes.get(f"layers.{number}.{name}.{part}")
        if changed is None:
            return self.base[f"encoder.layer.{number}.{(MATRICES | NORMS)[name]}.{part}"]
        return changed.astype(np.float32)

    def _weights(self, number: int, matrix: str) -> np.ndarray:
        weights = self._array(number, matrix, "weight").T
        if number < FIXED_LAYERS:
            return weights
        return weights + self._array(number, matrix, "down") @ self._array(number, matrix, "up")

    def _linear(self, states: str, number: int, *matrices: str) -> str:
        weights = np.hstack([self._weights(number, matrix) for matrix in matrices])
        bias = np.concatenate([self._array(number, matrix, "bias") for matrix in matrices])
        if self._in_floats:
            return self.node("Add", self.node("MatMul", states, weights), bias)
        lowest, highest = self._array(number, matrices[0], "range")
        # A few inputs are far larger than the rest, and would leave those no bits. So they stay out of the rounding
        # (as in LLM.int8: Dettmers and others, 2022).
        sizes = np.maximum(-lowest, highest) * np.sqrt(abs(weights).max(1))
        large, others = np.split(np.argsort(-sizes, kind="stable"), [_LARGE_INPUTS])
        exact = self.node("MatMul", self.node("Gather", states, large, axis=2), weights[large])
        weights[large] = 0
        rounded = self._rounded_product(states, weights, bias, lowest[others].min(), highest[others].max())
        return self.node("Add", rounded, exact)

    def _rounded_product(
        self, states: str, weights: np.ndarray, bias: np.ndarray, lowest: float, highest: float
    ) -> str:
        step = np.array(_HEADROOM * (highest - lowest) / 255, np.float32)
        zero = np.array(round(255 * lowest / (lowest - highest)), np.uint8)
        inputs = self.node("QuantizeLinear", states, step, zero)
        scales = abs(weights).max(0) / _LARGEST
        rounded = np.ascontiguousarray(np.rint(weights / scales), np.int8)
        zeros = np.zeros(len(scales), np.int8)
        return self.node("MatMulIntegerToFloat", inputs, rounded, step, scales, zero, zeros, bias)

    def _normalised(self, states: str, change: str, number: int, norm: str) -> str:
        scale, bias = (self._array(number, norm, part) for part in ("weight", "bias"))
        return self.node("LayerNormalization", self.node("Add", states, change), scale, bias, epsilon=1e-5)


def _attention(queries: str, keys: str, values: str) -> Any:
    """The graph of one run's attention."""
    graph, sources = GraphBuilder(), {queries: "run_own", keys: "run_seen", values: "run_seen"}
    picked = [
        graph("Gather", source, places, axis=1, name=f"{source}_of_run") for source, places in sources.items()
    ]
    graph("MultiHeadAttention", *picked, num_heads=HEADS, name="attended")
    return graph.as_body(dict.fromkeys(["run_own", "run_seen"], (np.int64, [None])), {"attended": _VECTORS})
