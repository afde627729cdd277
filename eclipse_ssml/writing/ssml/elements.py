"""Text added to lxml's elements in reading order."""

from typing import Any

from lxml import etree

LONGEST_LINE = 940
"""The longest line, in bytes. eSpeak NG cuts standard input at 1,000, even inside a tag."""


def append_text(parent: Any, text: str) -> None:
    last = next(parent.iterchildren(reversed=True), None)
    if last is None:
        parent.text = (parent.text or "") + text
    else:
        last.tail = (last.tail or "") + text


def to_string(element: Any) -> str:
    return str(etree.tostring(element, encoding="unicode"))


def inner_string(element: Any) -> str:
    """The element's content as a string. The element itself must have no attributes."""
    return to_string(element)[len(element.tag) + 2 : -len(element.tag) - 3]
