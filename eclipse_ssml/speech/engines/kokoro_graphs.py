"""Derives our two graphs from Kokoro's published one: the part that predicts, and a faster part that speaks."""

import shutil
from dataclasses import replace
from functools import partial, reduce
from pathlib import Path
from typing import Any

import numpy as np
import onnx

from eclipse_ssml.errors import EclipseError
from eclipse_ssml.graph_builder import GraphBuilder

from .graphs import take_lengths
from .winograd import Signal, convolve, rows_at, tiled

_LENGTHS = "/encoder/Div_output_0"
_PREDICTED = {
    "/encoder/Clip_output_0": None,  # Each symbol's frames.
    "/encoder/F0_proj/Conv_output_0": (1, None, None),  # The pitch.
    "/encoder/N_proj/Conv_output_0": (1, None, None),  # The energy.
    "/encoder/MatMul_1_output_0": (1, None, None),  # The sounds.
}
_DECODER = "/decoder/decoder/"
_BINS = 11
_TO_THE_END = [2**62]


def derive_graphs(path: Path, folder: Path) -> None:
    model = onnx.load(path)
    tensors = {name for node in model.graph.node for name in node.output}
    if lacking := [name for name in (_LENGTHS, *_PREDICTED) if name not in tensors]:
        raise EclipseError(f"this is not the graph of Kokoro 1.0: it lacks the tensor {lacking[0]}")
    _save(onnx.load_from_string(_Decoder(model).build()), folder / "decoder.onnx")
    take_lengths(model, _LENGTHS, [1, None])
    # The graph can be cut only at tensors whose types it declares. ONNX Runtime infers all the others.
    del model.graph.value_info[:]
    for name, shape in _PREDICTED.items():
        model.graph.value_info.append(onnx.helper.make_tensor_value_info(name, onnx.TensorProto.FLOAT, shape))
    given = [entry.name for entry in model.graph.input]
    _save(onnx.utils.Extractor(model).extract_model(given, list(_PREDICTED)), folder / "predictor.onnx")


def _save(model: Any, path: Path) -> None:
    """Weights in a file of their own are mapped into memory, so they load at once and workers share them."""
    weights = path.with_suffix(".weights")
    onnx.save(model, path, save_as_external_data=True, location=weights.name)
    shutil.copymode(path, weights)  # It was readable only to its owner, but a cache may be shared.


class _Decoder:
    """The published decoder's arithmetic, with its long convolutions in tiles.

    The published one normalises each channel over the whole sentence, so nothing is ready until all is. Ours is given
    each channel's `means` and `deviations`, and so makes any part of a sentence alone. With `measuring`, it finds them.
    """

    def __init__(self, published: Any) -> None:
        self._nodes = {node.name.removeprefix(_DECODER): node for node in published.graph.node}
        self._weights = {own.name: own for own in published.graph.initializer}
        self._graph = GraphBuilder()
        self._statistics: dict[str, list[str]] = {"means": [], "deviations": []}
        self._channels = 0

    def build(self) -> bytes:
        """The features need more context than the sound, which is made only from the `first` of them to the `last`."""
        graph = self._graph
        graph("Slice", "style", [0], [128], [1], name="timbre")
        graph("Where", "measuring", _TO_THE_END, [1], name="measured_moments")
        features = graph("Slice", self._features(), "first", "last", [2])
        self._give_samples(self._spectrum(self._as_rows(features)))
        for name, parts in self._statistics.items():
            graph("Concat", *parts, axis=0, name=f"used_{name}")
        shapes = {"sounds": (1, 512, None), "pitch": (1, 1, None), "energy": (1, 1, None), "style": (1, 256)}
        floats = shapes | {"source": (None, 2 * _BINS)} | dict.fromkeys(self._statistics, (self._channels,))
        inputs = {name: (np.float32, shape) for name, shape in floats.items()}
        return graph.finish(
            {**inputs, "first": (np.int64, [1]), "last": (np.int64, [1]), "measuring": (np.bool_, [1])},
            dict.fromkeys(["samples", "used_means", "used_deviations"], (np.float32, [None])),
        )

    def _features(self) -> str:
        graph = self._graph
        curves = self._as_published("F0_conv/Conv", "pitch"), self._as_published("N_conv/Conv", "energy")
        reminder = self._as_published("asr_res/asr_res.0/Conv", "sounds")
        features = self._feature_block("encode", graph("Concat", "sounds", *curves, axis=1))
        for number in range(4):
            features = self._feature_block(
                f"decode.{number}", graph("Concat", features, reminder, *curves, axis=1)
            )
        return features

    def _feature_block(self, block: str, features: str) -> str:
        graph = self._graph

        def activated(norm: str, values: str) -> str:
            scale, shift = (graph("Unsqueeze", own, [1]) for own in self._norm(f"{block}/{norm}", values, 2))
            return graph("LeakyRelu", graph("Add", graph("Mul", values, scale), shift), alpha=0.2)

        shortcut, values = self._as_product(f"{block}/conv1x1/Conv", features), activated("norm1", features)
        if f"{block}/pool/ConvTranspose" in self._nodes:
            shortcut = self._as_published(f"{block}/upsample/Resize", shortcut)
            values = self._as_published(f"{block}/pool/ConvTranspose", values)
        values = activated("norm2", self._as_product(f"{block}/conv1/Conv", values))
        total = graph("Add", self._as_product(f"{block}/conv2/Conv", values), shortcut)
        return graph("Mul", total, np.array(0.5**0.5))

    def _spectrum(self, features: str) -> str:
        """A normalisation takes out any bias before it. So the biases are added only once, at the end of each stage."""
        graph = self._graph
        signal = Signal(features, graph("Gather", graph("Shape", features), 0))
        for stage, (source, source_bias) in enumerate(self._sources()):
            rising, bias = self._upsampled(f"generator/ups.{stage}/ConvTranspose", self._leaky(signal, 0.1))
            voicing, own_bias = self._block(
                f"generator/noise_res.{stage}", tiled(graph, replace(rising, name=source))
            )
            mixed = replace(voicing, name=graph("Add", voicing.name, tiled(graph, rising).name))
            blocks = [self._block(f"generator/resblocks.{3 * stage + own}", mixed) for own in range(3)]
            mean = graph(
                "Mul", reduce(partial(graph, "Add"), [own.name for own, _ in blocks]), np.array(1 / 3)
            )
            bias = bias + source_bias + own_bias + np.mean([own for _, own in blocks], 0)
            signal = replace(mixed, name=graph("Add", mean, bias))
        weights, bias = self._constants("generator/conv_post/Conv")
        spectrum = convolve(graph, self._leaky(signal, 0.01), weights)
        return graph("Add", rows_at(graph, spectrum, graph("Range", 0, signal.length, 1)), bias)

    def _give_samples(self, spectrum: str) -> None:
        graph, columns = self._graph, self._as_columns(spectrum)
        size = graph("Exp", graph("Slice", columns, [0], [_BINS], [1]))
        phase = graph("Sin", graph("Slice", columns, [_BINS], _TO_THE_END, [1]))
        parts = graph("Concat", *(graph("Mul", size, graph(kind, phase)) for kind in ("Cos", "Sin")), axis=1)
        samples = graph("Reshape", self._as_published("generator/istft/stft/ConvTranspose", parts), [-1])
        # Windows of 20 samples lie 5 apart, and the first is centred on the sample 5.
        graph("Mul", graph("Slice", samples, [5], [-10]), np.array(4.0), name="samples")

    def _sources(self) -> list[tuple[str, np.ndarray]]:
        """The voice's source at the rate of each stage, and the bias that it still lacks."""
        graph, (weights, bias) = self._graph, self._constants("generator/noise_convs.1/Conv")
        coarse = self._as_rows(self._as_published("generator/noise_convs.0/Conv", self._as_columns("source")))
        fine = graph("MatMul", graph("Slice", "source", [1], _TO_THE_END), weights[:, :, 0].T)
        return [(coarse, np.zeros(1)), (fine, bias)]

    def _upsampled(self, name: str, signal: Signal) -> tuple[Signal, np.ndarray]:
        """A transposed convolution whose kernel is twice its stride is one product with each pair of rows."""
        graph, (weights, bias) = self._graph, self._constants(name)
        inputs, outputs, stride = *weights.shape[:2], weights.shape[2] // 2
        steps = graph("Unsqueeze", graph("Range", 0, graph("Add", signal.length, 1), 1), [1])
        pairs = graph("Reshape", rows_at(graph, signal, graph("Sub", steps, [0, 1])), [-1, 2 * inputs])
        matrix = weights.reshape(inputs, outputs, 2, stride).transpose(2, 0, 3, 1).reshape(2 * inputs, -1)
        rows = graph("Reshape", graph("MatMul", pairs, matrix), [-1, outputs])
        return Signal(
            graph("Slice", rows, [stride // 2], [-stride // 2]), graph("Mul", signal.length, stride)
        ), bias

    def _block(self, block: str, signal: Signal) -> tuple[Signal, np.ndarray]:
        """Gives its output, and the bias which that still lacks."""
        for step, dilation in enumerate((1, 3, 5)):
            change = self._layer(block, f"2.{step}", self._layer(block, f"1.{step}", signal, dilation), 1)
            signal = replace(signal, name=self._graph("Add", signal.name, change.name))
        return signal, np.sum([self._constants(f"{block}/convs2.{step}/Conv")[1] for step in range(3)], 0)

    def _layer(self, block: str, number: str, signal: Signal, dilation: int) -> Signal:
        """The Snake function is x + sin²(αx) / α. α / π goes into the normalisation, and π / α into the weights."""
        graph, (weights, _) = self._graph, self._constants(f"{block}/convs{number}/Conv")
        alpha = self._constant(f"decoder.decoder.{block.replace('/', '.')}.alpha{number}").ravel() / np.pi
        scale, shift = (
            graph("Mul", own, alpha) for own in self._norm(f"{block}/adain{number}", signal.name, 0)
        )
        values = graph("Add", graph("Mul", signal.name, scale), shift)
        snake = replace(signal, name=graph("Add", values, self._ripple(values)))
        return convolve(graph, snake, weights / alpha[:, None], dilation)

    def _ripple(self, values: str) -> str:
        """sin²(πx) / π, to within 0.0003. ONNX Runtime's own sine is slower, and uses only one core."""
        graph = self._graph
        part = graph("Sub", values, graph("Floor", values))
        arch = graph("Sub", part, graph("Mul", part, part))
        sine = graph("Mul", arch, graph("Add", arch, np.array(0.85864)))
        return graph("Mul", graph("Mul", sine, sine), np.array(4.14097))

    def _norm(self, name: str, values: str, axis: int) -> tuple[str, str]:
        """The scale and the shift of each channel: to take out its mean and deviation, and to put in the style's."""
        graph, (weights, biases) = self._graph, self._constants(f"{name}/fc/Gemm")
        size = len(biases) // 2
        seen = graph("Slice", values, [0], "measured_moments", [axis])
        centre = graph("ReduceMean", seen, [axis])
        centred = graph("Sub", seen, centre)
        variance = graph("ReduceMean", graph("Mul", centred, centred), [axis])
        measured = centre, graph("Sqrt", graph("Add", variance, np.array(1e-5)))
        for (kind, used), own in zip(self._statistics.items(), measured, strict=True):
            given = graph("Slice", kind, [self._channels], [self._channels + size])
            used.append(graph("Where", "measuring", graph("Reshape", own, [-1]), given))
        self._channels += size
        mean, deviation = (used[-1] for used in self._statistics.values())
        style = graph("Gemm", "timbre", weights, biases + np.repeat([1, 0], size), transB=1)
        gain, offset = (graph("Gather", graph("Reshape", style, [2, -1]), half) for half in (0, 1))
        scale = graph("Div", gain, deviation)
        return scale, graph("Sub", offset, graph("Mul", mean, scale))

    def _as_product(self, name: str, columns: str) -> str:
        """For so few moments, this is quicker than ONNX Runtime's convolution."""
        graph, (weights, *bias) = self._graph, self._constants(name)
        reach = weights.shape[2] // 2
        padded = graph("Pad", columns, [0, 0, reach] * 2)
        taps = (
            graph("Slice", padded, [tap], [tap - 2 * reach or 2**62], [2]) for tap in range(2 * reach + 1)
        )
        product = graph(
            "MatMul", weights.transpose(0, 2, 1).reshape(len(weights), -1), graph("Concat", *taps, axis=1)
        )
        return graph("Add", product, bias[0][:, None]) if bias else product

    def _as_published(self, name: str, values: str) -> str:
        node = self._nodes[name]
        output = self._graph(node.op_type, values, *(own and self._constant(own) for own in node.input[1:]))
        self._graph.nodes[-1].attribute.extend(node.attribute)
        return output

    def _constants(self, node: str) -> list[np.ndarray]:
        return list(map(self._constant, self._nodes[node].input[1:]))

    def _constant(self, name: str) -> np.ndarray:
        return onnx.numpy_helper.to_array(self._weights[name])

    def _leaky(self, signal: Signal, slope: float) -> Signal:
        return replace(signal, name=self._graph("LeakyRelu", signal.name, alpha=slope))

    def _as_rows(self, columns: str) -> str:
        return self._graph("Transpose", self._graph("Squeeze", columns, [0]))

    def _as_columns(self, rows: str) -> str:
        return self._graph("Unsqueeze", self._graph("Transpose", rows), [0])
