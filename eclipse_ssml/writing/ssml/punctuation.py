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
"""Inside these elements, an added space could change the meaning."""


def silence_punctuation(tree: Any, is_ours: Callable[[Any], bool], for_espeak_alone: bool) -> None:
    """Adds white space, and moves a full stop into the element before it if that `is_ours`.

    In eSpeak NG's own dialect, double brackets are meant as phonemes.
    """
    for element in tree.iter():
        if (tail := element.tail) and ("." in tail or "[[" in tail or "]]" in tail):
            ending = _ending(element, is_ours, for_espeak_alone) if _LEADING_STOP.match(tail) else None
            if ending is not None:
                append_text(ending, ".")
                element.tail = _spaced(tail[1:], for_espeak_alone) if tail != "." else None
            elif _takes_spaces(element.getparent()):
                element.tail = _spaced(tail, for_espeak_alone)
        # The text comes second, since the tail's full stop may just have joined it.
        if (text := element.text) and ("." in text or "[[" in text or "]]" in text):
            spaced = _spaced(text, for_espeak_alone)
            if spaced != text and _takes_spaces(element):
                element.text = spaced
    for sub in () if for_espeak_alone else filter(is_ours, tree.iter("{*}sub")):
        sub.set("alias", _DOUBLED_BRACKET.sub(r"\1 ", _LOOSE_STOP.sub("", sub.get("alias"))))


def _spaced(text: str, keeps_brackets: bool) -> str:
    if text[:-1].isalpha() and text[-1] == ".":  # The usual case, a sentence's last word, needs no search.
        return text
    if not keeps_brackets:
        text = _DOUBLED_BRACKET.sub(r"\1 ", text)
    return _SPOKEN_STOP.sub(lambda stop: "." + _CLAUSE_END if stop["spoken"] else stop[0], text)


def _takes_spaces(node: Any) -> bool:
    """Whether spaces may be added to a node's text. A comment, whose tag is not a string, takes none."""
    return isinstance(node.tag, str) and not any(
        around.tag.rpartition("}")[2] in _LITERAL for around in (node, *node.iterancestors())
    )


def _ending(element: Any, is_ours: Callable[[Any], bool], for_espeak_alone: bool) -> Any:
    """The element in which a full stop would touch the last word, if we may put one there."""
    while len(element) and not element[-1].tail:
        element = element[-1]
    if not is_ours(element) or not (element.text or len(element)):
        return None
    # A <sub> would hide the stop from an engine that takes its tune from it.
    return element if for_espeak_alone or element.tag.rpartition("}")[2] not in _LITERAL else None
