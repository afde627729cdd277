"""Accents by nearest neighbours (Marsi and others, 2003). The phrasing is ECLIPSE's."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from eclipse_ssml.analysis.tree import Token, Tree
from eclipse_ssml.document import Accent
from eclipse_ssml.models.base import Passage
from eclipse_ssml.models.rules.eclipse import Eclipse

from .columns import Codebook, Places, Table
from .neighbours import Neighbours
from .surface_features import punctuation_mark

_RAREST = 20
_DOCUMENT_WORDS = 300
# A file of version 1 does not name its numeric features.
_NUMBERS_OF_VERSION_1 = [
    f"{name}{offset:+}" for name in ("information", "tf_idf", "distance") for offset in (-1, 0, 1)
]


def marsi_table(passage: Passage) -> Table:
    """Information content and TF-IDF come from word frequencies, and the term count from the text so far."""
    vocabulary = passage.language.vocabulary
    tokens = [token for parsed in passage.parsed for token in parsed.tree.tokens]
    symbols: dict[str, Sequence[Any]] = {
        "word": [token.form for token in tokens],
        "lemma": [token.lemma for token in tokens],
        "tag": [token.tag for token in tokens],
        "chunk": [_chunk(parsed.tree, token) for parsed in passage.parsed for token in parsed.tree.tokens],
        "punctuation": [punctuation_mark(token.word.after) for token in tokens],
    }
    chance = np.array([10 ** (vocabulary.get(token.form, (_RAREST, ""))[0] / 10 - 9) for token in tokens])
    distance, count = np.array([mention for sentence in passage.mentions for mention in sentence]).T
    measures = {
        "information": -np.log2(chance),
        "tf_idf": np.minimum(count + 1, 10) * -np.log(1 - np.exp(-_DOCUMENT_WORDS * chance)),
        "distance": np.log(distance),
    }
    lengths = np.array([len(sentence.words) for sentence in passage.sentences])
    places = Places(lengths)
    numbers = {
        f"{name}{offset:+}": places.shifted(values, offset).astype(np.float16)
        for name, values in measures.items()
        for offset in (-1, 0, 1)
    }
    return Table(lengths, symbols, numbers)


def _chunk(tree: Tree, token: Token) -> str:
    previous = tree.before(token)
    if token.is_verb:
        return "I-VP" if previous and previous.is_verb else "B-VP"
    if token.is_nominal or token.is_attributive or token.pos in ("DET", "PRON"):
        return "B-NP" if tree.chunk_start(token) is token else "I-NP"
    return "O"


@dataclass
class MemoryBased(Eclipse):
    encoder: Codebook
    memory: Neighbours
    threshold: float
    """The share of the vote that gives an accent."""
    number_names: list[str]

    @classmethod
    def restore(cls, state: dict[str, Any]) -> "MemoryBased":
        names = state.get("number_names", _NUMBERS_OF_VERSION_1)
        return cls(Codebook(**state["encoder"]), Neighbours(**state["memory"]), state["threshold"], names)

    def accent(self, passage: Passage) -> None:
        table = marsi_table(passage)
        shares = self.memory.predict(self.encoder.codes(table), table.matrix(self.number_names)).tolist()
        for word, share in zip(passage.words, shares, strict=True):
            word.prominence = round(share, 3)
            word.accent = Accent.POINTED if share * passage.style.accent_density >= self.threshold else None
            word.why += (f"{share:.0%} of the nearest examples have an accent",) if share else ()
