"""Which words are direct speech: between quotation marks, or after a dash."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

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
    "„": "”“\"’'",
    "”": "”",
    "‘": "’'",
    "'": "'’",
    "‚": "‘’",
}
_DASH = re.compile(r"[—―–]|--|(?:^| )-(?: |$)")
_LONGEST_MENTION = 4
_APOSTROPHES = ("’", "'")


class _Dialogue(Enum):
    SPEECH = auto()
    ASIDE = auto()
    """The speaker's own, between two dashes."""
    NARRATION = auto()
    """From a dash to the next."""
    REPORT = auto()
    """A reporting clause without a dash, which ends at its punctuation."""


_SPOKEN = (_Dialogue.SPEECH, _Dialogue.ASIDE)


@dataclass
class DirectSpeech:
    """Sets `quoted` on each word. A quotation ends with its paragraph: one that goes on is opened again there."""

    _closers: str = ""
    _is_mention: bool = False
    _dialogue: _Dialogue | None = None
    """Where the paragraph is, if its speech follows a dash."""
    _may_go_on: bool = False

    def fill_in(self, paragraph: Paragraph, language: Language) -> None:
        words = [] if paragraph.speech_is_given else paragraph.words
        if words and (
            not self._may_go_on or paragraph.sentences[0].after_blank_line or _DASH.match(words[0].before)
        ):
            self._closers = ""
            self._dialogue = (
                _Dialogue.SPEECH if _opens_with_dash(paragraph.sentences[0].words, language) else None
            )
        self._may_go_on = paragraph.may_go_on
        for index, word in enumerate(words):
            if word.before and not self._closers:
                self._closers = _opened_by(words, index)
                self._is_mention = bool(self._closers) and _is_mention(words, index, self._closers, language)
            if self._dialogue in _SPOKEN or (self._closers and not self._is_mention):
                word.quoted = True
            if not word.after:
                continue
            if self._closers:
                self._closers = "" if _closes(words, index, self._closers) else self._closers
            elif self._dialogue:
                self._dialogue = _after(self._dialogue, word, words[index + 1 : index + 4], language)
            elif word.after[0] == ":" and _DASH.search(word.after):
                self._dialogue = _Dialogue.SPEECH


def _opens_with_dash(words: Sequence[Word], language: Language) -> bool:
    """A hyphen has been taken for a list's bullet, but the next one shows what it was: - Come in - said she."""
    if words[0].before:
        return bool(_DASH.match(words[0].before))
    index = next((index for index, word in enumerate(words[:-1]) if word.after.endswith(" -")), None)
    return index is not None and _reports(words[index + 1], language)


def _after(state: _Dialogue, word: Word, rest: Sequence[Word], language: Language) -> _Dialogue:
    """Where a dialogue is after this word's punctuation."""
    following = fold(rest[0].text) if rest else ""
    if _DASH.search(word.after):
        if state != _Dialogue.SPEECH:
            return _Dialogue.SPEECH
        is_verb = language.vocabulary.get(following, (0, "VERB"))[1].startswith("VERB")
        narrates = (
            is_verb
            or STOP.search(word.after)
            or _reports(rest[0], language)
            or is_reporting_clause(rest, language)
        )
        return _Dialogue.NARRATION if narrates else _Dialogue.ASIDE
    if state == _Dialogue.REPORT:
        goes_on = word.after == "," and re.fullmatch(language.settings["narration_goes_on"], following)
        return state if goes_on else _Dialogue.SPEECH
    if state == _Dialogue.SPEECH and rest and _reports(rest[0], language):
        return _Dialogue.REPORT
    return _Dialogue.SPEECH if state == _Dialogue.ASIDE and STOP.search(word.after) else state


def _reports(word: Word, language: Language) -> bool:
    """Whether it is a verb of saying in the middle of a sentence."""
    form = fold(word.text)
    is_verb = form in language.lists["reporting_verbs"] or re.fullmatch(
        language.settings["verbs_of_saying"], form, re.X
    )
    return word.text.islower() and bool(is_verb)


def _opened_by(words: Sequence[Word], index: int) -> str:
    """The marks that would close the quotation that opens here. An apostrophe, as in 'em, opens none."""
    closers = next(
        (_CLOSERS[mark] for mark in words[index].before.replace(",,", "„") if mark in _CLOSERS), ""
    )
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
