"""Which element goes around which words, and which break after them, in a dialect."""

from collections.abc import Iterator, Sequence

from eclipse_ssml.document import Accent, Boundary, Word
from eclipse_ssml.intonation.contour import Ending, Syllable, pitch_targets
from eclipse_ssml.intonation.stretches import ending_at
from eclipse_ssml.intonation.tones import pause_after
from eclipse_ssml.languages import Language, count_syllables

from .dialects import Dialect, Markup, Tone

_SYLLABLE = 0.2


def spans(
    words: Sequence[Word], dialect: Dialect, language: Language
) -> Iterator[tuple[range, Markup | None]]:
    """Runs of words that share their markup. None of them crosses a boundary."""
    wanted = [None] * len(words) if dialect.contour else list(map(dialect.tones.get, _tones(words, language)))
    start = 0
    for end, word in enumerate(words, 1):
        markup = wanted[end - 1]
        if word.boundary or end == len(words) or wanted[end] is not markup or (markup and word.accent):
            yield (
                range(start, end),
                _contour(words[start:end], ending_at(words, end - 1, language))
                if dialect.contour
                else markup,
            )
            start = end


def break_attributes(boundary: Boundary, dialect: Dialect, rate: float) -> dict[str, str]:
    """Empty where the dialect has no break for this boundary."""
    seconds = dialect.weak_pause / rate if boundary == Boundary.WEAK else pause_after(boundary, rate)
    if dialect.timed_breaks:
        return timed(seconds) if seconds else {}
    attributes = {"strength": str(boundary)} if boundary else {}
    return attributes | (timed(seconds) if rate != 1 and boundary >= Boundary.MEDIUM else {})


def timed(seconds: float) -> dict[str, str]:
    return {"time": f"{seconds * 1000:.0f}ms"}


def _tones(words: Sequence[Word], language: Language) -> Iterator[Tone]:
    high = False
    for index, word in enumerate(words):
        if not word.boundary:
            yield Tone.ACCENT if word.accent else Tone.PLATEAU if high else Tone.LOW
        elif word.boundary == Boundary.WEAK:
            yield Tone.HELD_ACCENT if word.accent else Tone.HELD
        elif (ending := ending_at(words, index, language)) is Ending.QUESTION:
            yield Tone.RISING_ACCENT if word.accent else Tone.ASKING
        elif ending is not Ending.FALL:
            yield Tone.RISING_ACCENT if word.accent else Tone.RISING
        else:
            yield Tone.FALLING_ACCENT if word.accent else Tone.FALLING
        if word.accent or word.boundary:
            high = word.accent is Accent.FLAT_RISE and not word.boundary


def _contour(phrase: Sequence[Word], ending: Ending) -> Markup | None:
    """The intonation model's targets, on syllables of equal length with the stress on a word's first."""
    if not any(word.accent for word in phrase):
        return None
    syllables: list[Syllable] = []
    for index, word in enumerate(phrase):
        for number in range(min(count_syllables(word.text), 8)):
            start = len(syllables) * _SYLLABLE
            syllables.append(
                Syllable(index, start, start + 0.06, start + _SYLLABLE, number == 0, start + _SYLLABLE)
            )
    targets = pitch_targets(phrase, syllables, ending)
    points = {round(100 * time / syllables[-1].end): height for time, height in targets}
    return "prosody", {"contour": " ".join(f"({at}%,{height - 2:+.1f}st)" for at, height in points.items())}
