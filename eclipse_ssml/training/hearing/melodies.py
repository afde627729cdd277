"""A real reader's sentence with other accents, in any of the melodies that Dutch and English have for them.

Our voices know only hats. People also fall slowly, step down, fall early, and rise from a low accent.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from eclipse_ssml.document import Tone
from eclipse_ssml.hearing.cues import Utterance
from eclipse_ssml.phonetics.phones import Syllable

_EARLIER = {"pointed": 0.33, "slow fall": 0.25, "high": 0.3, "low rise": 0.1, "low": 0.02}
_LAST = {"pointed": 0.5, "early fall": 0.22, "high": 0.14, "low rise": 0.11, "low": 0.03}
_LENGTHENING, _LOUDER = 0.14, np.array([1.0, 2.5])
"""What an accent adds to its syllable's log length, and to its decibels low and high."""
_DECIBELS_A_SEMITONE = 0.3
_PAUSE = 0.12


def redrawn(
    utterance: Utterance, chances: np.ndarray, random: np.random.Generator
) -> tuple[Utterance, np.ndarray, dict[int, Tone]]:
    """Gives also which words have an accent now, and the tone after each word that ends a phrase.

    `chances` are those of each word's accent and boundary in the real sentence.
    """
    accents = random.random(len(chances)) < 0.07 + 0.48 * chances[:, 0] ** 0.4
    size, targets, endings = random.uniform(3, 10), [], {}
    for phrase in _phrases(utterance.syllables, random.random(len(chances)) < chances[:, 1]):
        stressed = [syllable for syllable in phrase if syllable.stressed]
        if not any(accents[own.word] for own in stressed):
            accents[max(stressed, key=lambda own: chances[own.word, 0]).word] = True
        melody = _Melody(phrase, size * random.uniform(0.8, 1.2), random)
        endings[phrase[-1].word] = melody.draw([own for own in stressed if accents[own.word]])
        targets += melody.targets
    times, heights = np.array(targets).T
    drawn = uniform_filter1d(np.interp(utterance.times, np.maximum.accumulate(times), heights), 5)
    wander = uniform_filter1d(random.normal(0, 2.5, len(drawn)), 25)
    own = utterance.tones - uniform_filter1d(utterance.tones, 11)
    new = replace(utterance, tones=drawn + wander + own - random.uniform(0, 1.5) * utterance.times)
    gained = np.array([own.stressed * (accents[own.word] - chances[own.word, 0]) for own in new.syllables])[
        :, None
    ]
    vowels = np.array([(own.vowel + own.voice_end) / 2 for own in new.syllables])
    higher = (new.tones_at(vowels) - utterance.tones_at(vowels))[:, None]
    new.lengths = new.lengths + _LENGTHENING * gained
    new.levels = new.levels + _LOUDER * gained + _DECIBELS_A_SEMITONE * higher
    return new, accents, endings


def _phrases(syllables: Sequence[Syllable], has_boundary: np.ndarray) -> Iterator[Sequence[Syllable]]:
    start = 0
    for end, (own, following) in enumerate(zip(syllables, syllables[1:], strict=False), 1):
        if own.word != following.word and (has_boundary[own.word] or following.start - own.end > _PAUSE):
            yield syllables[start:end]
            start = end
    yield syllables[start:]


class _Melody:
    """Its targets are times, and semitones above the floor."""

    def __init__(self, phrase: Sequence[Syllable], size: float, random: np.random.Generator) -> None:
        self._last, self._size, self._random, self._between = phrase[-1], size, random, random.uniform
        self._low = size * random.uniform(0, 0.35)
        self.targets = [(phrase[0].start, 0.9 * size if random.random() < 0.1 else self._low)]

    def draw(self, accents: Sequence[Syllable]) -> Tone:
        step = self._random.choice([1, 1, 0.85, 0.7])
        for number, (own, following) in enumerate(zip(accents, [*accents[1:], None], strict=True)):
            kinds = _EARLIER if following else _LAST
            height = max(self._size * max(step**number, 0.55) * self._between(0.85, 1.2), self._low + 2)
            self._accent(self._random.choice(list(kinds), p=list(kinds.values())), own, following, height)
            self._low *= 0.6
        return self._ending()

    def _accent(self, kind: str, own: Syllable, following: Syllable | None, height: float) -> None:
        between, now, voiced = self._between, self.targets[-1][1], min(own.voice_end - own.vowel, 0.18)
        room = following.start if following else self._last.voice_end
        low = self._low * 0.6 if following else 0
        if kind.startswith("low"):
            self.targets += [(own.start - 0.05, max(now, between(1, 2))), (own.vowel + 0.4 * voiced, -0.5)]
            if kind == "low rise":
                self.targets.append((min(room, own.voice_end + between(0.05, 0.2)), height))
        elif kind == "early fall":
            top = max(now, 0.7 * height)
            self.targets += [
                (own.start - 0.2, now),
                (own.vowel - between(-0.03, 0.06), top),
                (own.vowel + voiced, low),
            ]
        else:
            height = max(height, now + 1.5) if kind == "high" else height
            peak = min(
                own.vowel + voiced * (between(0.5, 1.5) if following else between(0.2, 1)), room - 0.06
            )
            self.targets += [(min(own.vowel - between(0, 0.1), peak - 0.1), now), (peak, height)]
            if kind != "high":
                self.targets.append(
                    (room if kind == "slow fall" else min(room, peak + between(0.12, 0.3)), low)
                )

    def _ending(self) -> Tone:
        end, now, lot = self._last.voice_end, self.targets[-1][1], self._random.random()
        if lot < 0.27:
            start = max(self._last.vowel, end - 0.18)
            self.targets = [(min(time, max(start, end - 0.07)), height) for time, height in self.targets]
            self.targets += [(start, now), (end, now + self._between(3, 7))]
            return Tone.RISE
        if now > 1.5:
            self.targets.append((end, now + self._between(-0.7, 0.7)))
            return Tone.LEVEL
        self.targets.append((end, now - self._between(0, 3)))
        return Tone.FALL
