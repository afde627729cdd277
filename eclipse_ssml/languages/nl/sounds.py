"""Dutch inflections, derivations and compounds, from the sounds of their parts. parts.toml lists the affixes."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from eclipse_ssml.languages import COMMON_WORDS, get_language
from eclipse_ssml.languages.known import Known

_LANGUAGE = get_language("nl")
_PARTS, _STRESS = _LANGUAGE.data("parts"), _LANGUAGE.data("stress")
_NO_FIRST_PART = frozenset(_STRESS["no_first_part"].split()) - set(_PARTS["compounds"]["doubtful"].split())
_NO_LAST_PART = frozenset(_STRESS["no_last_part"].split())
_NO_PART = frozenset(_PARTS["compounds"]["no_part"].split())
_FULL_VOWEL = "(?:ɛi|œy|ɑu|[aeiouyøœɑɛɔɪʏ])"
_DEVOICED = str.maketrans("bdvzɣ", "ptfsx")
_VOICED = {("b", "p"): "b", ("d", "t"): "d", ("v", "f"): "v", ("z", "s"): "z", ("g", "x"): "ɣ"}
_SHORTEST_PART = 3
_LONGEST_SIMPLE = 12
"""Up to so many letters, a loanword may split into two rare words by chance."""
_RAREST_PART = {3: 36, 4: 1}
"""Ten times the Zipf frequency that a part of so many letters must have. Short rare words are mostly chance."""
_WORD_COST, _AFFIX_COST = 90, 12
"""A word costs less by its frequency."""


class Built(NamedTuple):
    cost: int
    sounds: str


def derive(form: str, known: Known) -> str | None:
    """Of all the ways to build it, the one from the fewest and commonest words."""
    built = _from_parts(form, known) if re.fullmatch(r"[^\W\d_]+(?:'[a-z]+)?", form) else None
    return built.sounds if built else None


def mended(form: str, guess: str, known: Known) -> str:
    """Without eSpeak NG's usual faults, and with the dictionary's assimilation."""
    for spelling, wrong, right in _PARTS["guesses"]["mends"]:
        guess = re.sub(wrong, right, guess) if re.search(spelling, form) else guess
    plain = re.sub("[ˈˌ]", "", guess)
    for spelling, sounds in _PARTS["guesses"]["loan_endings"]:
        ending = re.search(spelling, form) and re.search(sounds, plain)
        if ending and not _is_compound(form, known):
            guess = f"{plain[: ending.start()]}ˈ{plain[ending.start() :]}"
    return re.sub("(?<=[ptkfsx])[vzɣ]", lambda sound: sound[0].translate(_DEVOICED), guess)


def _is_compound(form: str, known: Known) -> bool:
    """Whether it starts with a particle, or is two words."""
    cuts = ((form[:cut].removesuffix("s"), form[cut:]) for cut in range(4, len(form) - 4))
    return (
        form.startswith(tuple(_PARTS["compounds"]["particles"].split()))
        or any(_tag(first).startswith(("NOUN", "VERB")) and _tag(last) for first, last in cuts)
        or (len(form) > _LONGEST_SIMPLE and any(_as_compound(form, known)))
    )


@lru_cache(COMMON_WORDS)
def _part(form: str, known: Known) -> Built | None:
    return _listed(form, known) or _from_parts(form, known)


def _from_parts(form: str, known: Known) -> Built | None:
    """An ending goes before a prefix: nader-de, and not na-derde."""
    affixed = list(_with_ending(form, known)) or _with_prefix(form, known)
    return min((*affixed, *_as_compound(form, known)), default=None)


def _listed(form: str, known: Known) -> Built | None:
    if not (sounds := known(form)) or "ˈ" not in sounds:
        return None
    frequency = _LANGUAGE.vocabulary.get(form, (0, ""))[0]
    is_word = len(form) > 2 and frequency >= _RAREST_PART.get(len(form), 0) and form not in _NO_PART
    return Built(_WORD_COST - max(frequency, 15), sounds) if is_word else None


def _with_ending(form: str, known: Known) -> Iterator[Built]:
    for kind in ("endings", "verb_endings", "drawing_endings"):
        for ending, sounds in _PARTS[kind].items():
            written = form.removesuffix(ending)
            if not form.endswith(ending) or len(written) < 2 or not _may_follow(written, ending):
                continue
            for stem, must_be_weak in _stems(written, ending):
                word, verb = _listed(stem, known), _verb_stem(stem, known)
                base = verb if kind == "verb_endings" else word or verb
                if ending == "e":  # Only an adjective takes it, and not the English "house".
                    base = None if _tag(stem).startswith(("NOUN", "PROPN")) else word
                if ending == "n" and base and not base.sounds.endswith("ə"):  # The English "blade".
                    continue
                if base and (not must_be_weak or re.search("ə[^aeiouyøœɑɛɔɪʏ]*$", base.sounds)):
                    own = _stressed_last(base.sounds) if kind == "drawing_endings" else base.sounds
                    yield Built(base.cost + _AFFIX_COST, _before_ending(own, written, sounds))


def _may_follow(written: str, ending: str) -> bool:
    """An ending must not become part of the vowel before it, as the e of "serie" or the s of "das"."""
    if written.endswith("e") and not re.search("[aeiou]e$", written):  # waarde: waarden, waardes
        return ending in ("n", "s", "tje", "tjes")
    if ending == "n":
        return False
    if written[-1] not in "aeiouy":
        return True
    is_single = not re.search("[aeiou]{2}$", written)
    return not ending.startswith(("e", "i")) and (not is_single or ending.startswith("'"))


def _stems(written: str, ending: str) -> Iterator[tuple[str, bool]]:
    """How the stem is spelled on its own, and whether it must end in a schwa for that: wandel-en, but del-en."""
    if not ending.startswith(("e", "i")):
        yield written, False
        if ending.startswith("tje") and re.search(r"([aou])\1$", written):  # autootje
            yield written[:-1], False
        return
    if re.search(r"([aeou])\1[^aeiou]$", written):  # Today's spelling has no such double vowel.
        return
    stem = re.sub("z$", "s", re.sub("v$", "f", written))
    if re.search(r"([^aeiou])\1$", stem):
        yield stem[:-1], False
    elif open_vowel := re.search("(?<![aeiou])([aeou])[^aeiouwx]$", stem):
        yield stem[:-1] + open_vowel[1] + stem[-1], False
        yield stem, True
    else:
        yield stem, bool(re.search("(?<![aeiou])i[^aeiouj]$", stem))


def _verb_stem(stem: str, known: Known) -> Built | None:
    """From the infinitive, or from a plural."""
    spellings = [stem]
    if long := re.search(r"([aeou])\1([^aeiou])$", stem):
        spellings = [stem[: long.start()] + long[1] + long[2]]
    elif re.search("(?<![aeiou])[aeiou][^aeiouwxj]$", stem):
        spellings = [stem + stem[-1], *([stem] if re.search("[aeiou].*(?:e[lmnr]|ig)$", stem) else [])]
    for spelling in spellings:
        for own in dict.fromkeys([re.sub("(?<!s)s$", "z", re.sub("(?<!f)f$", "v", spelling)), spelling]):
            verb = _listed(f"{own}en", known)
            if verb and verb.sounds.endswith("ən"):
                sounds = verb.sounds[:-2]
                # Of delen, the stem is deel and not del; of wandelen, it is wandel and not wandeel.
                has_schwa = bool(re.search("ə.$", sounds))
                if (has_schwa and long) or (not has_schwa and spelling == stem and len(spellings) > 1):
                    continue
                return Built(verb.cost + 1, sounds[:-1] + sounds[-1].translate(_DEVOICED))
    return None


def _before_ending(stem: str, written: str, ending: str) -> str:
    """A stem's last consonant gets its voice back before a vowel, and before the d of the past."""
    if re.match("[əɪ]|d", ending):
        voiced = _VOICED.get((written[-1], stem[-1]), stem[-1])
        return re.sub(r"(.)\1$", r"\1", stem[:-1] + voiced + ending[0]) + ending[1:]
    return _joined(stem, ending)


def _with_prefix(form: str, known: Known) -> Iterator[Built]:
    for prefix, sounds in _PARTS["prefixes"].items():
        rest = form.removeprefix(prefix)
        if (
            rest == form
            or len(rest) < _SHORTEST_PART
            or re.match("[aeiou]{2}", form[len(prefix) - 1 :])
            and rest[0] in "eiu"
        ):
            continue
        rest = rest[0].translate(str.maketrans("ëïü", "eiu")) + rest[1:]
        if _may_start(prefix, rest) and (last := _part(rest, known)):
            own = _weakened(last.sounds) if "ˈ" in sounds else last.sounds
            yield Built(last.cost + 2 * _AFFIX_COST, _joined(sounds, own))


def _as_compound(form: str, known: Known) -> Iterator[Built]:
    for cut in range(_SHORTEST_PART, len(form) - _SHORTEST_PART + 1):
        start, rest = form[:cut], form[cut:]
        if _is_false_seam(start, rest) or not _may_start(start, rest):
            continue
        firsts = list(_first_parts(start, known))
        if firsts and (last := _part(rest, known)):
            first = min(firsts)
            yield Built(first.cost + last.cost, _joined(first.sounds, _weakened(last.sounds)))


def _is_false_seam(start: str, rest: str) -> bool:
    settings = _PARTS["compounds"]
    is_affix = (
        start in _NO_FIRST_PART or start in _PARTS["prefixes"] or re.fullmatch(settings["suffixes"], rest)
    )
    return bool(is_affix or re.match(settings["false_starts"], f"{start}+{rest}"))


def _first_parts(start: str, known: Known) -> Iterator[Built]:
    for link, sounds in _PARTS["compounds"]["links"].items():
        written = start.removesuffix(link)
        if (
            start.endswith(link)
            and len(written) >= _SHORTEST_PART
            and (not link or _may_follow(written, link))
        ):
            for stem, must_be_weak in _stems(written, link):
                base = _listed(stem, known) or _verb_stem(stem, known)
                if not base and stem.endswith(("ing", "heid", "schap")):
                    base = min(_with_ending(stem, known), default=None)
                if base and not must_be_weak:
                    yield Built(base.cost + 4 * len(link), _before_ending(base.sounds, written, sounds))


def _may_start(first: str, rest: str) -> bool:
    if rest in _NO_LAST_PART or rest in _LANGUAGE.function_words:
        return False
    if first == "in" and re.search("[st]ies?$", rest):  # Informatie is no kind of formatie.
        return False
    is_noun = _tag(rest).startswith("NOUN") and not rest.endswith(("en", "ing", "er", "ers"))
    return first not in _PARTS["compounds"]["doubtful"].split() or rest.startswith("ge") or is_noun


def _tag(form: str) -> str:
    return _LANGUAGE.vocabulary.get(form, (0, ""))[1]


def _joined(first: str, second: str) -> str:
    """A fricative loses its voice after a voiceless sound, and a doubled consonant is said once."""
    if first[-1] in "ptkfsx" and second[:1] in ("v", "z", "ɣ"):
        second = second[0].translate(_DEVOICED) + second[1:]
    is_doubled = first[-1] == second[:1] and first[-1] in "ptkfsxmnlr"
    return first + second[is_doubled:]


def _weakened(sounds: str) -> str:
    return sounds.replace("ˌ", "").replace("ˈ", "ˌ")


def _stressed_last(sounds: str) -> str:
    plain = re.sub("[ˈˌ]", "", sounds)
    last = [vowel.start() for vowel in re.finditer(_FULL_VOWEL, plain)][-1:]
    return f"{plain[: last[0]]}ˈ{plain[last[0] :]}" if last else sounds
