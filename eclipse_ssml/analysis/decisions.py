"""Who settles PP attachment and argument against condition: the parser, or a trained classifier."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Protocol

from eclipse_ssml.document import Sentence
from eclipse_ssml.languages import get_language

from .parser import get_parser
from .sites import PrepositionSite, VerbSite, preposition_sites, verb_sites
from .tree import Tree


@dataclass
class Parsed:
    """A sentence with all that the analysis knows of it."""

    tree: Tree
    final_verbs: list[VerbSite]


class Analyser:
    """A language's parser and its two classifiers. Making one loads them."""

    def __init__(self, code: str) -> None:
        self._parser, self._decider = get_parser(code), get_decider(code)

    def analyse(self, sentences: Sequence[Sentence]) -> list[Parsed]:
        return [Parsed(tree, decide(tree, self._decider)) for tree in self._parser.parse(sentences)]


class Decider(Protocol):
    def verb_attachment(self, site: PrepositionSite) -> float: ...

    def condition(self, site: VerbSite) -> float: ...


class ParserDecider:
    def verb_attachment(self, site: PrepositionSite) -> float:
        return float(site.parser_says_verb and not site.tree.is_in(site.preposition, "genitives"))

    def condition(self, site: VerbSite) -> float:
        return float(site.parser_says_condition)


@cache
def get_decider(code: str) -> Decider:
    path = get_language(code).folder / "classifiers.model"
    if not path.exists():
        return ParserDecider()
    from .classifiers import TrainedDecider

    return TrainedDecider.load(path, code)


def decide(tree: Tree, decider: Decider) -> list[VerbSite]:
    """Fill in the tokens' chances, and return the clause-final verbs."""
    for site in preposition_sites(tree):
        site.preposition.verb_attachment = decider.verb_attachment(site)
    sites = list(verb_sites(tree))
    for final in sites:
        if final.head:
            final.verb.condition = decider.condition(final)
    return sites
