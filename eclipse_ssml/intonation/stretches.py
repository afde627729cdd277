"""A sentence as the stretches between its pauses, with the tokens that an engine is to say."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from eclipse_ssml.document import Boundary, Paragraph, Tone, Word, strongest_cut
from eclipse_ssml.errors import EclipseError
from eclipse_ssml.languages import Language, fold
from eclipse_ssml.reading.questions import asks_yes_or_no, tone_at
from eclipse_ssml.reading.spoken import spoken_form

from .contour import Ending
from .phones import Token
from .tones import pause_after, tune_punctuation

LONGEST_BREATH = 500
"""In characters. A neural voice's memory grows with the square of what it says at once."""
LEAD_IN = 0.05
_ENDINGS = {
    None: Ending.NONE,
    Tone.FALL: Ending.FALL,
    Tone.RISE: Ending.CONTINUATION,
    Tone.LEVEL: Ending.HELD,
}

Fits = Callable[[Sequence[Token]], bool]
"""Whether an engine can say these tokens at once."""


@dataclass
class Stretch:
    """The words between two pauses."""

    words: list[Word]
    tokens: list[Token]
    ending: Ending
    pause: float
    ends_sentence: bool


def ending_at(words: Sequence[Word], index: int, language: Language) -> Ending:
    return (
        Ending.QUESTION
        if asks_yes_or_no(words, index, language)
        else _ENDINGS[tone_at(words, index, language)]
    )


def spoken_tokens(words: Sequence[Word], language: Language) -> list[Token]:
    """A sentence's words, with only the punctuation that picks the right tune."""
    tokens = []
    for index, word in enumerate(words):
        text, punctuation = spoken_form(word, language), tune_punctuation(words, index, language)
        parts = text.split()
        light = 0
        while light + 1 < len(parts) and fold(parts[-1 - light]) in language.lists["light_after_numbers"]:
            light += 1
        punctuation = punctuation or ("," if word.delivery.pause else "")
        tokens.append(Token(text, punctuation, word.pronunciation, bool(word.accent), light))
    return tokens


def is_short(tokens: Sequence[Token]) -> bool:
    return sum(len(token.text) for token in tokens) <= LONGEST_BREATH


def stretches(paragraphs: Iterable[Paragraph], language: Language, rate: float = 1.0) -> Iterator[Stretch]:
    for paragraph in paragraphs:
        for sentence in paragraph.sentences:
            yield from sentence_stretches(sentence.words, language, rate, sentence is paragraph.sentences[-1])


def sentence_stretches(
    words: Sequence[Word], language: Language, rate: float, ends_paragraph: bool, fits: Fits = is_short
) -> Iterator[Stretch]:
    tokens = spoken_tokens(words, language)
    for span in (
        part for phrase in _between_pauses(words) for part in in_breaths(words, tokens, phrase, fits)
    ):
        last, ends = words[span[-1]], span.stop == len(words)
        pause = last.delivery.pause
        if pause is None:
            pause = pause_after(last.boundary, rate * last.delivery.rate, ends and ends_paragraph)
        own = slice(span.start, span.stop)
        yield Stretch(list(words[own]), tokens[own], ending_at(words, span[-1], language), pause, ends)


def _between_pauses(words: Sequence[Word]) -> Iterator[range]:
    """A change of voice ends a stretch too."""
    start = 0
    for end, word in enumerate(words, 1):
        if (
            end == len(words)
            or word.boundary >= Boundary.MEDIUM
            or word.delivery.pause
            or (word.delivery.voice, word.delivery.lang)
            != (words[end].delivery.voice, words[end].delivery.lang)
        ):
            yield range(start, end)
            start = end


def in_breaths(words: Sequence[Word], tokens: Sequence[Token], span: range, fits: Fits) -> Iterator[range]:
    """The span, cut at its strongest boundaries if it is too long to hand to an engine at once."""
    if fits(tokens[span.start : span.stop]):
        yield span
    elif len(span) == 1:
        word = words[span.start].text
        raise EclipseError(
            f"the word {word[:30]!r}… is longer than the limit of {LONGEST_BREATH} characters for speech"
        )
    else:
        cut = span.start + strongest_cut(words[span.start : span.stop])
        yield from in_breaths(words, tokens, range(span.start, cut), fits)
        yield from in_breaths(words, tokens, range(cut, span.stop), fits)
