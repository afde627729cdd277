"""What SSML's elements ask of a voice: rate, pitch, volume, focus, another voice, and pauses."""

import math
import re
from bisect import bisect_left
from dataclasses import replace
from typing import Any

from eclipse_ssml.document import DELIVERY_LIMITS, Boundary, Delivery
from eclipse_ssml.ssml_tree import XML_LANG

_STRENGTHS = {"none": 0, "x-weak": 1, "weak": 1, "medium": 2, "strong": 3, "x-strong": 3}
_LONGEST_STRENGTH = 0.9
_LABELS: dict[str, dict[str, float]] = {
    "rate": {"x-slow": 0.6, "slow": 0.75, "medium": 1, "default": 1, "fast": 1.3, "x-fast": 1.7},
    "pitch": {"x-low": -4, "low": -2, "medium": 0, "default": 0, "high": 2, "x-high": 4},
    "volume": {"silent": -96, "x-soft": -12, "soft": -6, "medium": 0, "default": 0, "loud": 4, "x-loud": 7},
}
_VALUE = re.compile(r"\s*([-+]?)(\d{1,9}(?:\.\d*)?|\.\d+)\s*(%|st|hz|db|ms|s|)\s*")
_USUAL_HERTZ = 150


def delivery_within(element: Any, name: str, outer: Delivery, ignored: set[str]) -> Delivery:
    """The delivery of the words inside an element. Whatever we do not obey is added to `ignored`."""
    changes: dict[str, Any] = {}
    if name == "prosody":
        for attribute, text in element.items():
            value = _prosody(attribute, text.lower(), outer) if attribute in _LABELS else None
            if value is None:
                ignored.add(f"<prosody {attribute}>")
            else:
                least, most = DELIVERY_LIMITS[attribute]
                changes[attribute] = round(min(max(value, least), most), 3)
    elif name == "emphasis":
        changes["focus"] = element.get("level") == "strong"
    elif name == "voice":
        changes["voice"] = element.get("name")
        ignored.update(
            f"<voice {attribute}>" for attribute in ("gender", "age", "variant") if element.get(attribute)
        )
    if name != "speak" and element.get(XML_LANG):
        changes["lang"] = element.get(XML_LANG)
    return replace(outer, **changes) if changes else outer


def _prosody(attribute: str, text: str, outer: Delivery) -> float | None:
    if text.strip() in _LABELS[attribute]:
        return float(_LABELS[attribute][text.strip()])
    if not (found := _VALUE.fullmatch(text)):
        return None
    sign, number, unit = found[1], float(found[1] + found[2]), found[3]
    factor = max(1e-6, bool(sign) + (number / 100 if unit == "%" else number))
    match attribute, unit:
        case "rate", "%" | "":
            return outer.rate * factor
        case "pitch", "st":
            return outer.pitch + number
        case "pitch", "%":
            return outer.pitch + 12 * math.log2(max(1e-6, 1 + number / 100))
        case "pitch", "hz" if sign:
            return outer.pitch + 12 * math.log2(max(1e-6, 1 + number / _USUAL_HERTZ))
        case "volume", "db":
            return outer.volume + number
        case "volume", "%" | "":
            return outer.volume + 20 * math.log10(max(1e-6, bool(sign) + number / 100))
    return None


def break_seconds(element: Any) -> float | None:
    found = _VALUE.fullmatch(element.get("time", "").lower())
    if not found or found[1] == "-" or found[3] not in ("s", "ms"):
        return _LONGEST_STRENGTH if element.get("strength") == "x-strong" else None
    return min(float(found[2]) / (1000 if found[3] == "ms" else 1), DELIVERY_LIMITS["pause"][1])


def break_strength(element: Any) -> Boundary:
    seconds = break_seconds(element)
    if element.get("strength") in _STRENGTHS or seconds is None:
        return Boundary(_STRENGTHS.get(element.get("strength"), Boundary.MEDIUM))
    return Boundary(bisect_left([0, 0.2, 0.425], seconds))
