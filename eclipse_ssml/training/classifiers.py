"""Fits the two classifiers on the treebanks."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import hstack
from sklearn.feature_extraction import DictVectorizer
from sklearn.linear_model import LogisticRegression

from eclipse_ssml.analysis.classifiers import (
    Cooccurrence,
    Evidence,
    Logistic,
    TrainedDecider,
    attachment_evidence,
    condition_evidence,
    stacked_evidence,
)
from eclipse_ssml.analysis.parser import get_parser
from eclipse_ssml.analysis.sites import PrepositionSite, VerbSite, preposition_sites, verb_sites
from eclipse_ssml.analysis.tree import Tree

from .treebanks import Annotated

LEXICAL_PENALTY = 0.15
STACKED_PENALTY = 0.3
ARGUMENT_PENALTY = 0.8
_PARTS = 5
_VERB_WEIGHT = 1.25
"""Verb attachment is the rarer class. The bias to the noun that listeners need comes where breaks are placed."""


@dataclass
class Cases:
    """The places where our analysis asks for a decision and the treebank has the answer."""

    trees: list[Tree]
    prepositions: list[PrepositionSite]
    verb_attached: list[bool]
    verbs: list[VerbSite]
    after_condition: list[bool]

    @classmethod
    def find(cls, annotated: Sequence[Annotated], code: str) -> "Cases":
        cases = cls(get_parser(code).parse([entry.sentence for entry in annotated]), [], [], [], [])
        for tree, entry in zip(cases.trees, annotated, strict=True):
            for site in preposition_sites(tree):
                attached = entry.verb_attached[site.preposition.index]
                site.preposition.verb_attachment = float(
                    site.parser_says_verb if attached is None else attached
                )
                if attached is not None:
                    cases.prepositions.append(site)
                    cases.verb_attached.append(attached)
            for final in verb_sites(tree):
                if final.head and (condition := entry.in_condition[final.head.index]) is not None:
                    cases.verbs.append(final)
                    cases.after_condition.append(condition)
        return cases


def count_cooccurrences(trees: Iterable[Tree]) -> Cooccurrence:
    """It counts by tags and word order alone, so that no attachment, right or guessed, is in the counts."""
    counts: Counter[str] = Counter()
    for tree in trees:
        for token in tree.tokens:
            if token.is_nominal:
                kind, near = "N", tree.tokens[token.index + 1 : token.index + 2] if tree.after(token) else []
            elif token.is_verb:
                kind, near = "V", tree.tokens[max(0, token.index - 4) : token.index + 3]
            else:
                continue
            for head in (f"{kind} {token.lemma}", f"{kind} *"):
                counts.update([head, *(f"{head} {other.form}" for other in near if other.pos == "ADP")])
    often = {key for key, count in counts.items() if count >= 3}
    return Cooccurrence({key: n for key, n in counts.items() if " ".join(key.split(" ")[:2]) in often})


def design(evidence: Sequence[Evidence]) -> tuple[Any, list[str]]:
    """The matrix to fit on, and the names of its first columns: the features that occur more than once."""
    seen = Counter(name for case in evidence for name in case.features)
    vectoriser = DictVectorizer()
    named = vectoriser.fit_transform(
        {n: v for n, v in case.features.items() if seen[n] > 1} for case in evidence
    )
    return hstack([named, np.array([case.vectors for case in evidence])], "csr"), vectoriser.feature_names_


def fit_logistic(
    evidence: Sequence[Evidence], labels: Sequence[bool], penalty: float, weight: float = 1.0
) -> Logistic:
    matrix, names = design(evidence)
    model = LogisticRegression(C=penalty, class_weight={True: weight}, fit_intercept=False, max_iter=1000)
    weights = model.fit(matrix, labels).coef_[0].round(3)
    return Logistic(dict(zip(names, weights.tolist(), strict=False)), weights[len(names) :])


def fit_decider(large: Cases, unseen: Cases, counts: Cooccurrence) -> TrainedDecider:
    evidence = [condition_evidence(site, counts) for site in large.verbs]
    argument = fit_logistic(evidence, large.after_condition, ARGUMENT_PENALTY)
    return TrainedDecider(
        counts, *fit_attachment(large, unseen.prepositions, unseen.verb_attached, counts), argument
    )


def fit_attachment(
    large: Cases, sites: Sequence[PrepositionSite], labels: Sequence[bool], counts: Cooccurrence
) -> tuple[Logistic, Logistic]:
    """The parser was trained on `large`. How far to trust it is learned from `sites`, which are new to it."""
    known = [attachment_evidence(site, counts) for site in large.prepositions]
    new = [attachment_evidence(site, counts) for site in sites]

    def fit_lexical(chosen: Iterable[int]) -> Logistic:
        extra = list(chosen)
        return fit_logistic(
            known + [new[n] for n in extra], large.verb_attached + [labels[n] for n in extra], LEXICAL_PENALTY
        )

    everything = range(len(sites))
    parts = [number * _PARTS // len(sites) for number in everything]
    without = [fit_lexical(n for n in everything if parts[n] != part) for part in range(_PARTS)]
    stacked = [
        stacked_evidence(site, without[part].odds(own))
        for site, part, own in zip(sites, parts, new, strict=True)
    ]
    return fit_lexical(everything), fit_logistic(stacked, labels, STACKED_PENALTY, _VERB_WEIGHT)
