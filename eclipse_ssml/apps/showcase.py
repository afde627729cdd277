"""The test sentences in each voice, with a page to listen on."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any
from urllib.parse import quote

from lxml import html
from lxml.builder import E

from eclipse_ssml.document import Paragraph
from eclipse_ssml.files import OwnFiles, bundled
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.reading.corpus import read_corpus
from eclipse_ssml.speech.definitions import Definition
from eclipse_ssml.speech.voice import Voice
from eclipse_ssml.writing.marked import mark_word

_COLUMNS = {"plain": "The engine's own", "natural": "--tune natural", "hats": "--tune hats"}
_STYLE = "body{font:1rem/1.5 system-ui;margin:2rem}td,th{padding:.3rem .6rem;text-align:left}"


def render_showcase(voices: Sequence[Definition], folder: Path) -> Path:
    index = folder / "index.html"
    earlier = index.read_text("utf-8", "replace") if index.is_file() else ""
    is_our_page = f"<title>Test sentences</title><style>{_STYLE}</style>" in earlier
    own = OwnFiles(folder, lambda path: is_our_page and (path == index or f'"{quote(path.name)}"' in earlier))
    sounds = [
        folder / _file_name(voice.name, number, kind)
        for voice in voices
        for number, _ in enumerate(_sentences(voice.language), 1)
        for kind in _COLUMNS
    ]
    own.check([index, *sounds])
    folder.mkdir(parents=True, exist_ok=True)
    parts = [
        part for voice in voices for part in (E.h2(voice.name), E.table(*_rows(Voice(voice), folder, own)))
    ]
    head = E.head(E.meta(charset="utf-8"), E.title("Test sentences"), E.style(_STYLE))
    page = E.html(head, E.body(E.h1("Test sentences"), *parts), lang="en")
    with own.replacing(index) as draft:
        draft.write_text(str(html.tostring(page, doctype="<!DOCTYPE html>", encoding="unicode")), "utf-8")
    return index


def _sentences(lang: str) -> list[Paragraph]:
    marked = read_corpus(bundled("voices") / "sentences" / f"{lang}.marked", lang)
    return Frontend(lang, lazy=True).take_marks(marked.paragraphs)


def _file_name(voice: str, number: int, kind: str) -> str:
    return f"{voice}-{number:02}-{kind}.wav"


def _rows(voice: Voice, folder: Path, own: OwnFiles) -> Iterator[Any]:
    for number, paragraph in enumerate(_sentences(voice.lang), 1):
        if paragraph.section:
            yield E.tr(E.th(paragraph.section), *map(E.th, _COLUMNS.values()))
        players = []
        for kind in _COLUMNS:
            name = _file_name(voice.name, number, kind)
            with own.replacing(folder / name) as draft:
                voice.save(
                    [paragraph], draft, "wav", plain=kind == "plain", tune=None if kind == "plain" else kind
                )
            players.append(E.td(E.audio(src=quote(name), controls="", preload="none")))
        yield E.tr(E.td(" ".join(map(mark_word, paragraph.words)), lang=voice.lang), *players)
