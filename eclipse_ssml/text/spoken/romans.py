"""Roman numerals: Chapter IV, Henry VIII. Elsewhere, IV may be letters and I a pronoun."""

import re

from eclipse_ssml.languages import fold

from .gender import is_feminine
from .line import END, Line
from .numbers import roman_value


def numeral(line: Line) -> bool:
    found = line.opens_word and line.take(
        rf"([IVXLCDM]+)(?:[-–]([IVXL]+))?(['’]s|{line.data['ordinal_ending']})?{END}"
    )
    if (
        not found
        or not (value := roman_value(found[1]))
        or line.text[line.at : line.ends[line.index]].strip(".")
    ):
        return False
    if found[2] and not roman_value(found[2]):
        return False
    line.at, ending = line.ends[line.index], found[3] or ""
    if not (reading := _reading(line, found[1], value, ending)):
        return False
    phrase, kind, feminine = reading
    values = [value, roman_value(found[2])] if found[2] else [value]
    said = f" {line.phrases['to']} ".join(line.numbers.say(own, kind, feminine) for own in values)
    line.say(phrase.format(said) + ending * (not ending.isalpha()))
    return True


def in_small_letters(line: Line) -> bool:
    """Starts at the word before it, as in "Scene iv". A single letter must end its phrase."""
    found = line.opens_word and line.take(rf"(\w+) ([ivx]{{2,}}{END}(?![-'’])|[ivx](?=[.,;:)]|$))")
    if not found or fold(found[1]) not in line.lists["headings"]:
        return False
    if value := roman_value(found[2].upper()):
        line.say(found[1])
        line.say(line.numbers.say(value), found.start(2))
    return bool(value)


def _reading(line: Line, text: str, value: int, ending: str) -> tuple[str, str, bool] | None:
    """The phrase around it, its kind of number, and whether that is feminine."""
    lists, following, index = line.lists, fold(line.following()), line.index
    is_small = bool(re.fullmatch("[IVX]+", text))
    is_pronoun = fold(text) in line.language.function_words
    if ending.isalpha():
        return ("{}", "ordinal", False) if is_small and len(text) > 1 else None
    if is_small and following in lists["after_ordinals"] and not is_pronoun:
        return "{}", "ordinal", is_feminine(line, following)
    if (len(text) > 4 and not is_small) or (len(line.words) == 1 and (is_small or text[0] in "XL")):
        return "{}", "cardinal", False
    if not index or line.words[index - 1].after:
        return None
    if (
        index > 2
        and not is_pronoun
        and line.is_after(rf" [IVXL]+ (?:{line.phrases['and']}|{line.phrases['to']}) ")
    ):
        index -= 2
    before, is_named = fold(line.words[index - 1].text).rstrip("."), line.words[index - 1].text[0].isupper()
    if is_pronoun and (not is_named or _is_subject(line, following)):
        return None
    kind = "ordinal" if value <= line.data["ordinal_up_to"] else "cardinal"
    if before in lists["before_numerals"] and (
        is_small or len(text) > 1 and text not in lists["not_numerals"]
    ):
        return "{}", kind if before in lists["centuries"] else "cardinal", False
    is_titled = not lists["rulers"].isdisjoint(line.behind()[1:3])
    if (
        is_named
        and is_small
        and (before in lists["queens"] or before in lists["kings"] or is_titled and value > 1)
    ):
        return line.phrases["ruler"], kind, before in lists["queens"]
    is_long = before in lists["before_years"] and len(text) > 3
    return ("{}", "cardinal", False) if is_long or is_named and is_small and len(text) > 1 else None


def _is_subject(line: Line, following: str) -> bool:
    """ "Charles I was king", but "To Charles I said nothing" and "Of Sir Charles I had heard"."""
    name, title = [*line.behind(), "", ""][:2]
    if title in line.lists["never_numbered"]:
        return True
    if not following or title in line.lists["rulers"] or name in line.lists["before_numerals"]:
        return False
    if following in line.lists["after_rulers"]:
        return False
    return (
        title in line.language.lists["prepositions"] or following not in line.lists["after_rulers_that_open"]
    )
