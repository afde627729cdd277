"""The one value that readers make, models fill in, and writers and voices read."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum, StrEnum
from typing import Generic, TypeVar

Mark = TypeVar("Mark")


class Accent(StrEnum):
    """The pitch movement on a word's stressed syllable. A word without an accent has `None`.

    A pointed hat rises and falls on one syllable. A flat hat rises on one word, stays high, and falls on a later one.
    """

    POINTED = "pointed"
    FLAT_RISE = "flat-rise"
    FLAT_FALL = "flat-fall"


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
    """The names of the <mark> elements just before the word, and next of those just after it."""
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
    """The reasons for the accent and the boundary. This and the next two come with `explain`."""
    attachment: str | None = None
    preceded_by: str | None = None
    spoken: str | None = None
    """The words to say, if they are not the written ones."""
    pronunciation: str | None = None
    """In IPA, if the engine is not to choose it."""
    accent_probability: float | None = None
    """How likely the model finds an accent, and next a boundary. `best` and `fast` give them with `explain`."""
    boundary_probability: float | None = None
    tone: Tone | None = None
    """The tone at its boundary, if not the one that the text implies."""
    delivery: Delivery = USUAL_DELIVERY
    accent_constraint: Constraint[bool] | None = field(default=None, repr=False, compare=False)
    boundary_constraint: Constraint[Boundary] | None = field(default=None, repr=False, compare=False)

    @property
    def written(self) -> str:
        """The word with its punctuation."""
        return self.before + self.text + self.after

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
    """From `Frontend.sentences`, which has no paragraphs to show that."""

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


def unmarked(paragraph: Paragraph) -> Paragraph:
    """A copy with only the text."""
    sentences = [
        Sentence([Word(word.text, word.start, word.end, word.before, word.after) for word in sentence.words])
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
