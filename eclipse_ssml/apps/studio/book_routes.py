"""The routes by which the page edits a book's work folder."""

import hashlib
from dataclasses import replace
from pathlib import Path
from typing import Any

from fastapi import APIRouter, Request
from fastapi.responses import Response

from eclipse_ssml.apps.allowance import check_length
from eclipse_ssml.apps.book.work import Draft, WorkFolder
from eclipse_ssml.apps.server.turns import Turns
from eclipse_ssml.decoding import read_text
from eclipse_ssml.document import Document
from eclipse_ssml.evaluation.listening.store import Unknown
from eclipse_ssml.files import write_text
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.models import default_model
from eclipse_ssml.reading.lexicon_files import parse_lexicon
from eclipse_ssml.text.corrections import Corrections, marks_of, tokens_of, words_of
from eclipse_ssml.text.rewrites import merge_texts

from .drafts import Change, PageDraft, plain_text
from .lexicons import as_typed, finished, merge_lexicons
from .pronouncing import guesses_in
from .views import MAX_CHAPTER, mark_with_reasons, view_of


class FirstVersion(PageDraft):
    """An unsaved draft of version 1. It holds every word's marks, and the digest of the file that it started from."""

    revision: str | None = None


class _Book:
    """The folder as it is now, since `book` may have run between two requests."""

    def __init__(self, path: Path) -> None:
        self.work = WorkFolder(path)

    def contents(self) -> dict[str, Any]:
        work = self.work
        return {
            "title": work.title,
            "lang": work.language,
            "model": Path(work.choices().model or default_model("best")).name,
            "chapters": [{"file": entry.file, "title": entry.title} for entry in work.entries],
            "id": _digest(str(work.path.resolve()).encode()),
        }

    def lexicon(self) -> str:
        return as_typed(read_text(self.work.lexicon_file)) if self.work.lexicon_file.exists() else ""

    def save_lexicon(self, change: Change) -> None:
        with self.work.locked():
            text = merge_lexicons(change.base.text, change.mine.text, self.lexicon())
            write_text(self.work.lexicon_file, finished(text)[0])

    def draft(self, name: str) -> dict[str, Any]:
        return _for_the_page(self._draft(name))

    def save(self, name: str, change: Change) -> None:
        check_length(len(change.mine.text), max(MAX_CHAPTER, len(change.base.text)))
        base, mine = (Draft(own.text, own.made()) for own in (change.base, change.mine))
        self.work.save(self._known(name), base, mine, self._frontend())

    def marks(self, name: str) -> dict[str, Any]:
        draft, frontend = self._draft(name), self._frontend()
        document = Document(frontend.lang, frontend.take_marks(draft.paragraphs))
        view = view_of(document, draft.corrections, finished(self.lexicon())[1])
        return view | {"text": draft.text, "rate": self.work.choices().rate}

    def reasons(self, name: str) -> dict[str, Any]:
        draft = self._draft(name)
        mark_with_reasons(draft.paragraphs, draft.corrections, self._frontend(explain=True))
        reasons = []
        for word in words_of(draft.paragraphs):
            chances = {name: getattr(word, name) for name in ("accent_probability", "boundary_probability")}
            known = {name: chance for name, chance in chances.items() if chance is not None}
            reasons.append({**marks_of(word), "why": word.why, **known})
        return {"words": draft.corrections.words, "reasons": reasons}

    def guesses(self) -> list[dict[str, Any]]:
        entries, frontend = self.work.entries, self._frontend()
        found = guesses_in((self.work.read(entry, frontend).paragraphs for entry in entries), frontend)
        return [word | {"file": entries[word["chapter"]].file} for word in found]

    def recovered(self, name: str, old: FirstVersion) -> dict[str, Any]:
        """The old draft as a change of the chapter. Only the marks that differ from the chapter's are the user's."""
        is_same_file = old.revision == _digest((self.work.path / self._known(name)).read_bytes())
        draft = self._draft(name)
        shown = Corrections(
            tokens_of(draft.paragraphs), dict(enumerate(map(marks_of, words_of(draft.paragraphs))))
        ).follow(old.made().words)
        differing = {
            place: dict(own.items() - shown.at.get(place, {}).items()) for place, own in old.made().at.items()
        }
        stored = draft.corrections.follow(shown.words)
        at = {place: stored.at.get(place, {}) | own for place, own in differing.items() if own}
        text = merge_texts(plain_text(draft.paragraphs), old.text, draft.text)
        return {
            "base": _for_the_page(draft),
            "mine": _for_the_page(Draft(text, replace(stored, at={**stored.at, **at}))),
            "is_outdated": not is_same_file and text.split() != draft.text.split(),
        }

    def _draft(self, name: str) -> Draft:
        return self.work.draft(self._known(name), self._frontend())

    def _known(self, name: str) -> str:
        if all(entry.file != name for entry in self.work.entries):
            raise Unknown("that chapter is no longer in the book")
        return name

    def _frontend(self, explain: bool = False) -> Frontend:
        choices = self.work.choices()
        lexicon = choices.lexicon | parse_lexicon(finished(self.lexicon())[0])
        return replace(choices, lexicon=lexicon, explain=explain).frontend()


def _for_the_page(draft: Draft) -> dict[str, Any]:
    return {"text": draft.text, "corrections": draft.corrections.to_json()}


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def book_routes(path: Path, turns: Turns) -> APIRouter:
    routes = APIRouter(prefix="/studio", include_in_schema=False)

    def book() -> _Book:
        return _Book(path)

    @routes.get("/book")
    def contents() -> dict[str, Any]:
        return book().contents()

    @routes.get("/book-guesses")
    async def guesses(request: Request) -> Response:
        return await turns.answer(request, lambda: book().guesses())

    @routes.get("/book/lexicon.txt")
    def read_lexicon() -> dict[str, str]:
        return {"text": book().lexicon()}

    @routes.put("/book/lexicon.txt")
    def save_lexicon(change: Change) -> None:
        book().save_lexicon(change)

    @routes.get("/book/{name}")
    def read(name: str) -> dict[str, Any]:
        return book().draft(name)

    @routes.put("/book/{name}")
    def save(name: str, change: Change) -> None:
        book().save(name, change)

    @routes.get("/book/{name}/marks")
    async def marks(name: str, request: Request) -> Response:
        return await turns.answer(request, lambda: book().marks(name))

    @routes.get("/book/{name}/reasons")
    async def reasons(name: str, request: Request) -> Response:
        return await turns.answer(request, lambda: book().reasons(name))

    @routes.post("/book/{name}/recover")
    def recover(name: str, old: FirstVersion) -> dict[str, Any]:
        return book().recovered(name, old)

    return routes
