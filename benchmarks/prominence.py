"""The prominence head of `best` on Helsinki's 2-way task: python -m benchmarks.prominence DATA

The shipped head has learned from nearly all speakers of the development part. So this repeats its training in folds,
and scores each speaker with a head that has not heard them.
"""

import sys
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np

from eclipse_ssml.languages import get_language
from eclipse_ssml.models import load_model
from eclipse_ssml.models.neural.encoder import AdaptedRoberta
from eclipse_ssml.training.data import Data
from eclipse_ssml.training.examples import split_folds
from eclipse_ssml.training.neural.encoder import fit_head
from eclipse_ssml.training.neural.teacher import prominence_examples, word_states


def labels(examples):
    return np.concatenate([example.prominent for example in examples])


def forms(examples):
    return [word.text.lower() for example in examples for word in example.passage.words]


def commonest_labels(train, test):
    """The corpus' own baseline. An unseen word is prominent."""
    counts = Counter(zip(forms(train), labels(train), strict=True))
    return np.array([counts[form, True] >= counts[form, False] for form in forms(test)])


def main():
    data, model = Data(Path(sys.argv[1]), get_language("en")), load_model("best", "en")
    states = partial(word_states, model)
    earlier = prominence_examples(data)
    start = fit_head(states(earlier), labels(earlier))
    ours, baseline = [], []
    for train, test in split_folds(
        data.examples(data.later_prominence(False) + data.later_prominence(True)), 3
    ):
        head = {
            f"prominence.{name}": own for name, own in fit_head(states(train), labels(train), start).items()
        }
        ours.extend((AdaptedRoberta(head, {}).head("prominence", states(test))[:, 0] > 0) == labels(test))
        baseline.extend(commonest_labels(earlier + train, test) == labels(test))
    print(f"{len(ours)} words: best {np.mean(ours):.1%}, each word's commonest label {np.mean(baseline):.1%}")


if __name__ == "__main__":
    main()
