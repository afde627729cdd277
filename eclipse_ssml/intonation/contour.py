"""The intonation model, for any engine: from marks and syllable times to pitch targets.

Heights are in semitones above the voice's base pitch, for a voice with the usual range of six.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

from eclipse_ssml.document import Accent, Boundary, Word

USUAL_RANGE = 6.0
LENGTHENING = {Boundary.NONE: 1.0, Boundary.WEAK: 1.45, Boundary.MEDIUM: 1.1, Boundary.STRONG: 1.1}
"""For the rhyme of the last syllable before a boundary."""

_HAT = 6.5
_HELD = 3.0
_CONTINUATION = 3.5
_QUESTION = 7.0
_FINAL = -1.5
_DECLINATION = 1.0  # Semitones a second, and no more than _MOST_DECLINATION between two pauses.
_MOST_DECLINATION = 2.0
_MOVE = 0.11  # How long a rise or a fall takes.

Target = tuple[float, float]
"""A time in seconds and a height."""


@dataclass(slots=True)
class Syllable:
    word: int
    start: float
    vowel: float
    """When its vowel starts."""
    end: float
    stressed: bool
    """Whether it is the syllable that would carry its word's accent."""
    voice_end: float | None = None
    """When its vowel and the sonorants after it end, if that is before `end`."""


def pitch_targets(words: Sequence[Word], syllables: Sequence[Syllable], rises: bool = False) -> list[Target]:
    """For the syllables between two pauses. `rises` if they end a yes/no question."""
    moves: list[Target] = [(syllables[0].start, 0.0)]
    phrase: list[Syllable] = []
    for index, group in groupby(syllables, lambda syllable: syllable.word):
        phrase += group
        if words[index].boundary or phrase[-1] is syllables[-1]:
            last = phrase[-1] is syllables[-1]
            moves += _phrase(words, phrase, words[index].boundary, rises and last)
            phrase = []
    start, length = syllables[0].start, syllables[-1].end - syllables[0].start
    drop = min(_MOST_DECLINATION, _DECLINATION * length)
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


def _phrase(
    words: Sequence[Word], syllables: list[Syllable], boundary: Boundary, rises: bool
) -> Iterator[Target]:
    accents = [number for number, s in enumerate(syllables) if s.stressed and words[s.word].accent]
    last = syllables[-1]
    end = last.voice_end or last.end
    yield syllables[0].start + min(0.03, (syllables[0].vowel - syllables[0].start) / 2), 0.0
    high = False
    settled = syllables[0].start  # When the last movement ended.
    for order, number in enumerate(accents):
        syllable = syllables[number]
        voiced = (syllable.voice_end or syllable.end) - syllable.vowel
        peak = syllable.vowel + min(0.05, 0.35 * voiced)
        leave = syllable.vowel + min(0.11, 0.6 * voiced)
        following = syllables[accents[order + 1]] if order + 1 < len(accents) else None
        if not high:
            yield max(peak - _MOVE, syllable.start - 0.01, settled), 0.0
            yield peak, _HAT
        yield leave, _HAT
        high = following is not None and words[syllable.word].accent is Accent.FLAT_RISE
        if syllable is last and (rises or boundary in (Boundary.WEAK, Boundary.MEDIUM)):
            # No room to fall and rise again: the accent's rise goes on into the boundary's.
            yield end, _HAT + (0 if boundary == Boundary.WEAK else 2)
            return
        if not high:
            # A hat ends with its word at the latest, so that the next word does not seem accented too.
            word_end = max(other.end for other in syllables[number:] if other.word == syllable.word)
            settled = min(leave + _MOVE, word_end, end if syllable is last else word_end)
            if following:
                settled = min(settled, max(leave + 0.02, following.vowel - 0.05))
            held = boundary == Boundary.WEAK and not following and settled > last.start - 0.15
            yield (
                settled,
                _HELD if held else _FINAL if syllable is last and boundary == Boundary.STRONG else 0.0,
            )
    if accents and syllables[accents[-1]] is last:
        return
    if boundary == Boundary.WEAK:
        if settled <= last.start - 0.15:
            yield last.start - 0.05, 0.0
        yield last.vowel, _HELD
        yield last.end, _HELD
    elif rises or boundary == Boundary.MEDIUM:
        yield max(settled, last.vowel, end - 2 * _MOVE), 0.0
        yield end, _QUESTION if rises else _CONTINUATION
    elif boundary == Boundary.STRONG:
        yield max(settled, last.start), 0.0
        yield end, _FINAL
    else:
        yield end, 0.0
