"""What follows the number of an amount: a scale, a unit and a rate. Each comes as an entry of units.toml."""

from .line import END, LETTER, Line
from .numbers import Figure

_POWERS = {"²": "square", "2": "square", "³": "cubic", "3": "cubic"}


def take_scale(line: Line, is_money: bool) -> str:
    measures, start = line.tables.measures, line.at
    if key := line.take_from(measures["scales"], "[ -]?" if is_money else " ?"):
        return measures["scales"][key]
    key = line.take_from(measures["short_scales"], " ?" if is_money else "")
    if key and line.peek(END):
        end = line.at
        # "5m" is five metres, and "4K" a screen, unless they count money or people.
        if is_money or line.counts_something() or line.take_from(measures["currencies"], " ?"):
            line.at = end
            return measures["short_scales"][key]
    line.at = start
    return ""


def take_unit(line: Line, figure: Figure) -> str:
    """A few units, such as the m of "1h 30m", take their sense from the unit before them."""
    measures, start = line.tables.measures, line.at
    for kind in ("hours", "degrees", "feet"):
        if line.follows(kind) and (key := line.take_from(measures[f"after_{kind}"], " ?")):
            line.note(kind)
            return measures[f"after_{kind}"][key]
    if line.take(rf"m(?= ?\d\d?(?:[.,]\d+)?s{END})"):
        line.note("hours")
        return measures["units"]["min"]
    if _is_inch_mark(line, figure):
        return measures["units"]["″"]
    mark = line.peek(rf"['’] ?(?:\d\d?(?!\d)|({LETTER}+))")
    if mark and (not mark[1] or mark[1] in line.lists["after_feet"]) and line.take("."):
        line.note("feet")
        return measures["units"]["′"]
    if line.following() == line.data["signs"]["-"] and line.peek(rf" \w+ \d+(?!\d| ?s{END}| ?sec)"):
        return ""  # The word for minus may be the sign of a minute too.
    if name := _take_unit(line, "[ -]?"):
        kind = measures["kinds"].get(name, "")
        if kind or not line.peek(r"\d"):
            line.note(kind)
            return name
    line.at = start
    if (key := line.take_from(measures["doubtful"], " ?")) and line.peek(END):
        # These are words or letters too, so they must touch the number, or end the phrase.
        is_glued = line.text[start] != " " and len(figure.whole) < 3
        if (
            is_glued
            or (len(key) > 1 and line.peek(r"[.,;)]|$| [x×] |(?<=\.)"))
            or (figure.decimals and key.isupper())
        ):
            return measures["doubtful"][key]
    line.at = start
    return ""


def _take_unit(line: Line, gap: str) -> str:
    measures, start = line.tables.measures, line.at
    power = measures["powers"].get(line.take_from(measures["powers"], gap), "")
    units, gap = measures["units"], r"\.? ?" if power else gap
    if not (key := line.take_from(units, gap)) and power:
        key = line.take_from(units := measures["doubtful"], gap)
    # No unit starts "3 t-shirts", "2 l'eau" or "5 V.S.".
    if (
        not key
        or line.peek(rf"(?<={LETTER})['’&.]{LETTER}")
        or (len(key) == 1 and line.peek(rf"(?<= {LETTER})-{LETTER}"))
    ):
        line.at = start
        return ""
    if key in line.lists["lengths"] and (raised := line.take(rf"\^?([²³23]){END}")):
        power = _POWERS[raised[1]]
    return (
        "|".join(line.phrases[power].format(form) for form in units[key].split("|")) if power else units[key]
    )


def _is_inch_mark(line: Line, figure: Figure) -> bool:
    """Takes a straight quote, if it closes no quotation."""
    if len(figure.whole) > 3 or not line.peek("\"|”|''"):
        return False
    before = line.text[max(0, line.start - 400) : line.start]
    opened = before.count(' "') + before.count('("') + before.startswith('"') + before.count("“")
    if opened and line.is_after(r"[\"“][^\"”]*") or before.count("“") > before.count("”"):
        return False
    start = line.at
    line.take("\"|”|''")
    word = line.following().lower()
    if word in line.language.lists["reporting_verbs"] or word in line.language.lists["pronouns"]:
        line.at = start
    return line.at > start


def is_quantity(line: Line) -> bool:
    """Whether what follows the cursor shows that the number before it counts or measures."""
    end = line.at
    is_measured = (
        line.counts_something()
        or line.following() in line.lists["counted"]
        or take_scale(line, is_money=False)
        or line.take_from(line.tables.measures["currencies"], " ?")
        or take_unit(line, Figure("1000"))
    )
    line.at = end
    return bool(is_measured)


def take_rates(line: Line) -> str:
    """Each "/month" or "/kg"."""
    said, rates = [], line.tables.measures["rates"]
    while slash := line.take(rf"(?:/| / )(?={LETTER})"):
        name = rates[key] if (key := line.take_from(rates)) else _take_unit(line, "")
        if (
            not name
            and slash[0] == "/"
            and (word := line.take(rf"{LETTER}{{3,}}{END}"))
            and word[0].islower()
        ):
            name = word[0]
        if not name:
            line.at = slash.start()
            break
        said += [line.phrases["per"], line.tables.name(name, False)]
    return " ".join(said)
