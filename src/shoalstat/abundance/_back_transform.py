"""Unbiased means, and their variances, for data that are zero or else normal after a root or log.

With m positive values among n, let ȳ and S be the mean and the sum of squared deviations of the
transformed ones. These are complete and sufficient, so an unbiased estimator built from them has
the least variance. The arrays have one entry a stratum.
"""

from fractions import Fraction
from math import comb

import numpy as np
from scipy.special import hyp0f1, poch

from shoalstat._checks import Floats

#: The powers among which the workshop chose, after 1 for none. Zero stands for the logarithm.
POWERS = (1.0, 1 / 2, 1 / 3, 1 / 4, 1 / 6, 0.0)


def name_power(power: float) -> str:
    """Name one of the powers for a note."""
    return f"power {Fraction(power).limit_denominator(6)}" if power else "logarithm"


def normal_moment_terms(order: int) -> Floats:
    """Return the c_j in E[Y^order] = Σ c_j μ^(order − 2j) σ^(2j), for normal Y."""
    return np.array(
        [comb(order, 2 * j) * 2**j * poch(0.5, j) for j in range(order // 2 + 1)], float
    )


def _unbiased_polynomial(terms: Floats, order: int, mean: Floats, ss: Floats, m: Floats) -> Floats:
    """Estimate Σ terms[b] μ^(order − 2b) σ^(2b) without bias."""
    powers = np.arange(order // 2 + 1)[:, None]
    variance_to = (ss / 2) ** powers / poch((m - 1) / 2, powers)
    result = np.zeros_like(mean)
    for b, term in enumerate(terms):
        for j, inner in enumerate(normal_moment_terms(order - 2 * b)):
            result += term * inner / (-m) ** j * mean ** (order - 2 * (b + j)) * variance_to[b + j]
    return result


def delta_mean(
    mean: Floats, ss: Floats, positive: Floats, n: Floats, power: float
) -> tuple[Floats, Floats]:
    """Return the estimated mean of each stratum, zeros included, and that estimate's variance.

    `power` is 0 for the logarithm, or else one over a whole number. The variance is the square of
    the estimate, less an unbiased estimate of the square of the mean. For the logarithm these are
    the estimators of Aitchison (1955).
    """
    m = np.maximum(positive, 2)  # With fewer, S is zero and m has no effect.
    if power == 0:
        first = np.exp(mean) * hyp0f1((m - 1) / 2, (1 - 1 / m) * ss / 4)
        squared = np.exp(2 * mean) * hyp0f1((m - 1) / 2, (1 - 2 / m) * ss / 2)
    else:
        order = round(1 / power)
        terms = normal_moment_terms(order)
        first = _unbiased_polynomial(terms, order, mean, ss, m)
        squared = _unbiased_polynomial(np.convolve(terms, terms), 2 * order, mean, ss, m)
    estimate = positive / n * first
    variance = estimate**2 - positive * (positive - 1) / (n * (n - 1)) * squared
    return estimate, np.where(np.abs(variance) < 1e-12 * estimate**2, 0.0, variance)
