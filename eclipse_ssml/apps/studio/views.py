"""A chapter as the page shows it."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from eclipse_ssml.document import Boundary, Document, Paragraph, Sentence, phrases
from eclipse_ssml.frontend import Frontend
from eclipse_ssml.intonation.sketch import sketch
from eclipse_ssml.intonation.tones import ending_of
from eclipse_ssml.languages import Language, get_language
from eclipse_ssml.text.corrections import Corrections, words_of
from eclipse_ssml.writing import to_json

MAX_CHAPTER = 400_000
"""The characters in one chapter."""


def mark_with_reasons(paragraphs: Sequence[Paragraph], corrections: Corrections, frontend: Frontend) -> None:
    """Needs a front end with `explain`, but skips the stage of that name, whose parser adds nothing to the page."""

    def mark(own: Sequence[Paragraph]) -> None:
        for word in words_of(own):
            word.clear_marks()
        for passage in frontend.passages([list(own)], until="explain"):
            frontend.run_stages(passage, "direct speech")

    corrections.mark(paragraphs, mark)


def view_of(document: Document, corrections: Corrections, unfinished: Sequence[str]) -> dict[str, Any]:
    """`unfinished` are the lexicon's lines that were not used."""
    return {
        "document": json.loads(to_json(document)),
        "contours": contours_of(document),
        "corrections": corrections.to_json(),
        "aside": [own.name for own in corrections.aside],
        "unfinished": unfinished,
    }


def contours_of(document: Document) -> list[list[list[float]]]:
    """For each word, the points of the drawn tune: a percentage of its width, and semitones."""
    language = get_language(document.language)
    return [points for sentence in document.sentences for points in _sentence_contour(sentence, language)]


def _sentence_contour(sentence: Sentence, language: Language) -> list[list[list[float]]]:
    words, contours = sentence.words, []
    for span in phrases(words, Boundary.MEDIUM):
        targets, ends = sketch(words[span.start : span.stop], ending_of(words[span[-1]]), language)
        times, heights = np.array(targets).T
        for start, end in zip([0.0, *ends], ends, strict=False):
            own = np.array([start, *times[(times > start) & (times < end)], end])
            points = np.column_stack([100 * (own - start) / (end - start), np.interp(own, times, heights)])
            contours.append(points.round(1).tolist())
    return contours
