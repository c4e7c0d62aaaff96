"""Survey designs: where the transects go, and where their samples fall.

These are the layouts that the ICES workshop (1991, section 2.3) weighs against each other.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import shapely

from shoalstat._checks import Floats, Ints, Seed, as_count, as_generator, as_number, as_positive
from shoalstat._domain import as_polygon, survey_axes
from shoalstat._result import Result
from shoalstat.errors import InputError, TooLargeError

__all__ = ["Design", "parallel_transects", "random_transects", "zigzag_transects"]

_MOST_TRANSECTS = 100_000
_MOST_SAMPLES = 10_000_000


@dataclass(frozen=True, eq=False)
class Design(Result):
    """A planned survey, in the order in which it is sailed.

    Attributes
    ----------
    xy : ndarray
        The midpoint of each sampling interval.
    transect : ndarray
        The transect of each interval, numbered from 0.
    length : ndarray
        The length of each interval. Each stretch of sea is cut into equal intervals, as near as
        possible to the length asked for.
    lines : tuple of shapely lines
        Each transect, clipped to the domain.
    """

    xy: Floats
    transect: Ints
    length: Floats
    lines: tuple[shapely.Geometry, ...]

    def to_frame(self) -> pd.DataFrame:
        """Return a row a sampling interval."""
        x, y = self.xy.T
        return pd.DataFrame({"x": x, "y": y, "transect": self.transect, "length": self.length})

    def _headline(self) -> str:
        return f"{len(self.lines)} transects, {self.length.sum():.4g} long in all"


class _Frame:
    """The smallest rectangle around a domain that has sides across and along the transects."""

    def __init__(self, domain: shapely.Geometry, bearing: float) -> None:
        self.domain = as_polygon(domain)
        self.axes = survey_axes(as_number(bearing, "bearing"))
        corners = shapely.get_coordinates(self.domain) @ self.axes.T
        self.left, self.bottom = corners.min(axis=0)
        self.width, self.height = np.ptp(corners, axis=0)

    def sail(self, starts: Floats, ends: Floats, interval: float) -> Design:
        """Cross the rectangle back and forth, between these distances from its left side."""
        interval = as_positive(interval, "interval")
        back = np.arange(len(starts)) % 2
        first = np.column_stack([self.left + starts, self.bottom + back * self.height])
        last = np.column_stack([self.left + ends, self.bottom + (1 - back) * self.height])
        legs = np.stack([first, last], axis=1) @ self.axes
        lines = shapely.intersection(shapely.linestrings(legs), self.domain)
        at_sea = shapely.length(lines) > 0
        if not at_sea.any():
            raise InputError("no transect crosses the domain; place them closer together")
        lines, legs = lines[at_sea], legs[at_sea]

        pieces, line = shapely.get_parts(lines, return_index=True)
        lengths = shapely.length(pieces)
        pieces, line, lengths = pieces[lengths > 0], line[lengths > 0], lengths[lengths > 0]
        if lengths.sum() / interval > _MOST_SAMPLES:
            raise TooLargeError(f"interval {interval:g} gives more than {_MOST_SAMPLES:,} samples")
        counts = np.maximum(np.round(lengths / interval), 1).astype(np.int64)
        piece = np.repeat(np.arange(len(pieces)), counts)
        share = (np.arange(len(piece)) - (counts.cumsum() - counts)[piece] + 0.5) / counts[piece]
        a, b = (shapely.get_coordinates(shapely.get_point(pieces, end))[piece] for end in (0, -1))
        xy, transect = a + share[:, None] * (b - a), line[piece].astype(np.int64)
        order = np.lexsort((np.hypot(*(xy - legs[transect, 0]).T), transect))
        return Design(xy[order], transect[order], (lengths / counts)[piece][order], tuple(lines))


def _transect_count(n: int) -> int:
    if as_count(n, "n") > _MOST_TRANSECTS:
        raise TooLargeError(f"a design may have at most {_MOST_TRANSECTS:,} transects, not {n:,}")
    return n


def parallel_transects(
    domain: shapely.Geometry,
    spacing: float,
    *,
    interval: float,
    bearing: float = 0.0,
    rng: Seed | None = None,
) -> Design:
    """Lay out a systematic survey: parallel transects, evenly spaced.

    Parameters
    ----------
    domain : shapely polygon
        The sea to be surveyed. It may have holes and separate pieces.
    spacing : float
        The distance between transects.
    interval : float
        The distance sailed for each sample.
    bearing : float
        The direction of the transects, in degrees clockwise from north.
    rng : int or numpy.random.Generator, optional
        Gives the first transect a random start. Without it the transects are centred on the domain.

    Examples
    --------
    >>> design = parallel_transects(shapely.box(0, 0, 30, 4), 10, interval=2)
    >>> design.xy.tolist()
    [[5.0, 1.0], [5.0, 3.0], [15.0, 3.0], [15.0, 1.0], [25.0, 1.0], [25.0, 3.0]]
    """
    frame, spacing = _Frame(domain, bearing), as_positive(spacing, "spacing")
    n = _transect_count(max(round(frame.width / spacing), 1))
    centred = (frame.width - (n - 1) * spacing) / 2
    start = centred if rng is None else as_generator(rng).uniform(0, spacing)
    across = np.arange(start, frame.width, spacing)[: n if rng is None else None]
    return frame.sail(across, across, interval)


def random_transects(
    domain: shapely.Geometry,
    n: int,
    *,
    interval: float,
    bearing: float = 0.0,
    stratified: bool = False,
    rng: Seed,
) -> Design:
    """Lay out n parallel transects at random, as the Jolly–Hampton variance assumes.

    With `stratified`, one transect falls at random in each of n strips of equal width. A transect
    that falls between two pieces of the domain has no samples, and is not counted. The other
    arguments are those of `parallel_transects`.

    Examples
    --------
    >>> design = random_transects(shapely.box(0, 0, 30, 4), 3, interval=4, stratified=True, rng=1)
    >>> (design.xy[:, 0] // 10).tolist()
    [0.0, 1.0, 2.0]
    """
    frame = _Frame(domain, bearing)
    draws = as_generator(rng).random(_transect_count(n))
    across = frame.width * ((np.arange(n) + draws) / n if stratified else np.sort(draws))
    return frame.sail(across, across, interval)


def zigzag_transects(
    domain: shapely.Geometry, n: int, *, interval: float, bearing: float = 0.0
) -> Design:
    """Lay out a zigzag of n legs, whose mean direction is `bearing`.

    The ship turns on the sides of the rectangle around the domain, so that no turn lies inside it
    and every part of it is equally well covered. The other arguments are those of
    `parallel_transects`.

    Examples
    --------
    >>> zigzag_transects(shapely.box(0, 0, 6, 4), 2, interval=2.5).xy.tolist()
    [[0.75, 1.0], [2.25, 3.0], [3.75, 3.0], [5.25, 1.0]]
    """
    frame = _Frame(domain, bearing)
    turns = np.linspace(0, frame.width, _transect_count(n) + 1)
    return frame.sail(turns[:-1], turns[1:], interval)
