"""Strata: the parts of a domain that are estimated separately."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike

from shoalstat._checks import Floats, as_values
from shoalstat._domain import as_polygon
from shoalstat._result import Result
from shoalstat.errors import InputError, TooLargeError

_MOST_RECTANGLES = 100_000


@dataclass(frozen=True, eq=False)
class Strata(Result):
    """Polygons that do not overlap, such as rectangles clipped to the sea or bands of depth.

    Examples
    --------
    >>> Strata([shapely.box(0, 0, 2, 1), shapely.box(2, 0, 3, 1)]).area.tolist()
    [2.0, 1.0]
    """

    polygons: Sequence[shapely.Geometry]

    def __post_init__(self) -> None:
        polygons = tuple(map(as_polygon, self.polygons))
        object.__setattr__(self, "polygons", polygons)
        if not polygons:
            raise InputError("there must be at least one stratum")
        if self.area.sum() > (1 + 1e-6) * shapely.union_all(polygons).area:
            raise InputError("the strata overlap, so some of the sea would be counted twice")

    @property
    def area(self) -> Floats:
        """The area of each stratum."""
        return np.asarray(shapely.area(self.polygons))

    @property
    def centre(self) -> Floats:
        """The centroid of each stratum."""
        return np.asarray(shapely.get_coordinates(shapely.centroid(self.polygons)))

    def to_frame(self) -> pd.DataFrame:
        """Return a row a stratum."""
        x, y = self.centre.T
        return pd.DataFrame({"stratum": range(len(x)), "x": x, "y": y, "area": self.area})


def rectangular_strata(
    domain: shapely.Geometry, size: ArrayLike, *, origin: ArrayLike | None = None
) -> Strata:
    """Cut a domain into rectangles, and keep the part of each that is sea (ICES, 1991, section 4).

    Parameters
    ----------
    domain : shapely polygon
        The sea. Islands are its holes.
    size : float or (float, float)
        The rectangles' side, or their sides to the east and to the north.
    origin : (float, float), optional
        A corner of one rectangle. By default it is the south-west corner of the domain's bounds.

    Examples
    --------
    >>> bay = shapely.Polygon([(0, 0), (20, 0), (0, 20)])
    >>> rectangular_strata(bay, 10).area.tolist()
    [100.0, 50.0, 50.0]
    """
    sea = as_polygon(domain)
    both: Any = [size, size] if np.ndim(size) == 0 else size
    sides = as_values(both, "size", 2)
    if (sides <= 0).any():
        raise InputError(f"size must be above zero, not {size!r}")
    low, high = np.reshape(sea.bounds, (2, 2))
    start = low if origin is None else low - (low - as_values(origin, "origin", 2)) % sides
    counts = np.ceil((high - start) / sides)
    if counts.prod() > _MOST_RECTANGLES:
        raise TooLargeError(f"size {size!r} gives more than {_MOST_RECTANGLES:,} rectangles")
    x, y = (a + d * np.arange(n + 1) for a, d, n in zip(start, sides, counts, strict=True))
    boxes = shapely.box(x[:-1], y[:-1, None], x[1:], y[1:, None]).ravel()
    # A buffer of zero removes the stray lines left where the coast runs along a rectangle's side.
    clipped = shapely.buffer(shapely.intersection(boxes, sea), 0)
    return Strata(tuple(clipped[shapely.area(clipped) > 1e-12 * sea.area]))
