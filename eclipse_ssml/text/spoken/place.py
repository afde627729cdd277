"""A word in its sentence, as the rules for spoken forms see it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from eclipse_ssml.document import Word
from eclipse_ssml.languages import Language, fold

from .numbers import Numbers

_LOOK_AHEAD = 8


@dataclass
class Place:
    words: Sequence[Word]
    index: int
    language: Language
    tag: str
    numbers: Numbers

    @property
    def text(self) -> str:
        return self.words[self.index].text

    @property
    def data(self) -> dict[str, Any]:
        return self.numbers.data

    @property
    def phrases(self) -> dict[str, Any]:
        return self.numbers.words

    @cached_property
    def ahead(self) -> list[str]:
        """This word and the next few, as far as no punctuation parts them."""
        texts = [self.text]
        for index in range(self.index + 1, min(len(self.words), self.index + _LOOK_AHEAD)):
            if (
                self.words[index - 1].after
                or self.words[index].before
                or self.words[index].spoken is not None
            ):
                break
            texts.append(self.words[index].text)
        return texts

    def match(self, pattern: str) -> re.Match[str] | None:
        """Whole words, from this one on."""
        return re.match(f"(?:{pattern})(?= |$)", " ".join(self.ahead))

    def following(self, distance: int = 1) -> str:
        return fold(self.ahead[distance]) if distance < len(self.ahead) else ""

    def previous(self, distance: int = 1) -> str:
        """In the form of `fold`."""
        return fold(self.words[self.index - distance].text) if distance <= self.index else ""

    def is_in(self, form: str, name: str) -> bool:
        return f" {form} " in f" {' '.join(self.data['lists'][name].split())} " and bool(form)


def over(found: re.Match[str], spoken: str) -> list[str]:
    """All that is said goes to the first of the matched words that has a digit. The others are silent."""
    texts = found[0].split(" ")
    carrier = next((place for place, text in enumerate(texts) if any(map(str.isdigit, text))), 0)
    return [spoken if place == carrier else "" for place in range(len(texts))]
