"""Treebank sentences, with what the annotators say of each preposition and each constituent."""

import lzma
import tarfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lxml import etree

from eclipse_ssml.document import Sentence
from eclipse_ssml.languages import Language
from eclipse_ssml.reading.corpus import join_tokens

_VERBAL = ("smain", "ssub", "sv1", "inf", "ppart")
_ARGUMENTS = ("obj1", "obj2", "su", "predc", "pc", "ld", "svp", "me", "se")


@dataclass
class Annotated:
    sentence: Sentence
    verb_attached: list[bool | None]
    """For each word that is a preposition: whether its phrase belongs to a verb, or to a noun."""
    in_condition: list[bool | None]
    """For each word: whether the verb's dependent that holds it is a condition, or an argument."""


def read_conllu(path: Path, language: Language, id_prefix: str = "") -> Iterator[Annotated]:
    for block in lzma.decompress(path.read_bytes()).decode().strip().split("\n\n"):
        if f"# sent_id = {id_prefix}" not in block:
            continue
        rows = [line.split("\t") for line in block.splitlines() if not line.startswith("#")]
        by_id = {row[0]: row for row in rows}
        # A contraction such as "do" has a row of its own, before the rows of its parts.
        parts = {str(n) for row in rows if "-" in row[0] for n in _span(row[0])}
        rows = [row for row in rows if row[0] not in parts and "." not in row[0]]
        relations = [by_id[row[6]][7] if row[7] == "case" else "" for row in rows]
        attached = [{"nmod": False, "obl": True}.get(relation.partition(":")[0]) for relation in relations]
        yield from _annotated([row[1] for row in rows], attached, [None] * len(rows), language)


def read_alpino(path: Path, language: Language) -> Iterator[Annotated]:
    with tarfile.open(path) as archive:
        files = {
            m.name: file.read()
            for m in archive
            if m.name.endswith(".xml") and (file := archive.extractfile(m))
        }
    for name in sorted(files):
        leaves = etree.fromstring(files[name]).findall(".//node[@word]")
        leaves.sort(key=lambda leaf: int(leaf.attrib["begin"]))
        tokens = [leaf.get("word", "") for leaf in leaves]
        yield from _annotated(tokens, list(map(_attachment, leaves)), list(map(_condition, leaves)), language)


def read_tokenised(path: Path, language: Language) -> Iterator[Sentence]:
    for line in lzma.decompress(path.read_bytes()).decode().splitlines():
        if words := join_tokens(line.split(), language)[0]:
            yield Sentence(words)


def _span(ids: str) -> range:
    first, last = map(int, ids.split("-"))
    return range(first, last + 1)


def _annotated(
    tokens: list[str], attached: list[bool | None], conditions: list[bool | None], language: Language
) -> Iterator[Annotated]:
    words, owners = join_tokens(tokens, language)
    if words:
        yield Annotated(Sentence(words), [attached[n] for n in owners], [conditions[n] for n in owners])


def _attachment(leaf: Any) -> bool | None:
    head = leaf.getparent() if leaf.get("rel") == "mwp" and leaf.getprevious() is None else leaf
    phrase = head.getparent()
    if head.get("rel") != "hd" or phrase.get("cat") != "pp":
        return None
    host = phrase.getparent().getparent() if phrase.get("rel") == "cnj" else phrase.getparent()
    return False if host.get("cat") == "np" else True if host.get("cat") in _VERBAL else None


def _condition(node: Any) -> bool | None:
    while node.getparent() is not None and node.getparent().get("cat") not in _VERBAL:
        node = node.getparent()
    return False if node.get("rel") in _ARGUMENTS else True if node.get("rel") in ("mod", "predm") else None
