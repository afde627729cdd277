"""A Word document's styles, and the numbers that Word gives to lists and headings."""

import re
from typing import Any

from .office_file import LEVELS, Label, attributes_of, inherited, name_of, numeral, whole

Settings = dict[str, str]

_VALUE_IN = dict.fromkeys(
    ("pStyle", "rStyle", "numId", "ilvl", "outlineLvl", "vertAlign", "position", "lang", "vanish", "b", "i"),
    "val",
)
_VALUE_IN |= dict.fromkeys(("start", "numFmt", "lvlText", "lvlRestart", "isLgl", "del", "moveFrom"), "val")
_VALUE_IN |= {"rFonts": "ascii", "framePr": "dropCap"}
_SWITCHES = ("vanish", "b", "i", "isLgl", "del", "moveFrom")
_KINDS = {"lowerLetter": "a", "upperLetter": "A", "lowerRoman": "i", "upperRoman": "I"}


def settings_of(properties: Any) -> Settings:
    """Those of an element's settings that bear on what is read."""
    settings: Settings = {}
    for child in () if properties is None else properties:
        name = name_of(child)
        if name == "numPr":
            settings |= settings_of(child)
        elif name in _VALUE_IN:
            value = attributes_of(child).get(_VALUE_IN[name], "1" if name in _SWITCHES else None)
            settings |= {} if value is None else {name: value}
    return settings


def is_on(settings: Settings, name: str) -> bool:
    return settings.get(name, "0") not in ("0", "false", "off")


class Styles:
    def __init__(self, root: Any) -> None:
        self._defaults = settings_of(root.find(".//{*}rPrDefault/{*}rPr"))
        self._names: dict[str, str] = {}
        own: dict[str, tuple[str | None, Settings]] = {}
        for style in root.iterfind("{*}style"):
            attributes = attributes_of(style)
            key = attributes.get("styleId", "")
            self._names[key] = attributes_of(style.find("{*}name")).get("val", "").lower()
            settings = _as_heading(self._names[key]) | settings_of(style.find("{*}pPr"))
            parent = attributes_of(style.find("{*}basedOn")).get("val")
            own[key] = parent, settings | settings_of(style.find("{*}rPr"))
            if is_on(attributes, "default") and attributes.get("type") == "paragraph":
                own[""] = own[key]
        self._settings = inherited(own)

    def name(self, style: str) -> str:
        return self._names.get(style, "")

    def of_paragraph(self, style: str) -> Settings:
        return self._settings[style] if style in self._settings else _as_heading(style.lower())

    def of_run(self, paragraph_style: str, own: Settings) -> Settings:
        return self._defaults | self._settings.get(paragraph_style, {}) | self._with_style(own)

    def is_stressed(self, own: Settings) -> bool:
        """The paragraph's style does not count: a heading is not stressed for being bold."""
        settings = self._with_style(own)
        return is_on(settings, "b") or is_on(settings, "i")

    def _with_style(self, own: Settings) -> Settings:
        return self._settings.get(own["rStyle"], {}) | own if "rStyle" in own else own


def _as_heading(name: str) -> Settings:
    match = re.fullmatch(r"title|heading ?([1-9])", name)
    return {"outlineLvl": str(int(match[1] or 1) - 1)} if match else {}


class Numbering:
    """Lists that have one definition count on together, unless one of them says that it starts anew."""

    def __init__(self, root: Any, styles: Styles) -> None:
        self._levels: dict[str, dict[int, Settings]] = {}
        self._definitions: dict[str, str] = {}
        self._overrides: dict[str, dict[int, Settings]] = {}
        self._restarts: dict[tuple[str, int], int] = {}
        self._counts: dict[str, dict[int, int]] = {}
        borrowed = {}
        for definition in root.iterfind("{*}abstractNum"):
            key = attributes_of(definition).get("abstractNumId", "")
            self._levels[key] = _levels_in(definition)
            if style := attributes_of(definition.find("{*}numStyleLink")).get("val"):
                borrowed[key] = styles.of_paragraph(style).get("numId", "")
        for listing in root.iterfind("{*}num"):
            key = attributes_of(listing).get("numId", "")
            self._definitions[key] = attributes_of(listing.find("{*}abstractNumId")).get("val", "")
            self._overrides[key] = _levels_in(listing)
            for start in listing.iterfind("{*}lvlOverride/{*}startOverride"):
                self._restarts[key, _depth(start.getparent())] = whole(attributes_of(start).get("val"), 1)
        for key, name in self._definitions.items():
            self._definitions[key] = self._definitions.get(borrowed[name], name) if name in borrowed else name

    def next_label(self, paragraph: Settings, style: str) -> Label | None:
        key = paragraph.get("numId", "0")
        if key == "0" or key not in self._definitions:
            return None
        levels = self._levels.get(self._definitions[key], {}) | self._overrides[key]
        of_style = next((depth for depth, level in levels.items() if level.get("pStyle") == style), 0)
        depth = whole(paragraph.get("ilvl"), of_style)
        if depth not in levels:
            return Label()
        counts = self._count(key, depth, levels)
        if levels[depth].get("numFmt") == "bullet":
            return Label()

        def kind(at: int) -> str:
            return "1" if is_on(levels[depth], "isLgl") else _KINDS.get(levels[at].get("numFmt", ""), "1")

        def number(place: re.Match[str]) -> str:
            at = int(place[1]) - 1
            return (
                numeral(counts[at], kind(at))
                if at in counts.keys() & levels and levels[at].get("numFmt") != "none"
                else ""
            )

        return Label(re.sub(r"%(\d)", number, levels[depth].get("lvlText", "")), counts[depth], kind(depth))

    def _count(self, key: str, depth: int, levels: dict[int, Settings]) -> dict[int, int]:
        counts = self._counts.setdefault(self._definitions[key], {})
        for at, level in levels.items():
            start = whole(level.get("start"), 0)
            if at < depth:
                counts.setdefault(at, start)
            elif at == depth:
                counts[at] = self._restarts.pop((key, at), counts.get(at, start - 1) + 1)
            elif depth < whole(level.get("lvlRestart"), LEVELS):
                counts.pop(at, None)
        return counts


def _levels_in(element: Any) -> dict[int, Settings]:
    return {
        _depth(level): settings_of(level) for level in element.iter("{*}lvl") if 0 <= _depth(level) < LEVELS
    }


def _depth(element: Any) -> int:
    return whole(attributes_of(element).get("ilvl"), 0)
