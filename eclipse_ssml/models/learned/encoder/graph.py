"""The encoder as an ONNX graph: the base weights with what training changed, in whole numbers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from onnx import TensorProto, helper, numpy_helper

from .base import FIXED_LAYERS, HEADS, LAYERS, MATRICES, NORMS, WIDTH, BaseWeights

_LARGEST = 63
"""Seven bits: with eight, the sums overflow on processors without VNNI."""
_CONTRIBUTED = ("DynamicQuantizeMatMul", "MultiHeadAttention", "Gelu")


def build_graph(changes: Mapping[str, np.ndarray]) -> bytes:
    """It takes a run's pieces, and each layer's keys and values for the pieces before. It gives the run's own."""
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
        seen = [self.node("Concat", f"earlier_{own}", own, axis=1) for own in (keys, values)]
        attended = self.node("MultiHeadAttention", queries, *seen, num_heads=HEADS)
        states = self._normalised(states, self._linear(attended, number, "merge"), number, "attention_norm")
        expanded = self.node("Gelu", self._linear(states, number, "expand"))
        return self._normalised(states, self._linear(expanded, number, "contract"), number, "output_norm")

    def finish(self, states: str) -> bytes:
        def vectors(name: str) -> Any:
            return helper.make_tensor_value_info(name, TensorProto.FLOAT, [1, None, WIDTH])

        numbers = [
            helper.make_tensor_value_info(name, TensorProto.INT64, [1, None])
            for name in ("positions", "recency")
        ]
        inputs = [vectors("embedded"), *numbers, *(vectors(f"earlier_{name}") for name in self._remembered)]
        outputs = list(map(vectors, [states, *self._remembered]))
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
        # A few inputs are far larger than the rest, and would leave those no bits. So each is centred, and hands
        # a part of its size to the weights (SmoothQuant: Xiao and others, 2023).
        lowest, highest = self._array(number, matrices[0], "range")
        centres, widths = (lowest + highest) / 2, highest - lowest
        sizes = np.sqrt(np.maximum(widths / np.median(widths), 1))
        if matrices != ("contract",):  # Its inputs are many, and all start at about zero.
            states, bias = self.node("Sub", states, centres), bias + centres @ weights
        states, weights = self.node("Mul", states, 1 / sizes), weights * sizes[:, None]
        scales = abs(weights).max(0) / _LARGEST
        rounded = np.ascontiguousarray(np.rint(weights / scales), np.int8)
        return self.node(
            "DynamicQuantizeMatMul", states, rounded, scales, np.zeros(len(scales), np.int8), bias
        )

    def _normalised(self, states: str, change: str, number: int, norm: str) -> str:
        scale, bias = (self._array(number, norm, part) for part in ("weight", "bias"))
        return self.node("LayerNormalization", self.node("Add", states, change), scale, bias, epsilon=1e-5)
