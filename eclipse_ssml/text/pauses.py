"""The tone and the silence at each boundary."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from eclipse_ssml.document import (
    BRIEF_PAUSE,
    PARAGRAPH_PAUSE,
    SECTION_PAUSE,
    USUAL_PAUSES,
    Boundary,
    Paragraph,
    ParagraphKind,
    Tone,
    Word,
)
from eclipse_ssml.languages import Language

from .tones import implied_tone

_EXPRESSIVE = re.compile(r"[!…—―–]|\.\.|--")


@dataclass
class Pauses:
    """Sets tones and pauses. If a pause proves too short once more text arrives, the next sentence gets the rest."""

    _last_pause: float = math.inf
    _last_paragraph: Paragraph | None = None

    def fill_in(
        self, paragraphs: Sequence[Paragraph], following: Paragraph | None, language: Language
    ) -> None:
        """`following` is the paragraph after these, if that is known."""
        paragraphs = [paragraph for paragraph in paragraphs if paragraph.sentences]
        for paragraph, after in zip(paragraphs, [*paragraphs[1:], following], strict=False):
            if self._last_paragraph:
                lack = _between(self._last_paragraph, paragraph) - self._last_pause
                paragraph.sentences[0].pause_before = round(max(lack, 0.0), 3)
            last = paragraph.sentences[-1].words[-1] if paragraph.sentences[-1].words else None
            closing = (
                last if last and last.boundary == Boundary.STRONG and last.delivery.pause is None else None
            )
            for sentence in paragraph.sentences:
                words = sentence.words
                for index, word in enumerate(words):
                    if word.boundary or word.tone:
                        tone = implied_tone(words, index, language)
                        word.imply(
                            tone, _between(paragraph, after) if word is closing else _pause(word, tone)
                        )
            self._last_paragraph, self._last_pause = paragraph, closing.implied[2] if closing else math.inf


def _pause(word: Word, tone: Tone | None) -> float:
    """A question's rise, or an exclamation, is heard only if the voice stops after it: "Coming?" / he asked."""
    if word.boundary == Boundary.WEAK and (tone != Tone.LEVEL or _EXPRESSIVE.search(word.after)):
        return BRIEF_PAUSE
    return USUAL_PAUSES[word.boundary]


def _between(paragraph: Paragraph, following: Paragraph | None) -> float:
    opening = following.sentences[0] if following and following.sentences else None
    ends_scene = paragraph.ends_scene or (opening and opening.after_scene_break)
    if ends_scene or ParagraphKind.HEADING in (paragraph.kind, following and following.kind):
        return SECTION_PAUSE
    goes_on = paragraph.may_go_on and not (opening and opening.after_blank_line)
    return USUAL_PAUSES[Boundary.STRONG] if goes_on else PARAGRAPH_PAUSE
