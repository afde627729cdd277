"""Azure's <prosody contour>: the drawn tune between two pauses, in as many points as there is room for."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from eclipse_ssml.document import Word
from eclipse_ssml.intonation.sketch import sketch
from eclipse_ssml.intonation.tones import ending_of
from eclipse_ssml.languages import Language

from .dialects import Markup

_FEWEST_WORDS = 4
"""Azure's manual says that a contour does not work on single words or short phrases."""
_ELEMENT, _POINT = len('<prosody contour=""></prosody>'), len("(50%,+5st) ")
_USUAL_HEIGHT = 2.0
_NEGLIGIBLE = 1.2


@dataclass
class _Contour:
    words: range
    places: np.ndarray
    heights: np.ndarray
    chosen: set[int]

    def errors(self) -> np.ndarray:
        kept = sorted(self.chosen)
        return abs(self.heights - np.interp(self.places, self.places[kept], self.heights[kept]))

    def written(self) -> str:
        points = {round(self.places[n]): round(self.heights[n] - _USUAL_HEIGHT) for n in sorted(self.chosen)}
        return " ".join(f"({place}%,{height:+d}st)" for place, height in points.items())


def draw_contours(
    words: Sequence[Word], stretches: Sequence[range], language: Language, room: float | None
) -> dict[range, Markup]:
    """The contour of each stretch that gets one. Main accents get the room first, in the longest stretches first."""
    left = np.inf if room is None else room
    contours = []
    for stretch in sorted(stretches, key=len, reverse=True):
        own = words[stretch.start : stretch.stop]
        if len(own) >= _FEWEST_WORDS and any(word.accent for word in own) and left >= _ELEMENT + 3 * _POINT:
            targets, ends = sketch(own, ending_of(own[-1]), language)
            times, heights = np.array(targets).T
            contours.append(_Contour(stretch, 100 * times / ends[-1], heights, _around_highest_peak(heights)))
            left -= _ELEMENT + _POINT * len(contours[-1].chosen)
    while contours and left >= _POINT:
        worst = max(contours, key=lambda contour: contour.errors().max())
        if worst.errors().max() < _NEGLIGIBLE:
            break
        worst.chosen.add(int(worst.errors().argmax()))
        left -= _POINT
    return {contour.words: ("prosody", {"contour": contour.written()}) for contour in contours}


def _around_highest_peak(heights: np.ndarray) -> set[int]:
    peak = int(heights.argmax())
    low = np.flatnonzero(heights < heights[peak] - 3)
    return {peak, *low[low < peak][-1:].tolist(), *low[low > peak][:1].tolist()}
