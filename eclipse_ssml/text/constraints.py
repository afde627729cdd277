"""What the text itself settles, without a parser, for every model."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from eclipse_ssml.document import Boundary, Constraint, Word, punctuation_boundary
from eclipse_ssml.languages import COMMON_WORDS, Language, fold

from .sentences import CLOSING_QUOTE, is_reporting_clause


@dataclass(frozen=True)
class _Spelling:
    """What a word's spelling settles."""

    accent: Constraint[bool] | None
    leans_on_next_word: bool


_PLAIN = _Spelling(None, leans_on_next_word=False)
_LONGEST_EMPHASIS = 2  # More words in italics are a title or a quotation, not a stress.


def emphasise(words: list[Word], language: Language) -> None:
    """Italics or bold give an accent to the content words, or to all the words if none is one."""
    if len(words) <= _LONGEST_EMPHASIS:
        content = [word for word in words if word.text.lower() not in language.function_words]
        for word in content or words:
            word.constrain_accent(True, "emphasis_in_the_text")


def constrain_by_spelling(words: list[Word], language: Language) -> None:
    for index, word in enumerate(words):
        is_plain = word.text.isalpha() and word.text.isascii()
        spelling = _PLAIN if is_plain else _spelling(word.text, language)
        if word.spoken is not None:
            _keep_together(words, index)
        if spelling.accent:
            word.accent_constraint = word.accent_constraint or spelling.accent
        if word.after == ")" and not word.before and _numbers_an_item(words, index):
            word.constrain_accent(False, "list_number")
            word.constrain_boundary(Boundary.WEAK, "list_number")
        elif word.after:
            if CLOSING_QUOTE.search(word.after) and punctuation_boundary(words, index):
                _constrain_reporting_clause(words[index + 1 : index + 4], language)
        elif spelling.leans_on_next_word and index + 1 < len(words) and not words[index + 1].before:
            word.constrain_boundary(Boundary.NONE, "leans_on_the_next_word")


def _keep_together(words: list[Word], index: int) -> None:
    """No boundary falls inside "45 000" or "€ 4 miljoen", which are said as one."""
    before = words[index - 1]
    if index and words[index].spoken == "" and before.spoken is not None and not before.after:
        before.constrain_boundary(Boundary.NONE, "said_as_one")


def pass_on_silent_accents(words: list[Word]) -> None:
    """Moves the accent of a word that is not spoken itself, as in "€ 45 000", to the word that says it."""
    for index, word in enumerate(words):
        if word.spoken == "" and word.accent:
            before = next(
                (other for other in words[max(0, index - 9) : index][::-1] if other.spoken != ""), word
            )
            beside = [before, *words[index + 1 : index + 2]]
            if speaker := next((other for other in beside if other.spoken or other.pronunciation), None):
                speaker.accent, speaker.why, word.accent = word.accent, speaker.why or word.why, None


def _numbers_an_item(words: list[Word], index: int) -> bool:
    text = words[index].text
    opens = index == 0 or words[index - 1].after in (":", ";", ",")
    return opens and index + 1 < len(words) and len(text) <= 2 and (text.isdigit() or len(text) == 1)


def _constrain_reporting_clause(words: list[Word], language: Language) -> None:
    """A reporting verb and its pronoun get no accent: "*Morgen?" vroeg ze."""
    if is_reporting_clause(words, language):
        for word in words:
            form = fold(word.text)
            if form in language.lists["reporting_verbs"] or form in language.lists["pronouns"]:
                word.constrain_accent(False, "reporting_clause")
            if word.after:
                return


@lru_cache(COMMON_WORDS // 4)
def _spelling(text: str, language: Language) -> _Spelling:
    form = fold(text)
    if form in language.lists["clitics"]:
        return _Spelling(Constraint(False, "clitic"), leans_on_next_word=True)
    if not any(character.isalnum() for character in form):
        is_currency = any(unicodedata.category(character) == "Sc" for character in form)
        return _Spelling(Constraint(False, "symbol"), leans_on_next_word=is_currency)
    if _has_stress_mark(text, language):
        return _Spelling(Constraint(True, "written_stress_mark"), leans_on_next_word=False)
    is_initial = len(form) == 2 and text.isupper()
    abbreviated = form.endswith(".") and (is_initial or language.abbreviations.get(form[:-1]) == "leading")
    accent = Constraint(False, "title_or_initial") if abbreviated and text[0].isupper() else None
    return _Spelling(accent, leans_on_next_word=abbreviated or form.endswith("-"))


def _has_stress_mark(text: str, language: Language) -> bool:
    form, settings = fold(text), language.settings
    if not settings["stress_marks"] or form in language.lists["not_stressed"]:
        return False
    may_be_name = text[0].isupper() and not text.isupper()
    if may_be_name and not re.search(settings["stress_marks_in_names"], form):
        return False
    return re.search(settings["stress_marks"], form) is not None
