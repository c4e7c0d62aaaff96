"""A check on the Markov-type assumption, that the cross structure follows the auxiliary one."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from shoalstat._checks import Floats, Seed, as_count, as_generator, as_points
from shoalstat._result import Result
from shoalstat.errors import NoPairsError
from shoalstat.kriging.cokriging.correlograms import (
    Correlogram,
    as_edges,
    centred,
    classed_pairs,
    correlogram,
)
from shoalstat.kriging.cokriging.markov import match_stations


@dataclass(frozen=True, eq=False)
class Proportionality(Result):
    """The cross correlogram beside what a Markov-type model expects of it.

    Attributes
    ----------
    simple, cross : Correlogram
        The auxiliary variable and the primary one at the stations, each against all the records.
    p_value : float
        The chance, under the model, of evidence against it as strong as this.
    """

    simple: Correlogram
    cross: Correlogram
    p_value: float

    @property
    def expected(self) -> Floats:
        """The simple correlogram times the correlation at the stations."""
        return self.cross.correlation[0] * self.simple.correlation

    @property
    def departure(self) -> float:
        """The root mean square of the cross correlogram less `expected`, beyond lag 0."""
        return float(np.sqrt(np.nanmean((self.cross.correlation - self.expected)[1:] ** 2)))

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each distance class."""
        curves = {"simple": self.simple.correlation, "cross": self.cross.correlation}
        return pd.DataFrame({"lag": self.cross.lag, **curves, "expected": self.expected})

    def _headline(self) -> str:
        return f"Departure from proportionality {self.departure:.3f}, p = {self.p_value:.3f}"


def _scores(z: Floats, at_stations: Floats, sums: Floats, counts: Floats) -> Floats:
    """Return each station's share of the partial covariance in each class, scaled to length 1."""
    scores = np.zeros(sums.shape)
    for k, used in enumerate(counts.T > 0):
        known = np.column_stack([np.ones(used.sum()), at_stations[used] / at_stations.std()])
        both = np.column_stack([z[used], sums[used, k] / counts[used, k]])
        left = both - known @ np.linalg.lstsq(known, both)[0]
        if (np.linalg.norm(left, axis=0) > 1e-9 * np.linalg.norm(both, axis=0)).all():
            scores[used, k] = left.prod(axis=1) / np.linalg.norm(left.prod(axis=1))
    return scores


def check_proportionality(
    xy: ArrayLike,
    z: ArrayLike,
    auxiliary_xy: ArrayLike,
    auxiliary_z: ArrayLike,
    edges: ArrayLike,
    *,
    rng: Seed,
    draws: int = 999,
) -> Proportionality:
    """Ask whether ρ_TA(h) = ρ_TA(0) ρ_A(h), as a Markov-type model requires.

    If so, the auxiliary records around a station tell nothing more about T than the one at the
    station does. So T, and the mean of the records in each class, are both regressed on that one
    value, and their residuals are multiplied. The statistic is the largest standardised sum of
    these products over the classes. It is compared with `draws` others, in which each station's
    sign is drawn at random. That allows for a scatter that grows with density, but treats the
    stations as independent. A few huge values leave the test little power, so a large p proves
    nothing.

    The arguments are those of `correlogram`, with an auxiliary record at the very position of each
    station (see `match_stations`).

    Examples
    --------
    A catch that follows the echo one mile further on breaks the assumption.

    >>> echo = np.random.default_rng(1).normal(size=1000)
    >>> track = np.arange(1000)
    >>> check_proportionality(track[::10], echo[1::10], track, echo, [0, 1, 2], rng=1).p_value
    0.001
    """
    stations, edges = as_points(xy), as_edges(edges)
    records = as_points(auxiliary_xy, "auxiliary_xy", stations.shape[1])
    z, auxiliary = centred(z, "z", len(stations)), centred(auxiliary_z, "auxiliary_z", len(records))
    rows = match_stations(stations, records)
    at_stations = centred(auxiliary[rows], "auxiliary_z at the stations", len(rows))
    sums, counts = np.zeros((2, len(stations), len(edges)))
    for i, j, _, classes in classed_pairs(stations, records, edges):
        np.add.at(sums, (i, classes), auxiliary[j])
        np.add.at(counts, (i, classes), 1.0)
    if not counts[:, 1:].any():
        raise NoPairsError(
            f"No pairs of a station and another record are between {edges[0]:g} and "
            f"{edges[-1]:g} apart"
        )
    scores = _scores(z, at_stations, sums[:, 1:], counts[:, 1:])
    signs = as_generator(rng).choice([-1.0, 1.0], (as_count(draws, "draws"), len(z)))
    as_strong = np.abs(signs @ scores).max(axis=1) >= np.abs(scores.sum(axis=0)).max()
    simple, cross = (correlogram(stations, u, records, auxiliary, edges) for u in (at_stations, z))
    return Proportionality(simple, cross, float((1 + as_strong.sum()) / (1 + draws)))
