"""Abbreviations in names and addresses, where "St" is a saint or a street."""

from eclipse_ssml.languages import fold

from .letters import spelled
from .line import END, LETTER, Line

_NAME = rf"(?:[A-Z]{LETTER}*\.?|\d+[a-z]{{2}})"


def is_house_number(line: Line) -> bool:
    """Whether the name of a street follows the cursor."""
    found = line.lists["streets"] and line.peek(rf"[A-Za-z]?((?: {_NAME}){{2,5}})")
    if not found or line.previous() in line.lists["before_years"]:
        return False
    names = fold(found[1]).replace(".", "").split()[1:]
    return any(name in line.lists["streets"] or name in line.data["after_names"] for name in names)


def beside_a_name(line: Line) -> bool:
    if not line.opens_word:
        return False
    text, data = line.rest_of_word, line.data
    form, line.at = fold(text).removesuffix("."), line.ends[line.index]
    following, said = line.following(), None
    is_before_name = following[:1].isupper() and fold(following) not in line.language.function_words
    is_state = text.isupper() and form in line.lists["states"]
    if form in data["after_names"] and text[0].isupper() and not is_state:
        is_named = line.is_after(rf"{_NAME} ") and line.previous() not in line.language.function_words
        if form not in data["before_names"] and line.is_after(rf"{_NAME} (?:&|{line.phrases['and']}) "):
            is_named = True
        is_address = line.is_after(rf"\d[A-Za-z]? (?:{_NAME} ){{1,3}}")
        # The first word of a sentence has a capital anyway: "Ask Dr. about it".
        is_title = is_before_name or (line.index == 1 and bool(following) and form in data["before_names"])
        if is_named and (is_address or not (is_title or text.isupper())):
            said = data["after_names"][form]
    elif (point := text.replace(".", "")) in data["compass"]:
        previous = line.previous()
        ends_street = len(point) > 1 and (
            previous in line.lists["streets"] or previous in data["after_names"]
        )
        if (
            ends_street
            or line.is_after(r"° ?|\d ?[′″'\"] ?")
            or (line.is_after(r"\d ") and _opens_street(line))
        ):
            said = data["compass"][point]
    if not said and is_before_name and (not text.isupper() or text.endswith(".")):
        said = data["before_names"].get(form if len(form) > 1 else fold(text))
    line.say(said or "")
    return bool(said)


def _opens_street(line: Line) -> bool:
    return is_house_number(line) or bool(line.peek(r" \d+[a-z]{2} [A-Z]"))


def region(line: Line) -> bool:
    """A state before its postcode, which is read digit by digit."""
    found = line.take(rf"([A-Z]{{2}}),? (\d{{5}}(?:-\d{{4}})?){END}")
    if not found or found[1].lower() not in line.lists["states"]:
        return False
    line.say(spelled(found[1]))
    line.say(line.numbers.digits(found[2]), found.start(2))
    return True
