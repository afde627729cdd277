"""Any IPA in a cloud service's own phones and syllables. `languages/en/vendor_phones.toml` explains the tables."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise

from eclipse_ssml.languages import CODES, get_language
from eclipse_ssml.phonetics.ipa import VOWEL, Renamed, normalised, renamed
from eclipse_ssml.phonetics.regions import Rewrites, rewritten

_LONGEST = 1_000
_LONGEST_ONSET = 3
_MOST_ROUNDS = 5
_MARKED_BOUNDARY = re.compile(f"[.‿-]|(?=[ˈˌ'](?!{VOWEL}))")
_DIACRITICS = [["(.)[\u0329\u030d]", r"ə\1"], ["˞", "ɹ"], ["c\u0327", "x"]]
_MODIFIERS = ("Mn", "Lm", "Sk", "Zs")


@dataclass(frozen=True, eq=False)
class PhoneSet:
    names: dict[str, str]
    """The service's phone for each sound that it has, or has something near to. Empty if we lack its table."""
    rewrites: Rewrites = ()
    onsets: str = ""

    @lru_cache(1_000)  # noqa: B019, since the few sets live as long as the program.
    def fitted(self, ipa: str) -> str | None:
        """With a dot between the syllables, and each stress mark at the start of one. None if a sound has no phone."""
        if not self.names:
            return ipa
        # Two replaced sounds can form one phone together, so this goes on until nothing changes.
        for _ in range(_MOST_ROUNDS):
            earlier, ipa = ipa, ".".join(self._syllables(ipa))
            if ipa == earlier:
                break
        return ipa or None

    def _syllables(self, ipa: str) -> Iterator[str]:
        if len(ipa) > _LONGEST:
            return
        marked = _MARKED_BOUNDARY.sub(" ", rewritten(unicodedata.normalize("NFD", ipa), _DIACRITICS))
        sounds = rewritten(normalised(marked), self.rewrites)
        if not all(unicodedata.category(sign) in _MODIFIERS or renamed(sign, self.names) for sign in sounds):
            return
        phones: list[Renamed] = []
        boundaries = set()
        for part in sounds.split():
            boundaries.add(len(phones))
            phones += renamed(part, self.names)
        vowels = [place for place, phone in enumerate(phones) if phone.vowel]
        starts = [self._start(phones, *pair, boundaries) for pair in pairwise(vowels)]
        for start, end in pairwise([0, *starts, len(phones)]):
            own = phones[start:end]
            yield "".join([phone.stress for phone in own] + [phone.name for phone in own])

    def _start(self, phones: Sequence[Renamed], before: int, vowel: int, boundaries: set[int]) -> int:
        """Where a vowel's syllable starts: where the author says, or else as early as the language allows."""
        places = range(before + 1, vowel + 1)
        allowed = (
            place
            for place in places[-1 - _LONGEST_ONSET :]
            if re.fullmatch(self.onsets, _plain("".join(phone.name for phone in phones[place:vowel])))
        )
        return next((place for place in places if place in boundaries), None) or next(allowed, vowel)


@cache
def _phone_sets(vendor: str, code: str) -> dict[str, PhoneSet]:
    data, found = get_language(code).data("vendor_phones"), dict[str, PhoneSet]()
    for table in data.get(vendor, ()):
        own = PhoneSet({})
        if phones := table.get("phones", "").split():
            variety = data["varieties"][table["variety"]]
            rewrites = variety["rewrites"] + table.get("rewrites", [])
            rewrites = [[pattern.replace("V", VOWEL), replacement] for pattern, replacement in rewrites]
            own = PhoneSet(_names(phones, variety["nearest"]), rewrites, data["onsets"])
        found |= dict.fromkeys(table["locales"], own)
    return found


def phone_set(vendor: str, locale: str) -> PhoneSet | None:
    """None if the service lists no phones for the locale. A language without a region gets its usual one."""
    code, *regions = locale.split("-")
    if code not in CODES:
        return None
    locale = f"{code}-{regions[0]}" if regions else get_language(code).settings["locale"]
    return _phone_sets(vendor, code).get(locale)


def _names(phones: Sequence[str], nearest: dict[str, str]) -> dict[str, str]:
    own = {_plain(phone): phone for phone in phones}
    near = {
        _plain(sound): own[phone]
        for sound, choices in nearest.items()
        for phone in reversed(_plain(choices).split())
        if phone in own
    }
    return {sound.removesuffix("ː"): phone for sound, phone in own.items()} | near | own


def _plain(phones: str) -> str:
    """As `normalised` has them: with no ties, ligatures or composed letters, and with the IPA's own g."""
    return unicodedata.normalize("NFD", phones).translate(
        str.maketrans({"\u0361": "", "g": "ɡ", "ʧ": "tʃ", "ʤ": "dʒ"})
    )
