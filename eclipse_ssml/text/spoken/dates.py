"""Dates, the names of months and weekdays, and decades."""

import re

from eclipse_ssml.languages import fold

from .line import END, LETTER, Line

_DAY = r"(?:0?[1-9]|[12]\d|3[01])"


def date(line: Line) -> bool:
    """In digits, in any order, or with a month's name between hyphens."""
    if not line.peek(r"\d+[-/.]") or not (parts := _take_date(line)):
        return False
    previous, (day, month, year) = line.previous(), parts
    if previous in line.lists["before_versions"] or line.is_after(r"\d[/.]|\b[vV]|\b\d{3}-"):
        return False
    name = line.tables.months.get(fold(month))
    number = line.tables.month_names.index(name) + 1 if name else int(month) if month.isdecimal() else 0
    if said := say_date(line, int(day), number, year):
        line.say(said.removeprefix(f"{previous} ") if previous in line.lists["articles"] else said)
        line.say(line.phrases["at"] if line.take(r"T(?=\d\d:)") else "")
    return bool(said)


def month_and_year(line: Line) -> bool:
    """As on a bank card."""
    found = line.take(r"(0[1-9]|1[0-2])/((?:19|20)?\d\d)(?![.,/]?\d)")
    if not found or line.is_after(r"\d/") or line.lists["before_months"].isdisjoint(line.behind()[:2]):
        return False
    line.say(say_date(line, None, int(found[1]), found[2]))
    return True


def _take_date(line: Line) -> tuple[str, str, str] | None:
    """Its day, month and year."""
    middle, is_cued = rf"([-/.])(\d\d?|{LETTER}{{3,9}})\2", line.previous() in line.lists["before_dates"]
    if found := line.take(rf"([12]\d{{3}}){middle}(\d\d?)(?!\d|\2\d)"):
        return found[4], found[3], found[1]
    found = line.take(rf"(\d\d?){middle}(\d{{4}}|\d\d)(?!\d|\2\d)")
    if not found and is_cued and not line.peek(rf"\d/\d {LETTER}"):  # "on 1/2 acre" is a fraction.
        found = line.take(r"(\d\d?)(/)(\d\d?)()(?![/.,]?\d)")
    if not found or (
        found[2] == "." and len(found[1] + found[4]) == 3 and not is_cued
    ):  # 2.1.10 is a version.
        return None
    day, month, year = found.group(1, 3, 4)
    if month.isdecimal() and ((line.tables.month_first and int(day) <= 12) or int(month) > 12):
        return month, day, year
    return day, month, year


def say_date(line: Line, day: int | None, month: int, year: str = "") -> str:
    """Nothing if there is no such date."""
    if not (1 <= month <= 12 and 1 <= (1 if day is None else day) <= 31):
        return ""
    said = line.tables.month_names[month - 1]
    if day:
        order = "date_month_first" if line.tables.month_first else "date"
        said = line.phrases[order].format(day=say_day(line, day), month=said)
    return (
        " ".join(filter(None, [said, line.phrases["before_year"], line.numbers.year(year)])) if year else said
    )


def say_day(line: Line, day: int) -> str:
    return line.numbers.say(day, "ordinal" if day <= line.data["ordinal_days_up_to"] else "cardinal")


def _is_month(line: Line, text: str) -> bool:
    """A month's name that is also a word, such as "may", counts only as the language writes its months."""
    name = line.tables.months.get(fold(text))
    return bool(name and (name[0] == text[0] or fold(text) not in line.lists["doubtful_months"]))


def day(line: Line) -> bool:
    """May 3, 3 May, and either end of "3-5 May"."""
    if not (found := line.take(rf"{_DAY}(?![.,:/]?\d|[%°])")):
        return False
    phrases = line.phrases
    until = rf"(?: ?[-–] ?| {phrases['and']} | {phrases['to']} ){_DAY}"
    ahead = line.peek(rf"({until})?(?: {phrases['before_year']})?[ -]?({LETTER}+)([ -]?\d{{4}}{END})?")
    before = line.text[max(0, line.start - 30) : line.start]
    behind = re.search(rf"({LETTER}+ )?({LETTER}+)\.? (?:{_DAY} ?[-–] ?)?$", before)
    is_cued = behind and fold(behind[1] or "").strip() in line.lists["before_dates"]
    if behind and _is_month(line, behind[2]) and line.peek(END) and (is_cued or not line.counts_something()):
        phrase = "{}"
    elif line.previous() in line.language.lists["chapter_words"]:
        return False
    elif ahead and (_is_month(line, ahead[2]) or ahead[3] and fold(ahead[2]) in line.tables.months):
        phrase = phrases[
            "day_after_article" if line.previous() in line.lists["articles"] else "day_before_month"
        ]
        phrase = phrase.partition("{}")[0] + "{}" if ahead[1] else phrase
        if (start := re.search(rf"\d ({LETTER}+)\.? ?[-–] ?$", before)) and _is_month(line, start[1]):
            phrase = f"{phrases['to']} {phrase}"
        line.take(r"-(?!\d)")
    else:
        return False
    line.say(phrase.format(say_day(line, int(found[0]))))
    return True


def month(line: Line) -> bool:
    """A short name without a full stop is a month's only beside a number."""
    found = line.take(rf"{LETTER}{{3,4}}(?!{LETTER})")
    if not found or not (name := line.tables.months.get(fold(found[0]))) or fold(name) == fold(found[0]):
        return False
    after_day = line.is_after(rf"(?<![\d.,]){_DAY}(?:{line.data['ordinal_ending']})?[ /-]?(?:\w\w )?")
    if _is_month(line, found[0]):
        is_dated = bool(after_day or line.peek(r"\.?(?:[ /-]['’]?\d|\d{4})"))
    else:
        is_dated = bool(after_day and line.peek(rf"\.?[ /-]?(?:\w\w )?\d{{4}}{END}"))
    if is_dated:
        line.take(r"\.?/(?=\d)|\.(?=\d)")
        line.say(name)
    return is_dated


def weekday(line: Line) -> bool:
    """A short name is a weekday's before a date or a time, and in "Mon-Fri"."""
    names = line.data["weekdays"]
    if not (first := line.take_from(names, folded=True)):
        return False
    if names[first][0].isupper() and line.text[line.start].islower():
        return False
    if last := line.take_from(names, r"\.? ?(?:[-–]|t/m) ?", folded=True):
        line.say(names[first])
        line.say(f"{line.phrases['through']} {names[last]}", line.at - 1)
        return True
    ahead = line.peek(rf"\.?,? (?:\d\d?[-/:]\d\d|(?:\d\d?\w{{0,2}} (?:\w\w )?)?({LETTER}+))")
    is_dated = ahead and (
        fold(ahead[1]) in line.tables.months if ahead[1] else line.text[line.start].isupper()
    )
    if not is_dated or (ahead and not re.search(r"\d", line.text[line.at : ahead.end() + 3])):
        return False
    line.say(names[first])
    return True


def decade(line: Line) -> bool:
    """The 1990s, his 30s, and '85. "30s" may be seconds too."""
    found = line.take(rf"(?<!\w)['’‘](\d\d){END}|(['’‘]?)(\d{{1,4}})(['’]?)[sS]{END}")
    if not found:
        return False
    if found[1]:
        line.say(line.numbers.year(found[1]))
        return True
    digits = found[3]
    is_marked = found[2] or found[4] or (len(digits) == 4 and digits.endswith("0"))
    is_round = len(digits) == 2 and digits.endswith("0")
    if line.follows("seconds", 12) and not is_marked:
        return False
    is_plural = (
        line.previous() in line.lists["before_decades"]
        or (line.previous() in line.lists["before_labels"] and len(digits) > 2)
        or line.is_after(r"\w [A-Z]\w+ |[A-Z]-?|0s[-–, ]+")
    )
    if not (is_marked or is_plural or is_round and line.previous() not in line.lists["before_durations"]):
        return False
    if line.follows("hours") or not (
        line.data["plural_numbers"] or found[2] or is_marked and len(digits) == 4
    ):
        return False
    said = line.numbers.year(digits) if len(digits) == 4 else line.numbers.label(digits)
    if digits in ("100", "1000") and not line.is_after("[A-Z]-?"):
        said = said.split()[-1]
    for ending, plural in line.data["plural_numbers"]:
        if said.endswith(ending):
            said = said.removesuffix(ending) + plural
            break
    line.say(said)
    return True
