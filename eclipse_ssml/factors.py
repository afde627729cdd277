"""The factors that users give: the speech rate and the densities."""

import math

from .errors import EclipseError

RATES = {"slow": 0.75, "medium": 1.0, "fast": 1.3}


def speech_rate(rate: str | float) -> float:
    return factor(RATES.get(str(rate), rate), "the rate (or slow, medium or fast)")


def factor(value: str | float, name: str) -> float:
    try:
        number = float(str(value).replace(",", "."))
    except ValueError:
        number = math.nan
    if not 0.25 <= number <= 4:
        raise EclipseError(f"{name} must be a factor from 0.25 to 4, where 1 is normal, not {value!r}")
    return number
