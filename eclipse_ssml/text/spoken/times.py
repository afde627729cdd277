"""Times of day, with their seconds and their zone."""

import re

from .figures import is_ratio
from .gender import is_feminine
from .line import END, LETTER, Line
from .units import is_quantity

_HOUR = r"([01]?\d|2[0-4])"


def time_of_day(line: Line) -> bool:
    after, halves = rf"(?:{line.data['after_times']}){END}", line.data["halves_of_day"]
    if line.is_after(r"\d[:.,]") or not line.peek(r"\d\d?\D"):
        return False
    found = line.take(rf"{_HOUR}[{line.data['time_marks']}]([0-5]\d)(?::([0-5]\d)([.,]\d+)?)?(?![.,:]?\d)")
    if not found and (found := line.take(rf"{_HOUR}\.([0-5]\d)()()(?![.,]?\d)")):
        is_cued = line.previous() in line.lists["before_times"] and not is_quantity(line)
        if not (
            is_cued
            or (found[1][0] == "0" != found[1] and line.data["decimal_mark"] != ".")
            or line.follows("time", 3)
            or line.peek(rf"(?:(?: ?[-–] ?| \w{{1,3}} )[\d.]{{4,5}})? ?{after}")
        ):
            return False
    if not (
        found := found or line.take(rf"{_HOUR}()()()(?= ?(?:{line.data['after_hours']}){END}(?! \d\d? ?m))")
    ):
        return False
    if found[2] and line.peek(LETTER) and not line.peek(rf"{after}|[A-Z]{{1,4}}{END}"):
        return False
    suffix = line.take(f" ?{after}")
    if found[2] and not suffix and is_ratio(line):
        return False
    if found[3] and not suffix and _is_duration(line):
        line.say(_say_duration(line, found[1], found[2], found[3] + (found[4] or "")))
        line.note("time")
        return True
    if int(found[1]) == 1 and (singular := line.data["before_first_hour"].get(line.previous())):
        line.words[line.index - 1].spoken = line.words[line.index - 1].spoken or singular
    half = halves.get(re.sub(r"\W", "", suffix[0]).lower(), "") if suffix else ""
    line.say(say_time(line, found[1], found[2], (found[3] or "") + (found[4] or ""), bool(half)))
    line.say(half)
    _zone(line, has_seconds=bool(found[3]))
    line.note("time")
    return True


def _is_duration(line: Line) -> bool:
    near = [*line.behind()[:3], line.following()]
    return line.previous() not in line.lists["before_clocks"] and not line.lists["durations"].isdisjoint(near)


def _say_duration(line: Line, *parts: str) -> str:
    units = line.tables.measures["units"]
    said: list[str] = []
    for part, unit in zip(parts, ("h", "min", "s"), strict=True):
        figure = line.numbers.read(re.sub(r"^0(?=\d)", "", part))
        if figure and (part.strip("0.,") or (unit == "s" and not said)):
            name = line.tables.name(units[unit], not figure.is_singular)
            said.append(f"{line.numbers.figure(figure, is_feminine(line, name))} {name}")
    return f" {line.phrases['and']} ".join(filter(None, [" ".join(said[:-1]), said[-1]]))


def say_time(line: Line, hour: str, minutes: str, seconds: str, has_half: bool = False) -> str:
    numbers, phrases = line.numbers, line.phrases
    said = numbers.say(int(hour), "cardinal", "feminine" in line.lists)
    full = phrases["first_hour" if int(hour) == 1 else "hour" if int(hour) <= 12 else "late_hour"].format(
        said
    )
    if minutes and int(minutes):
        said = phrases["time_early" if int(minutes) < 10 else "time"].format(said, numbers.say(int(minutes)))
    elif not has_half or seconds.strip("0.,"):
        said = full
    if not seconds.strip("0.,") or not (figure := numbers.read(re.sub(r"^0(?=\d)", "", seconds))):
        return said
    count, name, units = int(minutes or 0), line.tables.name, line.tables.measures["units"]
    return phrases["seconds"].format(
        time=said,
        hours=full,
        minutes=f"{numbers.say(count)} {name(units['min'], count != 1)}",
        seconds=f"{numbers.figure(figure)} {name(units['s'], not figure.is_singular)}",
    )


def _zone(line: Line, has_seconds: bool) -> None:
    """Without a name or seconds before it, "-02:00" is the end of a range."""
    name = line.peek(rf" ?([A-Za-z]{{1,4}}){END}")
    is_named = bool(name and name[1].lower() in line.lists["time_zones"])
    if name and (is_named or name[0] == "Z"):
        line.at = name.end()
        line.say("-".join(name[1].upper() if is_named else "UTC"), line.at - 1)
    if (is_named or has_seconds or line.peek(r"\+\d\d:")) and (
        offset := line.take(r"([-+−])(0?\d|1[0-4])(?::?([034][05]))?(?![:\d])")
    ):
        minutes = line.numbers.whole(offset[3]) if offset[3] and int(offset[3]) else ""
        hours = line.numbers.say(int(offset[2]))
        line.say(
            f"{'U-T-C ' * (not is_named)}{line.data['signs'][offset[1]]} {hours} {minutes}".strip(),
            line.at - 1,
        )
