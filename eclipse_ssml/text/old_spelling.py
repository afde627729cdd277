"""Words in an outdated spelling get today's as their spoken form. The rules are in a language's old_spelling.toml."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import combinations

from eclipse_ssml.document import Word
from eclipse_ssml.languages import COMMON_WORDS, Language, fold, get_language

_MOST_CHANGES, _LONGEST_WORD, _SHORTEST_PART = 4, 40, 3
_COMMON = 38
"""Ten times the Zipf frequency."""


def modernise(words: Sequence[Word], language: Language) -> None:
    """For a sentence. A word that has a spoken form or a pronunciation keeps it."""
    if not language.data("old_spelling"):
        return
    for number, word in enumerate(words):
        if word.spoken is None and not word.pronunciation:
            word.spoken = _modernised(word.text, number == 0 or bool(word.before), language.code)


@lru_cache(COMMON_WORDS)
def _modernised(text: str, opens: bool, code: str) -> str | None:
    if len(text) > _LONGEST_WORD or not _any_rule(code).search(fold(text)):
        return None
    parts = [
        _todays(part, opens and not number, get_language(code)) for number, part in enumerate(text.split("-"))
    ]
    return None if "-".join(parts) == text else "-".join(parts)


@cache
def _any_rule(code: str) -> re.Pattern[str]:
    settings = get_language(code).data("old_spelling")
    return re.compile("|".join([*(pattern for pattern, _ in settings["rules"]), *settings["words"]]))


def _todays(text: str, opens: bool, language: Language) -> str:
    settings, form = language.data("old_spelling"), fold(text)
    if not text.replace("'", "").replace("’", "").isalpha() or not text[1:].islower():
        return text
    is_name = text[0].isupper() and (not opens or form in settings["names"].split())
    spellings = _spellings(form, settings["in_names" if is_name else "rules"])
    if text[0].isupper() and not is_name:  # It may still be a name, unless it gives a common word.
        spellings = (own for own in spellings if language.vocabulary.get(own, (0, ""))[0] >= _COMMON)
    found = settings["words"].get(form) or next(
        (own for own in spellings if _replaces(own, form, language)), None
    )
    return text if not found else found.capitalize() if text[0].isupper() else found


def _spellings(form: str, rules: Sequence[Sequence[str]]) -> Iterator[str]:
    """With each choice of the places where a rule applies, the most changes first."""
    places = sorted((*match.span(), new) for pattern, new in rules for match in re.finditer(pattern, form))
    for count in range(min(len(places), _MOST_CHANGES), 0, -1):
        for chosen in combinations(places[:_MOST_CHANGES], count):
            spelling = form
            for start, end, new in reversed(chosen):
                spelling = spelling[:start] + new + spelling[end:]
            yield spelling


def _replaces(new: str, old: str, language: Language) -> bool:
    """The commoner of the two is today's. If both are rare, the old one must be no word, and the new one must be."""
    now, then = (language.vocabulary.get(form, (0, ""))[0] for form in (new, old))
    if now or then:
        return now > then
    from eclipse_ssml.phonetics.pronouncer import pronouncer_for

    pronouncer = pronouncer_for(language.code)
    if pronouncer.dictionary(old):
        return False
    if pronouncer.dictionary(new):
        return True
    return bool(pronouncer.known(new)) and (not pronouncer.known(old) or _ends_commoner(new, old, language))


def _ends_commoner(new: str, old: str, language: Language) -> bool:
    """Whether the change makes a common word of a compound's last part: buiten-menschen."""
    for cut in range(_SHORTEST_PART, len(new) - _SHORTEST_PART):
        now, then = (language.vocabulary.get(form[cut:], (0, ""))[0] for form in (new, old))
        if new[: cut + 1] == old[: cut + 1] and now > max(then, _COMMON):
            return True
    return False
