"""Our own JSON, checked field by field."""

import json
import re
from dataclasses import replace
from typing import Any

from eclipse_ssml.document import (
    BRIEF_PAUSE,
    DELIVERY_LIMITS,
    JSON_VERSION,
    PARAGRAPH_PAUSE,
    SECTION_PAUSE,
    USUAL_DELIVERY,
    USUAL_PAUSES,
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
_OUR_PAUSES = (*USUAL_PAUSES.values(), BRIEF_PAUSE, PARAGRAPH_PAUSE, SECTION_PAUSE)
_REQUIRED = object()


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
    paragraphs, rate = [], speech_rate(_field(data, "rate", int | float, 1))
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
    numbers = {
        name: _field(data, name, int | float, getattr(USUAL_DELIVERY, name)) for name in DELIVERY_LIMITS
    }
    for name, (least, most) in DELIVERY_LIMITS.items():
        if not least <= (numbers[name] or 0) <= most:
            raise EclipseError(f'"{name}" must lie between {least} and {most}')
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
    paragraph.kind = ParagraphKind(_choice(data, "kind", list(ParagraphKind)) or ParagraphKind.TEXT)
    paragraph.section = _field(data, "section", str, paragraph.section)
    paragraph.speaker = _field(data, "speaker", str, None)
    return paragraph


def _word(data: Any, rate: float) -> Word:
    text = _field(data, "text", str)
    if not text.strip():
        raise EclipseError("a word has no text")
    with naming(f"word {text[:40]!r}"):
        accent, tone = _choice(data, "accent", list(Accent)), _choice(data, "tone", list(Tone))
        return Word(
            text,
            _field(data, "start", int, 0),
            _field(data, "end", int, 0),
            _field(data, "before", str, ""),
            _field(data, "after", str, ""),
            Accent(accent) if accent else None,
            Boundary[(_choice(data, "boundary", [str(b) for b in Boundary]) or "none").upper()],
            _share(data, "prominence"),
            _strings(data, "why"),
            _choice(data, "attachment", ["noun", "verb"]),
            _choice(data, "preceded_by", ["argument", "condition"]),
            spoken=_field(data, "spoken", str, None),
            pronunciation=_field(data, "pronunciation", str, None),
            accent_probability=_share(data, "accent_probability"),
            boundary_probability=_share(data, "boundary_probability"),
            tone=None if tone in (None, Tone.LEVEL) else Tone(tone),
            delivery=_with_own_pause(_delivery(_field(data, "delivery", dict, None)), data, rate),
            quoted=data.get("quoted") is True,
        )


def _with_own_pause(delivery: Delivery, data: Any, rate: float) -> Delivery:
    """A pause that we could have written is dropped, as is a level tone, so that they follow an edited boundary."""
    pause = _field(data, "pause", int | float, 0)
    if not 0 <= pause <= (longest := DELIVERY_LIMITS["pause"][1]):
        raise EclipseError(f'"pause" must lie between 0 and {longest}')
    is_ours = not pause or any(abs(pause - ours / rate / delivery.rate) < 0.001 for ours in _OUR_PAUSES)
    return delivery if is_ours or delivery.pause is not None else replace(delivery, pause=pause)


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


def _share(data: Any, name: str) -> float | None:
    value = _field(data, name, int | float, None)
    if value is not None and not 0 <= value <= 1:
        raise EclipseError(f'"{name}" must lie between 0 and 1')
    return value


def _choice(data: Any, name: str, choices: list[str]) -> str | None:
    value = _field(data, name, str, None)
    if value is not None and value not in choices:
        raise EclipseError(f'"{name}" is {value!r}, not one of {", ".join(choices)}')
    return value


def _strings(data: Any, name: str) -> tuple[str, ...]:
    values = tuple(_field(data, name, list, ()))
    if not all(isinstance(value, str) and not re.search("[\n\r\ud800-\udfff]", value) for value in values):
        raise EclipseError(f'"{name}" must be a list of single lines')
    return values
