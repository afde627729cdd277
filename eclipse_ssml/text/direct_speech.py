"""Which words are direct speech: between quotation marks, or after a dash."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from eclipse_ssml.document import Paragraph, Word
from eclipse_ssml.languages import Language, fold

from .sentences import STOP, is_reporting_clause

_CLOSERS = {
    "“": "”",
    '"': '"”',
    "«": "»",
    "»": "«",
    "‹": "›",
    "›": "‹",
    "„": '”“"',
    "”": "”",
    "‘": "’'",
    "'": "'’",
    "‚": "‘’",
}
_DASH = re.compile(r"[—―–]|--|(?:^| )-(?: |$)")
_LONGEST_MENTION = 4
_APOSTROPHES = ("’", "'")


@dataclass
class DirectSpeech:
    """Sets `quoted` on each word. A quotation ends with its paragraph: one that goes on is opened again there."""

    _closers: str = ""
    _is_mention: bool = False
    _is_dash_dialogue: bool = False
    _after_dash: bool = False
    _in_aside: bool = False
    _may_go_on: bool = False

    def fill_in(self, paragraph: Paragraph, language: Language) -> None:
        words = paragraph.words
        if words and (
            not self._may_go_on or paragraph.sentences[0].after_blank_line or _DASH.match(words[0].before)
        ):
            self._closers, self._in_aside = "", False
            self._is_dash_dialogue = self._after_dash = bool(_DASH.match(words[0].before))
        self._may_go_on = paragraph.may_go_on
        for index, word in enumerate(words):
            if word.before and not self._closers:
                self._closers = _opened_by(words, index)
                self._is_mention = bool(self._closers) and _is_mention(words, index, self._closers, language)
            if self._after_dash or (self._closers and not self._is_mention):
                word.quoted = True
            if not word.after:
                continue
            if STOP.search(word.after):
                self._in_aside = False
            if self._closers:
                self._closers = "" if _closes(words, index, self._closers) else self._closers
            elif self._is_dash_dialogue and _DASH.search(word.after):
                narrates = self._after_dash and not self._in_aside and _narrates(words, index, language)
                self._in_aside = self._after_dash and not narrates and not self._in_aside
                self._after_dash = not narrates
            elif word.after.startswith(":") and _DASH.search(word.after):
                self._is_dash_dialogue = self._after_dash = True
            elif self._after_dash and is_reporting_clause(rest := words[index + 1 : index + 4], language):
                self._after_dash = (
                    not rest[0].text.islower() or fold(rest[0].text) not in language.lists["reporting_verbs"]
                )


def _opened_by(words: Sequence[Word], index: int) -> str:
    """The marks that would close the quotation that opens here. An apostrophe, as in 'em, opens none."""
    closers = next((_CLOSERS[mark] for mark in words[index].before if mark in _CLOSERS), "")
    is_doubtful = closers.startswith(_APOSTROPHES) and index and words[index].text.islower()
    return "" if is_doubtful and not _is_closed_later(words, index, closers) else closers


def _is_mention(words: Sequence[Word], index: int, closers: str, language: Language) -> bool:
    """Whether a few quoted words are part of the narrator's own sentence: the so-called "experts" agreed."""
    if (
        not index
        or words[index - 1].after
        or fold(words[index - 1].text) in language.lists["reporting_verbs"]
    ):
        return False
    ending = next((word.after for word in words[index : index + _LONGEST_MENTION] if word.after), "")
    return bool(ending) and ending[0] in closers


def _closes(words: Sequence[Word], index: int, closers: str) -> bool:
    """Whether the quotation ends here. The apostrophe of boys' or nothin' does not end it if a later mark does."""
    word = words[index]
    if word.after in _APOSTROPHES and word.text.endswith(("s", "in")):
        return word.after in closers and not _is_closed_later(words, index + 1, closers)
    return any(mark in word.after for mark in closers)


def _is_closed_later(words: Sequence[Word], start: int, closers: str) -> bool:
    """Whether a closing mark follows before another quotation of the same kind opens."""
    for number, word in enumerate(words[start : start + 200]):
        if number and any(_CLOSERS.get(mark) == closers for mark in word.before):
            return False
        if any(mark in word.after for mark in closers):
            return True
    return False


def _narrates(words: Sequence[Word], index: int, language: Language) -> bool:
    """Whether the narrator goes on after this word's dash. The speaker's own aside has a dash too."""
    rest = words[index + 1 : index + 4]
    if not rest or is_reporting_clause(rest, language) or STOP.search(words[index].after):
        return True
    return language.vocabulary.get(fold(rest[0].text), (0, "VERB"))[1].startswith("VERB")
