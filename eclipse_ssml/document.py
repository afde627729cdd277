"""The one value that readers make, models fill in, and writers and voices read."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum, StrEnum
from functools import lru_cache
from typing import Generic, TypeVar

Mark = TypeVar("Mark")
JSON_VERSION = 1
_STRONG = re.compile(r"[;!?]|(?<!\.)\.(?!\.)")
_MEDIUM = re.compile(r"[,:)\]}…—–―|•、，]|\.\.|--| -")
_OPENING = re.compile(r"[(\[{—–―]")


class Accent(StrEnum):
    """The pitch movement on a word's stressed syllable. A word without an accent has `None`.

    A pointed hat rises and falls on one syllable. A flat hat rises on one word, stays high, and falls on a later one.
    """

    POINTED = "pointed"
    FLAT_RISE = "flat-rise"
    FLAT_FALL = "flat-fall"


ACCENT_MARKS = {Accent.POINTED: "*", Accent.FLAT_RISE: "*+", Accent.FLAT_FALL: "*-"}


class Boundary(IntEnum):
    """The strength of the juncture after a word. `str()` gives its name in JSON.

    Strengths compare as numbers: `word.boundary >= Boundary.MEDIUM` means that a pause follows.
    """

    NONE = 0
    WEAK = 1
    MEDIUM = 2
    STRONG = 3

    def __str__(self) -> str:
        return self.name.lower()


class ParagraphKind(StrEnum):
    """What a paragraph is on the page: `paragraph.kind == "heading"`."""

    TEXT = "text"
    HEADING = "heading"
    ITEM = "item"
    CELL = "cell"


class Tone(StrEnum):
    """Where the voice goes at a boundary."""

    RISE = "rise"
    FALL = "fall"
    LEVEL = "level"


USUAL_TONES = {
    Boundary.NONE: None,
    Boundary.WEAK: Tone.LEVEL,
    Boundary.MEDIUM: Tone.RISE,
    Boundary.STRONG: Tone.FALL,
}
USUAL_PAUSES = {Boundary.NONE: 0.0, Boundary.WEAK: 0.0, Boundary.MEDIUM: 0.35, Boundary.STRONG: 0.5}
BRIEF_PAUSE = 0.15
"""The seconds at a weak boundary that has a tune of its own, as after a question."""
PARAGRAPH_PAUSE = 0.9
SECTION_PAUSE = 1.8
"""The seconds on each side of a heading, and at a scene break."""


@dataclass(frozen=True, slots=True)
class Delivery:
    """How the author wants a word said, as SSML can ask it. Voices obey it.

    word.delivery = Delivery(rate=0.8, pause=1.5)
    """

    rate: float = 1.0
    pitch: float = 0.0
    """In semitones."""
    volume: float = 0.0
    """In decibels."""
    focus: bool = False
    """A strong emphasis: the sentence's highest peak."""
    pause: float | None = None
    """Seconds of silence after the word, in place of its boundary's."""
    pause_before: float = 0.0
    """For a break that no word comes before."""
    marks: tuple[str, ...] = ()
    """The names of the <mark> elements just before the word."""
    marks_after: tuple[str, ...] = ()
    voice: str | None = None
    lang: str | None = None


USUAL_DELIVERY = Delivery()
DELIVERY_LIMITS = {
    "rate": (0.25, 4),
    "pitch": (-12, 12),
    "volume": (-96, 18),
    "pause": (0, 60),
    "pause_before": (0, 60),
}


@dataclass(frozen=True, slots=True)
class Constraint(Generic[Mark]):
    """A mark that the author, the lexicon or the spelling has settled, whatever a model says.

    word.accent_constraint = Constraint(True, "the editor wants it")
    frontend.mark(document.paragraphs)
    """

    value: Mark
    reason: str
    """What `explain` gives as the reason."""


@dataclass(slots=True)
class Word:
    """What is spoken as one word, with the punctuation around it and its marks.

    In `"Nee," zei ze`, the first word has the `text` Nee, with a quote `before` it, and a comma and a quote `after` it.
    Change `accent` or `boundary` to correct a word; writers and voices follow.
    """

    text: str
    start: int = 0
    """Where the word starts and ends in the decoded input, in code points."""
    end: int = 0
    before: str = ""
    after: str = ""
    accent: Accent | None = None
    boundary: Boundary = Boundary.NONE
    prominence: float | None = None
    """From 0 to 1. Only learned models give it."""
    why: tuple[str, ...] = ()
    """With `explain`: the reasons for the accent and the boundary."""
    attachment: str | None = None
    """With `explain`: whether a preposition belongs to the noun or the verb before it."""
    preceded_by: str | None = None
    """With `explain`: whether a clause-final verb follows an argument or a condition."""
    spoken: str | None = None
    """The words to say, if they are not the written ones."""
    pronunciation: str | None = None
    """In IPA, if the engine is not to choose it."""
    accent_probability: float | None = None
    """`best` and `fast` give both probabilities with `explain`."""
    boundary_probability: float | None = None
    tone: Tone | None = None
    """Where the voice goes at its boundary."""
    delivery: Delivery = USUAL_DELIVERY
    accent_constraint: Constraint[bool] | None = field(default=None, repr=False, compare=False)
    boundary_constraint: Constraint[Boundary] | None = field(default=None, repr=False, compare=False)
    pause: float = 0.0
    """The seconds of silence after it, at the normal rate."""
    quoted: bool = False
    """Whether it is direct speech."""
    sense: str | None = None
    """Which reading a homograph has, such as "past" for "read". A `pronunciation` wins over it."""
    phonemes: str | None = field(default=None, compare=False)
    """With `phonemes`: its sounds in IPA, as our voices get them. To change them, set `pronunciation`."""
    time: tuple[float, float] | None = field(default=None, compare=False)
    """When it starts and ends in a recording, in seconds."""
    light_words: int = field(default=0, repr=False, compare=False)
    """How many words at the end of `spoken` do not take its accent, as in "five thousand euros"."""
    is_plain_number: bool = field(default=False, repr=False, compare=False)
    """Whether any engine would read its digits as `spoken` has them."""
    sign: str = field(default="", repr=False, compare=False)
    """The end of `after` that the next word speaks for, as in "2 * 3". An engine must not name it again."""
    implied: tuple[Boundary, Tone | None, float] = field(
        default=(Boundary.NONE, None, 0.0), repr=False, compare=False
    )
    """The boundary, tone and pause that the front end last set. A tone or pause that differs is the user's."""

    @property
    def written(self) -> str:
        """The word with its punctuation."""
        return self.before + self.text + self.after

    @property
    def said(self) -> str:
        """What an engine gets. It would pause at the full stop of an initial, or the hyphen of half a compound."""
        said = self.text if self.spoken is None else self.spoken
        return said.rstrip(".-") or said

    @property
    def ends_clause(self) -> bool:
        """Whether the voice finishes a tune here, and stops."""
        return bool(self.boundary >= Boundary.MEDIUM or self.pause or self.delivery.pause)

    def pause_at(self, rate: float) -> float:
        """The seconds of silence after it at this speech rate. An author's own break keeps its length."""
        delivery = self.delivery
        return self.pause / (rate * delivery.rate) if delivery.pause is None else delivery.pause

    def imply(self, tone: Tone | None, pause: float) -> None:
        """Gives it the tone and the pause that go with its boundary, unless the user has set others."""
        _, earlier_tone, earlier_pause = self.implied
        self.implied = self.boundary, tone, pause
        if self.tone in (None, earlier_tone) or not self.boundary:
            self.tone = tone
        if self.pause == earlier_pause:
            self.pause = pause

    def constrain_accent(self, accented: bool, reason: str) -> None:
        """Settle whether the word has an accent, unless that is settled already."""
        self.accent_constraint = self.accent_constraint or Constraint(accented, reason)

    def constrain_boundary(self, boundary: Boundary, reason: str) -> None:
        """Settle the boundary after the word, unless that is settled already."""
        self.boundary_constraint = self.boundary_constraint or Constraint(boundary, reason)

    def clear_marks(self) -> None:
        """Forget what a model has decided. The text and the constraints stay."""
        self.accent, self.boundary, self.prominence = None, Boundary.NONE, None
        self.why, self.attachment, self.preceded_by = (), None, None
        self.accent_probability = self.boundary_probability = None


@dataclass(slots=True)
class Sentence:
    """The words that a model phrases together, and that a voice speaks as one chunk."""

    words: list[Word]
    after_blank_line: bool = field(default=False, repr=False, compare=False)
    """Whether a blank line comes before it. Only `Frontend.sentences`, which gives no paragraphs, sets this."""
    after_scene_break: bool = field(default=False, repr=False)
    pause_before: float = field(default=0.0, repr=False, compare=False)
    """Extra silence before it, in arriving text, if the pause before has proved too short."""

    @property
    def text(self) -> str:
        return " ".join(word.written for word in self.words)


@dataclass(slots=True)
class Paragraph:
    """A paragraph, heading, list item or table cell. `Frontend.stream` gives one at a time."""

    sentences: list[Sentence]
    comments: tuple[str, ...] = ()
    """The comment lines before it in marked text."""
    kind: ParagraphKind = ParagraphKind.TEXT
    section: str | None = None
    """The title of the section that starts here, if one does."""
    starts_text: bool = False
    """Whether a new text starts here, in which no word is given yet."""
    speaker: str | None = None
    """Who read it, in a corpus of speech."""
    is_paratext: bool = field(default=False, compare=False)
    """Whether the section that starts here says that it is no part of the work: an imprint, contents or the like."""
    ends_scene: bool = field(default=False, repr=False, compare=False)
    """Whether a scene break was seen after it, before the next paragraph had arrived."""
    speech_is_given: bool = field(default=False, repr=False, compare=False)
    """Whether the input has said which of its words are `quoted`."""
    may_go_on: bool = field(default=False, repr=False, compare=False)
    """Whether it is only the part of a paragraph that has arrived so far."""
    level: int = field(default=0, repr=False, compare=False)
    """How deep its heading lies, from 1, or its line in an EPUB's contents. It is 0 if the input does not say."""

    @property
    def words(self) -> list[Word]:
        return [word for sentence in self.sentences for word in sentence.words]


@dataclass(slots=True)
class Section:
    """A chapter, or the like. The paragraphs before the first one form a section with an empty title."""

    title: str
    paragraphs: list[Paragraph]


@dataclass(slots=True)
class Document:
    """A whole text with its marks, as `analyse` gives it.

    for section in document.sections:
        print(section.title, sum(len(paragraph.words) for paragraph in section.paragraphs))
    """

    language: str
    paragraphs: list[Paragraph]
    title: str | None = None
    author: str | None = None

    @property
    def sections(self) -> list[Section]:
        sections: list[Section] = []
        for paragraph in self.paragraphs:
            if paragraph.section is not None or not sections:
                sections.append(Section(paragraph.section or "", []))
            sections[-1].paragraphs.append(paragraph)
        return sections

    @property
    def sentences(self) -> list[Sentence]:
        return [sentence for paragraph in self.paragraphs for sentence in paragraph.sentences]

    @property
    def words(self) -> list[Word]:
        return [word for paragraph in self.paragraphs for word in paragraph.words]


def follow_corrections(words: Sequence[Word]) -> None:
    """A boundary that was set after the front end had finished gets its usual tone and pause."""
    for word in words:
        if word.boundary is not word.implied[0]:
            word.boundary = Boundary(word.boundary)
            asks = (word.implied[1] or Tone.RISE) if word.boundary and "?" in word.after else None
            word.imply(
                asks or USUAL_TONES[word.boundary], USUAL_PAUSES[word.boundary] or BRIEF_PAUSE * bool(asks)
            )


def unmarked(paragraph: Paragraph) -> Paragraph:
    """A copy with only the text."""
    sentences = [
        replace(sentence, words=[Word(w.text, w.start, w.end, w.before, w.after) for w in sentence.words])
        for sentence in paragraph.sentences
    ]
    return replace(paragraph, sentences=sentences)


def strongest_cut(words: Sequence[Word]) -> int:
    """Where to cut two or more words in two: at the strongest boundary, and of those the nearest to the middle."""
    return max(range(1, len(words)), key=lambda cut: (words[cut - 1].boundary, -abs(2 * cut - len(words))))


def phrases(words: Sequence[Word], at_least: Boundary = Boundary.WEAK) -> Iterator[range]:
    """The stretches of words between boundaries of at least this strength."""
    start = 0
    for end, word in enumerate(words, 1):
        if word.boundary >= at_least or end == len(words):
            yield range(start, end)
            start = end


def punctuation_boundary(words: Sequence[Word], index: int) -> Boundary:
    """Strong at a sentence's end or a semicolon; medium at a comma, colon, dash or bracket."""
    if index + 1 == len(words):
        return Boundary.STRONG
    after, before = words[index].after, words[index + 1].before
    return _boundary_at(after, before) if after or before else Boundary.NONE


@lru_cache(maxsize=1024)
def _boundary_at(after: str, before: str) -> Boundary:
    if _STRONG.search(after):
        return Boundary.STRONG if ";" in after else Boundary.MEDIUM
    return Boundary.MEDIUM if _MEDIUM.search(after) or _OPENING.search(before) else Boundary.NONE
