"""The drawn contour, for any engine: from marks and syllable times to pitch targets.

Heights are in semitones above the voice's base pitch, for a voice with the usual range of six.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from eclipse_ssml.document import Accent, Word
from eclipse_ssml.phonetics.phones import Syllable

from .hat_shape import HatShape, fitted_shape
from .tones import Ending

USUAL_RANGE = 6.0
_HELD = 2.5
_RESET = 1.5
"""After a boundary that is held high, the next peaks must stand out from that."""
_QUESTION = 7.0
_FOCUS_ABOVE_REST, _AFTER_FOCUS = 3.5, 0.4
_MOST_DECLINATION = 2.0
_MOST_DOWNSTEPS = 2
_LAST_ABOVE_FIRST = 1.0
_TOP = 0.04
"""How long a peak lasts."""
_SHORTEST_FALL, _FINAL_FALL = 0.06, 0.11
_NEAR = 0.15
_LOW_END = 0.07
"""A statement is low for this long before its voice ends, which is often sooner than the engine says."""

Target = tuple[float, float]
"""A time in seconds and a height."""


def pitch_targets(
    words: Sequence[Word], syllables: Sequence[Syllable], ending: Ending, hats: HatShape | None = None
) -> list[Target]:
    """The times and heights through which the pitch passes, for the syllables between two pauses."""
    hats = hats or fitted_shape()
    moves: list[Target] = [(syllables[0].start, 0.0)]
    phrase: list[Syllable] = []
    reset = 0.0
    for index, group in groupby(syllables, lambda syllable: syllable.word):
        phrase += group
        if words[index].boundary or phrase[-1] is syllables[-1]:
            moves += _phrase(
                words, phrase, ending if phrase[-1] is syllables[-1] else Ending.HELD, hats, reset
            )
            phrase, reset = [], 0.0 if words[index].accent else _RESET
    start, length = syllables[0].start, syllables[-1].end - syllables[0].start
    drop = min(_MOST_DECLINATION, hats.declination * length)
    targets: list[Target] = []
    for time, height in moves:
        time = max(time, targets[-1][0] + 0.002) if targets else time
        targets.append(
            (min(time, syllables[-1].end), height + drop * (1 - (time - start) / max(length, 0.01)))
        )
    return [
        target
        for target, following in zip(targets, [*targets[1:], None], strict=True)
        if not following or following[0] > target[0]
    ]


def _heights(words: Sequence[Word], accents: Sequence[Syllable], hats: HatShape) -> list[float]:
    heights = [USUAL_RANGE * hats.downstep ** min(n, _MOST_DOWNSTEPS) for n in range(len(accents) - 1)]
    heights = [max(height, hats.least_height) for height in heights]
    # A reader's last accent is often lower than her first, but she also marks it in ways that we cannot.
    heights.append(
        max(USUAL_RANGE * hats.nuclear_height / hats.first_height, USUAL_RANGE + _LAST_ABOVE_FIRST)
    )
    if (focus := next((n for n, word in enumerate(words) if word.delivery.focus), None)) is None:
        return heights
    highest = heights[-1] + _FOCUS_ABOVE_REST
    return [
        highest
        if words[accent.word].delivery.focus
        else height * (_AFTER_FOCUS if accent.word > focus else 1)
        for accent, height in zip(accents, heights, strict=False)
    ]


def _phrase(
    words: Sequence[Word], syllables: list[Syllable], ending: Ending, hats: HatShape, reset: float
) -> Iterator[Target]:
    """The targets of one phrase. `reset` is the semitones to add to its peaks."""
    accents = [syllable for syllable in syllables if syllable.stressed and words[syllable.word].accent]
    first, last = syllables[0], syllables[-1]
    yield first.start + min(0.03, (first.vowel - first.start) / 2), 0.0
    is_high, settled = False, first.start  # `settled` is when the last movement ended.
    for syllable, following, height in zip(
        accents, [*accents[1:], None], _heights(words, accents, hats), strict=False
    ):
        hat = _Hat.on(syllable, syllables, ending, hats.early_peak if following else hats.nuclear_peak)
        if not is_high:
            yield max(hat.peak - hats.rise_time, syllable.start - 0.01, settled), 0.0
        yield from ((hat.peak, height + reset), (hat.leave, height + reset))
        if syllable is last and ending not in (Ending.FALL, Ending.NONE):
            # No room to fall and rise again: the accent's rise goes on into the boundary's.
            yield last.voice_end, height + reset + (0 if ending is Ending.HELD else 2)
            return
        is_high = following is not None and words[syllable.word].accent is Accent.FLAT_RISE
        if not is_high:
            settled = min(hat.leave + hats.fall_time, hat.low_by)
            if following:
                settled = min(settled, max(hat.leave + 0.02, following.vowel - 0.05))
            yield settled, 0.0 if following else _after_last_accent(last, settled, ending, hats)
    if not accents or accents[-1] is not last:
        yield from _boundary_tone(last, settled, ending, hats)


@dataclass
class _Hat:
    """The times at which an accent reaches its peak, leaves it, and must be low again."""

    peak: float
    leave: float
    low_by: float

    @classmethod
    def on(cls, syllable: Syllable, phrase: Sequence[Syllable], ending: Ending, place: float) -> "_Hat":
        """It ends while its own word is still voiced: later, its fall would not be heard, or seem the next word's."""
        low_by = max(other.voice_end for other in phrase if other.word == syllable.word)
        fall = _SHORTEST_FALL
        if ending is Ending.FALL and low_by == phrase[-1].voice_end:
            low_by, fall = max(low_by - _LOW_END, syllable.vowel + _TOP + _SHORTEST_FALL), _FINAL_FALL
        voiced = min(syllable.voice_end - syllable.vowel, 0.2)
        latest = min(syllable.voice_end, low_by - fall) - _TOP
        peak = max(syllable.vowel + 0.1 * voiced, min(syllable.vowel + place * voiced, latest))
        return cls(peak, min(peak + _TOP, max(peak + 0.01, low_by - fall / 2)), low_by)


def _after_last_accent(last: Syllable, settled: float, ending: Ending, hats: HatShape) -> float:
    """A fall that ends close to the boundary goes straight to the boundary's height."""
    if settled <= last.start - _NEAR:
        return 0.0
    return {Ending.HELD: _HELD, Ending.FALL: hats.final_low}.get(ending, 0.0)


def _boundary_tone(last: Syllable, settled: float, ending: Ending, hats: HatShape) -> Iterator[Target]:
    if ending is Ending.HELD:
        if settled <= last.start - _NEAR:
            yield last.start - 0.05, 0.0
        yield last.vowel, _HELD
        yield last.end, _HELD
    elif ending in (Ending.QUESTION, Ending.CONTINUATION):
        yield max(min(settled, last.voice_end - 0.05), last.vowel - 0.02, last.voice_end - 0.22), 0.0
        continuation = max(hats.continuation, 0.6 * hats.least_height)
        yield last.voice_end, _QUESTION if ending is Ending.QUESTION else continuation
    elif ending is Ending.FALL:
        if settled <= last.start - _NEAR:
            yield last.start - _LOW_END, 0.0
        yield max(settled + 0.02, last.voice_end - _LOW_END), hats.final_low
    else:
        yield last.voice_end, 0.0
