"""Writing in scripts that we lack. An engine would spell it out, or say "Chinese letter" for each sign."""

import logging
import re
import tomllib
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from eclipse_ssml.document import Paragraph, Sentence, Word
from eclipse_ssml.languages import FOLDER, Language, fold

from .emoji import may_hold_emoji, with_emoji_named

_GREEK = "\u0370-\u03ff\u1f00-\u1fff"
_CYRILLIC = "\u0400-\u052f"
_OTHERS = (
    "\u0530-\u1aaf\u2d00-\u2dff\u3005-\u3007\u3040-\ua6ff\ua800-\ud7ff"
    "\uf900-\ufaff\ufb13-\ufdff\ufe70-\ufefc\uff66-\uffdc\U00020000-\U0003ffff"
)
_UNUSUAL = "[^\x00-\u036f\u1e00-\u1eff\u2000-\u20e2]"
# One or two Greek letters without an accent are symbols, as in "Δx" and "2πω".
_SYMBOLS = f"(?<![{_GREEK}])[Α-Ωα-ωϑϕϵ]{{1,2}}(?![{_GREEK}])"
_ALPHABETIC = f"[{_GREEK}{_CYRILLIC}]+"
_UNREADABLE = f"[{_OTHERS}]+(?:[\\W\\d]+[{_OTHERS}]+)*"
_LATIN = "[A-Za-zÀ-ɏ]"


def _may_be_unusual(words: Sequence[Word]) -> bool:
    text = "".join([word.text for word in words])
    return not text.isascii() and bool(re.search(_UNUSUAL, text))


class ForeignSentences:
    """Leaves them out of one input, with one warning."""

    def __init__(self, language: Language) -> None:
        self._language, self._has_warned = language, False
        self._section: str | None = None

    def from_sentences(self, sentences: list[Sentence]) -> list[Sentence]:
        return [sentence for sentence in sentences if self._language.verbatim or not self._skips(sentence)]

    def from_paragraphs(self, paragraphs: Iterable[Paragraph]) -> Iterator[Paragraph]:
        """A chapter whose title is left out starts at its next paragraph."""
        for paragraph in paragraphs:
            kept = self.from_sentences(paragraph.sentences)
            if paragraph.section is not None:
                self._section = paragraph.section
            if kept or not paragraph.sentences:
                paragraph.sentences, paragraph.section, self._section = kept, self._section, None
                yield paragraph

    def _skips(self, sentence: Sentence) -> bool:
        """A sentence of ours that quotes foreign words is kept. A foreign one with a brand's name in it is not."""
        if not _may_be_unusual(sentence.words):
            return False
        text = re.sub(_SYMBOLS, "", " ".join(word.text for word in sentence.words if not word.pronunciation))
        # A sign of the other scripts often stands for a syllable.
        foreign = sum(map(len, re.findall(_ALPHABETIC, text))) + 2 * sum(
            map(len, re.findall(_UNREADABLE, text))
        )
        if foreign <= len(re.findall(_LATIN, text)) or any(
            len(word.text) > 1 and fold(word.text) in self._language.function_words for word in sentence.words
        ):
            return False
        if not self._has_warned:
            logging.getLogger("eclipse_ssml").warning(
                "sentences in a script that we lack are skipped, from character %d; --verbatim keeps them",
                sentence.words[0].start,
            )
        self._has_warned = True
        return True


def name_unusual_signs(words: Sequence[Word], language: Language) -> None:
    """Gives a spoken form to the emoji, Greek letters and foreign words that are still in a sentence."""
    if not _may_be_unusual(words) or not (data := language.data("asides")):
        return
    letters, follows_foreign = data["greek"], False
    for word in words:
        said = written = word.text if word.spoken is None else word.spoken
        is_settled = word.pronunciation or word.delivery.lang or word.delivery.voice
        if is_settled or not re.search(_UNUSUAL, said):
            follows_foreign = False
            continue
        if may_hold_emoji(said):  # The spoken forms take a sequence apart, and read a keycap's digit.
            said = with_emoji_named(said if any(map(str.isalpha, word.text)) else word.text, language)
        said = re.sub(_SYMBOLS, lambda own: f" {' '.join(letters.get(c, c) for c in _plain(own[0]))} ", said)
        said = re.sub(_ALPHABETIC, lambda own: _romanised(own[0]), said)
        if not language.verbatim:
            is_foreign = bool(re.fullmatch(_UNREADABLE, said))
            name = "" if is_foreign and follows_foreign else data["names"]["foreign"]
            said, follows_foreign = re.sub(_UNREADABLE, f" {name} ", said), is_foreign and not word.after
        if said != written:
            word.spoken = re.sub(" ?- ?", "-", " ".join(said.split()))


def _plain(letters: str) -> str:
    return unicodedata.normalize("NFKC", letters).lower()


def _romanised(word: str) -> str:
    table = _romanisation()
    latin = "".join(
        table.get(letter, table.get(unicodedata.normalize("NFD", letter)[0], ""))
        for letter in word.lower().replace("ου", "у").replace("ού", "у")
    )
    return latin.capitalize() if word[0].isupper() else latin


@cache
def _romanisation() -> dict[str, str]:
    data = tomllib.loads((FOLDER / "romanisation.toml").read_text(encoding="utf-8"))
    return dict(pair.split("=") for pairs in data.values() for pair in pairs.split())
