"""Star and offset-star tracks over one aggregation."""

import numpy as np
import shapely

from shoalstat._checks import Seed, as_count, as_generator, as_number, as_positive
from shoalstat.errors import InputError, TooLargeError
from shoalstat.simulate.designs import Design

_MOST_SECTIONS = 10_000_000


def star_design(
    transects: int,
    *,
    length: float = 3.0,
    section: float = 0.06,
    bearing: float = 0.0,
    offset: float = 0.0,
    rng: Seed | None = None,
) -> Design:
    """Lay transects across the origin on evenly spaced bearings.

    Parameters
    ----------
    transects : int
        How many transects.
    length, section : float
        The length of a transect and of a section, which is adjusted to fit a whole number of times.
    bearing : float
        The first transect's bearing, in degrees clockwise from north.
    offset : float
        For an offset star: each transect is moved sideways, to left or right, by a distance drawn
        uniformly between zero and this.
    rng : int or numpy.random.Generator
        Needed for an offset star.

    Examples
    --------
    >>> (star_design(2, length=2, section=1).xy.round(9) + 0).tolist()
    [[0.0, -0.5], [0.0, 0.5], [-0.5, 0.0], [0.5, 0.0]]
    """
    n = as_count(transects, "transects")
    count = round(as_positive(length, "length") / as_positive(section, "section"))
    if count < 2:
        raise InputError(f"a transect of length {length} needs two sections or more of {section}")
    if n * count > _MOST_SECTIONS:
        raise TooLargeError(f"a star may have {_MOST_SECTIONS:,} sections, not {n * count:,}")
    sideways = np.zeros(n)
    if as_positive(offset, "offset", or_zero=True):
        if rng is None:
            raise InputError("an offset star is random, so it needs rng")
        sideways = as_generator(rng).uniform(-offset, offset, n)
    turn = np.radians(as_number(bearing, "bearing")) + np.pi * np.arange(n) / n
    ahead = np.column_stack([np.sin(turn), np.cos(turn)])
    middle = sideways[:, None] * ahead[:, ::-1] * [1, -1]
    along = np.append((np.arange(count) - (count - 1) / 2) / count, [-0.5, 0.5]) * length
    points = middle[:, None] + along[:, None] * ahead[:, None]
    return Design(
        points[:, :count].reshape(-1, 2),
        np.repeat(np.arange(n), count),
        np.full(n * count, length / count),
        tuple(shapely.linestrings(points[:, count:])),
    )
