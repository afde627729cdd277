"""The intonation model applied to an engine's phones: how long each is to be, and the pitch in hertz."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from eclipse_ssml.document import Boundary, Paragraph, Word, phrases, strongest_cut
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.languages import Language
from eclipse_ssml.reading.spoken import spoken_form

from .contour import LENGTHENING, USUAL_RANGE, pitch_targets
from .phones import Phone, Token, syllabify
from .tones import asks_yes_or_no, pause_after, tune_punctuation

LONGEST_BREATH = 500
"""In characters. A neural voice's memory grows with the square of what it says at once."""
LEAD_IN = 0.05
_SHORTEST_ACCENT = 0.11
"""Seconds of voice that a hat needs. An engine hurries over a word that it does not expect to be accented."""


@dataclass
class Stretch:
    """The words between two pauses."""

    words: list[Word]
    tokens: list[Token]
    rises: bool
    pause: float
    ends_sentence: bool


@dataclass
class Plan:
    phones: list[Phone]
    """From time zero, without gaps."""
    targets: list[tuple[float, float]]

    @property
    def length(self) -> float:
        return self.phones[-1].end if self.phones else 0.0


def spoken_tokens(words: Sequence[Word], language: Language) -> list[Token]:
    """Our words, with only the punctuation that picks the right tune."""
    return [
        Token(spoken_form(word, language), tune_punctuation(word, words, language), word.pronunciation)
        for word in words
    ]


def stretches(paragraphs: Iterable[Paragraph], language: Language, rate: float = 1.0) -> Iterator[Stretch]:
    for paragraph in paragraphs:
        for sentence in paragraph.sentences:
            words, tokens = sentence.words, spoken_tokens(sentence.words, language)
            paused = phrases(words, Boundary.MEDIUM)
            for span in (part for phrase in paused for part in in_breaths(words, phrase)):
                last, ends = words[span[-1]], span.stop == len(words)
                pause = pause_after(last.boundary, rate, ends and sentence is paragraph.sentences[-1])
                rises = asks_yes_or_no(last, words, language)
                yield Stretch(
                    words[span.start : span.stop], tokens[span.start : span.stop], rises, pause, ends
                )


def in_breaths(words: Sequence[Word], span: range) -> Iterator[range]:
    """The span, cut at its strongest boundaries if it is too long to hand to an engine at once."""
    if sum(len(words[index].text) for index in span) <= LONGEST_BREATH:
        yield span
    elif len(span) == 1:
        word = words[span.start].text
        raise EclipseError(
            f"the word {word[:30]!r}… is longer than the limit of {LONGEST_BREATH} characters for speech"
        )
    else:
        cut = span.start + strongest_cut(words[span.start : span.stop])
        yield from in_breaths(words, range(span.start, cut))
        yield from in_breaths(words, range(cut, span.stop))


def make_plan(
    stretch: Stretch, phones: Sequence[Phone], pitch: float, pitch_range: float = USUAL_RANGE
) -> Plan:
    if not phones:
        return Plan([], [])
    timed = [replace(phone) for phone in phones]
    words = _with_audible_boundaries(stretch.words, {phone.word for phone in phones})
    syllables = syllabify(timed, stretch.tokens)
    lengths = []
    for (syllable, own), following in zip(syllables, [*syllables[1:], None], strict=True):
        word = words[syllable.word]
        is_last = following is None or following[0].word != syllable.word
        rhyme = LENGTHENING[word.boundary] if is_last else 1.0
        voiced = max((syllable.voice_end or syllable.end) - syllable.vowel, 0.01)
        nucleus = (
            max(rhyme, min(2.0, _SHORTEST_ACCENT / voiced)) if word.accent and syllable.stressed else rhyme
        )
        for phone in own:
            lengths.append(
                (phone.end - phone.start)
                * (nucleus if phone.sonorant and phone.start >= syllable.vowel else 1)
            )
    clock = 0.0
    for phone, length in zip(timed, lengths, strict=True):
        phone.start, phone.end = clock, clock + length
        clock = phone.end
    targets = pitch_targets(
        words, [syllable for syllable, _ in syllabify(timed, stretch.tokens)], stretch.rises
    )
    return Plan(
        timed, [(time, pitch * 2 ** (height * pitch_range / USUAL_RANGE / 12)) for time, height in targets]
    )


def _with_audible_boundaries(words: Sequence[Word], heard: set[int]) -> list[Word]:
    """A silent word hands its boundary to the word before it."""
    moved = list(words)
    for index in range(len(words) - 1, 0, -1):
        if index not in heard and moved[index].boundary > moved[index - 1].boundary:
            moved[index - 1] = replace(moved[index - 1], boundary=moved[index].boundary)
    return moved
