"""Checked samples, with one value for each position."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from shoalstat._checks import Floats, Ints, as_points, as_values, check_choice, name_rows
from shoalstat.errors import DuplicatePositionError


@dataclass(frozen=True, eq=False)
class Samples:
    """The distinct positions among the user's rows.

    Attributes
    ----------
    points : (m, dimensions)
    observed : (n,)
        The user's values.
    position : (n,)
        The position of each of the user's rows.
    first : (m,)
        The first row at each position.
    """

    points: Floats
    observed: Floats
    position: Ints
    first: Ints

    def average(self, column: Floats) -> Floats:
        """Average a value of the user's rows at each position."""
        if len(self.first) == len(self.position):
            return column
        return np.bincount(self.position, column) / np.bincount(self.position)

    def spread(self, weights: Any) -> Any:
        """Share each position's weight equally among its rows, in a vector or a sparse matrix."""
        if len(self.first) == len(self.position):
            return weights
        share = 1 / np.bincount(self.position)[self.position]
        return weights @ sparse.csr_array((share, (self.position, np.arange(len(share)))))


def distinct_positions(points: Floats) -> tuple[Ints, Ints]:
    """Return the first row at each distinct position, in sorted order, and each row's position."""
    order = np.lexsort(points.T)
    new = np.append(True, np.diff(points[order], axis=0).any(axis=1))
    position = np.empty(len(order), np.int64)
    position[order] = np.cumsum(new) - 1
    return order[new], position


def distinct_samples(
    xy: ArrayLike, z: ArrayLike, duplicates: str, names: tuple[str, str] = ("xy", "z")
) -> Samples:
    """Check positions and values, and refuse or merge the rows that share a position."""
    check_choice(duplicates, "duplicates", ["error", "mean"])
    points = as_points(xy, names[0])
    values = as_values(z, names[1], len(points))
    first, position = distinct_positions(points)
    rows, leader = np.arange(len(points)), first[position]
    if len(first) == len(rows):
        return Samples(points, values, rows, rows)
    if duplicates == "error":
        shared = np.unique(leader[leader != rows])
        more = f", as do the rows at {len(shared) - 1} other positions" * (len(shared) > 1)
        raise DuplicatePositionError(
            f"{name_rows(np.flatnonzero(leader == shared[0]))} of {names[0]} (counting from 0) "
            f"share one position{more}; pass duplicates='mean' to average them"
        )
    first, position = np.unique(leader, return_inverse=True)
    return Samples(points[first], values, position, first)
