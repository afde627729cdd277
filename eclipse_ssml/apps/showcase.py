"""The test sentences in each voice, with a page to listen on."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

from lxml import html
from lxml.builder import E

from eclipse_ssml.document import Document
from eclipse_ssml.files import bundled, write_text
from eclipse_ssml.reading.corpus import read_corpus
from eclipse_ssml.speech.audio import to_file
from eclipse_ssml.speech.definitions import Definition
from eclipse_ssml.speech.voice import Voice
from eclipse_ssml.writing.marked import mark_word

_COLUMNS = {"plain": "The engine's own", "natural": "--tune natural", "hats": "--tune hats"}
_STYLE = "body{font:1rem/1.5 system-ui;margin:2rem}td,th{padding:.3rem .6rem;text-align:left}"


def render_showcase(voices: Iterable[Definition], folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    parts = [part for voice in voices for part in (E.h2(voice.name), E.table(*_rows(Voice(voice), folder)))]
    head = E.head(E.meta(charset="utf-8"), E.title("Test sentences"), E.style(_STYLE))
    page = E.html(head, E.body(E.h1("Test sentences"), *parts), lang="en")
    write_text(folder / "index.html", str(html.tostring(page, doctype="<!DOCTYPE html>", encoding="unicode")))
    return folder / "index.html"


def _rows(voice: Voice, folder: Path) -> Iterator[Any]:
    document = read_corpus(bundled("voices") / "sentences" / f"{voice.lang}.marked", voice.lang)
    for number, paragraph in enumerate(document.paragraphs, 1):
        if paragraph.section:
            yield E.tr(E.th(paragraph.section), *map(E.th, _COLUMNS.values()))
        players = []
        for kind in _COLUMNS:
            name = f"{voice.name}-{number:02}-{kind}.wav"
            with to_file(folder / name, voice.sample_rate) as write:
                for chunk in voice.speak(
                    Document(voice.lang, [paragraph]),
                    plain=kind == "plain",
                    tune=None if kind == "plain" else kind,
                ):
                    write(chunk.samples)
            players.append(E.td(E.audio(src=quote(name), controls="", preload="none")))
        yield E.tr(E.td(" ".join(map(mark_word, paragraph.words)), lang=voice.lang), *players)
