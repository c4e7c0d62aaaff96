"""Star, offset-star and parallel tracks over one aggregation."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from shoalstat._checks import Floats, Ints, Seed, as_count, as_number, as_positive
from shoalstat._result import Result
from shoalstat.errors import InputError


@dataclass(frozen=True, eq=False)
class Sections(Result):
    """The middle of each section of a track, and its transect, numbered from 0 as sailed."""

    xy: Floats
    transect: Ints

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each section."""
        return pd.DataFrame({"transect": self.transect, "x": self.xy[:, 0], "y": self.xy[:, 1]})


def _straight_lines(bearing: Floats, offset: Floats, length: float, section: float) -> Sections:
    """Lay lines on these bearings (radians), each passing its offset to the right of the origin."""
    count = round(as_positive(length, "length") / as_positive(section, "section"))
    if count < 2:
        raise InputError(f"a transect of length {length} needs two sections or more of {section}")
    along = (np.arange(count) - (count - 1) / 2) * length / count
    sin, cos, offset = np.sin(bearing)[:, None], np.cos(bearing)[:, None], offset[:, None]
    east, north = along * sin + offset * cos, along * cos - offset * sin
    transect = np.repeat(np.arange(len(bearing)), count)
    return Sections(np.column_stack([east.ravel(), north.ravel()]), transect)


def star_design(
    transects: int,
    *,
    length: float = 3.0,
    section: float = 0.06,
    bearing: float = 0.0,
    offset: float = 0.0,
    rng: Seed | None = None,
) -> Sections:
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
    sideways = np.zeros(n)
    if as_positive(offset, "offset", or_zero=True):
        if rng is None:
            raise InputError("an offset star is random, so it needs rng")
        sideways = np.random.default_rng(rng).uniform(-offset, offset, n)
    bearings = np.radians(as_number(bearing, "bearing")) + np.pi * np.arange(n) / n
    return _straight_lines(bearings, sideways, length, section)


def parallel_design(
    transects: int,
    *,
    width: float,
    length: float = 3.0,
    section: float = 0.06,
    middle: float = 0.0,
    rng: Seed,
) -> Sections:
    """Lay evenly spaced west–east transects from a random start, working northwards.

    The survey rectangle is `length` from west to east, centred on the origin, and `width` from
    south to north, centred on `middle`.

    Examples
    --------
    >>> track = parallel_design(4, width=2.0, rng=1)
    >>> np.diff(np.unique(track.xy[:, 1].round(9))).round(6).tolist()
    [0.5, 0.5, 0.5]
    """
    n = as_count(transects, "transects")
    share = (np.arange(n) + np.random.default_rng(rng).random()) / n
    north = as_number(middle, "middle") + as_positive(width, "width") * (share - 0.5)
    return _straight_lines(np.full(n, np.pi / 2), -north, length, section)
