"""An OpenDocument text's body as HTML: what a word processor shows once all changes are accepted."""

import posixpath
from dataclasses import dataclass, replace
from typing import Any

from eclipse_ssml.errors import EclipseError

from .equations import from_open_document
from .office_file import LEVELS, Archive, Body, Label, attributes_of, inherited, name_of, numeral, whole
from .symbol_fonts import as_shown
from .typeset import LOWERED, RAISED, Run

_NOT_SHOWN = {
    "",
    "tracked-changes",
    "annotation",
    "note-citation",
    "binary-data",
    "ruby-text",
    "number",
    "script",
}
_NOT_SHOWN |= {"forms", "covered-table-cell", "index-title-template"}
_SIGNS = {"s": " ", "tab": " ", "line-break": "\u2028"}
_SETTINGS = ("display", "text-position", "font-style", "font-weight", "font-name", "list-style-name")
_XML_ID = "{http://www.w3.org/XML/1998/namespace}id"

_Levels = dict[int, dict[str, str]]


@dataclass(frozen=True)
class _Setting:
    """How the text around an element is set."""

    is_hidden: bool = False
    position: int = 0
    is_stressed: bool = False
    font: str = ""


@dataclass
class _List:
    style: str
    counts: dict[int, int]
    depth: int = 1
    awaits_label: bool = False
    """Only an item's first paragraph has a number."""


class OpenDocument:
    def __init__(self, archive: Archive) -> None:
        if archive.part("META-INF/manifest.xml").find(".//{*}encryption-data") is not None:
            raise EclipseError("not a readable OpenDocument text: it is locked with a password")
        content, self._shared = archive.part("content.xml"), archive.part("styles.xml")
        self._archive, self._root = archive, content.find("{*}body/{*}text")
        if self._root is None:
            raise ValueError("no body")
        groups = [*self._shared.iterfind("{*}styles"), *content.iterfind("{*}automatic-styles")]
        self._styles = inherited(dict(_style(own) for group in groups for own in group.iterfind("{*}style")))
        self._list_styles = {
            "outline"
            if name_of(own) == "outline-style"
            else f"list {attributes_of(own).get('name')}": _levels(own)
            for group in groups
            for own in group.iter("{*}list-style", "{*}outline-style")
        }
        self._body, self._outline = Body(), _List("outline", {})
        self._counts: dict[str, dict[int, int]] = {}
        """The counts of earlier lists, by id and by style, for a list that continues one."""

    def html(self) -> str:
        self._children(self._root, _Setting(), None)
        self._body.end_paragraph()
        return "".join(self._body.html)

    def language(self) -> str:
        usual = attributes_of(self._shared.find(".//{*}default-style/{*}text-properties"))
        return "-".join(usual[key] for key in ("language", "country") if key in usual)

    def _children(self, element: Any, setting: _Setting, within: _List | None) -> None:
        self._text(element.text, setting)
        for child in element:
            self._element(child, setting, within)
            self._text(child.tail, setting)

    def _text(self, text: str | None, setting: _Setting) -> None:
        if text and not setting.is_hidden:
            self._body.runs.append(Run(as_shown(text, setting.font), setting.position, setting.is_stressed))

    def _element(self, element: Any, setting: _Setting, within: _List | None) -> None:
        """An element that we do not know, such as a field, is read for its content."""
        name = name_of(element)
        if name in _NOT_SHOWN or "svg-compatible" in element.tag or _is_hidden(own := attributes_of(element)):
            return
        if name in _SIGNS:
            self._text(_SIGNS[name], setting)
        elif name in ("p", "h"):
            self._paragraph(element, own, within)
        elif name in ("span", "a"):
            self._children(
                element, _set_in(setting, self._styles.get(f"text {own.get('style-name')}", {})), None
            )
        elif setting.is_hidden:
            return
        elif name == "list":
            self._children(element, setting, self._list(element, own, within))
        elif name in ("list-item", "list-header") and within:
            if "start-value" in own:
                within.counts[within.depth] = whole(own["start-value"], 1) - 1
            self._children(element, setting, replace(within, awaits_label=name == "list-item"))
        elif name == "table-cell":
            with self._body.cell():
                self._children(element, setting, None)
        elif name == "math":
            self._body.runs.append(Run(from_open_document(element), is_html=True))
        elif name == "object" and "href" in own:
            part = self._archive.part(posixpath.normpath(f"{own['href']}/content.xml"))
            if name_of(part) == "math":
                self._element(part, setting, None)
        elif name == "note" or ("drawing" in element.tag and name not in ("frame", "object", "g")):
            with self._body.aside(is_note=name == "note"):
                self._children(element, _Setting(), None)
        else:
            self._children(element, setting, within)

    def _paragraph(self, element: Any, own: dict[str, str], within: _List | None) -> None:
        if any(_is_hidden(attributes_of(field)) for field in element.iterfind("{*}hidden-paragraph")):
            return
        style = self._styles.get(f"paragraph {own.get('style-name')}", {})
        setting = replace(_set_in(_Setting(), style), is_stressed=False)
        self._children(element, setting, None)
        is_heading, label = name_of(element) == "h", None
        heading = whole(own.get("outline-level"), 1) if is_heading else 0
        if setting.is_hidden and not self._body.runs:
            return
        if within and within.awaits_label:
            within.awaits_label = False
            label = self._next_label(within, within.style or f"list {style.get('list-style-name')}")
        elif (
            is_heading
            and not within
            and own.get("is-list-header") != "true"
            and style.get("list-style-name") != ""
        ):
            self._outline.depth = min(heading, LEVELS)
            if own.get("restart-numbering") == "true":
                self._outline.counts[self._outline.depth] = whole(own.get("start-value"), 1) - 1
            label = self._next_label(self._outline, "outline")
        self._body.end_paragraph(heading or "is-title" in style, label)

    def _list(self, element: Any, own: dict[str, str], outer: _List | None) -> _List:
        style = f"list {own['style-name']}" if "style-name" in own else ""
        if outer:
            return _List(style or outer.style, outer.counts, min(outer.depth + 1, LEVELS))
        earlier = own.get("continue-list", style if own.get("continue-numbering") == "true" else None)
        counts = {} if earlier is None else self._counts.get(earlier, {})
        self._counts[style] = self._counts[element.get(_XML_ID, style)] = counts
        return _List(style, counts)

    def _next_label(self, within: _List, style: str) -> Label:
        levels = self._list_styles.get(style) or (
            self._list_styles.get("outline", {}) if style == "list Outline" else {}
        )
        counts, depth = within.counts, within.depth
        for at in range(1, LEVELS + 1):
            start = whole(levels.get(at, {}).get("start-value"), 1)
            if at > depth:
                counts.pop(at, None)
            else:
                counts[at] = counts[at] + (at == depth) if at in counts else start
        level = levels.get(depth, {})
        if not level.get("num-format"):
            return Label()
        first = max(1, depth + 1 - whole(level.get("display-levels"), 1))
        kinds = {at: levels.get(at, {}).get("num-format") for at in range(first, depth + 1)}
        number = ".".join(numeral(counts[at], kind) for at, kind in kinds.items() if kind)
        text = level.get("num-prefix", "") + number + level.get("num-suffix", "")
        return Label(text, counts[depth], level["num-format"])


def _style(element: Any) -> tuple[str, tuple[str | None, dict[str, str]]]:
    own = attributes_of(element)
    given = own | attributes_of(element.find("{*}text-properties"))
    settings = {key: given[key] for key in _SETTINGS if key in given}
    if own.get("name") == "Title":
        settings["is-title"] = "true"
    family = own.get("family")
    return f"{family} {own.get('name')}", (f"{family} {own.get('parent-style-name')}", settings)


def _levels(style: Any) -> _Levels:
    levels = (attributes_of(level) for level in style.iterfind("{*}*"))
    return {whole(level.get("level"), 1): level for level in levels}


def _is_hidden(attributes: dict[str, str]) -> bool:
    return attributes.get("display") == "none" or attributes.get("is-hidden") == "true"


def _set_in(outer: _Setting, style: dict[str, str]) -> _Setting:
    position = outer.position
    if height := style.get("text-position"):
        percent = whole(height.partition("%")[0].partition(".")[0], 0)
        position = RAISED if height.startswith("super") or percent >= 15 else 0
        position = LOWERED if height.startswith("sub") or percent <= -8 else position
    return _Setting(
        style["display"] == "none" if "display" in style else outer.is_hidden,
        position,
        outer.is_stressed or style.get("font-style") == "italic" or style.get("font-weight") == "bold",
        style.get("font-name", outer.font),
    )
