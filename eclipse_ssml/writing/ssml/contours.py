"""Azure's <prosody contour>: the drawn tune between two pauses, in as many points as there is room for."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eclipse_ssml.document import Boundary, Word, phrases
from eclipse_ssml.intonation.sketch import sketch
from eclipse_ssml.intonation.tones import ending_of
from eclipse_ssml.languages import Language

from .markup import Span

_FEWEST_WORDS = 4
"""Its manual says that a contour does not work on single words or short phrases."""
_ELEMENT, _POINT = len('<prosody contour=""></prosody>'), len("(50%,+5st) ")
_USUAL_HEIGHT = 2.0
_NEGLIGIBLE = 1.2


@dataclass
class _Contour:
    span: Span
    places: np.ndarray
    heights: np.ndarray
    chosen: set[int]

    def errors(self) -> np.ndarray:
        kept = sorted(self.chosen)
        return abs(self.heights - np.interp(self.places, self.places[kept], self.heights[kept]))

    def written(self) -> str:
        points = {round(self.places[n]): round(self.heights[n] - _USUAL_HEIGHT) for n in sorted(self.chosen)}
        return " ".join(f"({place}%,{height:+d}st)" for place, height in points.items())


def contour_spans(words: Sequence[Word], language: Language, room: float | None) -> list[Span]:
    """First the longest stretches get their main accent. Then the points that matter most are added."""
    found, left = (
        [Span(own.start, own.stop, None) for own in phrases(words, Boundary.MEDIUM)],
        np.inf if room is None else room,
    )
    contours = []
    for span in sorted(found, key=lambda span: span.start - span.stop):
        own = words[span.start : span.stop]
        if len(own) >= _FEWEST_WORDS and any(word.accent for word in own) and left >= _ELEMENT + 3 * _POINT:
            targets, ends = sketch(own, ending_of(own[-1]), language)
            times, heights = np.array(targets).T
            contours.append(_Contour(span, 100 * times / ends[-1], heights, _around_highest_peak(heights)))
            left -= _ELEMENT + _POINT * len(contours[-1].chosen)
    while contours and left >= _POINT:
        worst = max(contours, key=lambda contour: contour.errors().max())
        if worst.errors().max() < _NEGLIGIBLE:
            break
        worst.chosen.add(int(worst.errors().argmax()))
        left -= _POINT
    for contour in contours:
        contour.span.markup = "prosody", {"contour": contour.written()}
    return found


def _around_highest_peak(heights: np.ndarray) -> set[int]:
    peak = int(heights.argmax())
    low = np.flatnonzero(heights < heights[peak] - 3)
    return {peak, *low[low < peak][-1:].tolist(), *low[low > peak][:1].tolist()}
