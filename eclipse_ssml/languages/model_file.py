"""A model file: a ZIP archive of `model.json` and the NumPy arrays that it names. Nothing in it is code."""

import io
import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from eclipse_ssml.errors import EclipseError
from eclipse_ssml.files import replacing

VERSION = 2
_LARGEST = 1_000_000_000
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    LookupError,
    ValueError,
    TypeError,
    AttributeError,
    RuntimeError,
)


@dataclass
class ModelFile:
    learner: str
    language: str
    """Its code, or several with spaces between them."""
    state: dict[str, Any]
    trained_on: list[str]
    """The data that shaped it. A file of version 1 does not say."""


def save(path: Path, model: ModelFile) -> None:
    """The same model always gives the same bytes."""
    with replacing(path) as draft, zipfile.ZipFile(draft, "w") as archive:

        def add(name: str, data: bytes) -> None:
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)

        def add_array(array: np.ndarray) -> dict[str, str]:
            name, buffer = f"{len(archive.namelist())}.npy", io.BytesIO()
            np.save(buffer, array, allow_pickle=False)
            add(name, buffer.getvalue())
            return {"$array": name}

        header = {"version": VERSION, **vars(model)}
        add("model.json", json.dumps(header, default=add_array).encode())


@contextmanager
def opened(path: Path, language: str) -> Iterator[ModelFile]:
    """A fault in using the model's state, inside the block, counts as damage too."""
    with path.open("rb") as file:
        try:
            with zipfile.ZipFile(file) as archive:
                if sum(entry.file_size for entry in archive.infolist()) > _LARGEST:
                    raise EclipseError(f"{path}: the model unpacks to more than the limit of 1 GB")

                def with_arrays(fields: dict[str, Any]) -> Any:
                    if isinstance(name := fields.get("$array"), str):
                        return np.load(io.BytesIO(archive.read(name)), allow_pickle=False)
                    return fields

                header = json.loads(archive.read("model.json"), object_hook=with_arrays)
            if header["version"] > VERSION:
                raise EclipseError(f"{path}: model version {header['version']} needs a newer eclipse-ssml")
            if language not in (codes := header["language"].split()):
                raise EclipseError(f"{path}: this model is for --lang {' or '.join(codes)}, not {language}")
            yield ModelFile(header["learner"], language, header["state"], header.get("trained_on", []))
        except (*_DAMAGE, OSError):
            raise EclipseError(f"{path}: not a model file, or a damaged one") from None
