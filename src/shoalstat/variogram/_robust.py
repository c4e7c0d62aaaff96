"""Dowd's and Genton's estimators, which need every difference in a class and not only their sum."""

import numpy as np
from scipy.spatial import cKDTree

from shoalstat._checks import Floats, Ints
from shoalstat.errors import TooLargeError
from shoalstat.variogram.bridge import import_skgstat

MOST_PAIRS = 5_000_000
MOST_GENTON_PAIRS = 3_000  # in one class: the estimator compares every pair with every other


def robust_gamma(
    name: str,
    points: Floats,
    z: Floats,
    groups: list[Ints],
    edges: Floats,
    cone: Floats,
    counts: Ints,
) -> Floats:
    """Apply scikit-gstat's estimator to the absolute differences in each class that has pairs."""
    advice = "; use fewer samples, shorter or narrower classes, or estimator='cressie'"
    if name == "genton" and counts.max() > MOST_GENTON_PAIRS:
        raise TooLargeError(
            f"Genton's estimator takes up to {MOST_GENTON_PAIRS:,} pairs a class, "
            f"and one class has {counts.max():,}{advice}"
        )
    trees = [cKDTree(points[rows]) for rows in groups]
    reach = edges[-1] * (1 + 1e-12)
    total = sum((tree.count_neighbors(tree, reach) - tree.n) // 2 for tree in trees)
    if total > MOST_PAIRS:
        raise TooLargeError(
            f"the {name} estimator takes up to {MOST_PAIRS:,} pairs within the largest lag, "
            f"and there are {total:,}{advice}"
        )
    found = [
        rows[tree.query_pairs(reach, output_type="ndarray")]
        for rows, tree in zip(groups, trees, strict=True)
    ]
    i, j = np.concatenate(found).T
    lags = points[i] - points[j]
    distance = np.linalg.norm(lags, axis=1)
    inside = np.abs(lags[:, :2] @ cone[: min(2, lags.shape[1])]) >= distance * cone[2]
    classes = np.where(inside, np.searchsorted(edges, distance) - 1, -1)
    difference = np.abs(z[i] - z[j])
    estimator = getattr(import_skgstat().estimators, name)
    estimator = getattr(estimator, "py_func", estimator)
    return np.array([estimator(difference[classes == k]) for k in np.flatnonzero(counts)])
