"""SSML's <say-as>."""

import re

from eclipse_ssml.document import Word
from eclipse_ssml.languages import Language

from .dates import say_date, say_day
from .letters import spelled
from .line import Line
from .numbers import roman_value
from .times import say_time

KINDS = """characters spell-out verbatim letters digits telephone number_digit ordinal cardinal number date time
    currency unit fraction address measure name net interjection""".split()  # noqa: SIM905


def say_as(text: str, kind: str, format: str, language: Language, tag: str) -> str | None:
    """None where the ordinary rules are to decide."""
    line, runs = Line([Word(text)], language, tag), re.findall(r"\d+", text)
    numbers = line.numbers
    figure = numbers.read(text.lstrip("-−")) if runs else None
    match kind:
        case "characters" | "spell-out" | "verbatim" | "letters":
            names = numbers.data["symbols"] | numbers.data["in_addresses"]
            parts = re.findall(r"[^\W\d_]+|\S", text)
            return " ".join(
                spelled(p) if p.isalpha() else numbers.digits(p) or names.get(p, "") for p in parts
            )
        case "digits" | "telephone" | "number_digit" if runs:
            parts = re.findall(r"\d+|[^\W\d_]+|\+", text)
            return " ".join(numbers.digits(p) or numbers.data["symbols"].get(p, p) for p in parts)
        case "ordinal" if roman_value(text) or 0 < len(digits := "".join(runs)) < 10:
            return numbers.say(roman_value(text) or int(digits), "ordinal", text.endswith("ª"))
        case "cardinal" | "number" if roman_value(text):
            return numbers.say(roman_value(text))
        case "cardinal" | "number" if figure and not figure.decimals and len(figure.whole) < 16:
            return f"{numbers.data['signs']['-']} " * (text[0] in "-−") + numbers.say(int(figure.whole))
        case "date" if runs and max(map(len, runs)) <= 8:
            return _date(line, runs, format)
        case "time" if 0 < len(runs) <= 3 and max(map(len, runs)) <= 2 and not re.search("[ap]", text, re.I):
            hour, minutes, seconds = [*runs, "", ""][:3]
            return say_time(line, hour, minutes, seconds)
    return None


def _date(line: Line, runs: list[str], format: str) -> str | None:
    order = "".join(dict.fromkeys(re.sub("[^dmy]", "", format.lower())))
    if len(runs) == 1 and len(runs[0]) == 8:
        runs = list(
            re.split(r"(?<=^....)|(?<=^......)" if order[:1] in "y" else r"(?<=^..)|(?<=^....)", runs[0])
        )
    if not order:
        order = "ymd" if len(runs[0]) == 4 else "mdy" if line.tables.month_first else "dmy"
    elif len(order) != len(runs):
        return None
    parts = dict(zip(order, runs, strict=False))
    if "m" not in parts:
        if len(runs) > 1:
            return None
        return line.numbers.say(int(runs[0]), "year") if "y" in parts else say_day(line, int(runs[0]))
    return (
        say_date(line, int(parts["d"]) if "d" in parts else None, int(parts["m"]), parts.get("y", "")) or None
    )
