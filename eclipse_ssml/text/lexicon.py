"""The user's own words: their accents, their pronunciations, and abbreviations."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from eclipse_ssml.document import Word
from eclipse_ssml.languages import Language, fold

from .spoken import add_spoken_forms

_POSSESSIVE = re.compile(r"'[sS]$")
EXACT = "="
_COMMON = 38
"""Ten times the Zipf frequency from which a word is an ordinary one."""


@dataclass(frozen=True)
class Lexicon:
    """A key may hold several words. The key `who` matches in any case; `=WHO` matches only as it is."""

    accents: dict[str, bool] = field(default_factory=dict)
    abbreviations: dict[str, str] = field(default_factory=dict)
    """Each key lacks its last full stop. The value is what to say, or an empty string."""
    respellings: dict[str, str] = field(default_factory=dict)
    pronunciations: dict[str, str] = field(default_factory=dict)

    def extend(self, language: Language) -> Language:
        """The language with the user's abbreviations added."""
        if not self.abbreviations:
            return language
        spoken, leading = dict[str, str](), []
        for key, said in self.abbreviations.items():
            form = fold(key.removeprefix(EXACT))
            if form == key and said:
                spoken |= {form: said, f"{form}.": said}
            # A language's abbreviations have no case, and "us." must still end a sentence beside an entry for US.
            if form == key or "." in form or language.vocabulary.get(form, (0, ""))[0] < _COMMON:
                leading.append(form)
        return replace(
            language,
            abbreviations=language.abbreviations | dict.fromkeys(leading, "leading"),
            spoken=language.spoken | spoken,
        )

    def __or__(self, other: "Lexicon") -> "Lexicon":
        """Merges two lexicons. Where both have a word, `other` wins. A word in capitals is a word of its own."""
        theirs = other.respellings.keys() | other.pronunciations.keys()
        respellings, pronunciations = (
            {
                key: value
                for key, value in table.items()
                if not {key, key_of(key.removeprefix(EXACT))} & theirs
            }
            for table in (self.respellings, self.pronunciations)
        )
        return Lexicon(
            self.accents | other.accents,
            self.abbreviations | other.abbreviations,
            respellings | other.respellings,
            pronunciations | other.pronunciations,
        )

    def constrain(self, words: Sequence[Word]) -> None:
        """Settles the accents in a sentence. An always accented entry of several words has its accent on the last."""
        for own, key, _ in self._find(words, self.accents):
            for word in own[-1:] if self.accents[key] else own:
                word.constrain_accent(self.accents[key], "user_lexicon")
        for word in words if self.accents else ():
            # A part that is never accented leaves the other parts free.
            if "-" in word.text and any(
                self.accents[key] for _, key, _ in self._find(_parts(word), self.accents)
            ):
                word.constrain_accent(True, "user_lexicon")

    def pronounce(self, words: Sequence[Word], language: Language, tag: str = "") -> None:
        for own, key, is_possessive in self._find(words, self._sayings):
            if any(word.spoken is not None or word.pronunciation for word in own):
                continue
            is_ipa, value = key in self.pronunciations, self._sayings[key]
            if is_possessive:
                endings = language.settings["possessive"] if is_ipa else [["", "'s"]]
                value += next(ending for pattern, ending in endings if re.search(pattern, value))
            give_sounds(own, value, is_ipa)
        for word in words if self._sayings else ():
            if word.spoken is None and not word.pronunciation:
                self._pronounce_parts(word, language, tag or language.code)

    def _pronounce_parts(self, word: Word, language: Language, tag: str) -> None:
        """An entry covers its word inside a hyphenated one, such as "WHO-led"."""
        if len(parts := _parts(word)) < 2 or not self._find(parts, self._sayings):
            return
        self.pronounce(parts, language, tag)
        add_spoken_forms(parts, language, tag)
        if any(part.pronunciation for part in parts):
            from eclipse_ssml.phonetics.pronouncer import pronouncer_for

            word.pronunciation = " ".join(pronouncer_for(tag).word(part).ipa for part in parts if part.said)
        else:
            said = [part.said for part in parts if part.said]
            word.spoken = (" " if any(" " in part for part in said) else "-").join(said)

    @cached_property
    def _sayings(self) -> dict[str, str]:
        in_capitals = {
            key: said for key, said in self.abbreviations.items() if said and key.startswith(EXACT)
        }
        return in_capitals | self.respellings | self.pronunciations

    @cached_property
    def _most_words(self) -> int:
        return max((key.count(" ") + 1 for key in [*self.accents, *self._sayings]), default=0)

    def _find(self, words: Sequence[Word], table: dict) -> list[tuple[Sequence[Word], str, bool]]:
        """Each match: its words, its key, and whether it has a possessive ending. The longest entry wins."""
        forms, found, start = [as_written(word.text) for word in words] if table else [], [], 0
        while start < len(forms):
            for end in range(min(start + self._most_words, len(forms)), start, -1):
                keys = _matching_keys(" ".join(forms[start:end]), start == 0)
                match = next(((key, is_possessive) for key, is_possessive in keys if key in table), None)
                if match and not any(word.after for word in words[start : end - 1]):
                    found.append((words[start:end], *match))
                    break
            start = end
        return found


def _parts(word: Word) -> list[Word]:
    return [Word(part) for part in word.text.split("-") if part] if "-" in word.text[1:] else []


def as_written(text: str) -> str:
    """The text with its accented letters composed and its apostrophes straight. Capitals stay."""
    return unicodedata.normalize("NFC", text).replace("’", "'").replace("‘", "'")


def key_of(entry: str) -> str:
    written = as_written(entry)
    return EXACT + written if _POSSESSIVE.sub("", written).isupper() else fold(entry)


def _matching_keys(written: str, opens_sentence: bool) -> Iterator[tuple[str, bool]]:
    """The keys that could match, closest first, each with whether a possessive ending was taken off."""
    spellings = [EXACT + written]
    if opens_sentence and not written.split(" ")[0][1:2].isupper():  # That capital says nothing of the word.
        spellings.append(EXACT + written[:1].lower() + written[1:])
    for spelling in [*spellings, written.lower()]:
        yield spelling, False
        yield spelling.rstrip("."), False
        if _POSSESSIVE.search(spelling):
            yield spelling[:-2], True


def give_sounds(words: Sequence[Word], value: str, is_ipa: bool) -> None:
    """If `value` has a part for each word, each gets its own. Otherwise the first word says it all."""
    parts = value.split() if len(value.split()) == len(words) else [value]
    for word, part in zip(words, parts, strict=False):
        word.spoken, word.pronunciation = (None, part) if is_ipa else (part, None)
    for word in words[len(parts) :]:
        word.spoken = ""
