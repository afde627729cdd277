"""Words: abbreviations, ordinary words in capitals, and those that stay as they are."""

import re

from eclipse_ssml.languages import fold

from .line import END, LETTER, Line
from .units import take_rates

_COMMON, _KNOWN = 50, 33
"""Ten times the Zipf frequency from which a short word in capitals, or a longer one, is taken for a word."""


def abbreviation(line: Line) -> bool:
    """A whole word, or the start of "No.5"."""
    listed, end = line.language.spoken, line.ends[line.index]
    if not line.opens_word:
        return False
    if said := listed.get(fold(line.rest_of_word)):
        line.at = end
    elif key := line.take_from(line.data["before_numbers"], folded=True):
        # "no 5" and "Plan C. 5" are no abbreviations.
        is_word = len(key) == 1 or (key in line.lists["need_a_stop"] and line.rest_of_word.islower())
        is_numbered = line.peek(r"\. ?\d" if is_word else r"\.? ?\d") and not line.peek(
            r"[A-Z]\.|[A-Z]+\d", line.start
        )
        said = line.data["before_numbers"][key] if is_numbered and line.take(r"\.?") else None
    line.say(said or "")
    return bool(said)


def capitals(line: Line) -> bool:
    """An engine would spell an ordinary word in capitals. But "the US" and "AT&T" stay letters."""
    text, index, language = line.rest_of_word, line.index, line.language
    if not (line.opens_word and text.isupper() and len(text) > 1):
        return False
    if not re.fullmatch(r"[^\W\d]+(?:['-][^\W\d]+)*", form := fold(text)):
        return False
    beside = [line.words[own].text for own in (index - 1, index + 1) if 0 <= own < len(line.words)]
    is_shouted = any(own.isupper() and _is_word(line, fold(own), _KNOWN + 7) for own in beside)
    if form in line.lists["letter_words"]:
        is_word = (
            is_shouted and form in language.function_words and line.previous() not in line.lists["articles"]
        )
    else:
        least = _KNOWN if len(form) > 3 else _COMMON - 10 * is_shouted
        is_word = _is_word(line, form, least) or (len(form) > 6 - 2 * is_shouted and _can_be_said(form))
    if is_word:
        line.at += len(text)
        line.say(text.lower())
    return is_word


def _is_word(line: Line, form: str, least: int) -> bool:
    if form in line.language.function_words:
        return True
    return line.language.vocabulary.get(form, (0, ""))[0] >= least and _can_be_said(form)


def _can_be_said(form: str) -> bool:
    return bool(re.search("[aeiouyà-ü]", form)) and not re.match(
        "[^aeiouyà-ü]{4}|[^aeiouyà-üs][^aeiouyà-ühlrwnjs]", form
    )


def grade(line: Line) -> bool:
    """A mark or a blood group with a minus, but no stammer, and not the first half of "A- and B-list"."""
    found = line.opens_word and line.take(r"(AB|[A-FO])-(?!\w|,? (?:\w+ ){0,2}[A-Z]\w*-\w|, [A-Z]-)")
    if not found or line.lists["grades"].isdisjoint([*line.behind()[:2], line.following()]):
        return False
    line.say(f"{spelled(found[1])} {line.data['signs']['-']}")
    return True


def unit_alone(line: Line) -> bool:
    """A currency or a unit without a number, if it cannot be anything else: "in km/h", "per m²"."""
    if line.rest_of_word.rstrip(".").isalpha() or not line.opens_word:
        return False
    measures = line.tables.measures
    if key := line.take_from(measures["currencies"]):
        name = measures["currencies"][key][0]
    elif key := line.take_from(measures["units"]):
        name = measures["units"][key]
        if key in line.lists["lengths"] and (power := line.take("[²³]")):
            name = line.phrases["square" if power[0] == "²" else "cubic"].format(name.split("|")[-1])
    else:
        return False
    rates = take_rates(line)
    if line.at != line.ends[line.index] or (
        len(key) == 1 and key.isalpha() and rates and line.rest_of_word != "m/s"
    ):
        return False
    line.say(f"{line.tables.name(name, line.previous() != line.phrases['per'])} {rates}".strip())
    return True


def word(line: Line) -> bool:
    """Letters stay as they are. So does a whole token without a number or a sign to read."""
    text, symbols = line.rest_of_word, line.data["symbols"]
    if not line.opens_word or any(
        own.isnumeric() or own == "#" or own in symbols for own in text.replace("&", "")
    ):
        if not (found := line.peek(rf"(?:(?<=\w)['’](?=s{END}))?{LETTER}+(?:[-'’&]{LETTER}+)*")):
            return False
        text = found[0]
    line.at += len(text)
    is_factor = text == "x" and line.is_after(r"[1-9]|\d0") and line.peek(rf"{END}(?! ?[-+=^²³])")
    if is_factor and not line.is_after(r"[=+] ?\d+"):
        text = symbols["×"]
    elif line.follows("degrees"):
        text = line.data["compass"].get(text, text)
    line.say(text)
    line.note("word")
    return True


def spelled(letters: str) -> str:
    return "-".join(letters.upper())
