"""The lower layers of Whisper's encoder. They have heard so many voices and rooms that a few readers teach the rest."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from eclipse_ssml.resources import CachedFolder, HubFile
from eclipse_ssml.runtime import start_from

from .recording import HOP, RATE

WEIGHTS = HubFile(
    "openai/whisper-base",
    "model.safetensors",
    "e37978b90ca9030d5170a5c07aadb050351a65bb",
    "Apache 2.0",
    "07cadb9f25677c8d50df603e66a98fbd842cce45047139baeb16e6219a1e807b",
)
_WIDTH, _HEADS, _BANDS, _WINDOW = 512, 8, 80, 400
_TAPS = (1, 4)
"""The lower layer knows when a sound changes, and the higher one which sound it is."""
WIDTH = _WIDTH * len(_TAPS)


def spectrum(samples: np.ndarray) -> np.ndarray:
    """The power in each band, for an even number of frames. Frame n is centred on the sample n × HOP."""
    padded = np.pad(samples, (_WINDOW // 2, _WINDOW // 2 + 2 * HOP))
    frames = np.lib.stride_tricks.sliding_window_view(padded, _WINDOW)[::HOP][
        : (len(samples) // HOP + 2) // 2 * 2
    ]
    return (abs(np.fft.rfft(frames * np.hanning(_WINDOW + 1)[:-1])) ** 2 @ _filters()).astype(np.float32)


def states(powers: np.ndarray) -> np.ndarray:
    """A row for every two frames of the `spectrum`."""
    bels = np.log10(powers.clip(1e-10))
    return _session().run(None, {"bands": (bels.clip(bels.max() - 8).T[None] + 4) / 4})[0][0]


@cache
def _filters() -> np.ndarray:
    """Slaney's mel scale, which is linear below 1,000 Hz."""
    step = np.log(6.4) / 27
    mels = np.linspace(0, 15 + np.log(RATE / 2 / 1000) / step, _BANDS + 2)
    edges = np.where(mels < 15, mels * 200 / 3, 1000 * np.exp((mels - 15) * step))
    hertz, corners = np.fft.rfftfreq(_WINDOW, 1 / RATE), np.lib.stride_tricks.sliding_window_view(edges, 3)
    return np.column_stack([np.interp(hertz, own, [0, 2 / (own[2] - own[0]), 0]) for own in corners])


def _store_graph(folder: Path) -> None:
    from safetensors import safe_open

    from eclipse_ssml.graph_builder import GraphBuilder

    graph = GraphBuilder()
    with safe_open(WEIGHTS.mend(), "np") as file:

        def array(name: str) -> np.ndarray:
            return file.get_tensor(f"model.encoder.{name}")

        def linear(values: str, name: str) -> str:
            product = graph("MatMul", values, array(f"{name}.weight").T)
            return product if name.endswith("k_proj") else graph("Add", product, array(f"{name}.bias"))

        def normalised(values: str, name: str) -> str:
            return graph("LayerNormalization", values, array(f"{name}.weight"), array(f"{name}.bias"))

        values, tapped = "bands", []
        for stride in (1, 2):
            weights = array(f"conv{stride}.weight"), array(f"conv{stride}.bias")
            values = graph("Gelu", graph("Conv", values, *weights, pads=[1, 1], strides=[stride]))
        places = graph("Slice", array("embed_positions.weight"), [0], graph("Shape", values, start=2))
        values = graph("Add", graph("Transpose", values, perm=[0, 2, 1]), places)
        for number in range(max(_TAPS) + 1):
            layer = f"layers.{number}"
            seen = normalised(values, f"{layer}.self_attn_layer_norm")
            parts = (linear(seen, f"{layer}.self_attn.{kind}_proj") for kind in "qkv")
            attended = graph("MultiHeadAttention", *parts, num_heads=_HEADS)
            values = graph("Add", values, linear(attended, f"{layer}.self_attn.out_proj"))
            expanded = graph("Gelu", linear(normalised(values, f"{layer}.final_layer_norm"), f"{layer}.fc1"))
            values = graph("Add", values, linear(expanded, f"{layer}.fc2"))
            tapped += [graph("LayerNormalization", values, np.ones(_WIDTH))] if number in _TAPS else []
    graph("Concat", *tapped, axis=2, name="states")
    shapes = {"bands": (np.float32, (1, _BANDS, None))}, {"states": (np.float32, (1, None, WIDTH))}
    (folder / "graph.onnx").write_bytes(graph.finish(*shapes))


GRAPH = CachedFolder(f"whisper/{WEIGHTS.revision[:8]}-1", _store_graph, "Whisper's encoder")


@cache
def _session() -> Any:
    return start_from(GRAPH, "graph.onnx")
