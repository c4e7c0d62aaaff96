"""The search behind `fit_variogram`.

γ is linear in the sills, so for any trial ranges the best sills follow at once from non-negative
least squares. Only the ranges are searched: over a grid first, then locally from its best points.
"""

import itertools
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize

from shoalstat._checks import Floats
from shoalstat.variogram._gamma import columns
from shoalstat.variogram.experimental import ExperimentalVariogram
from shoalstat.variogram.models import Arrays, Linear, Structure, heading

#: Lengths are sought between these multiples of the shortest lag and of the longest.
SHORTEST, LONGEST = 0.25, 10.0


def _own_axes(part: Structure, experimental: list[ExperimentalVariogram]) -> Floats:
    """Return the lags along and across a structure's major axis, in the (3, n) layout."""
    pieces = []
    for one in experimental:
        turned = 0.0 if one.bearing is None else one.bearing - getattr(part, "bearing", 0.0)
        pieces.append(np.outer(one.lag, heading(turned)[::-1]))
    return columns(np.vstack(pieces))


@dataclass(frozen=True)
class Problem:
    """A model's form, the values to fit, and which parameters are free.

    `free_lengths` lists (structure, axis), with axis 0 for the major and 1 for the minor. A
    structure whose minor length is not free keeps its ratio to the major, unless `held_minor`.
    """

    parts: tuple[Structure, ...]
    lags: list[Floats]
    gamma: Floats
    free_heights: list[int]
    free_lengths: list[tuple[int, int]]
    held_minor: set[int]

    @classmethod
    def lags_of(
        cls, parts: tuple[Structure, ...], experimental: list[ExperimentalVariogram]
    ) -> list[Floats]:
        """Return the `lags` field for these variograms."""
        return [_own_axes(part, experimental) for part in parts]

    def lengths(self, logs: Floats) -> list[list[float]]:
        """Return each structure's major and minor length, given the logarithms of the free ones."""
        lengths = [list(part._lengths[:2]) for part in self.parts]
        for (index, axis), length in zip(self.free_lengths, np.exp(logs), strict=True):
            if axis == 0 and index not in self.held_minor:
                lengths[index][1] *= length / lengths[index][0]
            lengths[index][axis] = length
        return lengths

    def basis(self, logs: Floats) -> Floats:
        """Return γ of each structure at unit height, a column each."""
        out = np.empty((len(self.gamma), len(self.parts)))
        for index, (major, minor) in enumerate(self.lengths(logs)):
            axes = np.array([[1 / major, 0.0, 0.0, 1 / minor, 0.0]])
            unit = Arrays(np.array([self.parts[index]._shape]), axes, np.ones(1))
            out[:, index] = unit.at(self.lags[index])
        return out

    def heights(self, basis: Floats, root_weights: Floats) -> Floats:
        """Return the best heights for a basis, with the fixed ones as given."""
        heights = np.array([part._height for part in self.parts])
        if self.free_heights:
            heights[self.free_heights] = 0.0
            design = basis[:, self.free_heights] * root_weights[:, None]
            norms = np.sqrt((design * design).sum(axis=0))
            rest = (self.gamma - basis @ heights) * root_weights
            heights[self.free_heights] = optimize.nnls(design / norms, rest, maxiter=200)[0] / norms
        return heights

    def search(self, root_weights: Floats, shortest: float, longest: float) -> Floats:
        """Return the logarithms of the free lengths that fit best."""
        count = len(self.free_lengths)
        if count == 0:
            return np.empty(0)
        low, high = np.log(SHORTEST * shortest), np.log(LONGEST * longest)

        # The search runs from 0 to 1 between the bounds, so that it is the same in any unit.
        def residuals(place: Floats) -> Floats:
            basis = self.basis(low + (high - low) * np.atleast_1d(place))
            return (basis @ self.heights(basis, root_weights) - self.gamma) * root_weights

        def cost(place: Floats) -> float:
            return float(np.square(residuals(place)).sum())

        if count == 1:
            grid = np.linspace(0, 1, 21)
            costs = [cost(place) for place in grid]
            best = int(np.argmin(costs))
            bounds = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
            found = optimize.minimize_scalar(cost, bounds=bounds, options={"xatol": 1e-7})
            return np.array(
                [low + (high - low) * (found.x if found.fun < costs[best] else grid[best])]
            )
        steps = max(2, round(120 ** (1 / count)))
        trials = np.array(list(itertools.product((np.arange(steps) + 0.5) / steps, repeat=count)))
        given = np.log([self.parts[index]._lengths[axis] for index, axis in self.free_lengths])
        starts = [np.clip((given - low) / (high - low), 0.01, 0.99), *sorted(trials, key=cost)[:4]]
        fits = [
            optimize.least_squares(residuals, start, bounds=(0, 1), gtol=1e-12, max_nfev=60)
            for start in starts
        ]
        # Among equally good fits the first wins, which keeps the structures in the user's order.
        least = min(fit.cost for fit in fits)
        return low + (high - low) * next(f.x for f in fits if f.cost <= least * (1 + 1e-6) + 1e-16)

    def structures(self, logs: Floats, heights: Floats) -> list[Structure]:
        """Return the structures with these lengths and heights."""
        fitted = []
        for index, (major, minor) in enumerate(self.lengths(logs)):
            part = self.parts[index]
            part = part._with(heights[index], major / part._lengths[0])
            if not isinstance(part, Linear) and (
                index in self.held_minor or (index, 1) in self.free_lengths
            ):
                part = replace(part, **{part._length_names[1]: minor})
            fitted.append(part)
        return fitted
