"""Accents by nearest neighbours (Marsi and others, 2003). The phrasing is ECLIPSE's."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from eclipse_ssml.analysis.tree import Token, Tree
from eclipse_ssml.document import Accent
from eclipse_ssml.models.base import Passage
from eclipse_ssml.models.examples import Example
from eclipse_ssml.models.rules.eclipse import Eclipse

from .columns import Encoder, Places, Table
from .memory import Memory
from .surface_features import punctuation_mark

WINDOW = dict.fromkeys(("word", "lemma", "tag", "chunk"), (-1, 0, 1)) | {"punctuation": (-1, 0)}
_RAREST = 20
_DOCUMENT_WORDS = 300
_LARGEST_MEMORY = 25_000
_NEIGHBOURS = 15
_VOTE = 0.45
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
    encoder: Encoder
    memory: Memory
    threshold: float
    """The share of the vote that gives an accent."""
    number_names: list[str]

    @classmethod
    def fit(cls, examples: Sequence[Example]) -> "MemoryBased":
        """The memory is a shuffled sample, which bounds the time for each word."""
        tables = [example.passage.derived(marsi_table) for example in examples]
        encoder, names = Encoder.fit(tables, WINDOW, most=60_000), list(tables[0].numbers)
        accents = np.concatenate([example.labels[:, 1] for example in examples]).astype(np.int8)
        kept = np.random.default_rng(0).permutation(len(accents))[:_LARGEST_MEMORY]
        symbols = np.vstack([encoder.codes(table) for table in tables])[kept].astype(np.uint16)
        numbers = np.vstack([table.matrix(names) for table in tables])[kept]
        return cls(encoder, Memory(symbols, numbers, accents[kept], _NEIGHBOURS), _VOTE, names)

    @classmethod
    def restore(cls, state: dict[str, Any]) -> "MemoryBased":
        names = state.get("number_names", _NUMBERS_OF_VERSION_1)
        return cls(Encoder(**state["encoder"]), Memory(**state["memory"]), state["threshold"], names)

    def accent(self, passage: Passage) -> None:
        table = passage.derived(marsi_table)
        shares = self.memory.predict(self.encoder.codes(table), table.matrix(self.number_names)).tolist()
        for word, share in zip(passage.words, shares, strict=True):
            word.prominence = round(share, 3)
            word.accent = Accent.POINTED if share * passage.style.accent_density >= self.threshold else None
            word.why += (f"{share:.0%} of the nearest examples have an accent",) if share else ()
