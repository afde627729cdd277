"""XLM-RoBERTa base: its files on the hub, and the parts of it that we use."""

import shutil
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from safetensors import safe_open

from eclipse_ssml.resources import CachedFolder, HubFile

LAYERS, WIDTH, HEADS = 10, 768, 12
"""The top two of its twelve layers serve its own task of guessing words, and are left out."""
FIXED_LAYERS = 3
"""Training changes nothing below this one, where each word's recency comes in."""
MATRICES = {
    "query": "attention.self.query",
    "key": "attention.self.key",
    "value": "attention.self.value",
    "merge": "attention.output.dense",
    "expand": "intermediate.dense",
    "contract": "output.dense",
}
NORMS = {"attention_norm": "attention.output.LayerNorm", "output_norm": "output.LayerNorm"}
ADVICE = "run `eclipse-ssml models install` when you can, or use --model fast"

_HUB = ("FacebookAI/xlm-roberta-base", "e73636d4f797dec63c3081bb6ed5c7b0bb3f2089")
WEIGHTS, TOKENISER = (
    HubFile(_HUB[0], name, _HUB[1], "MIT", sha256, ADVICE)
    for name, sha256 in (
        ("model.safetensors", "6fd4797bc397c3b8b55d6bb5740366b57e6a3ce91c04c77f22aafc0c128e6feb"),
        ("sentencepiece.bpe.model", "cfc8146abe2a0488e9e2a0c56de7952f7c11ab059eca145a0a727afce0db2865"),
    )
)
_PIECES, _ROWS_AT_ONCE = 250_002, 2_000


class BaseWeights:
    """The hub's file is opened anew for each array. Held open, it would take more than a gigabyte of memory."""

    def __init__(self) -> None:
        self._path = WEIGHTS.mend()

    def __getitem__(self, name: str) -> np.ndarray:
        with safe_open(self._path, "np") as file:
            return file.get_tensor(f"roberta.{name}")

    def piece_vectors(self, spans: Iterable[tuple[int, int]]) -> np.ndarray:
        """The rows from each start up to its end."""
        with safe_open(self._path, "np") as file:
            table = file.get_slice("roberta.embeddings.word_embeddings.weight")
            return np.vstack([table[start:end] for start, end in spans])


def _store_vocabulary(folder: Path) -> None:
    shutil.copyfile(TOKENISER.mend(), folder / "tokeniser")
    base, scales = BaseWeights(), []
    with (folder / "pieces").open("wb") as file:
        for start in range(0, _PIECES, _ROWS_AT_ONCE):
            rows = base.piece_vectors([(start, min(start + _ROWS_AT_ONCE, _PIECES))])
            scales.append(np.maximum(abs(rows).max(1, keepdims=True), 1e-9) / 127)
            file.write(np.rint(rows / scales[-1]).astype(np.int8).tobytes())
    np.save(folder / "scales.npy", np.vstack(scales))


VOCABULARY = CachedFolder("encoder/vocabulary-1", _store_vocabulary, "the encoder's vocabulary", ADVICE)


class Embeddings:
    """The pieces' vectors, in bytes. Only the rows that a text uses are read from the disk."""

    def __init__(self, folder: Path) -> None:
        self._scales = np.load(folder / "scales.npy")
        self._rows = np.memmap(folder / "pieces", np.int8, "r", shape=(len(self._scales), WIDTH))

    def __getitem__(self, pieces: np.ndarray) -> np.ndarray:
        return np.asarray(self._rows[pieces] * self._scales[pieces])
