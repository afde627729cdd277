"""What a worker does with some items, on this machine or on a cluster."""

import hashlib
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from eclipse_ssml import __version__
from eclipse_ssml.apps.conversion import FORMATS, Choices, Inputs, convert
from eclipse_ssml.errors import MissingPart, describe
from eclipse_ssml.phonetics.regions import region_of
from eclipse_ssml.reading.source import Source
from eclipse_ssml.writing import Output

if TYPE_CHECKING:
    from eclipse_ssml.speech.definitions import Definition


@dataclass(frozen=True)
class Recipe:
    choices: Choices
    output: Output
    default_language: str
    """The language of an item that could be in any."""
    voices: "dict[str, Definition]" = field(default_factory=dict)
    """The voice for each language, if the output is sound."""
    tune: str | None = None

    @property
    def extension(self) -> str:
        return f".{self.output.format}" if self.voices else FORMATS[self.output.format].extension

    @cached_property
    def _digest(self) -> bytes:
        models = [
            Path(name).read_bytes()
            for name in (self.choices.model, self.choices.phrasing, self.choices.accents)
            if name and Path(name).is_file()
        ]
        return hashlib.sha256(repr((__version__, self)).encode() + b"".join(models)).digest()

    def fingerprint(self, source: Source) -> str:
        """Changes if the output would."""
        digest = hashlib.sha256(self._digest + f"{source.format} {source.encoding}".encode())
        for piece in source.byte_pieces():
            digest.update(piece)
        return digest.hexdigest()[:20]

    def write(self, source: Source, path: Path) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        if not self.voices:
            pieces = convert([source], self.choices, self.output, self.default_language)
            with path.open("wb") as file:
                file.writelines(piece.encode() for piece in pieces)
            return
        from eclipse_ssml.apps.casting import cast
        from eclipse_ssml.speech.voice import Voice

        inputs = Inputs([source])
        frontend, definition = cast(self.choices, None, inputs.language, self.default_language, self._voice)
        voice = Voice(definition, self.output.rate)
        voice.save(inputs.paragraphs(frontend), path, self.output.format, tune=self.tune)

    def _voice(self, name: str | None, lang: str | None) -> "Definition":
        """The command has found the voices, since a cluster's worker may lack their definitions."""
        tags = (str(lang), region_of(str(lang)).tag, str(lang).partition("-")[0])
        return next(self.voices[tag] for tag in tags if tag in self.voices)


def write_all(recipe: Recipe, tasks: Sequence[tuple[Source, Path]]) -> list[str]:
    """For each task, what went wrong, or an empty string. A missing part would fail them all, so it is raised."""
    faults = []
    for source, path in tasks:
        try:
            recipe.write(source, path)
            faults.append("")
        except MissingPart:
            raise
        except Exception as error:
            faults.append(describe(error).removeprefix(f"{source.label}: "))
    return faults


def write_remotely(recipe: Recipe, sources: Sequence[Source]) -> list[str | bytes]:
    """The outputs themselves, or the faults: a cluster need not share any files with us."""
    with tempfile.TemporaryDirectory() as folder:
        tasks = [
            (source, Path(folder, f"{number}{recipe.extension}")) for number, source in enumerate(sources)
        ]
        return [
            fault or path.read_bytes()
            for fault, (_, path) in zip(write_all(recipe, tasks), tasks, strict=True)
        ]


def with_data(source: Source) -> Source:
    return replace(source, data=b"".join(source.byte_pieces()))
