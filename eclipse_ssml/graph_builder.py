"""Writes an ONNX graph as a series of calls."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from onnx import TensorProto, helper, numpy_helper

Value = str | np.ndarray | int | list[int]
"""A tensor's name, or a constant."""
Declared = Mapping[str, tuple[type, Sequence[int | str | None]]]
"""For each name, the type of its numbers and its shape. A `list` is a sequence of tensors of whole numbers."""
_CONTRIBUTED = ("MatMulIntegerToFloat", "MultiHeadAttention")
"""ONNX Runtime's own operators."""


class GraphBuilder:
    """Calling it adds a node, and gives the name of its output.

    graph = GraphBuilder()
    graph("Relu", graph("MatMul", "features", weights), name="scores")
    """

    def __init__(self) -> None:
        self.nodes: list[Any] = []
        self._constants: list[Any] = []

    def __call__(self, kind: str, *inputs: Value, name: str = "", **attributes: Any) -> str:
        name, domain = name or f"{kind}{len(self.nodes)}", "com.microsoft" if kind in _CONTRIBUTED else ""
        self.nodes.append(
            helper.make_node(kind, list(map(self._named, inputs)), [name], domain=domain, **attributes)
        )
        return name

    def split(self, tensor: str, names: Sequence[str], axis: int) -> None:
        self.nodes.append(helper.make_node("Split", [tensor], names, axis=axis, num_outputs=len(names)))

    def as_body(self, inputs: Declared, outputs: Declared) -> Any:
        """For a node of another graph."""
        return helper.make_graph(self.nodes, "graph", _declared(inputs), _declared(outputs), self._constants)

    def finish(self, inputs: Declared, outputs: Declared) -> bytes:
        sets = [helper.make_opsetid("", 20), helper.make_opsetid("com.microsoft", 1)]
        model = helper.make_model(self.as_body(inputs, outputs), opset_imports=sets, ir_version=9)
        return bytes(model.SerializeToString())

    def _named(self, value: Value) -> str:
        if isinstance(value, str):
            return value
        array = np.asarray(value)
        array = array.astype(np.float32) if array.dtype == np.float64 else array
        self._constants.append(numpy_helper.from_array(array, f"constant{len(self._constants)}"))
        return str(self._constants[-1].name)


def _declared(tensors: Declared) -> list[Any]:
    return [
        helper.make_tensor_sequence_value_info(name, TensorProto.INT64, shape)
        if kind is list
        else helper.make_tensor_value_info(name, helper.np_dtype_to_tensor_dtype(np.dtype(kind)), shape)
        for name, (kind, shape) in tensors.items()
    ]
