"""Small changes to a neural voice's ONNX graph, which let us set what it would decide by itself."""

from typing import Any

import numpy as np
from onnx import TensorProto, helper, numpy_helper

_NOISE_VALUES = 100_003


def take_lengths(model: Any, tensor: str, shape: list[int | None]) -> None:
    """`tensor`, the symbols' lengths, is multiplied by the new input `factors`, and kept above `least`."""
    graph = model.graph
    graph.input.extend(
        helper.make_tensor_value_info(name, TensorProto.FLOAT, shape) for name in ("factors", "least")
    )
    place, producer = next((place, node) for place, node in enumerate(graph.node) if tensor in node.output)
    producer.output[list(producer.output).index(tensor)] = "own_lengths"
    graph.node.insert(place + 1, helper.make_node("Mul", ["own_lengths", "factors"], ["scaled_lengths"]))
    graph.node.insert(place + 2, helper.make_node("Max", ["scaled_lengths", "least"], [tensor]))


def give_out(model: Any, tensor: str) -> None:
    if all(output.name != tensor for output in model.graph.output):
        model.graph.output.append(helper.make_tensor_value_info(tensor, TensorProto.FLOAT, None))


def fix_noise(model: Any) -> None:
    """The same sentence then always sounds the same, and no seed is set for the whole process."""
    noise = np.random.default_rng(0).standard_normal(_NOISE_VALUES, np.float32)
    constants = {
        "noise": noise,
        "noise_values": np.array(_NOISE_VALUES),
        "zero": np.array(0),
        "one": np.array(1),
    }
    model.graph.initializer.extend(numpy_helper.from_array(value, name) for name, value in constants.items())
    for place, node in reversed(list(enumerate(model.graph.node))):
        if node.op_type == "RandomNormalLike":
            like, own = node.input[0], node.output[0]
            steps = [
                helper.make_node("Size", [like], [f"{own}.size"]),
                helper.make_node("Range", ["zero", f"{own}.size", "one"], [f"{own}.count"]),
                helper.make_node("Mod", [f"{own}.count", "noise_values"], [f"{own}.places"]),
                helper.make_node("Gather", ["noise", f"{own}.places"], [f"{own}.flat"]),
                helper.make_node("Shape", [like], [f"{own}.shape"]),
                helper.make_node("Reshape", [f"{own}.flat", f"{own}.shape"], [own]),
            ]
            del model.graph.node[place]
            for offset, step in enumerate(steps):
                model.graph.node.insert(place + offset, step)
