"""Which words the listener has heard before."""

from functools import lru_cache

from eclipse_ssml.document import Sentence
from eclipse_ssml.languages import COMMON_WORDS, Language, fold

MEMORY = 2_000

Mention = tuple[int, int]
"""How many words ago the word last occurred (MEMORY if it is new), and how often before."""
_NEW: Mention = (MEMORY, 0)


@lru_cache(COMMON_WORDS)
def _stem(text: str, language: Language) -> str:
    return language.stem(fold(text))


class Discourse:
    def __init__(self, language: Language) -> None:
        self._language = language
        self._heard: dict[str, tuple[int, int]] = {}
        self._clock = 0

    def forget(self) -> None:
        self._heard = {}

    def hear(self, sentence: Sentence) -> list[Mention]:
        heard, clock, language = self._heard, self._clock, self._language
        mentions = []
        for word in sentence.words:
            stem = _stem(word.text, language)
            last = heard.get(stem)
            mention = (clock - last[0], last[1]) if last and clock - last[0] < MEMORY else _NEW
            heard[stem] = (clock, mention[1] + 1)
            mentions.append(mention)
            clock += 1
        if len(heard) > 4 * MEMORY:
            self._heard = {stem: last for stem, last in heard.items() if clock - last[0] < MEMORY}
        self._clock = clock
        return mentions
