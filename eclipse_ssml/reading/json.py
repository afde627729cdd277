"""Our own JSON, checked field by field. Pydantic takes longer to import than a short file takes to read."""

import json
import math
import re
from dataclasses import replace
from typing import Any, TypeVar

from eclipse_ssml.document import (
    BRIEF_PAUSE,
    DELIVERY_LIMITS,
    JSON_VERSION,
    PARAGRAPH_PAUSE,
    SECTION_PAUSE,
    USUAL_DELIVERY,
    USUAL_PAUSES,
    USUAL_TONES,
    Accent,
    Boundary,
    Delivery,
    Paragraph,
    ParagraphKind,
    Sentence,
    Tone,
    Word,
)
from eclipse_ssml.errors import EclipseError, naming
from eclipse_ssml.factors import speech_rate
from eclipse_ssml.languages import language_tag
from eclipse_ssml.text.words import MAX_TOKEN

from . import Reading
from .marked import after_comments
from .source import Source

MAX_JSON = 500_000_000
_UNWRITABLE = re.compile("[\x00-\x1f\x85\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_WRITTEN_FOR = {pause: boundary for boundary, pause in USUAL_PAUSES.items()} | {
    BRIEF_PAUSE: Boundary.WEAK,
    PARAGRAPH_PAUSE: Boundary.STRONG,
    SECTION_PAUSE: Boundary.STRONG,
}
"""The boundary for which we write each of our pauses."""
_MAY_SET_THE_TONE = re.compile("[?!…\"'”’»—]")
_REQUIRED = object()
_NUMBER = int | float
_ACCENTS = {str(accent): accent for accent in Accent}
_BOUNDARIES = {str(boundary): boundary for boundary in Boundary}
_KINDS = {str(kind): kind for kind in ParagraphKind}
_TONES = {str(tone): tone for tone in Tone}
Choice = TypeVar("Choice")


def parse_json(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise EclipseError(f"line {error.lineno}: not valid JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise EclipseError("not valid JSON: nested too deeply, or a number is too long") from None


def open_json(source: Source) -> Reading:
    text = source.all_text(MAX_JSON)
    if not text.strip():
        return Reading(lambda language: [], str)
    data = parse_json(text)
    version = _field(data, "version", int)
    if version != JSON_VERSION:
        raise EclipseError(f"JSON version {version} is unknown; this release reads version {JSON_VERSION}")
    paragraphs, rate = [], speech_rate(_field(data, "rate", _NUMBER, 1))
    for number, paragraph in enumerate(_field(data, "paragraphs", list), 1):
        with naming(f"paragraph {number}"):
            paragraphs.append(_paragraph(paragraph, rate))
    tag, title, author = (_field(data, name, str, None) for name in ("language", "title", "author"))
    return Reading(
        lambda language: [paragraphs],
        lambda: " ".join(sentence.text for paragraph in paragraphs[:100] for sentence in paragraph.sentences),
        tag and language_tag(tag),
        title,
        author,
    )


def _delivery(data: Any) -> Delivery:
    if data is None:
        return USUAL_DELIVERY
    numbers: dict[str, Any] = {
        name: value
        for name, limits in DELIVERY_LIMITS.items()
        if (value := _number(data, name, *limits)) is not None
    }
    return Delivery(
        focus=data.get("focus") is True,
        marks=_strings(data, "marks"),
        marks_after=_strings(data, "marks_after"),
        voice=_field(data, "voice", str, None),
        lang=_field(data, "lang", str, None),
        **numbers,
    )


def _paragraph(data: Any, rate: float) -> Paragraph:
    sentences = [
        Sentence(
            [_word(word, rate) for word in _field(sentence, "words", list)],
            after_scene_break=sentence.get("after_scene_break") is True,
        )
        for sentence in _field(data, "sentences", list)
    ]
    paragraph = after_comments(
        [sentence for sentence in sentences if sentence.words], _strings(data, "comments")
    )
    paragraph.kind = _choice(data, "kind", _KINDS) or ParagraphKind.TEXT
    paragraph.section = _field(data, "section", str, paragraph.section)
    paragraph.speech_is_given = any(
        word.get("quoted") is False for own in data["sentences"] for word in own["words"]
    )
    paragraph.speaker = _field(data, "speaker", str, None)
    return paragraph


def _word(data: Any, rate: float) -> Word:
    text = _field(data, "text", str)
    if not text.strip():
        raise EclipseError("a word has no text")
    with naming(f"word {text[:40]!r}"):
        word = Word(
            text,
            _field(data, "start", int, 0),
            _field(data, "end", int, 0),
            _field(data, "before", str, ""),
            _field(data, "after", str, ""),
            _choice(data, "accent", _ACCENTS),
            _choice(data, "boundary", _BOUNDARIES) or Boundary.NONE,
            _number(data, "prominence"),
            _strings(data, "why"),
            _choice(data, "attachment", {"noun": "noun", "verb": "verb"}),
            _choice(data, "preceded_by", {"argument": "argument", "condition": "condition"}),
            spoken=_field(data, "spoken", str, None),
            pronunciation=_field(data, "pronunciation", str, None),
            accent_probability=_number(data, "accent_probability"),
            boundary_probability=_number(data, "boundary_probability"),
            delivery=_delivery(_field(data, "delivery", dict, None)),
            quoted=data.get("quoted") is True,
            sense=_field(data, "sense", str, None),
            time=_time(data),
        )
        return _take_tone_and_pause(word, data, rate)


def _time(data: Any) -> tuple[float, float] | None:
    match _field(data, "time", list, None):
        case None:
            return None
        case [int() | float() as start, int() | float() as end] if start <= end < math.inf:
            return start, end
    raise EclipseError('"time" must be a start and an end, in seconds')


def _take_tone_and_pause(word: Word, data: Any, rate: float) -> Word:
    """Those that we wrote for another boundary are dropped, so that it is enough to edit the boundary."""
    tone, stated = _choice(data, "tone", _TONES), _number(data, "pause", *DELIVERY_LIMITS["pause"])
    if word.time:  # They were measured.
        word.tone, word.delivery = tone, replace(word.delivery, pause=stated or None)
        return word
    if stated is None or word.delivery.pause is not None:
        word.tone = None if tone is Tone.LEVEL else tone
        return word
    usual = next(
        (pause for pause in _WRITTEN_FOR if abs(pause / rate / word.delivery.rate - stated) < 0.001), None
    )
    earlier = word.boundary if usual is None else _WRITTEN_FOR[usual]
    is_our_tone = tone is USUAL_TONES[earlier] or (usual and tone and _MAY_SET_THE_TONE.search(word.after))
    if earlier != word.boundary and is_our_tone:
        return word
    word.tone = None if tone is Tone.LEVEL and word.boundary == Boundary.WEAK else tone
    if usual is None or (not usual and word.boundary >= Boundary.MEDIUM):
        word.delivery = replace(word.delivery, pause=stated)
    word.pause = stated if usual is None else usual
    return word


def _field(data: Any, name: str, kind: Any, default: Any = _REQUIRED) -> Any:
    value = data.get(name) if isinstance(data, dict) else None
    if value is None:
        if default is _REQUIRED:
            raise EclipseError(f'an object with "{name}" was expected')
        return default
    if not isinstance(value, kind) or isinstance(value, bool):
        raise EclipseError(f'"{name}" has the wrong type')
    if isinstance(value, str) and (len(value) > 2 * MAX_TOKEN or _UNWRITABLE.search(value)):
        raise EclipseError(f'"{name}" is too long or holds a control character')
    return value


def _number(data: Any, name: str, least: float = 0, most: float = 1) -> float | None:
    value = _field(data, name, _NUMBER, None)
    if value is not None and not least <= value <= most:
        raise EclipseError(f'"{name}" must lie between {least} and {most}')
    return value


def _choice(data: Any, name: str, choices: dict[str, Choice]) -> Choice | None:
    value = _field(data, name, str, None)
    if value is not None and value not in choices:
        raise EclipseError(f'"{name}" is {value!r}, not one of {", ".join(choices)}')
    return choices.get(value)


def _strings(data: Any, name: str) -> tuple[str, ...]:
    values = tuple(_field(data, name, list, ()))
    if not all(isinstance(value, str) and not re.search("[\n\r\ud800-\udfff]", value) for value in values):
        raise EclipseError(f'"{name}" must be a list of single lines')
    return values
