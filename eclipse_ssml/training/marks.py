"""Marks without their sentences, as corpora/marks keeps them for other people's text.

A line holds a sentence's hash and a sign for each stretch between spaces: `*` with an accent, `.` without, and then
its boundary's slashes. "De *boot / vaart *niet. ///" is `.*/.*///`.
"""

import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

from eclipse_ssml.errors import EclipseError

from .sources import PlainText, TextSource

_SIGN = re.compile(r"([.*])(/*)")
_WORD_START = re.compile(r"[$€£]?\w")


def sentence_hash(sentence: str) -> str:
    return hashlib.sha256(sentence.encode()).hexdigest()[:8]


def escaped(token: str) -> str:
    return re.sub(r"[\\*]|^/(?=/*$)|^#$", r"\\\g<0>", token)


def detach(text: PlainText, marked: str) -> str:
    """The lines to keep, from the same text as a labeller marked it."""
    signs: list[tuple[str, str]] = []
    for token in marked.split():
        if token.strip("/"):
            bare = re.sub(r"(?<!\\)\*", "", token)
            signs.append((bare, "." if bare == token else "*"))
        else:
            signs[-1] = signs[-1][0], signs[-1][1].rstrip("/") + token
    lines, remaining = [f"# {text.name}"], iter(signs)
    for sentence in (sentence for paragraph in text.paragraphs for sentence in paragraph):
        own = ""
        for token in sentence.split():
            bare, sign = next(remaining, ("", ""))
            if bare != escaped(token):
                raise EclipseError(f"{text.name}: {bare!r} stands where the source has {token!r}")
            own += sign
        lines.append(f"{sentence_hash(sentence)} {own}")
    return "\n".join(lines) + "\n"


def attach(path: Path, source: TextSource) -> str:
    """The marked text that a file of marks stands for."""
    texts = {text.name: text for text in source.texts()}
    lines = []
    for block in path.read_text(encoding="utf-8").split("# ")[1:]:
        name, *rows = block.splitlines()
        lines += [f"# {name}", *_attach_to_text(texts[name], iter(rows))]
    return "\n".join(lines) + "\n"


def _attach_to_text(text: PlainText, rows: Iterator[str]) -> Iterator[str]:
    for paragraph in text.paragraphs:
        tokens: list[str] = []
        for sentence in paragraph:
            key, _, signs = next(rows, "").partition(" ")
            if key != sentence_hash(sentence):
                raise EclipseError(f"{text.name}: the source's sentences are not those that were marked")
            for token, (accent, boundary) in zip(sentence.split(), _SIGN.findall(signs), strict=True):
                token = escaped(token)
                tokens.append(_WORD_START.sub(r"*\g<0>", token, count=1) if accent == "*" else token)
                tokens += [boundary] if boundary else []
        yield " ".join(tokens)
