"""The routes of the studio's own page. They may change with it, and are no part of the HTTP interface."""

import base64
import hashlib
import io
import json
import threading
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any

import numpy as np
from fastapi import APIRouter, Request
from fastapi.responses import JSONResponse, Response, StreamingResponse
from pydantic import BaseModel

from eclipse_ssml.apps.allowance import check_length
from eclipse_ssml.apps.book.chapters import find_chapters
from eclipse_ssml.apps.book.corrections import same_words
from eclipse_ssml.apps.book.work import WorkFolder
from eclipse_ssml.apps.conversion import Inputs
from eclipse_ssml.apps.live import Speech
from eclipse_ssml.apps.server.requests import Body, SpeechRequest
from eclipse_ssml.apps.server.service import Service, choose
from eclipse_ssml.apps.server.turns import Turns, warning_header
from eclipse_ssml.decoding import read_text
from eclipse_ssml.document import Boundary, Document, Paragraph, Sentence, Word, phrases
from eclipse_ssml.errors import EclipseError, naming
from eclipse_ssml.evaluation.listening.store import Conflict, Unknown
from eclipse_ssml.files import write_text
from eclipse_ssml.intonation.sketch import sketch
from eclipse_ssml.intonation.tones import ending_of
from eclipse_ssml.languages import Language, get_language, language_tag
from eclipse_ssml.reading import file_source, open_source
from eclipse_ssml.reading.lexicon_files import parse_lexicon
from eclipse_ssml.reading.source import Source
from eclipse_ssml.text.language_check import language_of
from eclipse_ssml.writing import Header, Output, to_json, to_marked
from eclipse_ssml.writing.ssml.split import split_ssml
from eclipse_ssml.writing.ssml.writer import SsmlWriter

MAX_CHAPTER = 400_000
"""The characters in one chapter."""
_MAX_SOUND = 120_000


class Shown(BaseModel):
    shown_lang: str | None = None
    """The page's language, which stays if no `lang` is chosen and the text could be in any."""


class Analysis(SpeechRequest, Shown):
    earlier: list[str] = []
    """The words that the corrections were made on."""


class Upload(Body, Shown):
    name: str
    data: str


class Saving(BaseModel):
    text: str
    revision: str


def editing_routes(service: Service, turns: Turns, work: WorkFolder | None) -> APIRouter:
    routes, saving = APIRouter(prefix="/studio", include_in_schema=False), threading.Lock()

    async def answer(request: Request, make: Any) -> Response:
        return JSONResponse(await turns.think(request, make), headers=warning_header(request))

    @routes.post("/analyse")
    async def analyse(body: Analysis, request: Request) -> Response:
        return await answer(request, lambda: _analysed(service, body))

    @routes.post("/contours")
    async def contours(body: SpeechRequest, request: Request) -> Response:
        return await answer(request, lambda: _contours(_document(service, body)))

    @routes.post("/open")
    async def open_file(body: Upload, request: Request) -> Response:
        source = replace(file_source(body.name), data=_bytes(body.data))
        return await answer(request, lambda: _opened(source, body.lang, body.shown_lang or service.live.lang))

    @routes.post("/export")
    async def export(body: SpeechRequest, request: Request) -> Response:
        if body.format != "wav":
            content, media_type = await turns.think(
                request, lambda: _exported(_document(service, body), body)
            )
            return Response(content, headers=warning_header(request), media_type=media_type)
        speech = await turns.think(request, lambda: _spoken(service, body))
        file = TemporaryFile()  # noqa: SIM115  # Hours of sound do not belong in memory.
        try:
            await turns.record(request, speech, file)
        except BaseException:
            file.close()
            raise
        return StreamingResponse(_read_and_close(file), media_type="audio/wav")

    def book() -> WorkFolder:
        if work is None:
            raise Unknown("this server has no book; start it with --work DIR")
        return WorkFolder(work.path)  # It is read anew, since `book` may have run meanwhile.

    def file(name: str) -> Path:
        folder = book()
        if name != folder.lexicon_file.name and all(entry.file != name for entry in folder.entries):
            raise Unknown("the book has no such file")
        return folder.path / name

    @routes.get("/book")
    def contents() -> dict[str, Any]:
        folder = book()
        chapters = [{"file": entry.file, "title": entry.title} for entry in folder.entries]
        return {
            "title": folder.title,
            "lang": folder.language,
            "chapters": chapters,
            "id": _digest(str(folder.path.resolve()).encode()),
        }

    @routes.get("/book/{name}")
    def read(name: str) -> dict[str, Any]:
        path = file(name)
        if path.suffix != ".marked":
            return {"text": read_text(path) if path.exists() else "", "revision": _revision(path)}
        data = path.read_bytes()
        opened = _opened(Source(name, "marked", data), book().language, service.live.lang, whole=True)
        return opened | {"revision": _digest(data)}

    @routes.put("/book/{name}")
    def write(name: str, body: Saving) -> dict[str, str]:
        """A chapter comes as our JSON. A file that has changed since it was read is not overwritten."""
        path, text = file(name), body.text
        if path.suffix == ".marked":
            text = to_marked(_document(service, SpeechRequest.model_validate({"text": text})))
        else:
            with naming("the lexicon"):
                parse_lexicon(text)
        with saving:
            if _revision(path) not in (body.revision, _digest(text.encode())):
                raise Conflict(f"{name} has been changed elsewhere")
            write_text(path, text)
            return {"revision": _revision(path)}

    return routes


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def _revision(path: Path) -> str:
    return _digest(path.read_bytes() if path.exists() else b"")


def _bytes(data: str) -> bytes:
    try:
        return base64.b64decode(data)
    except ValueError:
        raise EclipseError("the file is not in base 64") from None


def _read_and_close(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        file.seek(0)
        while piece := file.read(1 << 20):
            yield piece


def _spoken(service: Service, body: SpeechRequest) -> Speech:
    document = _document(service, body)
    check_length(sum(len(word.text) for word in document.words), _MAX_SOUND)
    voice = service.live.definition(body.voice, document.language)
    return service.live.say(document.paragraphs, voice, tune=body.tune)


def _document(
    service: Service, body: SpeechRequest, format: str = "json", default: str | None = None
) -> Document:
    inputs = Inputs([Source.of_text(body.text, format)])
    frontend = service.choices(body).frontend_for(inputs.language, default or service.live.lang)
    return Document(frontend.lang, list(inputs.paragraphs(frontend)))


def _analysed(service: Service, body: Analysis) -> dict[str, Any]:
    check_length(len(body.text), MAX_CHAPTER)
    document = _document(service, body, "text", body.shown_lang and language_tag(body.shown_lang))
    moved = same_words(body.earlier, [word.text for word in document.words])
    return {
        "document": json.loads(to_json(document)),
        "contours": _contours(document),
        "moved": list(moved.items()),
    }


def _contours(document: Document) -> list[list[list[float]]]:
    language = get_language(document.language)
    return [points for sentence in document.sentences for points in _sentence_contour(sentence, language)]


def _sentence_contour(sentence: Sentence, language: Language) -> list[list[list[float]]]:
    """For each word, the points of the drawn tune: a percentage of its width, and semitones."""
    words, contours = sentence.words, []
    for span in phrases(words, Boundary.MEDIUM):
        targets, ends = sketch(words[span.start : span.stop], ending_of(words[span[-1]]), language)
        times, heights = np.array(targets).T
        for start, end in zip([0.0, *ends], ends, strict=False):
            own = np.array([start, *times[(times > start) & (times < end)], end])
            points = np.column_stack([100 * (own - start) / (end - start), np.interp(own, times, heights)])
            contours.append(points.round(1).tolist())
    return contours


def _opened(source: Source, chosen: str | None, default: str, whole: bool = False) -> dict[str, Any]:
    """Each chapter as plain text, with the marks that the file fixes."""
    reading = open_source(source)
    declared = reading.known_language
    lang = language_tag(chosen or declared or language_of(reading.opening(), language_tag(default)))
    paragraphs = [paragraph for batch in reading.batches(get_language(lang)) for paragraph in batch]
    is_long = source.format == "epub" or sum(len(paragraph.words) for paragraph in paragraphs) > 12_000
    chapters = [(reading.title or source.name, paragraphs)]
    if is_long and not whole:
        chapters = [(own.title, own.paragraphs) for own in find_chapters(paragraphs, chapters[0][0])]
    if not whole and not any(paragraph.sentences for paragraph in paragraphs):
        raise EclipseError(f"{source.name} has no words to read")
    return {
        "lang": lang,
        "lang_from": "user" if chosen else "file" if declared else "text",
        "chapters": [{"title": title, **_draft(own, reading.has_marks)} for title, own in chapters],
    }


def _draft(paragraphs: list[Paragraph], has_marks: bool) -> dict[str, Any]:
    fixes: list[dict[str, Any]] = []
    for paragraph in paragraphs:
        for number, word in enumerate(paragraph.words):
            fixes.append(_fixed_marks(word, has_marks))
            if has_marks and paragraph.comments and not number:
                fixes[-1]["comments"] = paragraph.comments
    text = "\n\n".join(
        "* * *\n\n" * paragraph.sentences[0].after_scene_break
        + " ".join(own.text for own in paragraph.sentences)
        for paragraph in paragraphs
        if paragraph.sentences
    )
    return {
        "text": text,
        "words": [word.text for paragraph in paragraphs for word in paragraph.words],
        "fixes": fixes,
    }


def _fixed_marks(word: Word, has_marks: bool) -> dict[str, Any]:
    if has_marks:
        return {"accent": word.accent, "boundary": str(word.boundary)}
    marks: dict[str, Any] = {}
    if word.accent_constraint:
        marks["accent"] = "pointed" if word.accent_constraint.value else None
    if word.boundary_constraint:
        marks["boundary"] = str(word.boundary_constraint.value)
    return marks


def _exported(document: Document, body: SpeechRequest) -> tuple[bytes, str]:
    """SSML past its service's limit comes as a ZIP of parts."""
    choose("format", body.format, ("ssml", "marked", "json", "spoken"))
    output = Output(body.format, body.dialect)
    text = output.text(document).encode()
    if body.format != "ssml":
        return text, "text/plain"
    writer = SsmlWriter.of(Header(get_language(document.language), document.language), output)
    if (
        len(text) <= writer.dialect.max_bytes
        and sum(len(word.written) + 1 for word in document.words) <= writer.dialect.max_text
    ):
        return text, "text/plain"
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for number, part in enumerate(split_ssml(document.paragraphs, writer), 1):
            archive.writestr(f"part-{number:06}.ssml", part)
    return file.getvalue(), "application/zip"
