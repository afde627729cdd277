"""spaCy's tags and parses for our own words and sentences."""

import re
import threading
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from eclipse_ssml.document import Sentence
from eclipse_ssml.errors import MissingPart
from eclipse_ssml.languages import Language, fold, get_language

from . import pipelines
from .tree import Token, Traits, Tree

_UNUSED = ["ner", "senter"]
_MOST_NEW_STRINGS = 200_000
_MARKS = re.compile(r"\.{2,}|--|[^\s*_]")
_PLAIN = str.maketrans({"’": "'", "‘": "'", "“": '"', "”": '"', "„": '"', "«": '"', "»": '"', "–": "-"})


@cache
def get_parser(code: str) -> "Parser":
    return Parser(get_language(code))


class Parser:
    def __init__(self, language: Language) -> None:
        self._language = language
        self._source = pipelines.ensure(language)
        self._lock = threading.Lock()
        self._traits = cache(self._read_tag)
        self._load()
        self.vectors: np.ndarray = np.asarray(self._nlp.vocab.vectors.data)

    def _load(self) -> None:
        import spacy

        try:
            self._nlp = spacy.load(self._source, exclude=_UNUSED)
        except (OSError, ValueError) as error:
            raise MissingPart(
                f"the spaCy pipeline {self._source} is damaged; "
                f"`eclipse-ssml models install {self._language.code}` mends it"
            ) from error
        self._strings = len(self._nlp.vocab.strings)

    def parse(self, sentences: Sequence[Sentence]) -> list[Tree]:
        with self._lock:
            # spaCy never forgets a word that it has seen, and a server or a library sees no end of them.
            if len(self._nlp.vocab.strings) > self._strings + _MOST_NEW_STRINGS:
                self._load()
            prepared = [self._to_doc(sentence) for sentence in sentences]
            docs = self._nlp.pipe((doc for doc, _ in prepared), batch_size=64)
            return [
                self._to_tree(s, doc, owners)
                for s, doc, (_, owners) in zip(sentences, docs, prepared, strict=True)
            ]

    def tags(self, sentences: Sequence[Sentence]) -> list[list[str]]:
        """Each word's detailed tag, without the cost of a parse."""
        with self._lock:
            prepared = [self._to_doc(sentence) for sentence in sentences]
            docs = self._nlp.pipe(
                (doc for doc, _ in prepared), batch_size=64, disable=["parser", "lemmatizer"]
            )
            return [
                [doc[owners.index(index)].tag_ for index in range(len(sentence.words))]
                for sentence, doc, (_, owners) in zip(sentences, docs, prepared, strict=True)
            ]

    def _read_tag(self, tag: str, ends_like_participle: bool) -> Traits:
        def shows(trait: str) -> bool:
            return any(part in tag for part in self._language.tags[trait])

        participle = shows("participle") or ends_like_participle
        return Traits(shows("nominalised"), shows("attributive"), shows("particle"), participle)

    def _to_doc(self, sentence: Sentence) -> tuple[Any, list[int]]:
        """A Doc that is one sentence, and for each of its tokens the word that it is part of, or -1."""
        from spacy.tokens import Doc

        shouted = sum(word.text.isupper() for word in sentence.words) > max(1, 0.7 * len(sentence.words))
        texts: list[str] = []
        owners: list[int] = []
        for index, word in enumerate(sentence.words):
            text = (word.text.lower() if shouted else word.text).translate(_PLAIN)
            parts = [token.text for token in self._nlp.tokenizer(text)] if "'" in text else [text]
            before = _MARKS.findall(word.before.translate(_PLAIN))[:2] if word.before else []
            after = _MARKS.findall(word.after.translate(_PLAIN))[:3] if word.after else []
            texts += [*before, *parts, *after]
            owners += [-1] * len(before) + [index] * len(parts) + [-1] * len(after)
        starts: list[Any] = [True] + [False] * (len(texts) - 1)
        return Doc(self._nlp.vocab, words=texts, sent_starts=starts), owners

    def _to_tree(self, sentence: Sentence, doc: Any, owners: list[int]) -> Tree:
        renamed = self._language.tags["relations"]
        participle_endings = tuple(self._language.tags["participle_endings"])
        rows = self._nlp.vocab.vectors.key2row
        tokens: list[Token] = []
        heads = []
        for token, owner in zip(doc, owners, strict=True):
            if owner != len(tokens):
                continue  # Punctuation, or the second half of a contraction.
            head = token.head
            while owners[head.i] in (-1, owner) and head.head != head:
                head = head.head
            word = sentence.words[owner]
            form = fold(word.text)
            finite = "VerbForm=Fin" in str(token.morph) if token.pos_ in ("VERB", "AUX") else False
            row = rows.get(token.lower, rows.get(token.orth, -1))
            relation = renamed.get(token.dep_, token.dep_)
            traits = self._traits(token.tag_, form.endswith(participle_endings))
            tokens.append(
                Token(
                    owner,
                    word,
                    form,
                    token.lemma_.lower(),
                    token.pos_,
                    token.tag_,
                    traits,
                    relation,
                    finite,
                    row,
                )
            )
            heads.append(owners[head.i] if owners[head.i] != owner else -1)
        _make_nouns_head_their_prepositions(tokens, heads)
        tree = Tree(tokens, self._language, self.vectors)
        tree.link(heads)
        return tree


def _make_nouns_head_their_prepositions(tokens: list[Token], heads: list[int]) -> None:
    """Some pipelines have it the other way round from Universal Dependencies."""
    for token in tokens:
        preposition = heads[token.index]
        if token.rel == "pobj" and preposition >= 0 and tokens[preposition].rel != "case":
            host = heads[preposition]
            token.rel = "nmod" if host >= 0 and tokens[host].is_nominal else "obl"
            heads[token.index], heads[preposition], tokens[preposition].rel = host, token.index, "case"
