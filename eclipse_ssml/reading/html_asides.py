"""What HTML shows but does not hold as prose: the numbers of a list, blocks of code, and MathML."""

import re
from collections.abc import Iterator
from string import ascii_uppercase
from typing import Any

_UNNUMBERED = re.compile(r"list-style(?:-type)?\s*:[^;]*\b(?:none|disc|circle|square)", re.I)
_LETTERED = re.compile(r"list-style(?:-type)?\s*:[^;]*-(?:alpha|latin)", re.I)
_INTEGER = re.compile(r"\s*([-+]?\d{1,9})")
_CODE_CLASS = re.compile(r"code|highlight|lang(?:uage)?-|brush|prettyprint|programlisting|hljs|\bsrc\b", re.I)
_CODE_LINE = re.compile(
    r"[{}]\s*$|\w\(|\w\s*[-+:=!]?=\s*\S|</\w|^\s*(?:[$%] |>>> |#include|#!|//)|\s--?[a-z]|[a-z]_[a-z]"
    r"|^\s*(?:import|def|sudo|pip|npm|git|cd|SELECT|FROM|WHERE) \S|^\s*from \S+ import"
)
_TEX = {
    "msup": "{{{}}}^{{{}}}",
    "msub": "{{{}}}_{{{}}}",
    "msubsup": "{{{}}}_{{{}}}^{{{}}}",
    "mfrac": r"\frac{{{}}}{{{}}}",
    "mroot": r"\sqrt[{1}]{{{0}}}",
    "munder": "{{{}}}_{{{}}}",
    "mover": r"\over {{{}}}{{{}}}",
    "munderover": "{{{}}}_{{{}}}^{{{}}}",
}
_DEEPEST = 30


def item_labels(ordered_list: Any) -> Iterator[tuple[int, str]]:
    """Each item's identity, and what stands before it. A Roman numeral is said as any other number."""
    attributes = ordered_list.attributes
    style = attributes.get("style") or ""
    if _UNNUMBERED.search(style):
        return
    items = [child for child in ordered_list.iter() if child.tag == "li" and "hidden" not in child.attributes]
    step = -1 if "reversed" in attributes else 1
    number = _integer(attributes.get("start"), len(items) if step < 0 else 1)
    for item in items:
        number = _integer(item.attributes.get("value"), number)
        is_lettered = (item.attributes.get("type") or attributes.get("type")) in (
            "a",
            "A",
        ) or _LETTERED.search(style)
        if not _UNNUMBERED.search(item.attributes.get("style") or ""):
            yield item.mem_id, _letters(number) if is_lettered and number > 0 else str(number)
        number += step


def _integer(value: str | None, default: int) -> int:
    return int(found[1]) if (found := _INTEGER.match(value or "")) else default


def _letters(number: int) -> str:
    return _letters((number - 1) // 26) + ascii_uppercase[(number - 1) % 26] if number else ""


def is_code(pre: Any) -> bool:
    """A poem or a letter may be in <pre> too. Code says that it is code, or many of its lines look like it."""
    classes = " ".join(own.attributes.get("class") or "" for own in (pre, pre.parent))
    if _CODE_CLASS.search(classes) or any(child.tag in ("code", "samp") for child in pre.iter()):
        return True
    own_text = "".join(child.text() for child in pre.iter(include_text=True) if not child.css_matches("pre"))
    lines = [line[:200] for line in own_text.splitlines() if line.strip()]
    return 3 * sum(bool(_CODE_LINE.search(line)) for line in lines) > len(lines)


def tex_of(element: Any, depth: int = 0) -> str:
    """MathML as TeX."""
    tag, children = element.tag.rpartition(":")[2], list(element.iter())
    if tag.startswith("annotation") or tag == "mphantom":
        return ""
    if not children or depth > _DEEPEST:
        text = re.sub(r"[{}\\\u2061-\u2064]", "", element.text()).strip()
        return (
            rf"\text{{{text}}}"
            if tag == "mtext"
            else f"\\{text} "
            if len(text) > 1 and text.isalpha()
            else f"{text} "
        )
    parts = [tex_of(child, depth + 1) for child in children]
    if tag in _TEX:
        return _TEX[tag].format(*parts, "", "", "")
    around = {"msqrt": r"\sqrt{{{}}}", "mtable": r"\begin{{array}}{}", "mtr": r"{}\\", "mfenced": "({})"}
    return around.get(tag, "{}").format(("," if tag == "mfenced" else "").join(parts))
