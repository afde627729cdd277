"""Roman numerals, words in capitals, abbreviations, symbols and addresses on the web."""

import re

from eclipse_ssml.languages import fold

from .numbers import roman_value
from .place import Place

_ADDRESS = re.compile(
    r"(?:\w+://|www\.)\S+|[\w.+-]+@[\w-]+\.[\w.-]+|[\w-]{2,}(?:\.[\w-]+)*\.(\w{2,4})(?:/\S*)?"
)
_COMMON, _KNOWN = 50, 33
"""Ten times the Zipf frequency from which a short word in capitals, or a longer one, is taken for a word."""


def roman(place: Place) -> list[str] | None:
    """Chapter IV, Henry VIII. Elsewhere, IV may be letters and I a pronoun."""
    found = re.fullmatch(r"([IVXLCDM]+)(\.|['’]s|e|de|ste)?", place.text)
    if not found or not (value := roman_value(found[1])):
        return None
    numbers, before, ending = place.numbers, place.previous(), found[2] or ""
    previous = (
        place.words[place.index - 1] if place.index and not place.words[place.index - 1].after else None
    )
    is_small = bool(re.fullmatch("[IVX]+", found[1]))
    is_pronoun = fold(found[1]) in place.language.function_words
    if ending.isalpha():
        is_ordinal = is_small and len(found[1]) > 1 and re.fullmatch(place.data["ordinal_ending"], ending)
        return [numbers.say(value, "ordinal")] if is_ordinal else None
    ending = ending.strip(".")
    if is_small and place.is_in(place.following(), "after_ordinals") and not is_pronoun:
        return [numbers.say(value, "ordinal", numbers.is_feminine(place.following()))]
    if len(place.words) == 1 and (is_small or found[1][0] in "XL"):
        return [numbers.say(value)]
    if not previous:
        return None
    is_named = previous.text[0].isupper()
    if is_pronoun and (not is_named or _is_subject(place)):
        return None
    as_ordinal = value <= place.data["ordinal_up_to"]
    if place.is_in(before.rstrip("."), "before_numerals") and (is_small or len(found[1]) > 1):
        is_century = as_ordinal and place.is_in(before.rstrip("."), "centuries")
        return [numbers.say(value, "ordinal" if is_century else "cardinal") + ending]
    is_queen = place.is_in(before, "queens")
    if is_named and is_small and (is_queen or place.is_in(before, "kings")):
        said = numbers.say(
            value,
            "ordinal" if as_ordinal else "cardinal",
            is_queen and bool(place.data["feminine"].get("nouns")),
        )
        return [place.phrases["ruler"].format(said) + ending]
    return [numbers.say(value) + ending] if is_named and is_small and len(found[1]) > 1 else None


def _is_subject(place: Place) -> bool:
    """ "Charles I was king", but "To Charles I said nothing"."""
    opens = place.index < 2 or place.previous(2) not in place.language.lists["prepositions"]
    is_titled = place.previous(2) in place.language.lists["titles"] or place.is_in(
        place.previous(), "before_numerals"
    )
    return (
        bool(place.following())
        and not is_titled
        and not (opens and place.following() in ("was", "of", "and"))
    )


def capitals(place: Place) -> list[str] | None:
    """An engine would spell an ordinary word in capitals. But "the US" and "AT&T" stay letters."""
    form, language = fold(place.text), place.language
    if not place.text.isupper() or len(form) < 2 or not re.fullmatch(r"[^\W\d]+(?:['-][^\W\d]+)*", form):
        return None
    beside = [
        place.words[index].text
        for index in (place.index - 1, place.index + 1)
        if 0 <= index < len(place.words)
    ]
    is_shouted = any(text.isupper() and _is_word(place, fold(text), _KNOWN + 7) for text in beside)
    if place.is_in(form, "letter_words"):
        is_word = (
            is_shouted and form in language.function_words and not place.is_in(place.previous(), "articles")
        )
    else:
        least = _KNOWN if len(form) > 3 else _COMMON - 10 * is_shouted
        is_word = _is_word(place, form, least) or (len(form) > 6 - 2 * is_shouted and _can_be_said(form))
    return [place.text.lower()] if is_word else None


def _is_word(place: Place, form: str, least: int) -> bool:
    if form in place.language.function_words:
        return True
    return place.language.vocabulary.get(form, (0, ""))[0] >= least and _can_be_said(form)


def _can_be_said(form: str) -> bool:
    return bool(re.search("[aeiouyà-ü]", form)) and not re.match(
        "[^aeiouyà-ü]{4}|[^aeiouyà-üs][^aeiouyà-ühlrwnjs]", form
    )


def abbreviation(place: Place) -> list[str] | None:
    form = fold(place.text)
    said = place.language.spoken.get(form) or place.data["symbols"].get(form) or place.data["signs"].get(form)
    if form in place.data["before_names"] and len(place.ahead) > 1 and place.ahead[1][0].isupper():
        said = place.data["before_names"][form]
    if not said and (names := place.data["currencies"].get(place.text)) and not form.isalpha():
        said = names[1]
    if not said and not form.isalpha() and (names := place.data["units"].get(place.text)):
        said = names[1]
    return [said] if said else None


def address(place: Place) -> list[str] | None:
    found = _ADDRESS.fullmatch(place.text)
    if not found or (found[1] and not place.is_in(found[1].lower(), "domains")):
        return None
    names = place.data["in_addresses"]
    text = re.sub(r"^https?://|/$", "", place.text, flags=re.I)
    text = re.sub(r"^www\b", "W-W-W", "".join(f" {names[c]} " if c in names else c for c in text), flags=re.I)
    text = re.sub(r"\b[b-df-hj-np-tv-xz]{2,4}\b", lambda letters: spelled(letters[0]), text)
    return [place.numbers.every_digit(text)]


def spelled(letters: str) -> str:
    return "-".join(letters.upper())
