"""The pair-correlation function along transects, and its simulation envelopes."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from shoalstat._checks import Floats, Seed, as_count, as_number, as_positive, as_values
from shoalstat._result import Result
from shoalstat.errors import InputError, NoPairsError
from shoalstat.schools._pair_sums import kernel_sums
from shoalstat.schools.pattern import Schools, check_schools
from shoalstat.schools.processes import Process, scatter
from shoalstat.simulate import monte_carlo

_DEFAULT_LAGS = 40


@dataclass(frozen=True, eq=False)
class PairCorrelation(Result):
    """An estimate `g` of the pair-correlation function at each `lag`."""

    lag: Floats
    g: Floats
    bandwidth: float

    def to_frame(self) -> pd.DataFrame:
        """Return one row a lag."""
        return pd.DataFrame({"lag": self.lag, "g": self.g})

    def _headline(self) -> str:
        return f"Pair-correlation function, with bandwidth {self.bandwidth:.4g}"


def pair_correlation(
    schools: Schools, lags: ArrayLike | None = None, *, bandwidth: float | None = None
) -> PairCorrelation:
    """Estimate g(r): how many pairs of schools lie r apart, relative to schools placed at random.

    With N schools on transects of lengths l_t and total length L, and the Epanechnikov kernel
    k(u) = 0.75 (1 − u²/h²)/h for |u| < h,

    ĝ(r) = Σ_{i<j} k(r − d_ij) / (λ̂² ∫ k(r − s) Σ_t max(l_t − s, 0) ds),  λ̂² = N(N − 1)/L²,

    where pairs are taken within transects and s runs from 0. The kernel is that of Petitgas (2003),
    who divides each pair by l_t − d_ij of its own transect. Here the pooled sum is divided by the
    pooled track instead, so that the expectation for a Poisson process is exactly 1 at every lag,
    whatever the transects' lengths. Time grows as schools × lags, and memory as schools.

    Parameters
    ----------
    schools : Schools
        At least two.
    lags : array_like, optional
        The distances r. By default, 40 equal steps up to half the longest transect.
    bandwidth : float, optional
        The kernel's half-width h. By default, half the median step between lags.

    Examples
    --------
    >>> from shoalstat.schools import Poisson
    >>> schools = Poisson(50).simulate([20, 90, 300], rng=1)
    >>> pair_correlation(schools, [0, 1, 10], bandwidth=1).g.round(1)
    array([1., 1., 1.])
    """
    check_schools(schools)
    count, length = len(schools), schools.transects.length
    if count < 2:
        raise NoPairsError(f"pair correlation needs at least 2 schools, but has {count}")
    r, h = _lags_and_bandwidth(lags, bandwidth, length.max())
    bounds = np.searchsorted(schools.transect, np.arange(len(length) + 1))
    observed = 0.75 / h * kernel_sums(schools.position, bounds, r, h)
    squared_intensity = count * (count - 1) / length.sum() ** 2
    return PairCorrelation(r, observed / (squared_intensity * _room(length, r, h)), h)


def _lags_and_bandwidth(
    lags: ArrayLike | None, bandwidth: float | None, longest: float
) -> tuple[Floats, float]:
    if lags is None:
        lags = np.arange(1, _DEFAULT_LAGS + 1) * longest / (2 * _DEFAULT_LAGS)
    r = as_values(lags, "lags").copy()
    if len(r) == 0 or r.min() < 0:
        raise InputError("lags must be one or more distances, none of them negative")
    if r.max() >= longest:
        raise NoPairsError(
            f"no pairs can lie {r.max():g} apart: lags must be shorter than the longest transect, "
            f"which is {longest:g}"
        )
    if bandwidth is None:
        steps = np.diff(np.unique(r))
        if len(steps) == 0:
            raise InputError("a single lag needs a bandwidth")
        bandwidth = float(np.median(steps)) / 2
    return r, as_positive(bandwidth, "bandwidth")


def _room(length: Floats, lags: Floats, h: float) -> Floats:
    """Integrate the kernel against the length of track that can hold a pair s apart."""
    nodes = np.array([-1, 1]) / math.sqrt(3)  # two Gauss points are exact for this cubic
    room = np.empty(len(lags))
    for part in np.array_split(np.arange(len(lags)), math.ceil(len(lags) * len(length) / 1e5)):
        r = lags[part, None]
        low = np.maximum(r - h, 0)
        half = np.maximum(np.minimum(r + h, length) - low, 0) / 2
        s = low + half * (1 + nodes[:, None, None])
        room[part] = (half * 0.75 / h * (1 - ((s - r) / h) ** 2) * (length - s)).sum(axis=(0, 2))
    return room


@dataclass(frozen=True, eq=False)
class Envelope(Result):
    """An observed pair-correlation function, beside those of surveys simulated from a process.

    Attributes
    ----------
    observed : PairCorrelation
    curves : ndarray
        One row for each simulated survey.
    low, high : ndarray
        At each lag, the limits that hold at least the share `level` of the process's surveys.
    failures : int
        Simulated surveys that had fewer than two schools, and so no curve.
    """

    observed: PairCorrelation
    curves: Floats
    low: Floats
    high: Floats
    level: float
    failures: int

    @property
    def mean(self) -> Floats:
        """The mean of the simulated curves."""
        return self.curves.mean(axis=0)

    @property
    def p_value(self) -> float:
        """A Monte Carlo test of all the lags at once, which the envelope is not.

        Each curve is scored by its mean squared standardised distance from the mean of all of them.
        This is the share, the observed curve included, that score at least as high as it does. It
        is too high when the process was fitted to the same schools.
        """
        curves = np.vstack([self.observed.g, self.curves])
        spread = curves.std(axis=0)
        score = (((curves - curves.mean(axis=0)) / np.where(spread > 0, spread, 1)) ** 2).mean(1)
        return float(np.mean(score >= score[0]))

    def to_frame(self) -> pd.DataFrame:
        """Return one row a lag."""
        return self.observed.to_frame().assign(mean=self.mean, low=self.low, high=self.high)

    def _headline(self) -> str:
        failed = f" ({self.failures} more had too few schools)" if self.failures else ""
        return (
            f"{self.level:.0%} envelope of {len(self.curves)} simulated surveys{failed}; "
            f"p = {self.p_value:.3g} over all lags"
        )


def envelope(
    schools: Schools,
    process: Process | None = None,
    lags: ArrayLike | None = None,
    *,
    rng: Seed,
    bandwidth: float | None = None,
    n: int = 199,
    level: float = 0.95,
    workers: int = 1,
    progress: bool = False,
) -> Envelope:
    """Compare the schools' pair correlation with that of a process run on the same transects.

    The limits at each lag are the k-th lowest and k-th highest of the n simulated values, with
    k = ⌊(n + 1)(1 − level)/2⌋. They hold lag by lag; ``p_value`` tests the whole curve.

    Parameters
    ----------
    schools : Schools
    process : Poisson, Matern or TwoStage, optional
        By default, the observed number of schools is placed at random.
    lags, bandwidth
        As for `pair_correlation`.
    rng : int or numpy.random.Generator
    n : int
        Number of simulated surveys. A 95% envelope needs at least 39.
    level : float
    workers : int
        Number of processes; -1 is one for each core.
    progress : bool
        Whether a long run shows a progress bar.

    Examples
    --------
    >>> from shoalstat.schools import Matern
    >>> schools = Matern(0.05, 20, 4).simulate([60] * 20, rng=1)
    >>> envelope(schools, n=99, rng=2).p_value
    0.01
    """
    if process is not None and not hasattr(process, "simulate"):
        raise InputError(
            f"process must be a Poisson, Matern or TwoStage, but is a {type(process).__name__}"
        )
    level = as_number(level, "level")
    if not 0 < level < 1:
        raise InputError(f"level must lie between 0 and 1, not {level}")
    fewest = math.ceil(2 / (1 - level) - 1 - 1e-9)
    as_count(n, f"n, for an envelope of level {level},", fewest)
    observed = pair_correlation(schools, lags, bandwidth=bandwidth)
    lines, count = schools.transects, len(schools)

    def replicate(rng: np.random.Generator) -> Floats:
        made = scatter(lines, count, rng) if process is None else process.simulate(lines, rng=rng)
        return pair_correlation(made, observed.lag, bandwidth=observed.bandwidth).g

    study = monte_carlo(replicate, n, rng=rng, workers=workers, progress=progress)
    if len(study.results) < fewest:
        raise InputError(
            f"only {len(study.results)} of {n} simulated surveys gave a curve, and {fewest} are "
            f"needed: {next(iter(study.failures.values()))}"
        )
    curves = np.array(study.values)
    rank = math.floor((len(curves) + 1) * (1 - level) / 2 + 1e-9)
    ordered = np.sort(curves, axis=0)
    return Envelope(observed, curves, ordered[rank - 1], ordered[-rank], level, len(study.failures))
