"""The encoder as an ONNX graph: the base weights with what training changed, in whole numbers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from onnx import TensorProto, helper, numpy_helper

from .base import FIXED_LAYERS, HEADS, LAYERS, MATRICES, NORMS, WIDTH, BaseWeights

_LARGEST = 63
"""Seven bits: with eight, the sums overflow on processors without VNNI."""
_CONTRIBUTED = ("DynamicQuantizeMatMul", "MultiHeadAttention", "SkipLayerNormalization", "Gelu")


def build_graph(changes: Mapping[str, np.ndarray]) -> bytes:
    """It takes a run's pieces and each layer's keys and values for the pieces before, and gives the same for the run."""
    graph = _Builder(BaseWeights(), changes)
    places = (
        graph.base["embeddings.position_embeddings.weight"]
        + graph.base["embeddings.token_type_embeddings.weight"]
    )
    scale, bias = (graph.base[f"embeddings.LayerNorm.{part}"] for part in ("weight", "bias"))
    placed = graph.node("Gather", places, "positions")
    states = graph.node("SkipLayerNormalization", "embedded", placed, scale, bias, epsilon=1e-5)
    for number in range(LAYERS):
        if number == FIXED_LAYERS:
            states = graph.node(
                "Add", states, graph.node("Gather", changes["recency"].astype(np.float32), "recency")
            )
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
        seen = []
        for kind in ("key", "value"):
            self._remembered.append(f"{kind}{number}")
            own = self._linear(states, number, kind, name=f"{kind}{number}")
            seen.append(self.node("Concat", f"earlier_{kind}{number}", own, axis=1))
        attended = self.node(
            "MultiHeadAttention", self._linear(states, number, "query"), *seen, num_heads=HEADS
        )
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

    def _vector(self, number: int, name: str, part: str) -> np.ndarray:
        changed = self._changes.get(f"layers.{number}.{name}.{part}")
        if changed is None:
            return self.base[f"encoder.layer.{number}.{(MATRICES | NORMS)[name]}.{part}"]
        return changed.astype(np.float32)

    def _linear(self, states: str, number: int, matrix: str, name: str = "") -> str:
        weights = self._vector(number, matrix, "weight").T
        if number >= FIXED_LAYERS:
            weights = weights + self._vector(number, matrix, "down") @ self._vector(number, matrix, "up")
        scales = abs(weights).max(0) / _LARGEST
        rounded = np.ascontiguousarray(np.rint(weights / scales), np.int8)
        bias = self._vector(number, matrix, "bias")
        return self.node(
            "DynamicQuantizeMatMul", states, rounded, scales, np.zeros(len(scales), np.int8), bias, name=name
        )

    def _normalised(self, states: str, change: str, number: int, norm: str) -> str:
        scale, bias = (self._vector(number, norm, part) for part in ("weight", "bias"))
        return self.node("SkipLayerNormalization", states, change, scale, bias, epsilon=1e-5)
