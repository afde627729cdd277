"""Writes an ONNX graph as a series of calls."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from onnx import helper, numpy_helper

Value = str | np.ndarray | int | list[int]
"""A tensor's name, or a constant."""
Declared = Mapping[str, tuple[type, Sequence[int | str | None]]]
"""For each name, the type of its numbers and its shape."""


class GraphBuilder:
    """Calling it adds a node, and gives the name of its output.

    graph = GraphBuilder()
    graph("Relu", graph("MatMul", "features", weights), name="scores")
    """

    def __init__(self) -> None:
        self.nodes: list[Any] = []
        self._constants: list[Any] = []

    def __call__(self, kind: str, *inputs: Value, name: str = "", **attributes: Any) -> str:
        name = name or f"{kind}{len(self.nodes)}"
        self.nodes.append(helper.make_node(kind, list(map(self._named, inputs)), [name], **attributes))
        return name

    def finish(self, inputs: Declared, outputs: Declared) -> bytes:
        given, made = (
            [
                helper.make_tensor_value_info(name, helper.np_dtype_to_tensor_dtype(np.dtype(kind)), shape)
                for name, (kind, shape) in own.items()
            ]
            for own in (inputs, outputs)
        )
        graph = helper.make_graph(self.nodes, "graph", given, made, self._constants)
        sets = [helper.make_opsetid("", 20), helper.make_opsetid("com.microsoft", 1)]
        return bytes(helper.make_model(graph, opset_imports=sets, ir_version=9).SerializeToString())

    def _named(self, value: Value) -> str:
        if isinstance(value, str):
            return value
        array = np.asarray(value)
        array = array.astype(np.float32) if array.dtype == np.float64 else array
        self._constants.append(numpy_helper.from_array(array, f"constant{len(self._constants)}"))
        return str(self._constants[-1].name)
