"""Tells a text's language by how common its words are in each of ours, and in the languages that we lack."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache, lru_cache
from itertools import chain
from math import log10

from eclipse_ssml.errors import EclipseError
from eclipse_ssml.languages import CODES, COMMON_WORDS, DEFAULT_CODE, FOLDER, fold, get_language

from .asides import LONGEST_REASONING, Kind, find_parts, prose_of

SAMPLE = 16_000
"""How many characters are judged: enough to outweigh a preamble in another language, such as Project Gutenberg's."""
_WORD = re.compile(r"(?<![\w@/.#-])[^\W\d_]+(?:['’][^\W\d_]+)*(?![\w@/]|[.:]\S\w)")
_SENTENCE_END = re.compile(r"[^\W\d]{3}[.!?…]+[\"'”’»)]*\s|\w\s+\w+\s+\w+ *\r?\n\r?\n")
_LATIN = re.compile("[a-zà-\u024f\u1e00-\u1eff]")
_MOST_WORDS, _MOST_SENTENCES = 80, 3
_COMMON_BYTES = 60_000
"""The start of a vocabulary, with its 4,000 commonest words or so, which settles most texts."""

# A word's evidence is the logarithm of how much commoner it is than an unknown word.
_UNKNOWN_RANK = 300_000
_NAME_WEIGHT = 0.3
_LIKELIER, _CLEAR, _SURE = 0.7, 2.5, 5.0
_PLAINLY_FOREIGN, _FOREIGN_FOR_EACH_WORD = 3.0, 0.3
_AT_HOME, _STRANGE = 3.0, 1.2
"""Mean evidence above the first settles a text. Below the second, a long text is in an unknown language."""
_LONG_TEXT = 40


class ForeignLanguage(EclipseError):
    def __init__(self, language: str) -> None:
        super().__init__(language)
        self.language = language

    def __str__(self) -> str:
        return f"the text is in {self.language} that we lack; --lang reads it as one of {', '.join(CODES)}"


def language_of(text: str, default: str) -> str:
    """The default, with its region, unless the text is likelier to be in another of our languages.

    A default that is not the package's was chosen for a reason, such as the voice, and takes more to overrule.
    """
    words = _weighted_words(prose_of(text[: LONGEST_REASONING + SAMPLE]))
    ours = _evidence(words, _COMMON_BYTES)
    _refuse_foreign(words, max(ours.values()))
    if _lead(ours) < _CLEAR:
        ours = _evidence(words, None)
    likeliest, needed = max(ours, key=ours.__getitem__), _LIKELIER if default == DEFAULT_CODE else _CLEAR
    return likeliest if ours[likeliest] - ours[default.partition("-")[0]] >= needed else default


def with_opening(pieces: Iterable[str]) -> tuple[Callable[[], str], Iterator[str]]:
    """A function that gives the text's start, and all the pieces. It waits for a sentence that shows its language."""
    rest, held = iter(pieces), [""]

    def taken() -> Iterator[str]:
        for piece in rest:
            held[0] += piece
            yield piece

    def opening() -> str:
        prose = ""
        for parts in find_parts(chain(held[:], taken())):
            more = "".join(part.text for part in parts if part.kind == Kind.PROSE)
            prose += more
            if len(held[0]) >= LONGEST_REASONING or (more and _is_enough(prose)):
                break
        return held[0]

    return opening, filter(None, chain(held, rest))


def warn_of_other_language(text: str, tag: str) -> None:
    """Warns if the text seems not to be in the language that was named or declared, which is still obeyed."""
    ours, code = _evidence(_weighted_words(text), _COMMON_BYTES), tag.partition("-")[0]
    likeliest = max(ours, key=ours.__getitem__)
    if ours[likeliest] >= 1.5 * ours[code] + _SURE:
        name, own = (get_language(each).settings["name"] for each in (likeliest, code))
        logging.getLogger("eclipse_ssml").warning(
            "the text looks like %s, not %s; if so, use --lang %s", name, own, likeliest
        )


def _is_enough(opening: str) -> bool:
    if len(opening) >= SAMPLE:
        return True
    ends = [found.end() for found in _SENTENCE_END.finditer(opening)]
    is_clear = ends and _lead(_evidence(_weighted_words(opening[: ends[-1]]), None)) >= _CLEAR
    ends_paragraph = ends and opening.rstrip(" ").endswith(
        ("\n\n", "\n\r\n")
    )  # The writer may wait for our answer.
    return bool(is_clear or ends_paragraph) or len(ends) >= _MOST_SENTENCES


def _weighted_words(text: str) -> dict[str, float]:
    """The text's commonest words, with their weights. A name says little about the text, and so does "ha ha ha"."""
    words, weights = _WORD.findall(text := text[:SAMPLE]), dict[str, float]()
    has_small_letters = not text.isupper()
    titled = [has_small_letters and len(word) > 1 and word[0].isupper() for word in words] + [False] * 2
    for number, word in enumerate(words):
        if number:  # A short word between two names, as in Rio de Janeiro, is part of them.
            is_name = titled[number] or (len(word) < 4 and titled[number - 1] and titled[number + 1])
        else:  # It has its capital anyway.
            is_name = titled[0] and (titled[1] or (titled[2] and len(words[1]) < 4))
        weights[fold(word)] = weights.get(fold(word), 0) + (_NAME_WEIGHT if is_name else 1)
    commonest = sorted(weights, key=weights.__getitem__, reverse=True)[:_MOST_WORDS]
    return {word: min(weights[word], 1 + len(weights) / 10) for word in commonest}


def _evidence(words: dict[str, float], size: int | None) -> dict[str, float]:
    return {
        code: sum(weight * _own_evidence(word, code, size) for word, weight in words.items())
        for code in CODES
    }


def _lead(evidence: dict[str, float]) -> float:
    first, second, *_ = sorted([*evidence.values(), 0], reverse=True)
    return first - second


def _refuse_foreign(words: dict[str, float], ours: float) -> None:
    """`ours` is our best language's evidence from common words alone, the only ones that we have of the others."""
    total = sum(words.values())
    if sum(weight for word, weight in words.items() if len(word) > 1 and not _LATIN.search(word)) > total / 2:
        raise ForeignLanguage("a script")
    if ours >= _AT_HOME * total:
        return
    theirs = {
        name: sum(weight * _foreign_evidence(word)[name] for word, weight in words.items())
        for name in _foreign_lists()
    }
    likeliest = max(theirs, key=theirs.__getitem__)
    is_plain = theirs[likeliest] - ours >= max(_PLAINLY_FOREIGN, _FOREIGN_FOR_EACH_WORD * total)
    if is_plain and sum(bool(_foreign_evidence(word)[likeliest]) for word in words) > 1:
        raise ForeignLanguage(f"{likeliest}, a language")
    if min(total, len(words)) >= _LONG_TEXT and max(_evidence(words, None).values()) < _STRANGE * total:
        raise ForeignLanguage("a language")


@lru_cache(COMMON_WORDS)
def _own_evidence(word: str, code: str, size: int | None) -> float:
    return _by_rank(_own_list(code, size), b"\n", b"\n%s\t" % word.encode())


@lru_cache(COMMON_WORDS)
def _foreign_evidence(word: str) -> dict[str, float]:
    return {
        name: _by_rank(listed, b" ", b" %s " % word.encode()) for name, listed in _foreign_lists().items()
    }


def _by_rank(listed: bytes, separator: bytes, entry: bytes) -> float:
    """By Zipf's law, a word's frequency is inverse to its rank. Searching a list is quicker than parsing it."""
    place = listed.find(entry)
    return log10(_UNKNOWN_RANK / (listed.count(separator, 0, place) + 3)) if place >= 0 else 0.0


@cache
def _own_list(code: str, size: int | None) -> bytes:
    """A language without a vocabulary is known by its function words."""
    path = FOLDER / code / "vocabulary.tsv"
    if not path.exists():
        return "".join(f"\n{word}\t" for word in sorted(get_language(code).function_words)).encode()
    with path.open("rb") as file:
        return b"\n" + file.read(size)


@cache
def _foreign_lists() -> dict[str, bytes]:
    lines = (line.split(b" ", 2) for line in (FOLDER / "foreign_words.txt").read_bytes().splitlines())
    return {name.decode(): b" %s " % words for code, name, words in lines if code.decode() not in CODES}
