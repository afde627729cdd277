"""The two classifiers beside the thesis' learners, by nested cross-validation: python -m benchmarks.classifiers DATA"""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import f1_score
from sklearn.model_selection import KFold

from eclipse_ssml.analysis.classifiers import (
    Evidence,
    TrainedDecider,
    attachment_evidence,
    condition_evidence,
)
from eclipse_ssml.languages import get_language
from eclipse_ssml.models.papers.neighbours import Neighbours
from eclipse_ssml.training.classifiers import design, fit_attachment
from eclipse_ssml.training.data import Data
from eclipse_ssml.training.papers.boost import one_hot

Learner = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""From the cases to train on and to test on, to its answers for the latter."""


def nested(options: Sequence[Learner], labels: np.ndarray) -> np.ndarray:
    """Ten outer folds; in each, three inner ones choose the settings."""
    answers = np.zeros(len(labels), bool)
    for train, test in KFold(10).split(labels):
        inner = [(train[a], train[b]) for a, b in KFold(3).split(train)]
        chosen = max(options, key=lambda learn: sum((learn(a, b) == labels[b]).sum() for a, b in inner))
        answers[test] = chosen(train, test)
    return answers


def compare(
    heads: list[list[str]], strengths: list[list[float]], evidence: list[Evidence], labels: np.ndarray
) -> dict[str, np.ndarray]:
    from scipy.sparse import hstack
    from sklearn.tree import DecisionTreeClassifier

    symbols = np.column_stack(
        [np.unique(column, return_inverse=True)[1] for column in zip(*heads, strict=True)]
    )
    numbers, sizes = np.array(strengths), symbols.max(0) + 1
    sparse = hstack([one_hot(symbols + sizes.cumsum() - sizes, sizes.sum()), numbers], "csr")
    sparse.indices, sparse.indptr = sparse.indices.astype(np.int32), sparse.indptr.astype(np.int32)
    rich = design(evidence)[0]

    def memory(train: np.ndarray, test: np.ndarray, k: int, mvdm: bool) -> np.ndarray:
        learner = Neighbours(symbols[train], numbers[train], labels[train].astype(int), k, mvdm, k > 1)
        return learner.predict(symbols[test], numbers[test]) > 0.5

    def tree(train: np.ndarray, test: np.ndarray, least: float) -> np.ndarray:
        learner = DecisionTreeClassifier(criterion="entropy", min_impurity_decrease=least, random_state=0)
        return learner.fit(sparse[train], labels[train]).predict(sparse[test])

    def logistic(train: np.ndarray, test: np.ndarray, penalty: float) -> np.ndarray:
        return LogisticRegression(C=penalty, max_iter=500).fit(rich[train], labels[train]).predict(rich[test])

    return {
        "commonest class": np.zeros(len(labels), bool),
        "memory-based": nested(
            [partial(memory, k=k, mvdm=mvdm) for k in (1, 9, 29) for mvdm in (False, True)], labels
        ),
        "decision tree": nested([partial(tree, least=least) for least in (5e-4, 1e-3, 3e-3)], labels),
        "logistic": nested([partial(logistic, penalty=penalty) for penalty in (0.15, 0.8)], labels),
    }


def show(
    title: str, labels: np.ndarray, results: dict[str, np.ndarray], chosen: np.ndarray | slice = slice(None)
) -> None:
    print(f"{title}, {len(labels[chosen])} cases")
    for name, answers in results.items():
        right, given = labels[chosen], answers[chosen]
        print(f"  {name:18}{(right == given).mean():7.1%}  F {100 * f1_score(right, given):.1f}", flush=True)


def main() -> None:
    large, unseen, counts = Data(Path(sys.argv[1]), get_language("nl")).cases()
    labels = np.array(unseen.verb_attached)
    stacked = np.zeros(len(labels), bool)
    for train, test in KFold(10).split(labels):
        lexical, stack = fit_attachment(
            large, [unseen.prepositions[n] for n in train], labels[train].tolist(), counts
        )
        decider = TrainedDecider(counts, lexical, stack, stack)
        stacked[test] = [decider.verb_attachment(unseen.prepositions[n]) >= 0.5 for n in test]
    parser = np.array([site.parser_says_verb for site in unseen.prepositions])
    results = {"commonest class": np.zeros(len(labels), bool), "spaCy": parser, "ours, with spaCy": stacked}
    show("PP attachment, UD", labels, results)
    show(
        "The same after a common noun",
        labels,
        results,
        np.array([s.noun.pos == "NOUN" for s in unseen.prepositions]),
    )

    sites, labels = large.prepositions, np.array(large.verb_attached)
    heads = [
        [s.noun.lemma, s.preposition.form, s.object.lemma, s.verb.lemma if s.verb else ""] for s in sites
    ]
    strengths = [
        [counts.strength("N", s.noun, s.preposition), counts.strength("V", s.verb, s.preposition)]
        for s in sites
    ]
    show(
        "PP attachment, Alpino",
        labels,
        compare(heads, strengths, [attachment_evidence(s, counts) for s in sites], labels),
    )

    verbs, labels = large.verbs, np.array(large.after_condition)
    heads = [[v.preposition.form if v.preposition else "", v.head.lemma, v.verb.lemma] for v in verbs]
    strengths = [[counts.strength("V", v.verb, v.preposition)] for v in verbs]
    results = compare(heads, strengths, [condition_evidence(v, counts) for v in verbs], labels)
    show("Argument or condition, nominal", labels, results, np.array([v.is_nominal for v in verbs]))


if __name__ == "__main__":
    main()
