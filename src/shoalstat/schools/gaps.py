"""Distances from each school to the next: their Weibull fit, and a test against the exponential."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from shoalstat._checks import Floats, Ints, as_finite, as_values, check_choice, name_rows
from shoalstat._result import Result
from shoalstat.errors import InputError, NoVariationError
from shoalstat.schools.pattern import Schools, check_schools

TESTS = ("kolmogorov", "lilliefors")


def next_neighbour_distances(schools: Schools) -> Floats:
    """Return the distance from each school to the next on its transect.

    The last school of a transect has none. Long gaps are under-represented, because a transect
    ends before many of them do.

    Examples
    --------
    >>> next_neighbour_distances(Schools([9, 1, 4, 2], [0, 0, 0, 1], [10, 10]))
    array([3., 5.])
    """
    check_schools(schools)
    return np.diff(schools.position)[np.diff(schools.transect) == 0]


def _sorted_distances(distances: ArrayLike) -> Floats:
    x = as_values(distances, "distances")
    if (x < 0).any():
        raise InputError(f"distances is negative in {name_rows(np.flatnonzero(x < 0))}")
    return np.sort(x)


@dataclass(frozen=True)
class WeibullFit(Result):
    """F(x) = 1 − exp(−(x/scale)^shape), fitted to `n` distances. Call it to get F(x).

    In the form 1 − exp(−b xᵃ), a is `shape`. A shape of 1 is the exponential distribution of a
    Poisson process, and clustering gives less. `rss` is the residual sum of squares.
    """

    shape: float
    scale: float
    rss: float
    r_squared: float
    n: int

    @property
    def b(self) -> float:
        """The coefficient b = scale^−shape."""
        return float(np.power(self.scale, -self.shape))

    def __call__(self, distance: ArrayLike) -> Floats:
        x = np.maximum(as_finite(distance, "distance"), 0)
        return -np.expm1(-((x / self.scale) ** self.shape))

    def to_frame(self) -> pd.DataFrame:
        """Return the fit as one row."""
        names = ("shape", "scale", "b", "rss", "r_squared", "n")
        return pd.DataFrame([{name: getattr(self, name) for name in names}])


def fit_weibull(distances: ArrayLike) -> WeibullFit:
    """Fit a Weibull distribution function by least squares, as Petitgas (2003) does.

    It minimises Σ (F(x_i) − i/n)² over the sorted distances x_1 ≤ … ≤ x_n. This is not maximum
    likelihood: it accepts distances of zero, and it pays little attention to the tail.

    Examples
    --------
    >>> fit = fit_weibull(3 * np.random.default_rng(1).weibull(0.6, 20_000))
    >>> round(fit.shape, 1), round(fit.scale)
    (0.6, 3)
    """
    from scipy.optimize import least_squares

    x = _sorted_distances(distances)
    share, positive = np.arange(1, len(x) + 1) / len(x), x > 0
    distinct = len(np.unique(x[positive]))
    if distinct < 3 or np.ptp(x[positive]) < 1e-9 * x[-1]:
        raise NoVariationError(
            "a Weibull fit needs at least 3 different distances above zero; "
            f"there are {len(x)} distances, and they do not vary enough"
        )
    log_x, target = np.log(x[positive]), share[positive]
    middle, spread = log_x.mean(), log_x.std()
    t = (log_x - middle) / spread  # so that the search is the same in any unit

    def hazard(p: Floats) -> Floats:
        return np.exp(np.minimum(p[0] * t + p[1], 50))

    def slopes(p: Floats) -> Floats:
        density = hazard(p) * np.exp(-hazard(p))
        return np.column_stack([density * t, density])

    found = least_squares(
        lambda p: -np.expm1(-hazard(p)) - target,
        [np.pi / np.sqrt(6), -np.euler_gamma],
        slopes,
        method="lm",
        xtol=1e-12,
        ftol=1e-14,
    )
    if not found.success or found.x[0] <= 0:
        raise InputError(f"no Weibull distribution fits these {len(x)} distances")
    shape = float(found.x[0] / spread)
    rss = float(2 * found.cost + (share[~positive] ** 2).sum())
    scale = float(np.exp(middle - found.x[1] / shape))
    return WeibullFit(shape, scale, rss, float(1 - rss / (len(x) * share.var())), len(x))


@dataclass(frozen=True)
class ExponentialTest(Result):
    """The largest distances of an empirical distribution above and below the exponential."""

    d_plus: float
    d_minus: float
    critical: float
    n: int

    @property
    def d(self) -> float:
        """The test statistic, the larger of `d_plus` and `d_minus`."""
        return max(self.d_plus, self.d_minus)

    @property
    def rejected(self) -> bool:
        """Whether `d` is above `critical`, its 5% point."""
        return self.d > self.critical

    def to_frame(self) -> pd.DataFrame:
        """Return the test as one row."""
        return pd.DataFrame([{"d": self.d, **vars(self), "rejected": self.rejected}])


def exponential_test(distances: ArrayLike, *, test: str = "kolmogorov") -> ExponentialTest:
    """Test at the 5% level whether distances follow F(x) = 1 − exp(−x/x̄), as Poisson gaps do.

    D⁺ = max(i/n − F(x_i)) and D⁻ = max(F(x_i) − (i − 1)/n), over the sorted distances.

    Parameters
    ----------
    distances : array_like
    test : {"kolmogorov", "lilliefors"}
        Kolmogorov's critical value, which Petitgas (2003) uses, takes the mean as known, so it
        rejects under 1% of Poisson samples. Lilliefors's allows for the fitted mean, and rejects
        5%. Both come from Stephens's approximations: 1.358/(√n + 0.12 + 0.11/√n), and
        0.2/n + 1.094/(√n + 0.26 + 0.5/√n).

    Examples
    --------
    >>> regular = exponential_test([1.0] * 10)
    >>> round(regular.d, 3), regular.rejected
    (0.632, True)
    """
    x = _sorted_distances(distances)
    if len(x) == 0:
        raise InputError("the test needs at least one distance")
    count = np.array([len(x)])
    above, below = departures(x, count)
    return ExponentialTest(above.item(), below.item(), critical_value(count, test).item(), len(x))


def departures(gaps: Floats, count: Ints) -> tuple[Floats, Floats]:
    """Return D⁺ and D⁻ for consecutive samples of these sizes, each of them sorted.

    A sample whose gaps are all zero is treated like any other sample of equal gaps.
    """
    first = np.cumsum(count) - count
    n = np.repeat(count, count)
    mean = np.repeat(np.add.reduceat(gaps, first) / count, count)
    model = -np.expm1(-np.divide(gaps, mean, out=np.ones(len(gaps)), where=mean > 0))
    below = model - (np.arange(len(gaps)) - np.repeat(first, count)) / n
    return np.maximum.reduceat(1 / n - below, first), np.maximum.reduceat(below, first)


def critical_value(count: Ints, test: str) -> Floats:
    """Return the 5% point of D for samples of these sizes."""
    check_choice(test, "test", TESTS)
    root = np.sqrt(count)
    if test == "kolmogorov":
        return 1.358 / (root + 0.12 + 0.11 / root)
    return 0.2 / count + 1.094 / (root + 0.26 + 0.5 / root)
