"""The best sills for given ranges, and the best single range, compiled.

The arguments that these kernels share are the fields of `Terms`.
"""

import math
from typing import NamedTuple

import numpy as np

from shoalstat._checks import Floats, Ints
from shoalstat._compiled import kernel
from shoalstat.variogram._gamma import add_gamma


class Terms(NamedTuple):
    """A model's form as arrays, with a row for each structure.

    Attributes
    ----------
    shapes : (s,)
    lags : (s, 3, classes)
        The lags along and across each structure's major axis.
    logs : (s, 2)
        The logarithms of the major and minor lengths, with the free parameters at zero.
    loadings : (s, 2, free lengths)
        1 where a length moves with a free parameter, and 0 elsewhere.
    held : (s,)
        The fixed heights, and zero for the free ones.
    free : (free heights,)
        The structures whose heights are to be fitted.
    """

    shapes: Ints
    lags: Floats
    logs: Floats
    loadings: Floats
    held: Floats
    free: Ints


@kernel
def _non_negative(normal: Floats, best: Floats) -> None:
    """Solve small normal equations for coefficients of zero or more, trying each set of non-zeros.

    `normal` has the right-hand side as its last column. Of equally good sets the first is kept.
    """
    m, gained = len(normal), 0.0
    work, trial = np.empty((m, m + 1)), np.empty(m)
    for subset in range(1, 1 << m):
        for i in range(m):
            for j in range(m + 1):
                work[i, j] = normal[i, j]
        usable, gain = True, 0.0
        for i in range(m):
            if subset >> i & 1 and usable:
                usable = work[i, i] > 1e-12 * normal[i, i]
                for row in range(m):
                    factor = 0.0 if row == i else work[row, i] / work[i, i]
                    for j in range(m + 1):
                        work[row, j] -= factor * work[i, j]
        for i in range(m):
            trial[i] = work[i, m] / work[i, i] if subset >> i & 1 else 0.0
            usable &= trial[i] >= 0
            gain += trial[i] * normal[i, m]
        if usable and gain > gained * (1 + 1e-14):
            gained = gain
            for i in range(m):
                best[i] = trial[i]


@kernel
def profile(
    terms: Terms, gamma: Floats, weights: Floats, free_logs: Floats
) -> tuple[Floats, Floats, float]:
    """Return the best heights at these lengths, the fitted γ, and the weighted sum of squares."""
    count, m = len(terms.shapes), len(terms.free)
    basis, axes, one = np.zeros((count, len(gamma))), np.zeros((1, 5)), np.ones(1)
    for s in range(count):
        for axis in range(2):
            log = terms.logs[s, axis]
            for p in range(len(free_logs)):
                log += terms.loadings[s, axis, p] * free_logs[p]
            axes[0, 3 * axis] = math.exp(-log)
        origin = (0.0, 0.0, 0.0)
        add_gamma(
            terms.shapes[s : s + 1], axes, one, False, origin, terms.lags[s], np.intp(0), basis[s]
        )
    normal, best = np.zeros((m, m + 1)), np.zeros(m)
    for k in range(len(gamma)):
        rest = gamma[k]
        for s in range(count):
            rest -= terms.held[s] * basis[s, k]
        for i in range(m):
            weighted = weights[k] * basis[terms.free[i], k]
            normal[i, m] += weighted * rest
            for j in range(m):
                normal[i, j] += weighted * basis[terms.free[j], k]
    _non_negative(normal, best)
    heights, fitted, cost = terms.held.copy(), np.zeros(len(gamma)), 0.0
    for i in range(m):
        heights[terms.free[i]] = best[i]
    for k in range(len(gamma)):
        for s in range(count):
            fitted[k] += heights[s] * basis[s, k]
        cost += weights[k] * (fitted[k] - gamma[k]) ** 2
    return heights, fitted, cost


@kernel
def best_length(terms: Terms, gamma: Floats, weights: Floats, low: float, high: float) -> float:
    """Return the logarithm of the one free length: from a grid, then by halving about the best."""
    trial, best, least, step = np.empty(1), low, np.inf, (high - low) / 24
    start, count = low, 25
    for _ in range(21):
        for i in range(count):
            trial[0] = min(max(start + i * step, low), high)
            cost = profile(terms, gamma, weights, trial)[2]
            if cost < least:
                best, least = trial[0], cost
        step = step if count > 2 else step / 2
        start, count = best - step / 2, 2
    return best
