"""Estimates of the slope α of a Markov-type model, from the stations."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from shoalstat._checks import Floats, Ints, as_count, as_points, as_values
from shoalstat._result import Result
from shoalstat.errors import InputError, NoVariationError
from shoalstat.kriging.cokriging.correlograms import centred
from shoalstat.variogram.experimental import experimental_variogram


@dataclass(frozen=True)
class Regression(Result):
    """The least-squares line T = α A + β, and the share of T's variance that it explains."""

    alpha: float
    beta: float
    r_squared: float

    def to_frame(self) -> pd.DataFrame:
        """Return one row."""
        return pd.DataFrame([vars(self)])


@dataclass(frozen=True, eq=False)
class VariogramRatio(Result):
    """The cross variogram over the auxiliary one: `ratio` at each `lag`, and its mean, `alpha`."""

    alpha: float
    lag: Floats
    ratio: Floats
    pairs: Ints

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each distance class."""
        return pd.DataFrame({"lag": self.lag, "ratio": self.ratio, "pairs": self.pairs})

    def _headline(self) -> str:
        return f"Ratio of variograms, with mean α = {self.alpha:.4g}"


@dataclass(frozen=True, eq=False)
class AlphaSensitivity(Result):
    """Both estimates of α, and R², after removing 0, 1, 2, … stations.

    Attributes
    ----------
    regression, variograms, r_squared : ndarray
        Element k is the value without the k largest stations.
    order : ndarray
        The rows removed, largest first.
    """

    regression: Floats
    variograms: Floats
    r_squared: Floats
    order: Ints

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each number of stations removed."""
        curves = {name: getattr(self, name) for name in ("regression", "variograms", "r_squared")}
        return pd.DataFrame({"removed": np.arange(len(self.regression)), **curves})


def alpha_by_regression(z: ArrayLike, auxiliary: ArrayLike) -> Regression:
    """Estimate α as the slope of T on A at the stations: cov(T, A) / var(A).

    Examples
    --------
    >>> alpha_by_regression([1, 3, 5], auxiliary=[0, 1, 2])
    Regression(alpha=2.0, beta=1.0, r_squared=1.0)
    """
    z, auxiliary = as_values(z, "z"), as_values(auxiliary, "auxiliary")
    t, a = centred(z, "z", len(z)), centred(auxiliary, "auxiliary", len(z))
    alpha = float(t @ a / (a @ a))
    beta = float(z.mean() - alpha * auxiliary.mean())
    return Regression(alpha, beta, float(alpha * (t @ a) / (t @ t)))


def alpha_by_variograms(
    xy: ArrayLike, z: ArrayLike, auxiliary: ArrayLike, edges: ArrayLike
) -> VariogramRatio:
    """Estimate α as the mean of γ_TA(h) / γ_A(h) over the classes (Bouleau and Bez, 2004).

    Under a Markov-type model the ratio is the same at every lag.

    Examples
    --------
    >>> alpha_by_variograms([0, 1, 2], [1, 3, 9], auxiliary=[0, 1, 4], edges=[0, 1, 2]).alpha
    2.0
    """
    points = as_points(xy)
    z, auxiliary = as_values(z, "z", len(points)), as_values(auxiliary, "auxiliary", len(points))
    simple = experimental_variogram(points, auxiliary, edges)
    if not simple.gamma.all():
        raise NoVariationError(
            "No variation: the auxiliary variogram is zero at lag "
            f"{simple.lag[simple.gamma == 0][0]:g}, so it has no ratio there"
        )
    ratio = experimental_variogram(points, z, edges, other=auxiliary).gamma / simple.gamma
    return VariogramRatio(float(ratio.mean()), simple.lag, ratio, simple.pairs)


def alpha_sensitivity(
    xy: ArrayLike, z: ArrayLike, auxiliary: ArrayLike, edges: ArrayLike, *, most: int = 10
) -> AlphaSensitivity:
    """Estimate α again and again, each time without one more of the largest stations.

    A station's size is the larger of its two values, each in standard deviations above its mean.

    Examples
    --------
    >>> found = alpha_sensitivity(range(4), [0, 1, 2, 30], [0, 1, 2, 3], edges=[0, 3], most=1)
    >>> found.regression.round(9).tolist()
    [9.1, 1.0]
    """
    points = as_points(xy)
    t, a = centred(z, "z", len(points)), centred(auxiliary, "auxiliary", len(points))
    if as_count(most, "most") > len(points) - 3:
        raise InputError(f"removing {most} of {len(points)} stations leaves fewer than 3")
    order = np.argsort(-np.maximum(t / t.std(), a / a.std()), kind="stable")
    rows = []
    for kept in (order[k:] for k in range(most + 1)):
        line = alpha_by_regression(t[kept], a[kept])
        ratio = alpha_by_variograms(points[kept], t[kept], a[kept], edges)
        rows.append((line.alpha, ratio.alpha, line.r_squared))
    regression, variograms, r_squared = np.transpose(rows)
    return AlphaSensitivity(regression, variograms, r_squared, order[:most])
