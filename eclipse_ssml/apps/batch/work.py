"""What a worker does with some items, on this machine or on a cluster."""

import hashlib
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from eclipse_ssml import __version__
from eclipse_ssml.apps.conversion import FORMATS, Choices, convert, language_of_voice, write
from eclipse_ssml.errors import MissingPart, describe
from eclipse_ssml.phonetics.regions import region_of
from eclipse_ssml.reading.batch_index import Entry
from eclipse_ssml.writing import Output

from .endings import with_final_comma
from .items import Item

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

    @property
    def is_slow(self) -> bool:
        """Whether even one short row is worth handing to a worker on its own."""
        return bool(self.voices)

    @cached_property
    def _digest(self) -> bytes:
        models = [
            Path(name).read_bytes()
            for name in (self.choices.model, self.choices.phrasing, self.choices.accents)
            if name and Path(name).is_file()
        ]
        return hashlib.sha256(repr((__version__, self)).encode() + b"".join(models)).digest()

    def prepare(self) -> None:
        """Fetches what all of this machine's workers will need, besides the front end's models."""

    def fingerprint(self, item: Item) -> str:
        """Changes if the output would."""
        assert item.source
        kind = f"{item.source.format} {item.source.encoding}{' goes on' * item.goes_on}"
        digest = hashlib.sha256(self._digest + kind.encode())
        for piece in item.source.byte_pieces():
            digest.update(piece)
        return digest.hexdigest()[:20]

    def write(self, item: Item, path: Path) -> Entry:
        """Gives what the index is to say about the item, besides its output."""
        if self.voices:
            self._speak(item, path)
        else:
            pieces = self._convert(item)
            with path.open("wb") as file:
                file.writelines(piece.encode() for piece in pieces)
        return {}

    def _convert(self, item: Item) -> Iterator[str]:
        assert item.source
        if not item.goes_on:
            return convert([item.source], self.choices, self.output, self.default_language)
        inputs = item.inputs()
        lang = language_of_voice(self.output, self.choices.lang) or self.default_language
        frontend = self.choices.frontend_for(inputs.language, lang)
        paragraphs = list(inputs.paragraphs(frontend))
        if self.output.format in ("ssml", "spoken"):
            paragraphs = with_final_comma(paragraphs)
        return write(paragraphs, inputs.header(frontend), self.output)

    def _speak(self, item: Item, path: Path) -> None:
        from eclipse_ssml.apps.casting import cast
        from eclipse_ssml.speech.voice import Voice

        inputs = item.inputs()
        frontend, definition = cast(self.choices, None, inputs.language, self.default_language, self._voice)
        voice = Voice(definition, self.output.rate)
        voice.save(inputs.paragraphs(frontend), path, self.output.format, tune=self.tune)

    def _voice(self, name: str | None, lang: str | None) -> "Definition":
        """The command has found the voices, since a cluster's worker may lack their definitions."""
        tags = (str(lang), region_of(str(lang)).tag, str(lang).partition("-")[0])
        return next(self.voices[tag] for tag in tags if tag in self.voices)


class Outcome(NamedTuple):
    fault: str
    """What went wrong, if anything."""
    findings: Entry


def write_all(recipe: Recipe, tasks: Sequence[tuple[Item, Path]]) -> list[Outcome]:
    """A missing part would fail all the tasks, so it is raised."""
    outcomes = []
    for item, path in tasks:
        assert item.source
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            outcomes.append(Outcome("", recipe.write(item, path)))
        except MissingPart:
            raise
        except Exception as error:
            outcomes.append(Outcome(describe(error).removeprefix(f"{item.source.label}: "), {}))
    return outcomes


def write_remotely(recipe: Recipe, items: Sequence[Item]) -> list[tuple[Outcome, bytes]]:
    """With the outputs themselves: a cluster need not share any files with us."""
    with tempfile.TemporaryDirectory() as folder:
        tasks = [(item, Path(folder, f"{number}{recipe.extension}")) for number, item in enumerate(items)]
        return [
            (outcome, b"" if outcome.fault else path.read_bytes())
            for outcome, (_, path) in zip(write_all(recipe, tasks), tasks, strict=True)
        ]


def with_data(item: Item) -> Item:
    assert item.source
    source = replace(item.source, data=b"".join(item.source.byte_pieces()))
    return replace(item, source=source, sent=item.recording.read_bytes() if item.recording else None)
