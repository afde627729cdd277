"""The two small networks: one tells each frame's sound, and one each syllable's marks."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from eclipse_ssml.languages import DEFAULT_CODE, FOLDER
from eclipse_ssml.languages.model_file import opened

SHIPPED = FOLDER / "hearing.model"


@dataclass(frozen=True)
class Network:
    """Convolutions along a sequence, with a ReLU between each two."""

    layers: list[tuple[np.ndarray, np.ndarray]]
    """Each has weights, of outputs by inputs by kernel, and biases."""

    def __call__(self, rows: np.ndarray) -> np.ndarray:
        for number, (weights, biases) in enumerate(self.layers):
            kernel = weights.shape[2]
            padded = np.pad(np.maximum(rows, 0) if number else rows, [(kernel // 2,) * 2, (0, 0)])
            rows = biases + sum(
                padded[tap:][: len(rows)] @ weights[:, :, tap].T.astype(np.float32) for tap in range(kernel)
            )
        return rows


@dataclass(frozen=True)
class Networks:
    sounds: Network
    marks: Network


@cache
def load_networks(path: Path = SHIPPED) -> Networks:
    with opened(path, DEFAULT_CODE) as file:
        return Networks(**{name: Network(own["layers"]) for name, own in file.state.items()})
