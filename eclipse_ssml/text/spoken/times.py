"""Dates, times of day and decades."""

import re

from .place import Place, over


def date(place: Place) -> list[str] | None:
    if found := re.fullmatch(r"(\d{4})-(\d\d)-(\d\d)", place.text):
        year, month, day = found.groups()
    elif found := re.fullmatch(r"(\d{1,2})([-/.])(\d{1,2})\2(\d{4}|(?<!\.)\d\d)", place.text):
        day, month, year = found.group(1, 3, 4)
        if (place.tag in place.data["month_first"] and int(day) <= 12) or int(month) > 12:
            day, month = month, day
    else:
        return None
    return [said] if (said := say_date(place, int(day), int(month), year)) else None


def say_date(place: Place, day: int | None, month: int, year: str = "") -> str:
    if not (1 <= month <= 12 and 1 <= (1 if day is None else day) <= 31):
        return ""
    order = "date_month_first" if place.tag in place.data["month_first"] else "date"
    name = place.data["lists"]["months"].split()[month - 1]
    said = (
        place.phrases[order].format(day=place.numbers.say(day, place.data["days"]), month=name)
        if day
        else name
    )
    if not year:
        return str(said)
    number = place.numbers.say(int(year), "year") if len(year) == 4 else place.numbers.whole(year)
    return " ".join(filter(None, [said, place.phrases["before_year"], number]))


def day_of_month(place: Place) -> list[str] | None:
    """May 3, and 3 May."""
    if not re.fullmatch(r"0?[1-9]|[12]\d|3[01]", place.text):
        return None
    said = place.numbers.say(int(place.text), place.data["days"])
    for distance, phrase in ((1, "day_before_month"), (-1, "day_after_month")):
        if 0 <= place.index + distance < len(place.words):
            first, other = (
                place.words[min(place.index, place.index + distance)],
                place.words[place.index + distance],
            )
            if not first.after and (other.spoken or other.text) in place.data["lists"][
                "months"
            ].split() + list(place.data["short_months"]):
                phrase = "day_after_month" if place.is_in(place.previous(), "articles") else phrase
                return [place.phrases[phrase].format(said)]
    return None


def time_of_day(place: Place) -> list[str] | None:
    clock, after = r"([01]?\d|2[0-4])", place.data["after_times"]
    mark = rf"[{place.data['time_marks']}]|\.(?=\d\d(?:[-–][\d.]+)? ?(?:{after})(?: |$))"
    full = rf"{clock}(?:{mark})([0-5]\d)(?::([0-5]\d))?"
    found = place.match(rf"{full}(?:[-–]{full})?(?: ?(?P<after>{after}))?")
    if not found:
        found = place.match(rf"{clock}()()()()() ?(?P<after>{place.data['after_hours']})")
    if not found:
        return None
    half = re.sub(r"\W", "", found["after"] or "").lower()
    half = place.data["halves_of_day"].get(half, "")
    times = [say_time(place, found[n], found[n + 1], found[n + 2], bool(half)) for n in (1, 4) if found[n]]
    said = f" {place.phrases['to']} ".join(times)
    return over(found, f"{said} {half}".strip())


def say_time(
    place: Place, hour: str, minutes: str | None, seconds: str | None, has_half: bool = False
) -> str:
    numbers, phrases = place.numbers, place.phrases
    said = numbers.say(int(hour), "cardinal", bool(place.data["feminine"].get("nouns")))
    if minutes and int(minutes):
        said = phrases["time_early" if int(minutes) < 10 else "time"].format(said, numbers.say(int(minutes)))
    elif not has_half:
        said = phrases["first_hour" if int(hour) == 1 else "late_hour" if int(hour) > 12 else "hour"].format(
            said
        )
    return str(
        phrases["seconds"].format(said, numbers.say(int(seconds))) if seconds and int(seconds) else said
    )


def decade(place: Place) -> list[str] | None:
    """The 1990s, and '85."""
    found = re.fullmatch(r"['’‘]?(\d0|\d{3}0)['’]?s|['’‘](\d\d)", place.text)
    if not found:
        return None
    digits = found[1] or found[2]
    said = place.numbers.say(int(digits), "year") if len(digits) == 4 else place.numbers.whole(digits)
    ending, plural = place.data["decades"]
    return [re.sub(ending, plural, said + "s") if found[1] else said]
