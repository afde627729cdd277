"""The texts that the browser keeps: opening a file, merging two tabs' work, and giving a text its marks."""

import base64
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from eclipse_ssml.apps.allowance import check_length
from eclipse_ssml.apps.book.chapters import find_chapters
from eclipse_ssml.apps.conversion import Inputs
from eclipse_ssml.apps.server.requests import Body, TextRequest
from eclipse_ssml.apps.server.service import NOT_UPLOADED, Service
from eclipse_ssml.document import Document, Paragraph
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.languages import Language, get_language, language_tag
from eclipse_ssml.reading import file_source, open_source
from eclipse_ssml.reading.source import Source
from eclipse_ssml.text.corrections import Corrections, tokens_of, words_of
from eclipse_ssml.text.language_check import language_of
from eclipse_ssml.text.rewrites import merge_texts

from .lexicons import finished
from .markup import Markup, markup_of
from .views import MAX_CHAPTER, mark_with_reasons, view_of

_MOST_WORDS_IN_ONE = 12_000


class PageDraft(BaseModel):
    """A text with its corrections, which may still be on an earlier version of it."""

    text: str
    corrections: dict[str, Any] | None = None
    markup: Markup | None = None

    def made(self) -> Corrections:
        return Corrections.from_json(self.corrections) if self.corrections else Corrections()

    def read(self, language: Language) -> list[Paragraph]:
        check_length(len(self.text), MAX_CHAPTER)
        batches = open_source(Source.of_text(self.text, "text")).batches(language)
        return [paragraph for batch in batches for paragraph in batch]


class Change(BaseModel):
    """What the page last got, and what the user has made of it."""

    base: PageDraft
    mine: PageDraft


class Merging(Change):
    stored: PageDraft
    lang: str | None = None


class Shown(BaseModel):
    shown_lang: str | None = None
    """The page's language, which stays if no `lang` is chosen and the text could be in any."""


class Analysis(TextRequest, PageDraft, Shown):
    lexicon: str = ""


class SentFile(BaseModel):
    name: str
    data: str

    def content(self) -> bytes:
        try:
            return base64.b64decode(self.data)
        except ValueError:
            raise EclipseError("the file is not in base 64") from None


class Upload(Body, Shown, SentFile):
    pass


def analysed(service: Service, body: Analysis) -> dict[str, Any]:
    check_length(len(body.text), MAX_CHAPTER)
    lexicon, unfinished = finished(body.lexicon)
    choices = service.choices(body.model_copy(update={"lexicon": lexicon, "explain": True}))
    tell_language = Inputs([Source.of_text(body.text, "text")]).language
    frontend = choices.frontend_for(tell_language, language_tag(body.shown_lang or service.live.lang))
    paragraphs = body.read(frontend.language)
    corrections = body.made().follow(tokens_of(paragraphs))
    of_file = body.markup.lay_over(paragraphs) if body.markup else {}
    settled = of_file | {place: of_file.get(place, {}) | own for place, own in corrections.at.items()}
    mark_with_reasons(paragraphs, replace(corrections, at=settled), frontend)
    words = words_of(paragraphs)
    for place in of_file:
        words[place].why = ("marked_in_the_file",)
        words[place].accent_probability = words[place].boundary_probability = None
    return view_of(Document(frontend.lang, paragraphs), corrections, unfinished) | {"has_reasons": True}


def merged(body: Merging, default: str) -> dict[str, Any]:
    text = merge_texts(body.base.text, body.mine.text, body.stored.text)
    words = tokens_of(PageDraft(text=text).read(get_language(body.lang or default)))
    corrections = body.stored.made().follow(words).with_changes(body.base.made(), body.mine.made())
    return {"text": text, "corrections": corrections.to_json()}


def opened(body: Upload, default: str) -> dict[str, Any]:
    """Each chapter as plain text, with its markup."""
    source = replace(file_source(body.name), data=body.content())
    if source.format in NOT_UPLOADED:
        raise EclipseError(f"{source.name}: {NOT_UPLOADED[source.format]}")
    reading = open_source(source)
    declared, default = reading.known_language, language_tag(body.shown_lang or default)
    lang = language_tag(body.lang or declared or language_of(reading.opening(), default))
    language = get_language(lang)
    paragraphs = [paragraph for batch in reading.batches(language) for paragraph in batch]
    if not (size := len(words_of(paragraphs))):
        raise EclipseError(f"{source.name} has no words to read")
    chapters = [(reading.title or source.name, paragraphs)]
    if source.format == "epub" or size > _MOST_WORDS_IN_ONE:
        chapters = [
            (own.title, own.paragraphs) for own in find_chapters(paragraphs, chapters[0][0], language)
        ]
    return {
        "lang": lang,
        "lang_from": "user" if body.lang else "file" if declared else "text",
        "chapters": [
            {"title": title, "text": plain_text(own), "markup": markup_of(own, reading.has_marks)}
            for title, own in chapters
        ],
    }


def plain_text(paragraphs: Sequence[Paragraph]) -> str:
    return "\n\n".join(
        "* * *\n\n" * paragraph.sentences[0].after_scene_break
        + " ".join(own.text for own in paragraph.sentences)
        for paragraph in paragraphs
        if paragraph.sentences
    )
