"""Which words an engine must be told how to say, and how it is told."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from eclipse_ssml.document import Word
from eclipse_ssml.languages import CODES, fold, get_language
from eclipse_ssml.phonetics.homographs import is_usual, sounds_of

from .dialects import Dialect, Loss, Markup
from .espeak_senses import espeak_senses

_VOICE_LOCALE = re.compile(r"[a-z]{2,3}-[A-Z]{2}(?=-)")


@dataclass
class Phonemes:
    dialect: Dialect
    locale: str
    """That of the voice, which decides both the sounds and the phones that it has."""
    left_out: dict[str, str] = field(default_factory=dict)
    """For each reason to leave a <phoneme> out, the first word that it has cost one."""

    def reading_aid(self, words: Sequence[Word], index: int) -> Markup | None:
        """A <phoneme> or a <sub>, for a word of a sentence that the engine might read wrongly."""
        word = words[index]
        if self.dialect.is_espeak:
            if alias := self.for_espeak(words, index):
                return "sub", {"alias": alias}
        elif (ipa := self._needed(words, index)) and (written := self.written(ipa, word.text)):
            return "phoneme", {"alphabet": "ipa", "ph": written}
        return None if word.spoken is None or word.is_plain_number else ("sub", {"alias": word.said})

    def for_espeak(self, words: Sequence[Word], index: int) -> str | None:
        """The phonemes for a word of a sentence, if eSpeak NG needs them."""
        word = words[index]
        if ipa := self._needed(words, index):
            return self._in_espeaks_phonemes(ipa, word)
        return None if word.said[:1].isalnum() or not self.is_our_language else self._clitic(word)

    def _clitic(self, word: Word) -> str | None:
        from eclipse_ssml.phonetics.dictionary import Dictionary
        from eclipse_ssml.phonetics.ipa import CLITIC

        found = CLITIC.match(word.said)
        ipa = found and Dictionary(self.locale)(fold(found[0].rstrip("-")))
        phonemes = ipa and self._in_espeaks_phonemes(ipa, word)
        return f"{phonemes} {word.said[found.end() :]}".strip() if found and phonemes else None

    def written(self, ipa: str, text: str) -> str | None:
        """The sounds of `text` as the engine takes them, or None if they must be left out."""
        from .phone_sets import phone_set  # Most texts need no phonemes, and the start must be quick.

        vendor = self.dialect.vendor
        if Loss.PRONUNCIATIONS in self.dialect.loses:
            reason = "this kind of voice takes none"
        elif not vendor:
            return ipa
        elif not (phones := phone_set(vendor, self.locale)):
            reason = f"{vendor.capitalize()} lists no phones for {self.locale}"
        elif not (fitted := phones.fitted(ipa)):
            reason = f"it holds a sound that {vendor.capitalize()} lacks for {self.locale}"
        else:
            is_fine = not self.dialect.needs_syllables and fitted.replace(".", "") == ipa.replace(".", "")
            return ipa if is_fine else fitted
        self.left_out.setdefault(reason, text)
        return None

    def _needed(self, words: Sequence[Word], index: int) -> str | None:
        """The user's own sounds, or a homograph's if the engine is likely to choose another reading."""
        word = words[index]
        if word.pronunciation or not word.sense or word.spoken is not None:
            return word.pronunciation
        form = fold(word.text)
        if not (ipa := sounds_of(form, word.sense, self.locale)):
            return None
        if self.dialect.is_espeak:
            return None if espeak_senses(words, index, get_language(self.locale)) == {word.sense} else ipa
        return None if is_usual(form, word.sense) else ipa

    def _in_espeaks_phonemes(self, ipa: str, word: Word) -> str | None:
        """eSpeak NG has no <phoneme> for IPA, but reads its own phonemes between double brackets."""
        from eclipse_ssml.phonetics.ipa import espeak_phonemes, normalised, phone_names
        from eclipse_ssml.phonetics.regions import region_of, rewritten

        if (
            self.is_our_language
            and (path := get_language(self.locale).folder / "espeak_phones.toml").exists()
        ):
            if not word.pronunciation:  # A homograph is in the dictionary's notation.
                ipa = rewritten(normalised(ipa), region_of(self.locale).to_espeak)
            if phonemes := espeak_phonemes(normalised(ipa), phone_names(path)).strip():
                return f"[[{phonemes}]]"
        self.left_out.setdefault(f"eSpeak NG lacks its sounds for {self.locale}", word.text)
        return None

    @property
    def is_our_language(self) -> bool:
        return self.locale.partition("-")[0] in CODES


def locale_of(voice: str | None) -> str | None:
    """The names of Azure's and Google's voices start with their locale."""
    return found[0] if (found := _VOICE_LOCALE.match(voice or "")) else None
