"""Tells a text's language by how common its words are in each of ours, and in the languages that we lack."""

import logging
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import chain
from math import log10

from eclipse_ssml.errors import EclipseError
from eclipse_ssml.languages import CODES, FOLDER, fold, get_language

SAMPLE = 16_000
"""How many characters are judged: enough to outweigh a preamble in another language, such as Project Gutenberg's."""
_WORD = re.compile(r"(?<![\w@/.#-])[^\W\d_]+(?:['’][^\W\d_]+)*(?![\w@/]|[.:]\S\w)")
_SENTENCE_END = re.compile(r"[^\W\d]{3}[.!?…]+[\"'”’»)]*\s|\w\s+\w+\s+\w+ *\r?\n\r?\n")
_COMMON_BYTES = 60_000
"""How much of a vocabulary is tried first. That settles most texts, and loads in a millisecond."""
_LATIN = re.compile("[a-zà-\u024f\u1e00-\u1eff]")

# A word's evidence is the logarithm of how much commoner it is than an unknown word.
_UNKNOWN_RANK = 300_000
_NAME_WEIGHT = 0.3
_LIKELIER, _SURE = 0.7, 5.0
_PLAINLY_FOREIGN, _FOREIGN_FOR_EACH_WORD = 3.0, 0.3
_AT_HOME, _STRANGE = 3.0, 1.0
"""Mean evidence above the first settles a text. Below the second, a long text is in an unknown language."""
_LONG_TEXT = 40


class ForeignLanguage(EclipseError):
    def __init__(self, language: str) -> None:
        super().__init__(language)
        self.language = language

    def __str__(self) -> str:
        return f"the text is in {self.language} that we lack; --lang reads it as one of {', '.join(CODES)}"


def language_of(text: str, default: str) -> str:
    """The default, with its region, unless the text is likelier to be in another of our languages."""
    words = _weighted_words(text[:SAMPLE])
    ours = _evidence(words, _COMMON_BYTES)
    if _lead(ours) < _SURE:
        ours = _evidence(words, None)
    likeliest = max(ours, key=ours.__getitem__)
    _refuse_foreign(words, likeliest)
    return likeliest if ours[likeliest] - ours[default.partition("-")[0]] >= _LIKELIER else default


def sniff_language(pieces: Iterable[str], default: str) -> tuple[str, Iterator[str]]:
    """For text that is still arriving: the language of its first sentence, and all the pieces."""
    opening, all_pieces = with_opening(pieces)
    return language_of(opening(), default), all_pieces


def with_opening(pieces: Iterable[str]) -> tuple[Callable[[], str], Iterator[str]]:
    """A function that gives the text's start, and all the pieces. It waits for no more than one sentence."""
    rest, held = iter(pieces), [""]

    def opening() -> str:
        while len(held[0]) < SAMPLE and not _SENTENCE_END.search(held[0]):
            if (piece := next(rest, None)) is None:
                break
            held[0] += piece
        return held[0]

    return opening, filter(None, chain(held, rest))


def warn_of_other_language(text: str, tag: str) -> None:
    """Warns if the text seems not to be in the language that was named or declared, which is still obeyed."""
    ours, code = _evidence(_weighted_words(text[:SAMPLE]), _COMMON_BYTES), tag.partition("-")[0]
    likeliest = max(ours, key=ours.__getitem__)
    if ours[likeliest] >= 1.5 * ours[code] + _SURE:
        name, own = (get_language(each).settings["name"] for each in (likeliest, code))
        logging.getLogger("eclipse_ssml").warning(
            "the text looks like %s, not %s; if so, use --lang %s", name, own, likeliest
        )


def _weighted_words(text: str) -> dict[str, float]:
    """The text's words with their weights. A name weighs less, since it says little about the text around it."""
    has_small_letters, weights = not text.isupper(), dict[str, float]()
    for number, (word, count) in enumerate(Counter(_WORD.findall(text)).items()):
        is_name = number and has_small_letters and word[0].isupper() and len(word) > 1
        weights[fold(word)] = weights.get(fold(word), 0) + count * (_NAME_WEIGHT if is_name else 1)
    return weights


def _evidence(words: dict[str, float], size: int | None) -> dict[str, float]:
    return {code: _score(words, _own_ranks(code, size)) for code in CODES}


def _score(words: dict[str, float], ranks: dict[str, int]) -> float:
    """By Zipf's law, a word's frequency is inverse to its rank."""
    return sum(words[word] * log10(_UNKNOWN_RANK / (ranks[word] + 3)) for word in words.keys() & ranks.keys())


def _lead(evidence: dict[str, float]) -> float:
    first, second, *_ = sorted([*evidence.values(), 0], reverse=True)
    return first - second


def _refuse_foreign(words: dict[str, float], code: str) -> None:
    """`code` is the likeliest of ours. Only its common words count, as we know only those of the others."""
    total, ours = sum(words.values()), _score(words, _own_ranks(code, _COMMON_BYTES))
    if sum(weight for word, weight in words.items() if not _LATIN.search(word)) > total / 2:
        raise ForeignLanguage("a script")
    if ours >= _AT_HOME * total:
        return
    theirs = {name: _score(words, ranks) for name, ranks in _foreign_ranks().items()}
    likeliest = max(theirs, key=theirs.__getitem__)
    if theirs[likeliest] - ours >= max(_PLAINLY_FOREIGN, _FOREIGN_FOR_EACH_WORD * total):
        raise ForeignLanguage(f"{likeliest}, a language")
    if min(total, len(words)) >= _LONG_TEXT and _score(words, _own_ranks(code, None)) < _STRANGE * total:
        raise ForeignLanguage("a language")


@cache
def _own_ranks(code: str, size: int | None) -> dict[str, int]:
    """A language without a vocabulary is known by its function words."""
    path = FOLDER / code / "vocabulary.tsv"
    if not path.exists():
        return _ranked(sorted(get_language(code).function_words))
    with path.open(encoding="utf-8") as file:
        return _ranked(file.read(size).split()[::3])


@cache
def _foreign_ranks() -> dict[str, dict[str, int]]:
    lines = map(str.split, (FOLDER / "foreign_words.txt").read_text(encoding="utf-8").splitlines())
    return {name: _ranked(words) for code, name, *words in lines if code not in CODES}


def _ranked(words: list[str]) -> dict[str, int]:
    return dict(zip(words, range(len(words)), strict=True))
