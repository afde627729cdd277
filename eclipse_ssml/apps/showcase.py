"""The test sentences in each voice, with a page to listen on."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from lxml.builder import E

from eclipse_ssml.document import Paragraph
from eclipse_ssml.files import bundled
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.reading.corpus import read_corpus
from eclipse_ssml.speech.definitions import Definition
from eclipse_ssml.speech.voice import Voice
from eclipse_ssml.writing.marked import mark_word

from .listening_page import ListeningPage

_COLUMNS = {"plain": "The engine's own", "natural": "--tune natural", "hats": "--tune hats"}


def render_showcase(voices: Sequence[Definition], folder: Path) -> Path:
    names = [
        _file_name(voice.name, number, kind)
        for voice in voices
        for number, _ in enumerate(_sentences(voice.language), 1)
        for kind in _COLUMNS
    ]
    page = ListeningPage(folder, "Test sentences", names)
    return page.write(
        part for voice in voices for part in (E.h2(voice.name), E.table(*_rows(Voice(voice), page)))
    )


def _sentences(lang: str) -> list[Paragraph]:
    marked = read_corpus(bundled("voices") / "sentences" / f"{lang}.marked", lang)
    return Frontend(lang, lazy=True).take_marks(marked.paragraphs)


def _file_name(voice: str, number: int, kind: str) -> str:
    return f"{voice}-{number:02}-{kind}.wav"


def _rows(voice: Voice, page: ListeningPage) -> Iterator[Any]:
    for number, paragraph in enumerate(_sentences(voice.lang), 1):
        if paragraph.section:
            yield E.tr(E.th(paragraph.section), *map(E.th, _COLUMNS.values()))
        players = (
            page.player(
                _file_name(voice.name, number, kind),
                voice,
                [paragraph],
                plain=kind == "plain",
                tune=None if kind == "plain" else kind,
            )
            for kind in _COLUMNS
        )
        yield E.tr(E.td(" ".join(map(mark_word, paragraph.words)), lang=voice.lang), *map(E.td, players))
