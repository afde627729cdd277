"""The gender that a number takes from its noun, by the endings in spoken.toml."""

import re

from eclipse_ssml.languages import fold

from .line import LETTER, Line


def is_feminine(line: Line, noun: str) -> bool:
    """The longest ending that is listed decides."""
    if "feminine" not in line.lists:
        return False
    form = fold(noun)
    if form[:-1] in line.lists["feminine"] and re.search(line.data["plural_nouns"], form):
        return True
    for plural, singular in line.data["feminine"]["plurals"]:
        if form.endswith(plural) and form not in line.lists["feminine"]:
            form = form.removesuffix(plural) + singular
            break
    for key in (form, *(f"-{form[cut:]}" for cut in range(len(form)))):
        if key in line.lists["feminine"] or key in line.lists["masculine"]:
            return key in line.lists["feminine"]
    return False


def is_feminine_ahead(line: Line, is_one: bool) -> bool:
    """For the number before the cursor. Its noun may come after the end of a range, or after an adjective."""
    if "feminine" not in line.lists or line.previous() in line.lists["before_numerals"]:
        return False
    if line.previous() in line.lists["before_feminine"]:
        return True
    found = line.peek(rf"({line.data['feminine']['between']})?((?: {LETTER}+){{1,3}})")
    for word in fold(found[2]).split() if found else ():
        if word in line.lists["genderless"]:
            continue
        is_singular = not re.search(line.data["plural_nouns"], word)
        if word in line.language.function_words and word not in line.lists["feminine"]:
            return False
        return is_singular == (is_one and not (found and found[1])) and is_feminine(line, word)
    return False
