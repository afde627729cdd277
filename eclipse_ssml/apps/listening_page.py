"""A folder of sounds with a page to play them on. It replaces only files of our own."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any
from urllib.parse import quote

from lxml import html
from lxml.builder import E

from eclipse_ssml.files import OwnFiles
from eclipse_ssml.speech.voice import Text, Voice

_STYLE = "body{font:1rem/1.5 system-ui;margin:2rem}td,th{padding:.3rem .6rem;text-align:left}"


class ListeningPage:
    def __init__(self, folder: Path, title: str, names: Iterable[str]) -> None:
        """Refuses at once if a user's file has the page's name, or one of the sounds' `names`."""
        self._folder, self._title, self._index = folder, title, folder / "index.html"
        earlier = self._index.read_text("utf-8", "replace") if self._index.is_file() else ""
        is_our_page = f"<title>{title}</title><style>{_STYLE}</style>" in earlier
        self._own = OwnFiles(
            folder, lambda path: is_our_page and (path == self._index or f'"{quote(path.name)}"' in earlier)
        )
        self._own.check([self._index, *(folder / name for name in names)])
        folder.mkdir(parents=True, exist_ok=True)

    def player(self, name: str, voice: Voice, text: Text, **options: Any) -> Any:
        """Speaks into a file, and gives the element that plays it. The options are those of `Voice.speak`."""
        with self._own.replacing(self._folder / name) as draft:
            voice.save(text, draft, "wav", **options)
        return E.audio(src=quote(name), controls="", preload="none")

    def write(self, parts: Iterable[Any]) -> Path:
        head = E.head(E.meta(charset="utf-8"), E.title(self._title), E.style(_STYLE))
        page = E.html(head, E.body(E.h1(self._title), *parts), lang="en")
        with self._own.replacing(self._index) as draft:
            draft.write_text(str(html.tostring(page, doctype="<!DOCTYPE html>", encoding="unicode")), "utf-8")
        return self._index
