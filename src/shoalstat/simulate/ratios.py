"""The sampling distribution of the variance ratio k² between all records and those on station."""

import math

import numpy as np
from numpy.typing import ArrayLike

from shoalstat._checks import Floats, Seed, as_count, as_positive, as_values
from shoalstat.errors import InputError, NoVariationError
from shoalstat.simulate.runner import monte_carlo


def _check_sizes(records: int, stations: int) -> None:
    if as_count(stations, "stations", 2) > as_count(records, "records", 2):
        raise InputError(f"{stations} stations cannot be drawn from {records} records")


def _ratio(underway: float, on_station: Floats) -> float:
    return float(underway / on_station.var(ddof=1)) if np.ptp(on_station) else math.inf


def variance_ratios(values: ArrayLike, stations: int, *, rng: Seed, draws: int = 1000) -> Floats:
    """Return k² for `draws` random choices of stations among a survey's own records.

    A choice whose records are all equal, as when all are zero, gives infinity.

    Examples
    --------
    >>> np.unique(variance_ratios([0, 0, 3], stations=2, rng=1, draws=50)).round(3).tolist()
    [0.667, inf]
    """
    z = as_values(values, "values")
    _check_sizes(len(z), stations)
    if not np.ptp(z):
        raise NoVariationError("No variation: all the values are the same")
    underway = float(z.var(ddof=1))

    def replicate(rng: np.random.Generator) -> float:
        return _ratio(underway, rng.choice(z, stations, replace=False))

    draws = as_count(draws, "draws")
    return np.array(monte_carlo(replicate, draws, rng=rng, workers=1, progress=False).values)


def lognormal_variance_ratios(
    mean: float, variance: float, records: int, stations: int, *, rng: Seed, draws: int = 1000
) -> Floats:
    """Return k² for `draws` surveys of independent lognormal records, some of which are stations.

    This is the experiment of Bouleau and Bez (2004, section 4.1). The logarithm of the records has
    variance log(1 + variance / mean²), and k² depends on nothing else but the two counts.

    Examples
    --------
    >>> k2 = lognormal_variance_ratios(63, 23061, records=2000, stations=100, rng=1, draws=200)
    >>> bool(np.median(k2) > 1)
    True
    """
    _check_sizes(records, stations)
    spread = math.sqrt(
        math.log1p(as_positive(variance, "variance") / as_positive(mean, "mean") ** 2)
    )

    def replicate(rng: np.random.Generator) -> float:
        z = np.exp(spread * rng.standard_normal(records))
        return _ratio(z.var(ddof=1), z[:stations])  # independent values are in random order

    draws = as_count(draws, "draws")
    return np.array(monte_carlo(replicate, draws, rng=rng, workers=1, progress=False).values)
