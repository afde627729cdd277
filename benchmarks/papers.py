"""The thesis' and Viana's tables, repeated on our data beside the published figures.

python -m benchmarks.papers DATA docs/tag-merging.png
"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from sklearn.metrics import f1_score
from sklearn.model_selection import KFold

from eclipse_ssml.evaluation.scores import confusion, outcomes, viana_measures
from eclipse_ssml.languages import get_language
from eclipse_ssml.models import load_model
from eclipse_ssml.models.papers.cart import answers
from eclipse_ssml.models.papers.neighbours import Neighbours
from eclipse_ssml.models.papers.surface_features import surface_table
from eclipse_ssml.training.data import Data, first_words
from eclipse_ssml.training.examples import assess, read_examples
from eclipse_ssml.training.papers.cart import Junctures

from .ripper import Ripper, as_text, covered
from .scores import cell

# Accuracy, and F for the rarer class: with memory-based learning, and with RIPPER.
ATTACHMENT = {
    "all": "77, 70 | 70, 49",
    "N1": "67, 48 | 64, 18",
    "P": "73, 67 | 69, 53",
    "N2": "62, 32 | 66, 27",
    "V": "59, 30 | 62, 7",
    "cooc": "68, 59 | 65, 27",
    "baseline": "60, 0 | 60, 0",
}
CONDITION = {
    "all": "89, 61 | 89, 60",
    "P": "82, 3 | 81, 12",
    "N": "89, 63 | 89, 61",
    "V": "80, 8 | 82, 0",
    "cooc": "80, 12 | 82, 0",
    "baseline": "84, 0 | 84, 0",
}
VIANA = {
    "PO": "61.1, 89.4, 0.0, 10.6",
    "PCF": "85.1, 79.1, 16.8, 4.0",
    "PPOS": "81.6, 92.4, 2.6, 5.0",
    "greedy": "86.3, 91.9, 4.3, 3.8",
}


def by_memory(columns, labels, train, test):
    """With the settings that the thesis found best."""
    coded = [np.unique(own, return_inverse=True)[1] for own in columns if own.dtype.kind != "f"]
    symbols = np.column_stack(coded or [np.zeros(len(labels), int)])
    numbers = np.column_stack([own for own in columns if own.dtype.kind == "f"] or [np.zeros(len(labels))])
    memory = Neighbours(symbols[train], numbers[train], labels[train].astype(int), 25, True, True)
    return memory.predict(symbols[test], numbers[test]) > 0.5


def by_rules(columns, labels, train, test):
    return covered(
        Ripper([own[train] for own in columns], labels[train]).fit(), [own[test] for own in columns]
    )


def classifier_table(title, features, labels, published, classes):
    features, labels = {name: np.array(own) for name, own in features.items()}, np.array(labels)
    print(
        f"\n{title}, {len(labels)} cases\n| Features | Memory-based | RIPPER | Published: memory-based | RIPPER |"
    )
    for row, theirs in published.items():
        columns, cells = list(features.values()) if row == "all" else [features.get(row)], []
        for learn in (by_memory, by_rules):
            guessed = np.zeros(len(labels), bool)
            for train, test in KFold(10).split(labels) if row != "baseline" else ():
                guessed[test] = learn(columns, labels, train, test)
            cells.append(f"{100 * (guessed == labels).mean():.0f}, {100 * f1_score(labels, guessed):.0f}")
        print(f"| {row} | {' | '.join(cells)} | {theirs} |", flush=True)
    print(as_text(Ripper(list(features.values()), labels).fit(), list(features), *classes))


def thesis(data):
    cases, _, counts = data.cases()
    sites = cases.prepositions
    features = {
        "N1": [site.noun.lemma for site in sites],
        "P": [site.preposition.form for site in sites],
        "N2": [site.object.lemma for site in sites],
        "V": [site.verb.lemma if site.verb else "" for site in sites],
        "cooc": [counts.strength("N", site.noun, site.preposition) for site in sites],
    }
    classifier_table(
        "Tables 4.2 and 4.3, PP attachment", features, cases.verb_attached, ATTACHMENT, ("VERB", "NOUN")
    )
    sites, labels = zip(
        *((s, label) for s, label in zip(cases.verbs, cases.after_condition, strict=True) if s.is_nominal),
        strict=True,
    )
    features = {
        "P": [site.preposition.form if site.preposition else "none" for site in sites],
        "N": [site.head.lemma for site in sites],
        "V": [site.verb.lemma for site in sites],
        "cooc": [counts.strength("V", site.verb, site.preposition) for site in sites],
    }
    classifier_table(
        "Tables 5.1 and 5.2, argument or condition", features, labels, CONDITION, ("COND", "ARG")
    )
    experts = read_examples([data.folder / "nl-expert/dev.txt"], "nl")
    print("\nTables 6.2 and 6.3, F for boundaries, strength and accents")
    for name, theirs in (("eclipse", "84, 76, 76"), ("punctuation", "77, 74, 61")):
        print(f"| {name} | {cell(assess([(load_model(name, 'nl'), experts)]))} | {theirs} |")


def viana(data, picture):
    junctures = Junctures.of(data.examples(first_words(data.training_texts(), 80_000), parse=True))
    test = data.examples(data.reference("test") + data.reference("calibration"), parse=True)
    right, inner = np.concatenate([e.labels[:, 0] for e in test]) > 0, np.concatenate([e.inner for e in test])
    codes = np.vstack([junctures.codebook.codes(e.viana_table) for e in test])
    written, content = (
        np.concatenate([surface_table(e.passage).symbols[name] for e in test]) > 0
        for name in ("written", "content")
    )

    def measured(guess):
        return list(viana_measures(outcomes(confusion(right * 1, (guess | ~inner) * 1, 2))).values())

    curve = {
        len(groups): measured(
            junctures.grow(groups, 1.0).predict(answers(codes, junctures.codebook, groups)) >= 0.5
        )
        for groups in junctures.first(16_000).merging()
    }
    rows = [
        measured(written),
        measured(written | (content & ~np.roll(content, -1))),
        curve[max(curve)],
        curve[12],
    ]
    print(
        f"\nViana's table 2, {len(right)} junctures: correct breaks and junctures, insertions, missing breaks"
    )
    for (name, theirs), ours in zip(VIANA.items(), rows, strict=True):
        print(f"| {name} | {', '.join(f'{value:.1f}' for value in ours)} | {theirs} |")
    figure = Figure((6, 3), layout="constrained")
    axes = figure.subplots()
    axes.plot(
        list(curve), [own[:2] for own in curve.values()], "o-", label=["correct breaks", "correct junctures"]
    )
    axes.set(xlabel="tags left after merging", ylabel="percent", xticks=list(curve))
    axes.legend()
    figure.savefig(picture)


if __name__ == "__main__":
    thesis(Data(Path(sys.argv[1]), get_language("nl")))
    viana(Data(Path(sys.argv[1]), get_language("pt")), sys.argv[2])
