"""A word's sounds, and the words whose sounds are a guess."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from pydantic import BaseModel, Field

from eclipse_ssml.apps.guessed_words import guessed_words
from eclipse_ssml.apps.server.requests import TextRequest
from eclipse_ssml.apps.server.service import Service
from eclipse_ssml.document import Paragraph, Word
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.languages import language_tag
from eclipse_ssml.phonetics.pronouncer import pronouncer_for
from eclipse_ssml.reading import Reading
from eclipse_ssml.text.words import MAX_TOKEN

from .drafts import PageDraft
from .lexicons import finished, said_for


class Entry(BaseModel):
    lexicon: str
    entry: str
    """The word, as a line of the lexicon has it."""


class Respelling(Entry):
    said: str


class ChosenWord(Entry):
    text: str = Field(max_length=MAX_TOKEN)
    spoken: str | None = Field(None, max_length=2 * MAX_TOKEN)
    pronunciation: str | None = Field(None, max_length=2 * MAX_TOKEN)
    sense: str | None = None
    lang: str
    own_lang: str | None = None
    """That of a word in another language than its text."""


class OpenedFile(BaseModel):
    chapters: list[PageDraft]
    lang: str
    lexicon: str


def sounds_of(body: ChosenWord) -> dict[str, Any]:
    tag = language_tag(body.lang)
    with suppress(EclipseError):  # The text's own language stands in for one that we lack.
        tag = language_tag(body.own_lang or tag)
    word = Word(body.text, spoken=body.spoken, pronunciation=body.pronunciation, sense=body.sense)
    return pronouncer_for(tag).word(word)._asdict() | {"said": said_for(body.lexicon, body.entry)}


def guesses_in_file(service: Service, body: OpenedFile) -> list[dict[str, Any]]:
    request = TextRequest.model_validate(
        {"text": "", "lang": body.lang, "lexicon": finished(body.lexicon)[0]}
    )
    frontend = service.choices(request).frontend()

    def read(chapter: PageDraft) -> list[Paragraph]:
        paragraphs = chapter.read(frontend.language)
        if chapter.markup:
            chapter.markup.lay_over(paragraphs)
        return paragraphs

    return guesses_in(map(read, body.chapters), frontend)


def guesses_in(chapters: Iterable[list[Paragraph]], frontend: Frontend) -> list[dict[str, Any]]:
    """The most frequent first, each with the chapter and the place where it first stands."""

    def reading(paragraphs: list[Paragraph]) -> Reading:
        return Reading(lambda language: [paragraphs], str)

    return [
        {"text": word.text, "count": word.count, "chapter": word.first[0], "index": word.first[1]}
        for word in guessed_words(map(reading, chapters), frontend)
    ]
