"""Clusters of schools at one threshold distance, and their statistics."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from shoalstat._checks import Bools, Floats, Ints
from shoalstat._result import Result
from shoalstat.schools.gaps import critical_value, departures, next_neighbour_distances
from shoalstat.schools.pattern import Schools, check_schools

_ROUNDING = 1e-9  # so that 0.4 − 0.1 counts as a gap of 0.3, as it does on paper


@dataclass(frozen=True, eq=False)
class Clusters(Result):
    """Runs of two or more schools, each no further than `threshold` from the next.

    ``len(clusters)`` is their number, which leaves out solitary schools. A statistic that is not
    defined, such as the mean length of no clusters, is NaN.

    Attributes
    ----------
    first : ndarray
        The place in `schools` of each cluster's first school.
    size : ndarray
        The number of schools in each cluster.
    homogeneous : ndarray
        Whether each cluster's gaps pass `exponential_test`. A cluster of two always does.
    """

    schools: Schools
    threshold: float
    first: Ints
    size: Ints
    homogeneous: Bools

    def __len__(self) -> int:
        return len(self.size)

    @property
    def length(self) -> Floats:
        """The distance from each cluster's first school to its last."""
        return self.schools.position[self.first + self.size - 1] - self.schools.position[self.first]

    @property
    def label(self) -> Ints:
        """Each school's cluster, counting from 0, or −1 if it is solitary, in `schools`' order."""
        label = np.full(len(self.schools), -1)
        shift = np.repeat(self.first - (np.cumsum(self.size) - self.size), self.size)
        label[np.arange(len(shift)) + shift] = np.repeat(np.arange(len(self)), self.size)
        return label

    @property
    def solitary(self) -> int:
        """The number of schools that are in no cluster."""
        return len(self.schools) - int(self.size.sum())

    @property
    def mean_length(self) -> float:
        """The clusters' mean length."""
        return _mean(self.length)

    @property
    def mean_size(self) -> float:
        """The mean number of schools in a cluster."""
        return _mean(self.size)

    @property
    def slope(self) -> float:
        """Schools per unit of cluster length: the slope of size on length, with an intercept."""
        return self._regression()[0]

    @property
    def r_squared(self) -> float:
        """The share of the variance of size that length explains."""
        return self._regression()[1]

    @property
    def homogeneous_share(self) -> float:
        """The share of clusters that pass the test of homogeneity."""
        return _mean(self.homogeneous)

    def _regression(self) -> tuple[float, float]:
        length = self.length
        if len(self) < 2 or np.ptp(length) <= _ROUNDING * length.max():
            return math.nan, math.nan
        x, y = length - length.mean(), self.size - self.size.mean()
        slope = float(x @ y / (x @ x))
        return slope, float(slope * (x @ y) / (y @ y)) if y.any() else math.nan

    def summary(self) -> dict[str, float]:
        """Return the statistics of Table 2 of Petitgas (2003), and the mean size."""
        return {
            "schools": len(self.schools),
            "survey_length": self.schools.transects.total_length,
            "mean_gap": _mean(next_neighbour_distances(self.schools)),
            "threshold": self.threshold,
            "solitary": self.solitary,
            "clusters": len(self),
            "mean_length": self.mean_length,
            "mean_size": self.mean_size,
            **dict(zip(("slope", "r_squared"), self._regression(), strict=True)),
            "homogeneous_share": self.homogeneous_share,
        }

    def to_frame(self) -> pd.DataFrame:
        """Return one row a cluster."""
        schools = self.schools
        return pd.DataFrame(
            {
                "transect": schools.transects.labels[schools.transect[self.first]],
                "start": schools.position[self.first],
                "length": self.length,
                "size": self.size,
                "homogeneous": self.homogeneous,
            }
        )

    def _headline(self) -> str:
        return (
            f"{len(self):,} clusters and {self.solitary:,} solitary schools "
            f"at a threshold of {self.threshold:.4g}"
        )


def _mean(values: Floats | Ints | Bools) -> float:
    return float(values.mean()) if len(values) else math.nan


def cut(schools: Schools, thresholds: Iterable[float], test: str) -> Iterator[Clusters]:
    """Yield the clusters at each threshold, ranking the gaps only once."""
    check_schools(schools)
    gap = np.where(np.diff(schools.transect) == 0, np.diff(schools.position), np.inf)
    by_size = np.argsort(gap)
    ranked = gap[by_size]
    rank = np.empty(len(gap), np.int64)
    rank[by_size] = np.arange(len(gap))
    for threshold in thresholds:
        joined = gap <= threshold * (1 + _ROUNDING)
        edges = np.flatnonzero(np.diff(np.concatenate([[False], joined, [False]])))
        first, count = edges[::2], edges[1::2] - edges[::2]
        # One sort of whole numbers orders the gaps by cluster, and by size within each cluster.
        offset = np.repeat(np.arange(len(first)) * len(gap), count)
        inside = ranked[np.sort(offset + rank[joined]) - offset]
        passed = np.maximum(*departures(inside, count)) <= critical_value(count, test)
        yield Clusters(schools, float(threshold), first, count + 1, passed)
