"""The equations of Word and OpenDocument, as MathML that can stand in HTML."""

import re
from html import escape
from itertools import groupby
from typing import Any

from .office_file import attributes_of, name_of

_TOKEN = re.compile(r"(?P<mn>\d+(?:[.,]\d+)*)|(?P<mi>[^\W\d]+)|(?P<mo>\S)")
_LAYOUTS = {
    "f": "mfrac num den",
    "sSup": "msup e sup",
    "sSub": "msub e sub",
    "sSubSup": "msubsup e sub sup",
    "limLow": "munder e lim",
    "limUpp": "mover e lim",
}


def from_open_document(element: Any) -> str:
    """It is MathML already, but may have a prefix, which HTML does not know."""
    name = name_of(element)
    if not re.fullmatch(r"m[a-z]+|semantics|none", name):
        return ""
    inner = "".join(from_open_document(child) + escape(child.tail or "") for child in element)
    kept = ("open", "close", "separators", "linethickness")
    attributes = "".join(f' {key}="{escape(element.get(key))}"' for key in kept if key in element.attrib)
    return f"<{name}{attributes}>{escape(element.text or '')}{inner}</{name}>"


def from_word(equation: Any) -> str:
    return f"<math>{_row(equation)}</math>"


def _row(element: Any) -> str:
    """Runs are joined first, since Word may cut a number in two."""
    pieces = []
    for is_text, group in groupby([] if element is None else element, key=lambda own: name_of(own) == "r"):
        if is_text:
            text = "".join(run.findtext("{*}t", "") for run in group)
            pieces += [_tag(token.lastgroup or "", escape(token[0])) for token in _TOKEN.finditer(text)]
        else:
            pieces += filter(None, map(_structure, group))
    return _tag("mrow", *pieces) if len(pieces) > 1 else "".join(pieces)


def _structure(element: Any) -> str:
    name = name_of(element)
    if not name or name.endswith("Pr") or name in ("del", "moveFrom"):
        return ""

    def part(name: str) -> str:
        return _row(element.find("{*}" + name))

    def sign(setting: str, default: str) -> str:
        value = attributes_of(element.find(f"{{*}}{name}Pr/{{*}}{setting}")).get("val", default)
        return _tag("mo", escape(value)) if value else ""

    if name in _LAYOUTS:
        tag, *parts = _LAYOUTS[name].split()
        is_binomial = name == "f" and "noBar" in sign("type", "")
        html = _tag(tag, *(part(own) or "<mrow></mrow>" for own in parts))
        return html.replace("<mfrac>", '<mfrac linethickness="0">', 1) if is_binomial else html
    if name == "rad":
        degree = part("deg")
        return _tag("mroot", part("e"), degree) if degree else _tag("msqrt", part("e"))
    if name == "d":
        inner = sign("sepChr", "|").join(map(_row, element.iterfind("{*}e")))
        return _tag("mrow", sign("begChr", "("), inner, sign("endChr", ")"))
    if name == "nary":
        below, above, operator = part("sub"), part("sup"), sign("chr", "∫")
        tag = "m" + ("under" if below else "") + ("over" if above else "")
        return _tag("mrow", _tag(tag, operator, below, above) if below or above else operator, part("e"))
    if name in ("acc", "bar"):
        return _tag("mover", part("e"), sign("chr", "^" if name == "acc" else "¯"))
    if name == "eqArr":
        return _tag("mtable", *(_tag("mtr", _tag("mtd", _row(own))) for own in element.iterfind("{*}e")))
    if name == "mr":
        return _tag("mtr", *(_tag("mtd", _row(own)) for own in element.iterfind("{*}e")))
    return _tag("mtable", *map(_structure, element)) if name == "m" else _row(element)


def _tag(name: str, *inner: str) -> str:
    return f"<{name}>{''.join(inner)}</{name}>"
