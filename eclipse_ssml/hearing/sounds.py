"""The kinds of sound that are told apart, in any language, and a word's phones in those kinds."""

import re
import unicodedata
from functools import lru_cache

from eclipse_ssml.languages import COMMON_WORDS
from eclipse_ssml.phonetics.ipa import PRIMARY
from eclipse_ssml.phonetics.phones import VOWELS, Phone, classify

_KINDS = "# i ɪᵻ e ɛ æ a ɑɒ ɔ o uʊɯ yʉ ʏøœɵ əɨɜɚɝɘ ʌɐ p b tcʔ d k ɡɟ fθ vðβ s z ʃɕç ʒʑ xɣχʁ h mɱ nɲ ŋ lʎɫ rɹɾɻʀ j wʋ"
_KIND_OF = {letter: kind for kind, letters in enumerate(_KINDS.split()) for letter in letters}
SILENCE, KINDS = 0, len(_KINDS.split())
_PHONE = re.compile("([ˈˌ]?)((?:ɛi|œy|ɑu|[aeɔ]ɪ|[aoə]ʊ|tʃ|dʒ|[^\\W\\d_ˈˌː])[ːʰʲ\u0300-\u036f]*)")


@lru_cache(COMMON_WORDS)
def kinds_in(symbol: str) -> tuple[int, ...]:
    """A diphthong and an affricate have two."""
    letters = (
        own for own in unicodedata.normalize("NFD", symbol) if unicodedata.category(own) in ("Ll", "Lo")
    )
    return tuple(_KIND_OF.get(own, _KIND_OF["ə" if own in VOWELS else "h"]) for own in letters)


def phones_in(ipa: str, word: int) -> list[Phone]:
    """Without times."""
    phones = [Phone(symbol, 0, 0, word, stressed=mark == PRIMARY) for mark, symbol in _PHONE.findall(ipa)]
    for phone in phones:
        classify(phone)
    return [phone for phone in phones if kinds_in(phone.symbol)]
