"""What `boost` knows of each word: the surface, the parse, the two classifiers, vectors and the rules' decisions."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np

from eclipse_ssml.analysis.decisions import Parsed
from eclipse_ssml.analysis.tree import Token
from eclipse_ssml.models.base import Passage
from eclipse_ssml.models.givenness import Mention
from eclipse_ssml.models.rules.eclipse.accents import place_accents
from eclipse_ssml.models.rules.eclipse.phrasing import place_boundaries

from .columns import Places, Table
from .surface_features import surface_table

_AS_NUMBERS = {
    "frequency": (-2, -1, 0, 1, 2),
    "syllables": (0, 1),
    "recency": (-1, 0, 1),
    "mentions": (0,),
    "opening": (0,),
    "since_finite": (0,),
    "rule_accent": (-3, -2, -1, 0, 1, 2, 3),
    "rule_boundary": (-2, -1, 0, 1, 2),
    "edge": (-1, 0, 1),
} | {
    f"{name}_{side}": (0,)
    for name in ("words", "syllables", "content", "finite", "sentence")
    for side in ("behind", "ahead")
}


def parse_table(passage: Passage) -> Table:
    surface = surface_table(passage)
    rows = [row for sentence in map(_sentence_rows, passage.parsed, passage.mentions) for row in sentence]
    symbols = surface.symbols | {name: [row.symbols[name] for row in rows] for name in rows[0].symbols}
    numbers: dict[str, Any] = {name: [row.numbers[name] for row in rows] for name in rows[0].numbers}
    sentence, phrase = Places(surface.lengths), Places.ending_at(np.array(symbols["rule_boundary"]))
    for name, offsets in _AS_NUMBERS.items():
        values = np.array(symbols[name]) + 1
        numbers |= {f"{name}{offset:+}": sentence.shifted(values, offset) for offset in offsets}
    for name in ("syllables", "rule_accent", "content"):
        behind, ahead = phrase.sums(np.array(symbols[name], int))
        numbers[f"phrase_{name}_behind"], numbers[f"phrase_{name}_ahead"] = behind, ahead
        numbers[f"next_phrase_{name}"] = sentence.shifted(behind + ahead, 1)
    frequency = np.array(symbols["frequency"])
    starts, phrase_of = np.unique(phrase.first, return_inverse=True)
    numbers["frequency_in_phrase"] = frequency - np.minimum.reduceat(frequency, starts)[phrase_of]
    return Table(surface.lengths, symbols, numbers)


@dataclass(slots=True)
class _Row:
    symbols: dict[str, Any]
    numbers: dict[str, float]


def _sentence_rows(parsed: Parsed, mentions: list[Mention]) -> Iterator[_Row]:
    tree, tokens = parsed.tree, parsed.tree.tokens
    phrasing = place_boundaries(parsed)
    focus = place_accents(parsed, mentions, phrasing.boundaries)
    kinds = ["", *(token.coarse_tag for token in tokens), ""]
    sites = {}
    for site in parsed.final_verbs:
        kind = f"{site.head.pos if site.head else ''} {site.preposition is not None} {focus.has(site.head)}"
        sites[site.carrier] = "verb " + kind, -1 if site.verb.condition is None else site.verb.condition
    arcs = [0] * len(tokens)
    for token in tokens:
        if token.head:
            arcs[min(token.index, token.head.index)] += 1
            arcs[max(token.index, token.head.index)] -= 1
    for token, following, crossing in zip(tokens, [*tokens[1:], None], accumulate(arcs), strict=True):
        index, head = token.index, token.head or token
        closed = tree.ending_at(index)
        opened = tree.starting_at(index + 1) if following else None
        opens = f"{opened.rel} {opened.heads_finite_clause}" if opened else ""
        kind, next_kind = kinds[index + 1], kinds[index + 2]
        site_kind, condition = sites.get(token, ("", -2))
        attachment = following.verb_attachment if following else None
        symbols = {
            "rule_accent": int(focus.accented[index]),
            "accent_rule": focus.reasons[index],
            "rule_boundary": int(phrasing.boundaries[index]),
            "boundary_rule": phrasing.reasons[index],
            "edge": int(phrasing.edges[index]),
            "lemma": token.lemma,
            "pos": kind,
            "fine_tag": token.tag,
            "relation": token.rel,
            "role": f"{kind} {token.rel} {kinds[head.index + 1]} {head.index > index}",
            "closes": f"{closed.rel} {closed.heads_finite_clause}",
            "opens": opens,
            "joint": f"{closed.rel} {opens}",
            "pos_pair": f"{kind} {next_kind}",
            "pos_triple": f"{kinds[index]} {kind} {next_kind}",
            "form_pos": f"{token.form} {next_kind}",
            "pos_form": f"{kind} {following.form if following else ''}",
            "verb_site": site_kind,
            "row": token.row,
        }
        numbers = {
            "condition": condition,
            "next_attachment": -1 if attachment is None else attachment,
            "crossing_arcs": crossing,
            "closed_size": _size(closed),
            "opened_size": _size(opened) if opened else 0,
            "dependents_before": token.index - token.first,
            "dependents_after": token.last - token.index,
            "head_offset": head.index - index,
            "head_accented": focus.accented[head.index],
            "children_accented": sum(focus.accented[child.index] for child in token.children),
            "distance": math.log(mentions[index][0]),
            "head_distance": math.log(mentions[head.index][0]),
            "letters": len(token.form),
        }
        yield _Row(symbols, numbers)


def _size(token: Token) -> int:
    return token.last + 1 - token.first
