"""A parsed sentence: one token for each word, with Universal Dependencies relations."""

from dataclasses import dataclass, field

import numpy as np

from eclipse_ssml.document import Word
from eclipse_ssml.languages import Language

NOUNS = ("NOUN", "PROPN")
VERBS = ("VERB", "AUX")
CLAUSES = ("advcl", "ccomp", "csubj", "acl", "acl:relcl", "parataxis")


@dataclass(frozen=True, slots=True)
class Traits:
    """What a word's fine tag shows, as the language's `[tags]` explain it."""

    nominalised: bool
    attributive: bool
    particle: bool
    participle: bool


@dataclass(slots=True, eq=False)
class Token:
    index: int
    word: Word
    form: str
    lemma: str
    pos: str
    tag: str
    traits: Traits
    rel: str
    finite: bool
    row: int
    """Its row in the tree's `vectors`, or -1."""
    head: "Token | None" = None
    children: "list[Token]" = field(default_factory=list)
    first: int = 0
    """The first and the last word of the constituent that it heads."""
    last: int = 0
    verb_attachment: float | None = None
    """On a preposition after a noun: the chance that its phrase belongs to the verb."""
    condition: float | None = None
    """On a clause-final verb: the chance that what precedes it is a condition."""

    def child(self, *relations: str) -> "Token | None":
        return next((child for child in self.children if child.rel in relations), None)

    @property
    def is_nominal(self) -> bool:
        return self.pos in ("NOUN", "PROPN", "NUM", "SYM", "X") or self.traits.nominalised

    @property
    def is_particle(self) -> bool:
        """The separated half of a verb, or a postposition."""
        return self.rel == "compound:prt" or self.traits.particle

    @property
    def is_attributive(self) -> bool:
        """Whether it stands before a noun that it belongs to, by its tag or else by the parse."""
        if self.traits.attributive:
            return True
        modifies = self.rel in ("amod", "nummod", "det", "nmod:poss", "compound")
        return modifies and self.head is not None and self.head.index > self.index

    @property
    def is_verb(self) -> bool:
        return self.pos in VERBS and not self.is_attributive and not self.traits.nominalised

    @property
    def coarse_tag(self) -> str:
        """The universal tag, with the form of a verb."""
        if self.pos not in VERBS:
            return self.pos
        if self.is_attributive:
            return "ADJ"
        return self.pos + ("-Fin" if self.finite else "-Part" if self.traits.participle else "-Inf")

    @property
    def heads_finite_clause(self) -> bool:
        return self.finite or any(c.finite and c.rel.startswith(("aux", "cop")) for c in self.children)


@dataclass(slots=True, eq=False)
class Tree:
    tokens: list[Token]
    language: Language
    vectors: np.ndarray
    """The pipeline's whole table of word vectors."""

    def link(self, heads: list[int]) -> None:
        """Set each token's head, -1 for none, and work out the constituents."""
        for token, head in zip(self.tokens, heads, strict=True):
            token.first = token.last = token.index
            if head >= 0 and not _is_under(self.tokens[head], token):
                token.head = self.tokens[head]
                token.head.children.append(token)
        order = [token for token in self.tokens if token.head is None]
        for token in order:
            order += token.children
        for token in reversed(order):
            if token.head:
                token.head.first = min(token.head.first, token.first)
                token.head.last = max(token.head.last, token.last)

    def starting_at(self, index: int) -> Token:
        """The head of the largest constituent that starts with this word."""
        token = self.tokens[index]
        while token.head and token.head.first == index:
            token = token.head
        return token

    def ending_at(self, index: int) -> Token:
        token = self.tokens[index]
        while token.head and token.head.last == index:
            token = token.head
        return token

    def before(self, token: Token) -> Token | None:
        """The word before, unless punctuation parts the two."""
        previous = self.tokens[token.index - 1] if token.index else None
        return previous if previous and not previous.word.after.strip("\"'”’»") else None

    def after(self, token: Token) -> Token | None:
        following = self.tokens[token.index + 1] if token.index + 1 < len(self.tokens) else None
        return following if following and self.before(following) else None

    def chunk_start(self, head: Token) -> Token:
        """The first word of a noun phrase without its preposition, by tags, which err less than parses."""
        start = head
        while (previous := self.before(start)) and start.pos not in ("DET", "PRON"):
            goes_on = previous.is_attributive or previous.pos in ("DET", "NUM")
            goes_on = goes_on or (previous.pos in NOUNS and start.rel in ("flat", "appos", "fixed"))
            if not (
                goes_on or (previous.pos in ("ADV", "ADJ") and previous.head is start and start is not head)
            ):
                break
            start = previous
        return start

    def preposition_of(self, head: Token) -> Token | None:
        previous = self.before(self.chunk_start(head))
        return previous if previous and previous.pos == "ADP" and not previous.is_particle else None

    def is_in(self, token: Token | None, words: str) -> bool:
        """Whether the token is in one of the language's word lists."""
        return token is not None and token.form in self.language.lists[words]


def _is_under(token: Token | None, other: Token) -> bool:
    """Joining the halves of a contraction can close a circle of heads, and a tree must have none."""
    while token is not None and token is not other:
        token = token.head
    return token is other
