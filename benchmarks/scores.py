"""Every model's scores, and the learning curve: python -m benchmarks.scores DATA [LANG...]"""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from eclipse_ssml.evaluation.scores import MEASURES, confusion, outcomes, viana_measures
from eclipse_ssml.languages import CODES, get_language
from eclipse_ssml.models import NAMES, load_model
from eclipse_ssml.models.learned.cart import Cart
from eclipse_ssml.models.learned.mbl import MemoryBased
from eclipse_ssml.models.learned.surface_features import surface_table
from eclipse_ssml.training.examples import Example, assess, cross_validate, read_examples, split_folds
from eclipse_ssml.training.rebuild import Data, distil, fit_best

FOLDS = 5
CURVE = Path(__file__).parent.parent / "docs" / "learning-curve.png"


def show(name: str, report: dict[str, Any]) -> None:
    figures = "".join(f"{report[measure]['f']:7.1f}" for measure in MEASURES)
    print(f"  {name:12}{figures}{report['prominence']['accuracy']:7.1f}", flush=True)


def vianas_baselines(examples: Sequence[Example]) -> dict[str, dict[str, float]]:
    """Punctuation only; with a break from a content word to a function word; and a tree over unmerged tags."""
    tables = [example.passage.derived(surface_table).symbols for example in examples]
    written, content = (
        np.concatenate([table[name] for table in tables]) > 0 for name in ("written", "content")
    )
    right = np.concatenate([example.labels[:, 0] for example in examples]) > 0
    guesses = {"punctuation": written, "content-function": written | (content & ~np.roll(content, -1))}
    results = {
        name: viana_measures(outcomes(confusion(right * 1, guess * 1, 2))) for name, guess in guesses.items()
    }
    for name, tags in (("unmerged tags", 99), ("merged tags", 12)):
        report = cross_validate(lambda train, tags=tags: Cart.fit(train, tags), examples, FOLDS)["boundaries"]
        results[name] = {measure: report[measure] for measure in results["punctuation"]}
    return results


def plot_learning_curve(examples: Sequence[Example]) -> None:
    train, test = next(split_folds(examples, FOLDS))
    train = [train[number] for number in np.random.default_rng(0).permutation(len(train))]
    words = np.cumsum([len(example.labels) for example in train])
    sizes = [*(size for size in (2_000, 4_000, 6_000, 10_000, 14_000) if size < words[-1]), words[-1]]
    reports = [assess([(fit_best(train[: np.searchsorted(words, size) + 1]), test)]) for size in sizes]
    figure = Figure((6, 3.6), layout="constrained")
    axes = figure.subplots()
    for measure in MEASURES:
        axes.plot(sizes, [report[measure]["f"] for report in reports], "o-", label=measure)
    axes.set(xlabel="Dutch words trained on", ylabel="F on held-out, model-labelled text")
    axes.legend()
    figure.savefig(CURVE)


def main() -> None:
    folder = Path(sys.argv[1])
    for code in sys.argv[2:] or CODES:
        data = Data(folder, get_language(code))
        if code == "nl":
            print("nl, the experts' text: boundaries, strength, accents, 2-way accuracy")
            expert = read_examples([folder / "nl-expert" / "dev.txt"], code)
            for name in NAMES:
                show(name, assess([(load_model(name, code), expert)]))
        print(f"{code}, cross-validated")
        for name, learner in (("best", fit_best), ("mbl", MemoryBased.fit), ("cart", Cart.fit)):
            show(name, cross_validate(learner, data.examples, FOLDS))
        train, test = next(split_folds(data.examples, FOLDS))
        show("fast, 1 fold", assess([(distil(fit_best(train), train, data.unlabelled()), test)]))
        for name in ("eclipse", "pros", "punctuation"):
            show(name, assess([(load_model(name, code), data.examples)]))
        if code == "pt":
            print(*vianas_baselines(data.examples).items(), sep="\n")
        if code == "nl":
            plot_learning_curve(data.examples)


if __name__ == "__main__":
    main()
