"""Which element goes around which words, and which break after them, in a dialect."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from eclipse_ssml.document import PARAGRAPH_PAUSE, Accent, Boundary, Word, phrases
from eclipse_ssml.intonation.tones import Ending, ending_of
from eclipse_ssml.languages import Language

from .dialects import Dialect, Loss, Markup, Shape

_ACCENT_SHAPES = {Ending.HELD: Shape.HELD_ACCENT, Ending.FALL: Shape.FALLING_ACCENT}
_OTHER_SHAPES = {Ending.HELD: Shape.HELD, Ending.FALL: Shape.FALLING, Ending.QUESTION: Shape.ASKING}
_QUEUE_PLACES, _FREE_QUEUE_PLACES = {"pitch": 2, "range": 2, "rate": 1}, 7


@dataclass(slots=True)
class Span:
    """Some words that share their markup."""

    start: int
    stop: int
    markup: Markup | None


def spans(
    words: Sequence[Word], dialect: Dialect, language: Language, room: float | None = None
) -> list[Span]:
    """Divides a sentence into spans, none of which crosses a pause. `room` is the characters left for their markup."""
    if dialect.contour:
        from .contours import draw_contours

        stretches = list(phrases(words, Boundary.MEDIUM))
        drawn = draw_contours(words, stretches, language, room)
        return [Span(own.start, own.stop, drawn.get(own)) for own in stretches]
    if accent := dialect.only_accent:
        wanted = [accent if word.accent else None for word in words]
    else:
        wanted = list(map(dialect.shapes.get, _shapes(words)))
    if dialect.main_accent or room is not None:
        _single_out_main_accents(words, wanted, dialect, room)
    found, start = [], 0
    for end, word in enumerate(words, 1):
        markup = wanted[end - 1]
        if (
            word.boundary
            or word.pause
            or end == len(words)
            or wanted[end] is not markup
            or (markup and word.accent)
        ):
            found.append(Span(start, end, markup))
            start = end
    if dialect.is_espeak:
        _spare_espeaks_queue(found, words)
    return found


def _spare_espeaks_queue(found: Sequence[Span], words: Sequence[Word]) -> None:
    """Drops the pitch range where the changes between two words would overflow the queue, which skips two seconds."""
    for pair in pairwise(found):
        for span in pair if not words[pair[0].stop - 1].ends_clause else ():
            places = sum(_QUEUE_PLACES[name] for own in pair if own.markup for name in own.markup[1])
            if span.markup and places > _FREE_QUEUE_PLACES:
                name, attributes = span.markup
                span.markup = name, {key: value for key, value in attributes.items() if key != "range"}


def _single_out_main_accents(
    words: Sequence[Word], wanted: list[Markup | None], dialect: Dialect, room: float | None
) -> None:
    """The last accent of each phrase gets its own markup, and comes first where there is no room for all."""
    main, others = [], []
    for phrase in phrases(words):
        accents = [index for index in phrase if words[index].accent]
        main += accents[-1:]
        others += accents[:-1]
    for index in main:
        wanted[index] = dialect.main_accent or wanted[index]
    if room is not None:
        for index in (main[::-1] + others)[max(0, int(room // len("<emphasis></emphasis>"))) :]:
            wanted[index] = None


def _shapes(words: Sequence[Word]) -> Iterator[Shape]:
    high = False
    for word in words:
        if not word.boundary:
            yield Shape.ACCENT if word.accent else Shape.PLATEAU if high else Shape.LOW
        elif word.accent:
            yield _ACCENT_SHAPES.get(ending_of(word), Shape.RISING_ACCENT)
        else:
            yield _OTHER_SHAPES.get(ending_of(word), Shape.RISING)
        if word.accent or word.boundary:
            high = word.accent is Accent.FLAT_RISE and not word.boundary


def has_own_pause(word: Word) -> bool:
    """Whether the word's pause differs from the one that an engine would give its boundary, or a paragraph's end."""
    return word.delivery.pause is not None or word.pause != word.implied[2] or word.pause > PARAGRAPH_PAUSE


def break_attributes(word: Word, dialect: Dialect, rate: float) -> dict[str, str]:
    """The attributes of the <break> after a word. There are none where the dialect has no break for its boundary."""
    boundary, is_own = word.boundary, has_own_pause(word)
    if not dialect.has_break(Boundary.STRONG if is_own else boundary):
        return {}
    seconds = word.pause_at(rate) if is_own else word.pause_at(rate) or dialect.weak_pause / rate
    if dialect.timed_breaks or not boundary:
        return timed(seconds)
    is_timed = is_own or (abs(rate * word.delivery.rate - 1) > 1e-6 and boundary >= Boundary.MEDIUM)
    return {"strength": str(boundary)} | (timed(seconds) if is_timed else {})


def timed(seconds: float) -> dict[str, str]:
    return {"time": f"{seconds * 1000:.0f}ms"}


def said_as_one(words: Sequence[Word]) -> list[range]:
    """Each word, together with the silent words that it speaks for: "€ 45 000"."""
    groups: list[range] = []
    for index, word in enumerate(words):
        before = words[index - 1]
        touches = index and not before.after and not word.before
        follows = (
            word.spoken == ""
            and (before.spoken is not None or before.pronunciation)
            and word.text[0].isalnum()
        )
        is_led = touches and before.spoken == "" and len(groups[-1]) == 1 and word.spoken
        groups.append(range(groups.pop().start if touches and (follows or is_led) else index, index + 1))
    return groups


def as_one_word(words: Sequence[Word]) -> Word:
    if len(words) == 1:
        return words[0]
    speaker, last = next((word for word in words if word.spoken != ""), words[0]), words[-1]
    accent = next((word.accent for word in words if word.accent), None)
    text = " ".join(word.text for word in words)
    ending = {
        name: getattr(last, name) for name in ("after", "boundary", "tone", "pause", "implied", "delivery")
    }
    return replace(speaker, text=text, before=words[0].before, accent=accent, is_plain_number=False, **ending)


def losses(words: Sequence[Word], dialect: Dialect) -> Iterator[Loss]:
    """The kinds of marks that these words have and the dialect cannot carry."""
    checks = {
        Loss.ACCENTS: lambda word: word.accent,
        Loss.FLAT_HATS: lambda word: word.accent is Accent.FLAT_RISE,
        Loss.WEAK: lambda word: word.boundary == Boundary.WEAK,
        Loss.STRENGTHS: lambda word: word.boundary == Boundary.MEDIUM,
        Loss.BOUNDARIES: lambda word: word.boundary and not word.after,
        Loss.PRONUNCIATIONS: lambda word: word.pronunciation,
    }
    return (loss for loss in dialect.loses if any(map(checks[loss], words)))
