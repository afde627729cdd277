"""What a worker does with an item that has a recording."""

import hashlib
import io
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from eclipse_ssml.errors import naming, require
from eclipse_ssml.files import checksum
from eclipse_ssml.hearing import whisper
from eclipse_ssml.hearing.listener import Text, listen
from eclipse_ssml.hearing.network import SHIPPED, load_networks
from eclipse_ssml.hearing.outputs import as_textgrid
from eclipse_ssml.hearing.recording import decoded
from eclipse_ssml.reading.batch_index import Entry
from eclipse_ssml.writing import to_marked

from .items import Item
from .table import marked_phonemes
from .work import Recipe


@dataclass(frozen=True)
class HearingRecipe(Recipe):
    """The marks are those that the reader made."""

    @property
    def extension(self) -> str:
        return ".TextGrid" if self.output.format == "textgrid" else super().extension

    @property
    def is_slow(self) -> bool:
        return True

    @cached_property
    def _weights(self) -> str:
        return checksum(SHIPPED)

    def prepare(self) -> None:
        require("av", "hear")
        load_networks()
        whisper.GRAPH.fetch()

    def fingerprint(self, item: Item) -> str:
        assert item.recording
        parts = super().fingerprint(item), self._weights, checksum(item.recording)
        return hashlib.sha256(" ".join(parts).encode()).hexdigest()[:20]

    def write(self, item: Item, path: Path) -> Entry:
        assert item.recording
        inputs = item.inputs()
        frontend = self.choices.frontend_for(inputs.language, self.default_language)
        text = Text.read(next(inputs.readings(frontend)), frontend)
        with naming(item.recording):
            hearing = listen(decoded(item.recording if item.sent is None else io.BytesIO(item.sent)), text)
        document = hearing.document
        output = as_textgrid(hearing) if self.output.format == "textgrid" else self.output.text(document)
        path.write_bytes(output.encode())
        return {
            "language": document.language,
            "text": item.plain_text or " ".join(sentence.text for sentence in document.sentences),
            "phonemes": marked_phonemes(document),
            "marked": to_marked(document).rstrip("\n"),
            "disagreements": list(map(str, hearing.disagreements)),
        }
