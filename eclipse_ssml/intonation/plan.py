"""The intonation model applied to an engine's phones: how long each is to be, and the pitch in hertz."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from eclipse_ssml.document import Boundary, Word
from eclipse_ssml.phonetics.phones import Phone, syllabify

from .contour import USUAL_RANGE, pitch_targets
from .hat_shape import HatShape, fitted_shape
from .stretches import Stretch

_SHORTEST_ACCENT = 0.11
"""Seconds of voice that a hat needs. An engine hurries over a word that it does not expect to be accented."""
_SHORTEST_LAST_ACCENT = 0.19
"""The syllable before a pause must hold the boundary's tone too."""
_FOCUS_LENGTHENING = 1.3


@dataclass
class Plan:
    phones: list[Phone]
    """From time zero, without gaps."""
    targets: list[tuple[float, float]]

    @property
    def length(self) -> float:
        return self.phones[-1].end if self.phones else 0.0


@dataclass
class Length:
    """How much longer a phone is to be than the engine would make it, and how long at least."""

    factor: float = 1.0
    least: float = 0.0


def lengths(words: Sequence[Word], phones: Sequence[Phone], hats: HatShape) -> list[Length]:
    """The phones need no times. An engine lengthens a word before a pause itself, so only other boundaries count."""
    words = with_audible_boundaries(words, phones)
    syllables = syllabify(phones, words)
    wanted = []
    for (syllable, own), following in zip(syllables, [*syllables[1:], None], strict=True):
        word = words[syllable.word]
        is_last = following is None or following[0].word != syllable.word
        is_held = is_last and word.boundary == Boundary.WEAK and not word.ends_clause
        factor = (_FOCUS_LENGTHENING if word.delivery.focus else 1) / word.delivery.rate
        shortest = _SHORTEST_LAST_ACCENT if is_last and word.ends_clause else _SHORTEST_ACCENT
        nucleus = next((number for number, phone in enumerate(own) if phone.vowel), 0)
        rhyme = [phone for phone in own[nucleus:] if phone.sonorant]
        for phone in own:
            wanted.append(Length(factor))
            if any(phone is other for other in rhyme):
                wanted[-1].factor *= hats.weak_lengthening if is_held else 1
                if word.accent and syllable.stressed:
                    wanted[-1].least = shortest / len(rhyme) / word.delivery.rate
    return wanted


def retimed(stretch: Stretch, phones: Sequence[Phone], hats: HatShape, rate: float = 1.0) -> list[Phone]:
    """For an engine that does not take lengths: its phones as they are to be, from time zero."""
    timed, clock = [], 0.0
    for phone, length in zip(phones, lengths(stretch.words, phones, hats), strict=True):
        own = phone.end - phone.start
        timed.append(
            phone.between(clock, clock + max(own * length.factor, min(2 * own, length.least / rate)))
        )
        clock = timed[-1].end
    return timed


def drawn_pitch(
    stretch: Stretch, phones: Sequence[Phone], pitch: float, pitch_range: float, hats: HatShape
) -> list[tuple[float, float]]:
    """The drawn contour of a stretch, as pairs of a time and a pitch in hertz."""
    syllables = [syllable for syllable, _ in syllabify(phones, stretch.words)]
    targets = pitch_targets(with_audible_boundaries(stretch.words, phones), syllables, stretch.ending, hats)
    return [(time, pitch * 2 ** (height * pitch_range / USUAL_RANGE / 12)) for time, height in targets]


def make_plan(
    stretch: Stretch,
    phones: Sequence[Phone],
    pitch: float,
    pitch_range: float = USUAL_RANGE,
    language: str = "",
) -> Plan:
    hats = fitted_shape(language)
    timed = retimed(stretch, phones, hats)
    return Plan(timed, drawn_pitch(stretch, timed, pitch, pitch_range, hats) if timed else [])


def with_audible_boundaries(words: Sequence[Word], phones: Sequence[Phone]) -> list[Word]:
    """A silent word hands its boundary to the word before it."""
    moved, heard = list(words), {phone.word for phone in phones}
    for index in range(len(words) - 1, 0, -1):
        if index not in heard and moved[index].boundary > moved[index - 1].boundary:
            moved[index - 1] = replace(moved[index - 1], boundary=moved[index].boundary)
    return moved
