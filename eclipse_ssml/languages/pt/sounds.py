"""Portuguese sounds. The spelling gives nearly all; a known word of the same family settles the rest."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import pairwise
from os.path import commonprefix

from eclipse_ssml.document import Boundary, Word
from eclipse_ssml.languages import COMMON_WORDS, get_language
from eclipse_ssml.languages.known import Known

_SPELLING = get_language("pt").data("spelling")
_PARTS = _SPELLING["parts"]
_VOWELS = "aeiouáéíóúâêôãõüɐɛɔɨ"
_OPENED = {"ˈe": "ˈɛ", "ˈo": "ˈɔ"}


def derive(form: str, known: Known) -> str | None:
    host, hyphen, pronoun = form.rpartition("-")
    if hyphen:
        verb = known(host) or derive(host, known)
        return verb and hyphenated([host, pronoun], verb, known)
    if suffix := re.search(f"(?<=..)(?:{_PARTS['suffixes']})$", form):
        base = form[: suffix.start()]
        if sounds := known(base) or derive(base, known):
            return sounds.replace("ˈ", "ˌ") + by_spelling(suffix[0], known.tag)
    for relative, opens in _relatives(form):
        sounds = known(relative)
        may_open = sounds and relative.endswith("o") and re.search("ˈo(?![jw\u0303mnɲ])", sounds)
        if sounds and may_open and not opens and not re.search("inh|íssim", form):
            continue
        if sounds and (own := _inflected(form, relative, sounds, known.tag)):
            return _opened(own) if opens and not re.search(_PARTS["stays_closed"], form) else own
    return None


def mended(form: str, guess: str, known: Known) -> str:
    """For a word that is spelled as Portuguese, the guess only settles what the spelling leaves open."""
    from rapidfuzz.distance import Levenshtein

    if not re.fullmatch(_SPELLING["native"], form) or " " in guess:
        return guess
    closed = [by_spelling(form.replace("x", own), known.tag) for own in _SPELLING["sounds_of_x"]]
    nearest = min(closed, key=lambda sounds: Levenshtein.distance(sounds, guess))
    return _opened(nearest) if re.search("ˈ[ɛɔ]", guess) and not re.search("[êô]", form) else nearest


def hyphenated(parts: Sequence[str], first: str, known: Known) -> str | None:
    """A verb and its pronouns, as in disse-lhe, are said as one word."""
    for host, pronoun in pairwise(parts):
        if not re.fullmatch(_PARTS["pronouns"], pronoun):
            return None
        after_stress = by_spelling(f"pá{pronoun.replace('s', 'ss', pronoun == 'se')}", known.tag)
        sounds = [first, after_stress.removeprefix("pˈa")]
        first = "".join(in_running_speech([Word(host), Word(pronoun)], sounds, known))
    return first


def in_running_speech(words: Sequence[Word], sounds: list[str], known: Known) -> list[str]:
    """A final s takes on the voice of the next sound, unless the voice stops between them."""
    final = _SPELLING["final_s"][known.tag]
    found = []
    for word, (own, following) in zip(words, pairwise([*sounds, ""]), strict=True):
        joined = f"{own} {following[:2] if word.boundary < Boundary.MEDIUM else ''}"
        joined = re.sub(f"{final['sound']}(?= [ˈˌ]?[{_VOWELS}])", final["before_vowel"], joined)
        joined = re.sub(f"{final['sound']}(?= [bdɡvzʒmnɲlʎʁ])", final["before_voiced"], joined)
        found.append(joined[: len(own)])
    return found


@lru_cache(COMMON_WORDS)
def by_spelling(form: str, tag: str) -> str:
    """A stressed e or o without an accent is taken to be closed."""
    for pattern, replacement in _rules(tag):
        form = pattern.sub(replacement, form)
    return form.replace("~", "\u0303")


@cache
def _rules(tag: str) -> list[tuple[re.Pattern[str], str]]:
    shared = (rule for name in ("consonants", "glides", "stress", "nasals") for rule in _SPELLING[name])
    return [
        (re.compile(pattern.replace("V", f"[{_VOWELS}]").replace("C", f"[^{_VOWELS}ˈ~]")), replacement)
        for pattern, replacement in (*shared, *_SPELLING["regions"][tag])
    ]


def _relatives(form: str) -> Iterator[tuple[str, bool]]:
    """The words that it may be a form of, and whether its stressed vowel would be open then."""
    for pattern, endings, *opens in _PARTS["endings"]:
        if found := re.search(f"(?<=..)(?:{pattern})$", form):
            for ending in endings.split(" "):
                yield _respelled(form[: found.start()], found[0], ending), bool(opens)


def _respelled(stem: str, old: str, new: str) -> str:
    """The stem's last consonant keeps its sound before the new ending: fiquei and ficar, conheço and conhecer."""
    was_front, is_front = (ending.startswith(tuple("eiéêí")) for ending in (old, new))
    if new and was_front != is_front:
        pairs = [("qu", "c"), ("gu", "g"), ("c", "ç"), ("g", "j")]
        for own, other in pairs if was_front else map(reversed, pairs):
            if stem.endswith(own):
                return stem.removesuffix(own) + other + new
    return stem + new


def _inflected(form: str, relative: str, sounds: str, tag: str) -> str | None:
    """The relative's sounds as far as the two words run alike, and the spelling's from there on."""
    own, other = by_spelling(form, tag), by_spelling(relative, tag)
    shared = len(commonprefix([own, other]))
    if not sounds.endswith(other[shared:]):
        return None
    joined = sounds.removesuffix(other[shared:]) + own[shared:]
    return joined if joined.count("ˈ") == 1 else None


def _opened(sounds: str) -> str:
    return re.sub("ˈ[eo](?![jw\u0303mnɲ])", lambda vowel: _OPENED[vowel[0]], sounds)
