"""Notices text that is plainly in another language than the one asked for."""

import logging
from collections.abc import Iterable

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
        own = self._language.function_words
        if sum(form in own for form in self._forms) > 0.35 * len(self._forms):
            return
        for other in map(get_language, CODES):
            theirs = sum(form in other.function_words and form not in own for form in self._forms)
            ours = sum(form in own and form not in other.function_words for form in self._forms)
            if theirs >= max(3, 3 * ours, 0.12 * len(self._forms)):
                log.warning(
                    "the text looks like %s, not %s; if so, use --lang %s",
                    other.settings["name"],
                    self._language.settings["name"],
                    other.code,
                )
                return
