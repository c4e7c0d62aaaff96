"""The search behind `fit_variogram`.

γ is linear in the sills, so for any trial ranges the best sills follow at once from non-negative
least squares. Only the ranges are searched: over a grid first, then locally from its best points.
"""

import itertools
from dataclasses import replace

import numpy as np
from scipy import optimize

from shoalstat._checks import Floats
from shoalstat.variogram._profile import Terms, best_length, profile
from shoalstat.variogram.experimental import ExperimentalVariogram
from shoalstat.variogram.models import Structure, heading

#: Lengths are sought between these multiples of the shortest lag and of the longest.
SHORTEST, LONGEST = 0.25, 10.0


class Problem:
    """A model's form, the lags at which it is fitted, and which parameters are free.

    `free_lengths` lists (structure, axis), with axis 0 for the major and 1 for the minor. A minor
    length keeps its ratio to the major, unless its structure is in `own_minor`.
    """

    def __init__(
        self,
        parts: tuple[Structure, ...],
        experimental: list[ExperimentalVariogram],
        free_heights: list[int],
        free_lengths: list[tuple[int, int]],
        own_minor: set[int],
    ) -> None:
        self.parts, self.free_lengths, self._own_minor = parts, free_lengths, own_minor
        lags = np.zeros((len(parts), 3, sum(len(one.lag) for one in experimental)))
        for index, part in enumerate(parts):
            major = getattr(part, "bearing", 0.0)
            turns = [0.0 if one.bearing is None else one.bearing - major for one in experimental]
            pieces = zip(turns, experimental, strict=True)
            lags[index, :2] = np.hstack([heading(t)[::-1, None] * one.lag for t, one in pieces])
        logs = np.log([part._lengths[:2] for part in parts])
        self._given = np.array([logs[where] for where in free_lengths])
        loadings = np.zeros((len(parts), 2, len(free_lengths)))
        for parameter, (index, axis) in enumerate(free_lengths):
            loadings[index, axis if index in own_minor else slice(None), parameter] = 1.0
        held = np.array(
            [0.0 if i in free_heights else part._height for i, part in enumerate(parts)]
        )
        shapes, free = np.array([part._shape for part in parts]), np.array(free_heights, np.int64)
        self.terms = Terms(shapes, lags, logs - loadings @ self._given, loadings, held, free)

    def search(self, gamma: Floats, weights: Floats, shortest: float, longest: float) -> Floats:
        """Return the logarithms of the free lengths that fit best."""
        count = len(self.free_lengths)
        low, high = np.log(SHORTEST * shortest), np.log(LONGEST * longest)
        if count < 2:
            return np.array([best_length(self.terms, gamma, weights, low, high)] if count else [])

        # The search runs from 0 to 1 between the bounds, so that it is the same in any unit.
        def residuals(place: Floats) -> Floats:
            fitted = profile(self.terms, gamma, weights, low + (high - low) * place)[1]
            return (fitted - gamma) * np.sqrt(weights)

        steps = max(2, round(250 ** (1 / count)))
        trials = np.array(list(itertools.product((np.arange(steps) + 0.5) / steps, repeat=count)))
        promising = sorted(trials, key=lambda place: float(np.square(residuals(place)).sum()))[:4]
        fits = [
            optimize.least_squares(residuals, start, bounds=(0, 1), gtol=1e-12, max_nfev=60)
            for start in [np.clip((self._given - low) / (high - low), 0.01, 0.99), *promising]
        ]
        # Among equally good fits the first wins, which keeps the structures in the user's order.
        least = min(fit.cost for fit in fits)
        return low + (high - low) * next(f.x for f in fits if f.cost <= least * (1 + 1e-6) + 1e-16)

    def structures(self, logs: Floats, heights: Floats) -> list[Structure]:
        """Return the structures with these lengths and heights."""
        stretches = np.exp(self.terms.loadings @ (logs - self._given))
        fitted = []
        for index, part in enumerate(self.parts):
            moved = part._with(heights[index], stretches[index, 0])
            if index in self._own_minor:
                minor = part._lengths[1] * stretches[index, 1]
                moved = replace(moved, **{part._length_names[1]: minor})
            fitted.append(moved)
        return fitted
