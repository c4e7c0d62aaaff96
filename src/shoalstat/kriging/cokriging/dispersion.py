"""Why the records at the stations vary less, as a rule, than those of the whole track."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from shoalstat._checks import as_count, as_positive, as_values
from shoalstat._result import Result
from shoalstat.errors import InputError
from shoalstat.kriging.cokriging.correlograms import centred
from shoalstat.variogram.models import Model, check_model


@dataclass(frozen=True)
class Dispersion(Result):
    """D²(segment | line) = D²(segment | stations) + D²(stations | line).

    Attributes
    ----------
    total : float
        The variance of the records along the line.
    within : float
        The variance of the records at the stations, averaged over every choice of first station.
    between : float
        The variance of the stations' mean about the line's.
    """

    total: float
    within: float
    between: float

    def to_frame(self) -> pd.DataFrame:
        """Return one row."""
        return pd.DataFrame([vars(self)])

    def _headline(self) -> str:
        return "Dispersion variances"


def variance_ratio(underway: ArrayLike, on_station: ArrayLike) -> float:
    """Return k², the sample variance of all the records over that of the records at the stations.

    `shoalstat.simulate.ratios` gives its sampling distribution.

    Examples
    --------
    >>> variance_ratio([0, 1, 2, 1, 6], on_station=[0, 2])
    2.75
    """
    records, stations = as_values(underway, "underway"), as_values(on_station, "on_station")
    if min(len(records), len(stations)) < 2:
        raise InputError("a variance needs two values or more, both underway and on station")
    return float(records.var(ddof=1) / centred(stations, "on_station", len(stations)).var(ddof=1))


def split_dispersion(values: ArrayLike, every: int) -> Dispersion:
    """Split the variance of records in track order, if one in `every` of them were a station.

    This is equation 1 of Bouleau and Bez (2004), which holds exactly for any values. Variances are
    mean squares, and each choice of first station counts in proportion to its stations.

    Examples
    --------
    >>> split_dispersion([1, 2, 3, 6], every=2)
    Dispersion(total=3.5, within=2.5, between=1.0)
    """
    z = as_values(values, "values")
    if as_count(every, "every") > len(z):
        raise InputError(f"every is {every}, but there are only {len(z)} values")
    origin = np.arange(len(z)) % every
    means = (np.bincount(origin, z) / np.bincount(origin))[origin]
    return Dispersion(float(z.var()), float(np.mean((z - means) ** 2)), float(means.var()))


def expected_dispersion(
    model: Model, stations: int, every: int, *, spacing: float = 1.0
) -> Dispersion:
    """Return what `split_dispersion` gives on average, for a straight line with this variogram.

    The line has `stations` × `every` records, `spacing` apart. The dispersion variance of a set of
    records is the mean of γ over all its pairs, each record with itself included. For a pure nugget
    c₀ and n stations among N records, `between` is c₀ (1/n − 1/N).

    Examples
    --------
    >>> from shoalstat import Nugget
    >>> round(expected_dispersion(Nugget(1.0), stations=10, every=5).between, 9)
    0.08
    """
    check_model(model)
    stations, every = as_count(stations, "stations"), as_count(every, "every")
    spacing = as_positive(spacing, "spacing")

    def mean_gamma(count: int, step: float) -> float:
        lags = np.arange(count)
        return float(2 * (count - lags) @ model(lags * step) / count**2)

    total, within = mean_gamma(stations * every, spacing), mean_gamma(stations, every * spacing)
    return Dispersion(total, within, total - within)
