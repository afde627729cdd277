"""Notices text that is plainly in another language than the one asked for."""

import logging
from collections.abc import Iterable, Sequence

from eclipse_ssml.document import Word
from eclipse_ssml.languages import CODES, Language, fold, get_language

log = logging.getLogger("eclipse_ssml")
_SAMPLE = 300


class LanguageCheck:
    """Counts function words at the start of a text, and warns at most once."""

    def __init__(self, language: Language) -> None:
        self._language = language
        self._forms: list[str] = []

    def add(self, words: Iterable[Word]) -> None:
        if len(self._forms) < _SAMPLE:
            self._forms += [fold(word.text) for word in words][: _SAMPLE - len(self._forms)]
            if len(self._forms) == _SAMPLE:
                self._judge()

    def close(self) -> None:
        if len(self._forms) < _SAMPLE:
            self._judge()

    def _judge(self) -> None:
        if code := likelier_language(self._forms, self._language.code):
            name, own = (language.settings["name"] for language in (get_language(code), self._language))
            log.warning("the text looks like %s, not %s; if so, use --lang %s", name, own, code)


def likelier_language(forms: Sequence[str], tag: str) -> str | None:
    """Another of our languages, if these words are plainly in that one."""
    own = get_language(tag).function_words
    if sum(form in own for form in forms) > 0.35 * len(forms):
        return None
    for other in map(get_language, CODES):
        theirs = sum(form in other.function_words and form not in own for form in forms)
        ours = sum(form in own and form not in other.function_words for form in forms)
        if theirs >= max(3, 3 * ours, 0.12 * len(forms)):
            return other.code
    return None
