"""Point processes along transects: schools at random, and schools in clusters."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from shoalstat._checks import Floats, Ints, Seed, as_finite, as_generator, as_positive
from shoalstat.errors import InputError, TooLargeError
from shoalstat.schools.clusters import Clusters
from shoalstat.schools.pattern import Schools, Transects, as_transects

_MOST_POINTS = 20_000_000


class Process(Protocol):
    """Anything that can place schools on transects."""

    def simulate(self, transects: Transects, *, rng: Seed) -> Schools:
        """Return one simulated survey."""


def _check_size(expected: float) -> None:
    if expected > _MOST_POINTS:
        raise TooLargeError(
            f"the process would make about {expected:.3g} points, and the limit is "
            f"{_MOST_POINTS:,}; are its parameters in the unit of the transects' lengths?"
        )


def scatter(transects: Transects, count: int, rng: np.random.Generator) -> Schools:
    """Place `count` schools independently and uniformly on the whole track."""
    per_line = rng.multinomial(count, transects.length / transects.total_length)
    line = np.repeat(np.arange(len(transects)), per_line)
    return Schools(rng.uniform(0, transects.length[line]), transects.labels[line], transects)


@dataclass(frozen=True)
class Poisson:
    """Schools placed independently, `intensity` to the unit of distance on average. g(r) = 1.

    Examples
    --------
    >>> round(Poisson(2.0).simulate([4000, 6000], rng=1).intensity, 1)
    2.0
    """

    intensity: float

    def __post_init__(self) -> None:
        vars(self)["intensity"] = as_positive(self.intensity, "intensity")

    def simulate(
        self, transects: Transects | Mapping[Any, float] | ArrayLike, *, rng: Seed
    ) -> Schools:
        """Return one survey of these transects."""
        lines, generator = as_transects(transects), as_generator(rng)
        _check_size(self.intensity * lines.total_length)
        return scatter(lines, generator.poisson(self.intensity * lines.total_length), generator)


@dataclass(frozen=True)
class Matern:
    """The Matérn cluster process on a line (Stoyan and Stoyan, 1994).

    Unseen parents form a Poisson process. Each has a Poisson number of schools, placed uniformly
    within `radius` of it.

    Parameters
    ----------
    cluster_intensity : float
        ρ, the mean number of parents for each unit of distance.
    mean_size : float
        μ, the mean number of schools that a parent has.
    radius : float
        R, half the greatest length of a cluster.

    Examples
    --------
    >>> process = Matern(cluster_intensity=0.05, mean_size=20, radius=5)
    >>> process.intensity, process.pair_correlation([0, 5, 10])
    (1.0, array([3., 2., 1.]))
    """

    cluster_intensity: float
    mean_size: float
    radius: float

    def __post_init__(self) -> None:
        vars(self).update({name: as_positive(value, name) for name, value in vars(self).items()})

    @classmethod
    def from_clusters(cls, clusters: Clusters) -> "Matern":
        """Estimate the parameters as Petitgas (2003) does.

        ρ is the number of clusters over the distance searched, μ is their mean length times the
        slope of size on length, and R is half their mean length. Clusters that overlap are taken
        for one, so ρ comes out too low, and μ and R too high, when clusters are crowded.
        """
        if not isinstance(clusters, Clusters):
            raise InputError(
                f"clusters must come from find_clusters, but is a {type(clusters).__name__}"
            )
        if not clusters.slope > 0:
            raise InputError(
                "a Matérn process needs two or more clusters whose size rises with their length; "
                f"the threshold {clusters.threshold:.4g} gives {len(clusters)}"
                + (f", with slope {clusters.slope:.3g}" if np.isfinite(clusters.slope) else "")
            )
        rho = len(clusters) / clusters.schools.transects.total_length
        return cls(rho, clusters.mean_length * clusters.slope, clusters.mean_length / 2)

    @property
    def intensity(self) -> float:
        """λ = ρμ, the mean number of schools for each unit of distance."""
        return self.cluster_intensity * self.mean_size

    def pair_correlation(self, lags: ArrayLike) -> Floats:
        """Return the exact g(r) = 1 + max(2R − r, 0) / (4R²ρ)."""
        reach = np.maximum(2 * self.radius - np.abs(as_finite(lags, "lags")), 0)
        return 1 + reach / (4 * self.radius**2 * self.cluster_intensity)

    def simulate(
        self, transects: Transects | Mapping[Any, float] | ArrayLike, *, rng: Seed
    ) -> Schools:
        """Return one survey, with each school's true cluster in ``parent``.

        Transects are independent. Parents up to R beyond their ends are simulated too, so that the
        intensity is ρμ right up to the ends.
        """
        lines, generator = as_transects(transects), as_generator(rng)
        expected = self.cluster_intensity * (lines.length + 2 * self.radius)
        _check_size(expected.sum())
        line = np.repeat(np.arange(len(lines)), generator.poisson(expected))
        centre = generator.uniform(-self.radius, lines.length[line] + self.radius)
        return offspring(self, lines, line, centre, generator)


def offspring(
    process: Matern, transects: Transects, line: Ints, centre: Floats, rng: np.random.Generator
) -> Schools:
    """Give each parent its schools, and return those that fall on the parent's transect."""
    _check_size(process.mean_size * len(centre))
    parent = np.repeat(np.arange(len(centre)), rng.poisson(process.mean_size, len(centre)))
    position = centre[parent] + rng.uniform(-process.radius, process.radius, len(parent))
    seen = (position >= 0) & (position <= transects.length[line[parent]])
    parent = parent[seen]
    return Schools(position[seen], transects.labels[line[parent]], transects, parent=parent)
