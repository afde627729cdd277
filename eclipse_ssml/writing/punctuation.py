"""Keeps eSpeak NG from reading punctuation aloud, by means that other engines do not hear.

It says "dot" for a full stop that neither ends a clause nor hangs on a word, and to it every tag is a space. It also
reads what stands between double square brackets as phonemes.
"""

import re
from collections.abc import Callable
from typing import Any

from .elements import append_text

_CLAUSE_END = " \N{NO-BREAK SPACE} "
"""A full stop ends a clause if a space follows, and then anything but a tag or a small letter."""
_SPOKEN_STOP = re.compile(
    r"""
    \.{3,}                                            # An ellipsis is silent,
    | \.(?=\s[\xa0A-Z] | ['"’”)\]»](?!\w))            # and so is a stop that ends its clause already,
    | (?<=[^\W_])\.(?=[,;:!?]?(?:\s|$) | ['’]s\b)     # or hangs on a word.
    | (?<!['"’”)\]»])\.(?=[^\W_])                     # In example.org and .5 it is meant to be heard.
    | (?P<spoken>\.\ ?)
    """,
    re.VERBOSE,
)
_LEADING_STOP = re.compile(r"\.(?:\s|$)")
_LOOSE_STOP = re.compile(r"(?<!\w)\.(?!\w)")
_DOUBLED_BRACKET = re.compile(r"([\[\]])(?=\1)")
_LITERAL = {"say-as", "sub", "phoneme", "w", "token", "audio", "meta", "metadata"}
"""In these, a space could change the meaning."""


def silence_punctuation(parent: Any, is_ours: Callable[[Any], bool], for_espeak_alone: bool) -> None:
    """Adds white space, and moves a full stop into the element before it if that `is_ours`.

    In eSpeak NG's own dialect, double brackets are meant as phonemes.
    """
    if (text := parent.text) and (spaced := _spaced(text, for_espeak_alone)) != text:
        parent.text = spaced
    for child in parent:
        tail = child.tail
        if (
            tail
            and _LEADING_STOP.match(tail)
            and (ending := _ending(child, is_ours, for_espeak_alone)) is not None
        ):
            append_text(ending, ".")
            child.tail = tail = tail[1:] or None
        if tail and (spaced := _spaced(tail, for_espeak_alone)) != tail:
            child.tail = spaced
        if _takes_spaces(child):
            silence_punctuation(child, is_ours, for_espeak_alone)
        elif not for_espeak_alone and is_ours(child) and (alias := child.get("alias")):
            child.set("alias", _DOUBLED_BRACKET.sub(r"\1 ", _LOOSE_STOP.sub("", alias)))


def _spaced(text: str, keeps_brackets: bool) -> str:
    if not keeps_brackets and ("[[" in text or "]]" in text):
        text = _DOUBLED_BRACKET.sub(r"\1 ", text)
    if "." in text:
        text = _SPOKEN_STOP.sub(lambda stop: "." + _CLAUSE_END if stop["spoken"] else stop[0], text)
    return text


def _takes_spaces(node: Any) -> bool:
    """A comment, whose tag is no string, takes none."""
    return isinstance(node.tag, str) and node.tag.rpartition("}")[2] not in _LITERAL


def _ending(element: Any, is_ours: Callable[[Any], bool], for_espeak_alone: bool) -> Any:
    """The element in which a full stop would touch the last word, if we may put one there."""
    while len(element) and not element[-1].tail:
        element = element[-1]
    if not is_ours(element) or not (element.text or len(element)):
        return None
    # A <sub> would hide the stop from an engine that takes its tune from it.
    return element if for_espeak_alone or _takes_spaces(element) else None
