"""Which samples krige each target. Distances are plain Euclidean ones, whatever the anisotropy.

Of two samples at the same distance, the earlier row is taken.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from shoalstat._checks import Floats, Ints, as_codes, as_count, as_positive, rows_by_code
from shoalstat.errors import InputError, TooLargeError
from shoalstat.kriging._nearest import nearest
from shoalstat.kriging._samples import Samples
from shoalstat.variogram._tree import grow

#: Takes targets and, in cross-validation, the sample that each must not use. Returns a row of
#: sample numbers for each target, padded with the number of samples.
Finder = Callable[[Floats, Ints | None], Ints]

MOST_NEIGHBOURS = 1000


class Neighbourhood(ABC):
    """A rule for choosing the samples near a target."""

    @abstractmethod
    def _finder(self, samples: Samples) -> Finder: ...


def check_neighbourhood(neighbourhood: object) -> None:
    """Refuse anything but a neighbourhood, or None for all the data."""
    if neighbourhood is not None and not isinstance(neighbourhood, Neighbourhood):
        raise InputError(
            f"neighbourhood must be Nearest, PerTransect or None, not {neighbourhood!r}"
        )


def _check_size(neighbours: int) -> None:
    if neighbours > MOST_NEIGHBOURS:
        raise TooLargeError(
            f"a neighbourhood takes up to {MOST_NEIGHBOURS:,} samples, not {neighbours:,}; "
            "leave it out to krige with all the data"
        )


@dataclass(frozen=True)
class Nearest(Neighbourhood):
    """The k samples closest to the target, or to a block's centre, within an optional radius.

    On an acoustic survey these usually all lie on one transect; `PerTransect` avoids that.
    """

    k: int
    radius: float | None = None

    def __post_init__(self) -> None:
        as_count(self.k, "k")
        if self.radius is not None:
            as_positive(self.radius, "radius")

    def _finder(self, samples: Samples) -> Finder:
        k = min(self.k, len(samples.points))
        _check_size(k)
        tree = grow(samples.points)
        return lambda targets, own: nearest(tree, targets, k, self.radius, own)[1]


@dataclass(frozen=True, eq=False)
class PerTransect(Neighbourhood):
    """The k closest samples on each of the closest transects.

    Parameters
    ----------
    labels : array of shape (n,)
        The transect of each sample.
    k : int
        Samples to take from each transect.
    transects : int
        Transects to use. They are ranked by their closest sample.
    radius : float, optional
        Samples further away than this are not used.
    """

    labels: ArrayLike = field(repr=False)
    k: int
    transects: int = 2
    _: KW_ONLY
    radius: float | None = None

    def __post_init__(self) -> None:
        as_count(self.k, "k")
        as_count(self.transects, "transects")
        if self.radius is not None:
            as_positive(self.radius, "radius")

    def _finder(self, samples: Samples) -> Finder:
        n = len(samples.points)
        codes = as_codes(self.labels, "labels", len(samples.position))[samples.first]
        members = rows_by_code(codes)
        k, wanted = min(self.k, max(map(len, members))), min(self.transects, len(members))
        _check_size(k * wanted)
        trees = [grow(samples.points[rows]) for rows in members]
        line_of, place = np.empty(n, np.int64), np.empty(n, np.int64)
        for line, rows in enumerate(members):
            line_of[rows], place[rows] = line, np.arange(len(rows))

        def on(line: int, targets: Floats, own: Ints | None, count: int) -> tuple[Floats, Ints]:
            skip = None if own is None else np.where(line_of[own] == line, place[own], -1)
            distance, found = nearest(trees[line], targets, count, self.radius, skip)
            return distance, np.append(members[line], n)[found]

        def find(targets: Floats, own: Ints | None) -> Ints:
            gaps = np.hstack([on(line, targets, own, 1)[0] for line in range(len(trees))])
            chosen = np.argsort(gaps, axis=1, kind="stable")[:, :wanted]
            found = np.empty((len(targets), wanted, k), np.int64)
            for line in np.unique(chosen):
                rows, rank = np.nonzero(chosen == line)
                found[rows, rank] = on(line, targets[rows], None if own is None else own[rows], k)[
                    1
                ]
            return found.reshape(len(targets), -1)

        return find
