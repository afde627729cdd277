"""The drawn contour, for any engine: from marks and syllable times to pitch targets.

It is the sum of a sinking base line, a hat for each accent and a tone for each boundary. Heights are in semitones
above the voice's base pitch, for a voice with the usual range.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from eclipse_ssml.document import Accent, Boundary, Word
from eclipse_ssml.phonetics.phones import Syllable

from .hat_shape import HatShape
from .tones import Ending, ending_of

USUAL_RANGE = 6.0
_QUESTION, _FOCUS_ABOVE_REST, _KEPT_AFTER_FOCUS = 7.0, 3.5, 0.4
"""These are not fitted, because the readers have too few questions and no marked emphasis."""
_HALF_DECLINATION = 1.0
"""In so many seconds of speech, the base line sinks half as far as in a long stretch."""
_TOP, _QUICKEST, _LONGEST_RHYME = 0.04, 0.06, 0.2
"""The seconds of a peak, of the quickest movement, and of the voice in which a peak or a boundary's rise lies."""
_LOW_END = 0.07
"""A statement is low for this long before its voice ends, which is often sooner than the engine says."""

Target = tuple[float, float]
"""A time in seconds and a height."""
Movement = list[Target]
"""Before and after its targets, it stays level."""


def pitch_targets(
    words: Sequence[Word], syllables: Sequence[Syllable], ending: Ending, hats: HatShape
) -> list[Target]:
    """The times and heights through which the pitch passes, for the syllables between two pauses."""
    start, end = syllables[0].start, max(syllables[-1].end, syllables[0].start + 0.01)
    level = hats.base + (hats.unfinished if words[syllables[-1].word].boundary < Boundary.STRONG else 0.0)
    drop = hats.declination * (end - start) / (end - start + _HALF_DECLINATION)
    movements = [
        [(start, level + drop), (end, level)],
        *_hats(words, syllables, ending, hats, drop),
        *_boundary_tones(words, syllables, ending, hats),
    ]
    times = np.unique(np.clip([time for own in movements for time, _ in own], start, end).round(3))
    heights = np.sum([np.interp(times, own[:, 0], own[:, 1]) for own in map(np.array, movements)], 0)
    return list(zip(times.tolist(), heights.tolist(), strict=True))


def _hats(
    words: Sequence[Word], syllables: Sequence[Syllable], ending: Ending, hats: HatShape, drop: float
) -> Iterator[Movement]:
    accents = [syllable for syllable in syllables if syllable.stressed and words[syllable.word].accent]
    word_ends = {syllable.word: syllable.voice_end for syllable in syllables}
    heights = _heights([words[syllable.word] for syllable in accents], ending, hats, drop)
    hat: Movement = []
    for syllable, height in zip(accents, heights, strict=True):
        is_last = syllable is accents[-1]
        is_final = is_last and ending is Ending.FALL
        # A hat ends within its own word, or it would seem the next one's.
        low_by = min(word_ends[syllable.word], syllables[-1].voice_end - _LOW_END * is_final)
        latest = low_by - _QUICKEST - _TOP
        voiced = min(syllable.voice_end - syllable.vowel, _LONGEST_RHYME)
        peak = syllable.vowel + voiced * (hats.last_peak if is_final else hats.peak)
        peak = min(max(peak, syllable.start), max(latest, syllable.vowel))
        if syllable is accents[0]:
            yield [(peak - hats.rise_time, hats.start_height), (peak, 0.0)]
        hat = hat or [(peak - hats.rise_time, 0.0)]
        hat = [*(target for target in hat if target[0] < peak), (peak, height), (peak + _TOP, height)]
        if is_last and syllable is syllables[-1] and ending in (Ending.QUESTION, Ending.CONTINUATION):
            # No room to fall and rise again: the accent's rise goes on into the boundary's.
            yield [*hat[:-1], (max(syllable.voice_end, peak + _TOP), 0.0)]
        elif is_last or words[syllable.word].accent is not Accent.FLAT_RISE:
            yield [*hat, (max(min(peak + _TOP + hats.fall_time, low_by), peak + _TOP + _QUICKEST), 0.0)]
            hat = []


def _heights(accented: Sequence[Word], ending: Ending, hats: HatShape, drop: float) -> list[float]:
    """`drop` is how far the base line sinks. A strong emphasis must make up for that too."""
    heights = [hats.middle_height] * len(accented)
    if accented:
        heights[-1] = hats.last_height if ending is Ending.FALL else hats.middle_height
        heights[0] = hats.first_height
    if (focus := next((n for n, word in enumerate(accented) if word.delivery.focus), None)) is None:
        return heights
    highest = max(heights) + _FOCUS_ABOVE_REST + drop * bool(focus)
    return [
        highest if word.delivery.focus else height * (_KEPT_AFTER_FOCUS if number > focus else 1)
        for number, (word, height) in enumerate(zip(accented, heights, strict=True))
    ]


def _boundary_tones(
    words: Sequence[Word], syllables: Sequence[Syllable], ending: Ending, hats: HatShape
) -> Iterator[Movement]:
    for last, following in zip(syllables, syllables[1:], strict=False):
        if last.word != following.word and words[last.word].boundary:
            tone = _tone(last, ending_of(words[last.word]) if words[last.word].tone else Ending.HELD, hats)
            yield [*tone, (max(following.vowel, tone[-1][0] + _TOP), 0.0)]
    yield _tone(syllables[-1], ending, hats)


def _tone(last: Syllable, ending: Ending, hats: HatShape) -> Movement:
    end = last.voice_end
    if ending is Ending.HELD:
        return [(last.start - _QUICKEST, 0.0), (last.vowel, hats.held), (end, hats.held)]
    if ending is Ending.FALL:
        return [(end - _LOW_END - _LONGEST_RHYME, 0.0), (end - _LOW_END, hats.final_low)]
    height = {Ending.QUESTION: _QUESTION, Ending.CONTINUATION: hats.continuation}.get(ending, 0.0)
    return [(min(max(last.vowel, end - _LONGEST_RHYME), end - _QUICKEST), 0.0), (end - _TOP / 2, height)]
