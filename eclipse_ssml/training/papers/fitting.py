"""What the papers' learners share: fitting a codebook, and trees."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
from sklearn.ensemble import GradientBoostingClassifier
from sklearn.tree import DecisionTreeClassifier

from eclipse_ssml.models.papers.columns import Codebook, Table, Window
from eclipse_ssml.models.papers.trees import Forest

_GRID = 2.0**16  # Leaves on a grid add up exactly, in whatever order.


def fit_codebook(
    tables: Sequence[Table], window: Window, least: int = 1, most: int | None = None
) -> Codebook:
    """It knows the `most` commonest values of each column, if they occur at `least` so often."""
    counts = {name: Counter(chain.from_iterable(table.symbols[name] for table in tables)) for name in window}
    return Codebook(
        window,
        {name: [value for value, n in counts[name].most_common(most) if n >= least] for name in window},
    )


def boost_trees(features: np.ndarray, labels: np.ndarray, **settings: Any) -> Forest:
    """The forest gives log odds."""
    if len(np.unique(labels)) < 2:
        empty = np.zeros(0, np.int32)
        return Forest(empty, empty, empty, empty.reshape(0, 2), empty, 8.0 if labels.any() else -8.0, 0)
    model = GradientBoostingClassifier(random_state=0, **settings).fit(features, labels)
    trees = [stage.tree_ for stage in model.estimators_[:, 0]]
    values = [np.round(tree.value[:, 0, 0] * model.learning_rate * _GRID) / _GRID for tree in trees]
    return _as_arrays(trees, values, bias=float(np.log(labels.mean() / (1 - labels.mean()))))


def grow_tree(features: np.ndarray, labels: np.ndarray, **settings: Any) -> Forest:
    """One tree, which gives the share of true labels in a leaf."""
    model = DecisionTreeClassifier(criterion="entropy", random_state=0, **settings).fit(features, labels)
    weights = model.tree_.value[:, 0]
    return _as_arrays([model.tree_], [weights @ model.classes_.astype(float) / weights.sum(1)], bias=0.0)


def _as_arrays(trees: list[Any], values: list[np.ndarray], bias: float) -> Forest:
    sizes = np.array([tree.node_count for tree in trees])
    roots = sizes.cumsum() - sizes
    children = np.vstack([np.column_stack([tree.children_left, tree.children_right]) for tree in trees])
    leaves = children[:, 0] < 0
    children += np.repeat(roots, sizes)[:, None]
    children[leaves] = np.flatnonzero(leaves)[:, None]
    return Forest(
        roots=roots.astype(np.int32),
        feature=(np.concatenate([tree.feature for tree in trees]) * ~leaves).astype(np.int32),
        threshold=np.concatenate([tree.threshold for tree in trees]),
        children=children.astype(np.int32),
        value=np.concatenate(values),
        bias=bias,
        depth=max(tree.max_depth for tree in trees),
    )
