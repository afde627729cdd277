"""A sentence as one string, with a cursor that the rules of the grammar move."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from operator import add

from eclipse_ssml.document import Word
from eclipse_ssml.languages import Language, fold

from .numbers import numbers_of
from .tables import Table, tables_of

LETTER = r"[^\W\d_²³¹¼-¾⁰-₟⅐-⅞]"
END = r"(?![^\W_])"
"""Neither a letter nor a digit follows."""
_SETTLED = "\ufffc"  # Stands for a word whose sound the user has given.
_PIECE = rf"{LETTER}+|\d+|."
_LOOK_BACK = 60
_compiled = lru_cache(None)(re.compile)
_OPERAND = rf"(?>[$€£]?\d+(?:[.,]\d+)*+%?[a-z]?|{LETTER})[²³]?{END}(?![$'’])(?:!(?= [=+*×/]|[)*×/]))?"
_OPERATOR = r"(?: ?(?:\*\*|[-–−+*/×÷^=]) ?|(?=\()|(?<=\)))"


def _sum(depth: int) -> str:
    """A pattern for terms with operators between them, and brackets up to a depth."""
    term = rf"[-−]?(?:{_OPERAND}|\({_sum(depth - 1)}\))" if depth else rf"[-−]?{_OPERAND}"
    return rf"{term}(?:{_OPERATOR}{term})*+"


def _find_sums(text: str) -> list[re.Match[str]]:
    """Those with an equals sign, a power, or brackets that group. `links` can read the simpler ones."""
    if not _compiled(r"=|\*\*|[-+*/×÷\d]\(|[-+*/×÷] \(|\) ?[+*/×÷^]").search(text):
        return []
    return [
        found
        for found in _compiled(rf"(?<![\w.])(?!\([^()]*+\)(?! ?[-–−+*/×÷^=(]|\w)){_sum(2)}").finditer(text)
        if "=" in found[0]
        or "**" in found[0]
        or ("(" in found[0] and _compiled(r"[+*×÷^]|[-/] ?\(\d+ ?-").search(found[0]))
    ]


class Line:
    def __init__(self, words: Sequence[Word], language: Language, tag: str) -> None:
        self.words, self.language = words, language
        self.tables, self.numbers = tables_of(language.code, tag), numbers_of(language.code, tag)
        self.data, self.phrases, self.lists = self.tables.data, self.tables.phrases, self.tables.lists
        texts = [word.text if word.spoken is None and not word.pronunciation else _SETTLED for word in words]
        parts = [f"{word.before}{own}{word.after} " for word, own in zip(words, texts, strict=True)]
        self.text = "".join(parts)[:-1]
        self.starts = [
            at + len(word.before)
            for word, at in zip(words, accumulate(map(len, parts), initial=0), strict=False)
        ]
        self.ends = list(map(add, self.starts, map(len, texts)))
        """Where each word lies in `text`, without its punctuation."""
        self.sums = _find_sums(self.text)
        self.at = 0
        self.said: dict[int, str] = defaultdict(str)
        self._last = "", 0
        self.begin(0)

    def begin(self, index: int) -> None:
        """Notes where the rules are about to be tried: at the cursor, in this word."""
        self.index, self.start = index, self.at
        self.opens_word = self.at == self.starts[index]
        self.rest_of_word = self.text[self.at : self.ends[index]]

    def peek(self, pattern: str, at: int | None = None) -> re.Match[str] | None:
        return _compiled(pattern).match(self.text, self.at if at is None else at)

    def take(self, pattern: str) -> re.Match[str] | None:
        if found := _compiled(pattern).match(self.text, self.at):
            self.at = found.end()
        return found

    def take_from(self, table: Table, gap: str = "", folded: bool = False) -> str:
        """Takes the longest key of a table that ends where a run of letters or digits does, after a `gap`."""
        if not (skipped := _compiled(gap).match(self.text, self.at)):
            return ""
        key = text = ""
        for piece in _compiled(_PIECE).finditer(self.text, skipped.end()):
            text += piece[0].lower() if folded else piece[0]
            if text not in table.beginnings:
                break
            if text in table:
                key, self.at = text, piece.end()
        return key

    def say(self, text: str, at: int | None = None) -> None:
        """Gives words to the word at a place, by default where the rule began. An ending joins the word before it."""
        index = self.index if at is None else bisect_right(self.starts, at) - 1
        if text:
            self.said[index] += " " * (bool(self.said[index]) and text not in ("'s", "’s")) + text

    def note(self, kind: str) -> None:
        """Lets the next rule know what ended here."""
        self._last = kind, self.at

    def follows(self, kind: str, gap: int = 1) -> bool:
        return self._last[0] == kind and self.start - self._last[1] <= gap

    def is_after(self, pattern: str) -> bool:
        """Whether the text before the rule's start ends in this."""
        return bool(
            _compiled(f"(?:{pattern})$").search(self.text, max(0, self.start - _LOOK_BACK), self.start)
        )

    def behind(self) -> list[str]:
        """The last few words and numbers, the nearest first, in the form of `fold`."""
        return _compiled(rf"{LETTER}+|\d+").findall(
            fold(self.text[max(0, self.start - _LOOK_BACK) : self.start])
        )[::-1]

    def previous(self) -> str:
        """The word before, unless a comma or the like parts it from here."""
        before = self.text[max(0, self.start - _LOOK_BACK) : self.start].rstrip(" .:#-(").rpartition(" ")[2]
        return fold(before.lstrip("(\"“‘'"))

    def following(self) -> str:
        """The word after the cursor as it is written, unless punctuation parts it from here."""
        found = self.peek(rf" ({LETTER}+)")
        return found[1] if found else ""

    def counts_something(self) -> bool:
        """Whether a plural noun follows the cursor."""
        noun = self.following()
        if not noun.islower() or noun in self.language.function_words:
            return False
        tag = self.language.vocabulary.get(noun, (0, "NOUN"))[1]
        return tag not in ("VERB", "ADV", "AUX") and bool(re.search(self.data["plural_nouns"], noun))
