"""JSON, one paragraph a line."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from eclipse_ssml.document import JSON_VERSION, USUAL_DELIVERY, Paragraph, ParagraphKind, Sentence, Word

from . import Header, Output


def write_json(paragraphs: Iterable[Paragraph], header: Header, output: Output) -> Iterator[str]:
    known = {"version": JSON_VERSION, "language": header.tag, "title": header.title, "author": header.author}
    known["rate"] = output.rate != 1 and output.rate
    opening = json.dumps({name: value for name, value in known.items() if value}, ensure_ascii=False)
    yield opening.removesuffix("}") + ', "paragraphs": ['
    separator = "\n"
    for paragraph in paragraphs:
        yield separator + json.dumps(_paragraph(paragraph, output), ensure_ascii=False)
        separator = ",\n"
    yield "\n]}\n"


def _paragraph(paragraph: Paragraph, output: Output) -> dict[str, Any]:
    fields: dict[str, Any] = {"comments": paragraph.comments} if paragraph.comments else {}
    if paragraph.kind != ParagraphKind.TEXT:
        fields["kind"] = paragraph.kind
    if paragraph.section not in (None, *paragraph.comments[:1]):
        fields["section"] = paragraph.section
    if paragraph.speaker:
        fields["speaker"] = paragraph.speaker
    fields["sentences"] = [_sentence(sentence, output) for sentence in paragraph.sentences]
    return fields


def _sentence(sentence: Sentence, output: Output) -> dict[str, Any]:
    fields: dict[str, Any] = {"after_scene_break": True} if sentence.after_scene_break else {}
    if sentence.pause_before:
        fields["pause_before"] = round(sentence.pause_before / output.rate, 3)
    return fields | {"words": [_word(word, output) for word in sentence.words]}


def _word(word: Word, output: Output) -> dict[str, Any]:
    fields: dict[str, Any] = {
        "text": word.text,
        "start": word.start,
        "end": word.end,
        "before": word.before,
        "after": word.after,
        "accent": word.accent,
        "boundary": str(word.boundary),
    }
    if word.boundary:
        fields["tone"] = word.tone
    if word.boundary or word.pause:
        fields["pause"] = round(word.pause_at(output.rate), 3)
    if word.quoted:
        fields["quoted"] = True
    if word.delivery is not USUAL_DELIVERY and word.delivery != USUAL_DELIVERY:
        asked = asdict(word.delivery).items()
        fields["delivery"] = {name: value for name, value in asked if value != getattr(USUAL_DELIVERY, name)}
    if word.spoken is not None:
        fields["spoken"] = word.spoken
    if word.pronunciation:
        fields["pronunciation"] = word.pronunciation
    if word.sense:
        fields["sense"] = word.sense
    if word.phonemes is not None:
        fields["phonemes"] = word.phonemes
    if word.time:
        fields["time"] = word.time
    if word.prominence is not None:
        fields["prominence"] = word.prominence
    if word.accent_probability is not None:
        fields["accent_probability"] = word.accent_probability
    if word.boundary_probability is not None:
        fields["boundary_probability"] = word.boundary_probability
    if word.why or output.explain:
        fields["why"] = word.why
    if word.attachment:
        fields["attachment"] = word.attachment
    if word.preceded_by:
        fields["preceded_by"] = word.preceded_by
    return fields
