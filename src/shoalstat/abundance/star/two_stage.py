"""Two-stage kriging: first where the school is, then how dense it is there."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from shoalstat._checks import Floats, as_count, as_positive
from shoalstat._result import Result
from shoalstat.abundance.estimate import Estimate, join_notes
from shoalstat.abundance.star.geometry import Star
from shoalstat.errors import InputError, TooLargeError
from shoalstat.kriging import Nearest, krige, krige_mean
from shoalstat.variogram import (
    Nugget,
    Spherical,
    VariogramFit,
    experimental_variogram,
    fit_variogram,
)

_METHOD = "two-stage kriging"
_FORM = Nugget(1.0) + Spherical(1.0, range=1.0)
_CELLS, _MOST_CELLS = 30, 200  # from the centre to the edge of the star
_COMPASS = np.array([(np.sin(turn), np.cos(turn)) for turn in np.radians(np.arange(0, 180, 5))])


@dataclass(frozen=True, eq=False)
class SchoolMap(Result):
    """The kriged chance that each square of a grid over the star is inside a school.

    Attributes
    ----------
    xy, probability : array
        The centre of each square, and its kriged indicator, which is not clipped to 0 and 1.
    cell : float
        The side of a square.
    fit : VariogramFit or None
        The indicator's variogram. There is none when all the sections are marked alike.
    """

    xy: Floats
    probability: Floats
    cell: float
    fit: VariogramFit | None

    @property
    def school(self) -> Floats:
        """The centres of the squares whose probability is at least a half."""
        return self.xy[self.probability >= 0.5 - 1e-9]  # exactly a half, whatever the rounding

    @property
    def area(self) -> float:
        """The area of those squares."""
        return len(self.school) * self.cell**2

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each square."""
        x, y = self.xy.T
        return pd.DataFrame({"x": x, "y": y, "probability": self.probability})

    def _headline(self) -> str:
        return (
            f"{len(self.school)} of {len(self.xy)} squares are school: an area of {self.area:.4g}"
        )


def _positions(star: Star) -> Floats:
    """Return positions from the centre, rounded so that crossing transects meet exactly."""
    grain = 1e-9 * star.length.max()
    return np.round((star.xy - star.centre) / grain) * grain


def _fit(xy: Floats, z: Floats, classes: int, stage: str) -> VariogramFit:
    """Fit the variogram up to half the greatest distance between these sections."""
    width = np.ptp(_COMPASS @ xy.T, axis=1).max()
    edges = np.linspace(0, width / 2 or 1.0, classes + 1)
    try:
        return fit_variogram(experimental_variogram(xy, z, edges), _FORM, weights="cressie")
    except InputError as error:
        raise type(error)(f"the {stage} variogram cannot be fitted: {error}") from None


def school_map(
    star: Star,
    *,
    cell: float | None = None,
    neighbours: int | None = 24,
    classes: int = 15,
    square: bool = False,
) -> SchoolMap:
    """Krige the indicator that is 1 inside a school and 0 outside, on a grid over the star.

    This is the first stage of `two_stage_kriging`, whose options these are.

    Examples
    --------
    >>> from shoalstat.simulate.star import aggregation, star_design
    >>> track = star_design(6, section=0.05)
    >>> star = Star.from_sections(track.xy, aggregation(1, rng=0).density(track.xy), track.transect)
    >>> round(school_map(star).area, 1)  # a circle of radius 0.5
    0.8
    """
    radius = float(max(-star.start.min(), star.end.max()))
    cell = radius / _CELLS if cell is None else as_positive(cell, "cell")
    near = None if neighbours is None else Nearest(as_count(neighbours, "neighbours"))
    classes = as_count(classes, "classes", least=3)
    if cell > radius:
        raise InputError(f"cell must be less than the star's radius of {radius:.4g}, not {cell:g}")
    if radius / cell > _MOST_CELLS:
        raise TooLargeError(f"cell must be at least {radius / _MOST_CELLS:.3g} for this star")
    count = np.ceil(radius / cell - 1e-9)
    ticks = (np.arange(-count, count) + 0.5) * cell
    rows, columns = np.nonzero((np.hypot(ticks, ticks[:, None]) <= radius) | square)
    nodes = np.column_stack([ticks[columns], ticks[rows]])
    xy, indicator = _positions(star), star.mark.astype(float)
    if np.ptp(indicator) == 0:
        return SchoolMap(nodes + star.centre, np.full(len(nodes), indicator[0]), cell, None)
    fit = _fit(xy, indicator, classes, "indicator")
    kriged = krige(
        xy, indicator, nodes, fit.model, neighbourhood=near, duplicates="mean", variance=False
    )
    return SchoolMap(nodes + star.centre, kriged.estimate, cell, fit)


def two_stage_kriging(
    star: Star,
    *,
    cell: float | None = None,
    neighbours: int | None = 24,
    classes: int = 15,
    square: bool = False,
) -> Estimate:
    """Multiply the kriged area of the school by its kriged mean density.

    Indicator kriging picks the squares of a grid that are more likely school than not. Ordinary
    block kriging of the marked sections then gives the mean density over those squares. Each stage
    fits a nugget and a spherical structure to Matheron's variogram, with Cressie's weights (Doonan,
    Bull and Coombs, 2003). The variance is that of the second stage alone, and so is too small.

    Parameters
    ----------
    star : Star
        The survey. Sections of different transects at one position are averaged.
    cell : float, optional
        The side of a square; by default a thirtieth of the star's radius.
    neighbours : int or None
        How many of the nearest sections krige each square's indicator. None uses them all. With
        few transects the estimate depends strongly on this.
    classes : int
        The number of distance classes in each variogram. They reach to half the greatest distance
        between the sections that the stage uses.
    square : bool
        Map the whole square around the star, and not only its circle. The corners are far from any
        transect.

    Examples
    --------
    >>> from shoalstat.simulate.star import aggregation, star_design
    >>> track, school = star_design(6, section=0.05), aggregation(2, rng=0)
    >>> star = Star.from_sections(track.xy, school.density(track.xy), track.transect)
    >>> round(two_stage_kriging(star).total / school.total, 1)
    1.0
    """
    extent = school_map(star, cell=cell, neighbours=neighbours, classes=classes, square=square)
    xy, z = _positions(star)[star.mark], star.density[star.mark]
    if not len(z):
        note = join_notes("no section is in a school", *star.notes)
        return Estimate(_METHOD, total=0, area=len(extent.xy) * extent.cell**2, note=note)
    if not extent.area:
        raise InputError(
            "no square is more likely school than not; use a smaller cell, or fewer neighbours"
        )
    notes = ["the variance leaves out the error in the school's area"]
    if np.ptp(z) == 0:
        mean, variance = z[0], 0.0
        notes.append("no variation in density within the school")
    else:
        fit = _fit(xy, z, classes, "density")
        kriged = krige_mean(xy, z, extent.school - star.centre, fit.model, duplicates="mean")
        mean, variance = kriged.estimate, kriged.variance
        if not fit.structured:
            notes.append("the density variogram shows no structure")
    return Estimate(
        _METHOD,
        total=mean * extent.area,
        area=extent.area,
        variance=variance * extent.area**2,
        equation="8.1",
        note=join_notes(*notes, *star.notes),
    )
