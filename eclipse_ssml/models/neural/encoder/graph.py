"""The encoder as an ONNX graph: the base weights with what training changed, in whole numbers.

It reads several runs at once, so that the weights come from memory once for all of them. That must leave no trace in
a run's result: so each input is rounded on a fixed scale, and attention takes one run at a time.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from onnx import TensorProto, helper, numpy_helper

from .base import FIXED_LAYERS, HEADS, LAYERS, MATRICES, NORMS, WIDTH, BaseWeights

_LARGEST = 63
"""Weights have seven bits. With eight, the sums overflow on processors without VNNI."""
_LARGE_INPUTS = 16
_HEADROOM = 1.5
"""How far past its usual range an input may go before it is cut off."""
_CONTRIBUTED = ("MatMulIntegerToFloat", "MultiHeadAttention", "Gelu")


def build_graph(changes: Mapping[str, np.ndarray]) -> bytes:
    """It takes the runs' pieces, and each layer's keys and values for the pieces before. It gives the runs' own.

    For each run, `own` lists its places among the pieces, and `seen` those it attends to, the earlier ones counted in.
    """
    graph = _Builder(BaseWeights(), changes)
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
    def __init__(self, base: BaseWeights, changes: Mapping[str, np.ndarray]) -> None:
        self.base, self._changes = base, changes
        self._nodes: list[Any] = []
        self._constants: list[Any] = []
        self._remembered: list[str] = []

    def node(self, kind: str, *inputs: str | np.ndarray, name: str = "", **attributes: Any) -> str:
        names = []
        for value in inputs:
            if isinstance(value, np.ndarray):
                self._constants.append(numpy_helper.from_array(value, f"constant{len(self._constants)}"))
                value = self._constants[-1].name
            names.append(value)
        name, domain = name or f"node{len(self._nodes)}", "com.microsoft" if kind in _CONTRIBUTED else ""
        self._nodes.append(helper.make_node(kind, names, [name], domain=domain, **attributes))
        return name

    def layer(self, states: str, number: int) -> str:
        queries, keys, values = (f"{kind}{number}" for kind in ("query", "key", "value"))
        together = self._linear(states, number, "query", "key", "value")
        self._nodes.append(helper.make_node("Split", [together], [queries, keys, values], axis=2))
        self._remembered += [keys, values]
        known = [self.node("Concat", f"earlier_{own}", own, axis=1) for own in (keys, values)]
        by_run = self.node("SequenceMap", "own", "seen", body=_attention(queries, *known))
        attended = self.node("ConcatFromSequence", by_run, axis=1)
        states = self._normalised(states, self._linear(attended, number, "merge"), number, "attention_norm")
        expanded = self.node("Gelu", self._linear(states, number, "expand"))
        return self._normalised(states, self._linear(expanded, number, "contract"), number, "output_norm")

    def finish(self, states: str) -> bytes:
        numbers = [
            helper.make_tensor_value_info(name, TensorProto.INT64, [1, None])
            for name in ("positions", "recency")
        ]
        places = [
            helper.make_tensor_sequence_value_info(name, TensorProto.INT64, [None])
            for name in ("own", "seen")
        ]
        earlier = [_vectors(f"earlier_{name}") for name in self._remembered]
        inputs = [_vectors("embedded"), *numbers, *places, *earlier]
        outputs = list(map(_vectors, [states, *self._remembered]))
        graph = helper.make_graph(self._nodes, "encoder", inputs, outputs, self._constants)
        versions = [helper.make_opsetid("", 17), helper.make_opsetid("com.microsoft", 1)]
        return bytes(helper.make_model(graph, opset_imports=versions, ir_version=8).SerializeToString())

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


def _vectors(name: str) -> Any:
    return helper.make_tensor_value_info(name, TensorProto.FLOAT, [1, None, WIDTH])


def _attention(queries: str, keys: str, values: str) -> Any:
    """The graph of one run's attention."""
    sources = {queries: "run_own", keys: "run_seen", values: "run_seen"}
    picked = [f"{source}_of_run" for source in sources]
    nodes = [
        helper.make_node("Gather", [source, places], [name], axis=1)
        for (source, places), name in zip(sources.items(), picked, strict=True)
    ]
    nodes.append(
        helper.make_node("MultiHeadAttention", picked, ["attended"], domain="com.microsoft", num_heads=HEADS)
    )
    inputs = [
        helper.make_tensor_value_info(name, TensorProto.INT64, [None]) for name in ("run_own", "run_seen")
    ]
    return helper.make_graph(nodes, "attention", inputs, [_vectors("attended")])
