"""English words from their parts, older and other spellings, and what the next word does to "the" and "to"."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from eclipse_ssml.document import Word
from eclipse_ssml.languages import get_language
from eclipse_ssml.languages.known import Known

AMERICAN = "en-US"
_VOWEL = "[aeiouæɑɒɔəɛɜɪʊʌ]"
_MOST_AFFIXES = 3
_SHORTEST_STEM, _SHORTEST_PART = 3, 4

# An ending's sound is that of the first pattern that the stem's sounds match.
_S = (("[szʃʒ]$", "ɪz"), ("[ptkfθ]$", "s"), ("", "z"))
_ED = (("[td]$", "ɪd"), ("[pkfθsʃ]$", "t"), ("", "d"))
_CLITICS = {
    "'s": _S,
    "'d": ((f"({_VOWEL}ː?|ɹ)$", "d"), ("[td]$", "əd"), *_ED),
    "'ll": ((f"{_VOWEL}ː?$", "l"), ("", "əl")),
    "'ve": ((f"{_VOWEL}ː?$", "v"), ("", "əv")),
    "'re": (("", "əɹ"),),
    "n't": ((f"{_VOWEL}ː?$", "nt"), ("", "ənt")),
    "'em": (("", "əm"),),
    "'n": (("", "ən"),),
}
_INFLECTIONS = {"s": _S, "es": _S, "ed": _ED, "ing": (("", "ɪŋ"),)}
_SUFFIXES = {
    "ly": (("l$", "i"), ("", "li")),
    "ally": (("ɪk$", "li"),),
    **{
        suffix: (("", ipa),)
        for suffix, ipa in {
            "er": "əɹ",
            "est": "ɪst",
            "eth": "ɪθ",
            "ness": "nəs",
            "less": "ləs",
            "ful": "fəl",
            "ment": "mənt",
            "able": "əbəl",
            "ish": "ɪʃ",
            "ism": "ˌɪzəm",
            "like": "lˌaɪk",
            "ship": "ʃˌɪp",
            "hood": "hˌʊd",
            "wise": "wˌaɪz",
        }.items()
    },
}
_ENDINGS = _INFLECTIONS | _SUFFIXES
_PREFIXES = {
    "un": "ʌn",
    "non": "nˌɒn",
    "mis": "mɪs",
    "dis": "dɪs",
    "re": "ɹˌiː",
    "pre": "pɹˌiː",
    "sub": "sˌʌb",
}
_LONG_PREFIXES = ("over", "under", "inter", "super", "semi", "anti", "multi")
_SPELLINGS = (
    (r"^(to|any|every|some|good|co|e)-", r"\1"),
    ("(?<=..)our", "or"),
    ("(?<=..)or", "our"),
    ("(?<=...)([iy])s(?=e|ing|ation)", r"\1z"),
    ("(?<=...)([iy])z(?=e|ing|ation)", r"\1s"),
    ("(?<=..[bt])re(?=s?$)", "er"),
    ("^shew", "show"),
    ("(?<=...)xion", "ction"),
    (r"(.)\1{2,}$", r"\1"),
    (r"(.)\1{2,}", r"\1\1"),
    (r"(.)\1{2,}", r"\1"),
)
"""Patterns and their replacements: to-day, colour, realise, centre, shewn, connexion, sooo."""


def derive(form: str, known: Known) -> str | None:
    """With as few affixes as it takes. Only then is it tried as a compound."""
    for affixes in range(1, _MOST_AFFIXES + 1):
        if ipa := next(_with_affixes(form, known, affixes), None):
            return ipa
    return _in_dialect(form, known) or _without_accents(form, known) or _compound(form, known)


def modernised(form: str, known: Known) -> Iterator[str]:
    for pattern, replacement in _SPELLINGS:
        if (other := re.sub(pattern, replacement, form)) != form:
            yield other


def mended(form: str, guess: str, known: Known) -> str:
    """eSpeak NG announces a numeral: iv is "roman four"."""
    return re.sub("^ɹˌ?[oə]ʊmən ", "", guess) if re.fullmatch("[ivxlcdm]+", form) else guess


def in_running_speech(words: Sequence[Word], sounds: list[str], known: Known) -> list[str]:
    before_vowel = {"ðə": "ði", "tə": "tʊ"}
    return [
        before_vowel.get(ipa, ipa) if re.match(f"[ˈˌ]?{_VOWEL}", following) else ipa
        for ipa, following in zip(sounds, [*sounds[1:], ""], strict=False)
    ]


def _sounds(form: str, known: Known, affixes: int) -> str | None:
    return next(_with_affixes(form, known, affixes), None) if affixes else known(form)


def _with_affixes(form: str, known: Known, affixes: int) -> Iterator[str]:
    """Each way to read it as a listed word with so many affixes."""
    for clitic, sounds in _CLITICS.items():
        if form.endswith(clitic) and (ipa := _sounds(form.removesuffix(clitic), known, affixes - 1)):
            yield from _with_ending(ipa, sounds, "", known)
    for ending, sounds in _ENDINGS.items():
        for stem in _stems(form, ending) if form.endswith(ending) else ():
            if ipa := _sounds(stem, known, affixes - 1):
                yield from _with_ending(ipa, sounds, stem, known)
    if form.endswith("men") and (ipa := _sounds(f"{form[:-3]}man", known, affixes - 1)) and len(form) > 6:
        yield re.sub("æn$", "ɛn", ipa)
    for prefix in (*_PREFIXES, *_LONG_PREFIXES):
        rest = form.removeprefix(prefix).removeprefix("-")
        if (
            form.startswith(prefix)
            and len(rest) >= _SHORTEST_PART
            and (ipa := _sounds(rest, known, affixes - 1))
        ):
            first = _regional(_PREFIXES[prefix], known) if prefix in _PREFIXES else known(prefix)
            if first:
                yield _linked(first.replace("ˈ", "ˌ"), prefix, ipa)


def _stems(form: str, ending: str) -> list[str]:
    """How the word before this ending may be spelled, the likeliest first: hoping is hope, and hopping is hop."""
    stem = form.removesuffix(ending)
    if ending == "s":
        stems = [] if stem.endswith("s") else [re.sub("(?<=..)ie$", "y", stem), stem]
    elif ending == "es":
        stems = (
            [stem] if re.search("([sxzo]|[cs]h)$", stem) else [re.sub("i$", "y", stem)] * (stem[-1:] == "i")
        )
    elif ending[0] not in "aei":
        stems = [stem, re.sub("i$", "y", stem)]
    elif re.search(r"([^aeiou])\1$", stem):
        stems = [stem, stem[:-1], stem + "e"] if stem[-1] in "flsz" else [stem[:-1], stem, stem + "e"]
    elif stem.endswith("i"):
        stems = [stem[:-1] + "y", stem + "e", stem]
    elif re.search("([aeiouy][^aeiouywx]|[cgsuvz]|[^aeiou]l|th)$", stem) and not stem.endswith("ng"):
        stems = [stem + "e", stem]
    else:
        stems = [stem, stem + "e"]
    return [stem for stem in stems if len(stem) >= _SHORTEST_STEM and re.search("[aeiouy]", stem)]


def _with_ending(ipa: str, sounds: Sequence[tuple[str, str]], stem: str, known: Known) -> list[str]:
    endings = [_regional(ending, known) for pattern, ending in sounds if re.search(pattern, ipa)]
    if endings[:1] == ["li"]:  # Happy, but happily.
        ipa = re.sub(f"(?<={_VOWEL})([^ˈˌ]+)i$", r"\1ə" if _has_final_r(known) else r"\1ɪ", ipa)
    return [_linked(ipa, stem, ending) for ending in endings[:1]]


def _linked(first: str, spelling: str, rest: str) -> str:
    """A silent r comes back before a vowel. American ɔ is written long before ɪ, or the two would be one sound."""
    if (
        re.search("([aeiouy]r+e?|[bcgt]re)$", spelling)
        and re.search("[əː]$", first)
        and re.match(f"[ˈˌ]?{_VOWEL}", rest)
    ):
        return f"{first}ɹ{rest}"
    return first + "ː" * (first.endswith("ɔ") and rest.startswith("ɪ")) + rest


def _has_final_r(known: Known) -> bool:
    return known.tag == AMERICAN


def _regional(ipa: str, known: Known) -> str:
    """An affix as the region's dictionary would write it."""
    return ipa.replace("ː", "").replace("ɒ", "ɑ") if _has_final_r(known) else ipa.removesuffix("ɹ")


def _word(form: str, known: Known) -> str | None:
    return known(form) or _sounds(form, known, 1)


def _in_dialect(form: str, known: Known) -> str | None:
    """Goin', 'ouse and d'you. The last apostrophe may have been taken for a quotation mark."""
    if re.fullmatch(r"\w{2,}in'|\w{3,}in", form) and (ipa := _word(form.rstrip("'") + "g", known)):
        return re.sub("ŋ$", "n", ipa)
    if re.match("'[aeiou]", form) and (ipa := _word("h" + form[1:], known)):
        return ipa.removeprefix("h")
    if re.match("d'y", form) and (ipa := known(form[2:])):
        return "d" + ipa
    return None


def _without_accents(form: str, known: Known) -> str | None:
    """Naïve is naive, and café is cafe. But exposé is not expose, nor learnèd learned."""
    letters = unicodedata.normalize("NFD", form.replace("æ", "ae").replace("œ", "oe"))
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    ipa = _word(plain, known) if plain != form else None
    if ipa and form.endswith("èd"):
        return re.sub("(?<![əɪ])[dt]$", "ɪd", ipa)
    if ipa and re.search("[éë]", form) and re.search("[éë]e?[sd]?$", form):
        return ipa if re.search("(eɪ|i)[zd]?$", ipa) else None
    return ipa


def _compound(form: str, known: Known) -> str | None:
    """Two words of some length, with the stress on the first. Shorter ones turn up in names by chance."""
    cuts = range(_SHORTEST_PART, len(form) - _SHORTEST_PART + 1) if form.isalpha() else ()
    for cut in sorted(cuts, key=lambda cut: abs(2 * cut - len(form))):
        start, end = form[:cut], form[cut:]
        if _is_plain_word(start, known) and _is_plain_word(end.removesuffix("s"), known):
            first, last = known(start), _word(end, known)
            if first and last and "ˈ" in first:
                return _linked(first, start, last.replace("ˈ", "ˌ"))
    return None


def _is_plain_word(form: str, known: Known) -> bool:
    """A name, or a word that is in the dictionary by a fluke, is not common."""
    frequency, tag = get_language(known.tag).vocabulary.get(form, (0, ""))
    return len(form) >= _SHORTEST_PART and frequency > 0 and tag != "PROPN"
