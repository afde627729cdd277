"""What every model is given, and what a model can do."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from eclipse_ssml.document import Paragraph, Sentence, Word
from eclipse_ssml.languages import Language, fold
from eclipse_ssml.text.direct_speech import DirectSpeech
from eclipse_ssml.text.pauses import Pauses

from .givenness import Discourse, Mention

if TYPE_CHECKING:
    import numpy as np

    from eclipse_ssml.analysis.decisions import Parsed
    from eclipse_ssml.resources import CachedFolder

ACCENT, BOUNDARY, MEDIUM, STRONG = range(4)
"""The questions about a word: an accent; a boundary; if so, at least a medium one; if so, a strong one."""


@dataclass(frozen=True)
class Style:
    rate: float = 1.0
    accent_density: float = 1.0
    break_density: float = 1.0
    explain: bool = False

    @property
    def phrase_scale(self) -> float:
        """How much longer than usual a phrase may be."""
        return self.rate / self.break_density


@dataclass
class Context:
    """What one encoder remembers of the text so far."""

    position: int | None = None
    """That of the next word piece, or None at the start of a text."""
    layers: "list[np.ndarray]" = field(default_factory=list)
    """Each layer's keys and values for the last pieces."""


@dataclass
class Memory:
    """What the passages of one input share, for whatever must remember the text before."""

    discourse: Discourse
    pauses: Pauses = field(default_factory=Pauses)
    direct_speech: DirectSpeech = field(default_factory=DirectSpeech)
    phraser: Context = field(default_factory=Context)
    accenter: Context = field(default_factory=Context)


@dataclass
class Passage:
    """Some paragraphs on their way through the front end's stages, with what each stage has found."""

    paragraphs: list[Paragraph]
    language: Language
    style: Style
    memory: Memory
    following: Paragraph | None = None
    """The paragraph after these, if that is known yet."""
    mentions: list[list[Mention]] = field(default_factory=list)
    parsed: "list[Parsed]" = field(default_factory=list)
    """Empty, unless a model needs the parser."""
    boundary_odds: "np.ndarray" = field(init=False, repr=False, compare=False)
    """The log odds of the model that phrases, if that is a `ScoringModel`."""
    accent_odds: "np.ndarray" = field(init=False, repr=False, compare=False)
    """The log odds of the model that accents, if that is a `ScoringModel`."""
    states: "dict[str, np.ndarray]" = field(default_factory=dict, repr=False, compare=False)
    """The words' states, under the digest of each encoder that has read them."""

    @cached_property
    def sentences(self) -> list[Sentence]:
        return [sentence for paragraph in self.paragraphs for sentence in paragraph.sentences]

    @cached_property
    def words(self) -> list[Word]:
        return [word for sentence in self.sentences for word in sentence.words]

    @cached_property
    def forms(self) -> list[str]:
        return [fold(word.text) for word in self.words]


class Model:
    """`phrase` and `accent` stand alone, so that one model can phrase and another accent."""

    needs_parser = False
    explains_with_parser = False
    """Whether `explain` runs the parser for `attachment` and `preceded_by`, though the marks do not need it."""

    def downloads(self) -> "Sequence[CachedFolder]":
        """What it keeps in the cache, besides the parser."""
        return []

    def prepare(self) -> None:
        """Fetch and load whatever it needs besides the parser."""

    def phrase(self, passage: Passage) -> None:
        """Set every word's boundary."""
        raise NotImplementedError

    def accent(self, passage: Passage) -> None:
        """Set every word's accent to pointed or to none. The boundaries are known."""
        raise NotImplementedError


class ScoringModel(Model):
    """A model that first gives each word its log odds, and then chooses the marks from those."""

    def odds(self, passage: Passage, context: Context) -> "np.ndarray":
        """A row for each word, with a column for each question."""
        raise NotImplementedError
