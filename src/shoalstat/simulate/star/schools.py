"""Eight models of an aggregation on a seamount, each adding one feature to the last."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from shoalstat._checks import (
    Floats,
    Seed,
    as_count,
    as_generator,
    as_points,
    as_positive,
    check_choice,
)
from shoalstat._result import Result
from shoalstat.simulate.designs import Design

#: What each model adds, by its number.
MODELS = {
    1: "Uniform circle",
    2: "Density profile",
    3: "Elliptical school",
    4: "Off-centre school",
    5: "Three small schools",
    6: "Section noise",
    7: "Schools move",
    8: "Transect noise",
}

_CALM_CV, _BLIP_CV, _BLIP_CHANCE, _TRANSECT_CV = 0.3, 1.0, 0.1, 0.3
_RINGS, _SPOKES = 12, 24  # the points that measure how much of a school is inside a circle


def _mean_above_zero(cv: float) -> float:
    """Return the mean of max(0, X) for a normal X with mean 1."""
    density = math.exp(-0.5 / cv**2) / math.sqrt(2 * math.pi)
    return (1 + math.erf(1 / cv / math.sqrt(2))) / 2 + cv * density


@dataclass(frozen=True, eq=False)
class Aggregation(Result):
    """Elliptical schools, the main one first. Use `aggregation` to draw one.

    Attributes
    ----------
    model : int
        The number of the model, a key of `MODELS`.
    centre, step : (schools, 2) array
        Where each school starts, and how far east and north it moves between two transects.
    semi_axes : (schools, 2) array
        Half the length and half the width of each.
    bearing, peak : array
        The bearing of each long axis in degrees, and the density at each centre.
    """

    model: int
    centre: Floats
    step: Floats
    semi_axes: Floats
    bearing: Floats
    peak: Floats

    def _profile(self, distance: Floats) -> Floats:
        """Return the density over its peak, at a distance from the centre over that to the edge."""
        return (distance < 1).astype(float) if self.model == 1 else np.maximum(1 - distance, 0)

    def density(self, xy: ArrayLike, *, moves: ArrayLike = 0) -> Floats:
        """Return the true density at each position, after the schools have moved so many times."""
        points, turn = as_points(xy, dimensions=2), np.radians(self.bearing)[:, None]
        east, north = (
            points[:, axis] - self.centre[:, [axis]] - self.step[:, [axis]] * np.asarray(moves)
            for axis in (0, 1)
        )
        along = (east * np.sin(turn) + north * np.cos(turn)) / self.semi_axes[:, :1]
        across = (east * np.cos(turn) - north * np.sin(turn)) / self.semi_axes[:, 1:]
        return self.peak @ self._profile(np.sqrt(along**2 + across**2))

    def observe(self, track: Design, *, rng: Seed, negative: bool = False) -> Floats:
        """Return the density measured on each section, with the model's movement and noise.

        The paper's normal errors make about one density in sixty negative. `negative` keeps those.
        Otherwise they become zero, and the errors are scaled so that their mean is still 1.
        """
        draw = as_generator(rng)

        def errors(cv: float, size: int) -> Floats:
            normal = draw.normal(1, cv, size)
            return normal if negative else np.maximum(normal, 0) / _mean_above_zero(cv)

        z = self.density(track.xy, moves=track.transect)
        if self.model >= 6:
            blip = draw.random(len(z)) < _BLIP_CHANCE
            z *= np.where(blip, errors(_BLIP_CV, len(z)), errors(_CALM_CV, len(z)))
        if self.model >= 8:
            z *= errors(_TRANSECT_CV, track.transect.max() + 1)[track.transect]
        return z

    @property
    def totals(self) -> Floats:
        """The fish in each school: the volume of a cylinder in model 1, and of a cone after it."""
        return np.pi * self.semi_axes.prod(axis=1) * self.peak / (1 if self.model == 1 else 3)

    @property
    def total(self) -> float:
        """The fish in all the schools."""
        return float(self.totals.sum())

    def total_within(self, radius: float, *, transects: int = 1) -> float:
        """Return the fish within a radius of the origin, averaged over the transects' times."""
        radius = as_positive(radius, "radius")
        moves = np.arange(as_count(transects, "transects"))[:, None, None]
        centre = (self.centre + moves * self.step) @ np.array([1, 1j])
        crosses = np.abs(centre) + self.semi_axes[:, 0] > radius
        share = np.ones(centre.shape)
        if crosses.any():
            school = np.nonzero(crosses)[1]
            ring = (np.arange(_RINGS) + 0.5) / _RINGS
            turns = np.add.outer(np.arange(_RINGS) * 0.382, np.arange(_SPOKES)) / _SPOKES
            unit = (ring[:, None] * np.exp(2j * np.pi * turns)).ravel()
            mass = np.repeat(ring * self._profile(ring), _SPOKES)
            long, short = self.semi_axes[school].T[:, :, None]
            heading = np.exp(1j * np.radians(90 - self.bearing[school]))[:, None]
            points = centre[crosses][:, None] + heading * (
                long * unit.real + 1j * short * unit.imag
            )
            share[crosses] = (np.abs(points) <= radius) @ mass / mass.sum()
        return float(share.mean(axis=0) @ self.totals)

    @property
    def north_south_width(self) -> float:
        """The main school's extent from south to north."""
        (long, short), turn = self.semi_axes[0], math.radians(self.bearing[0])
        return 2 * math.hypot(long * math.cos(turn), short * math.sin(turn))

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each school."""
        (x, y), (length, width) = self.centre.T, 2 * self.semi_axes.T
        shape = {"length": length, "width": width, "bearing": self.bearing, "peak": self.peak}
        return pd.DataFrame({"x": x, "y": y, **shape, "total": self.totals})

    def _headline(self) -> str:
        return f"Model {self.model}: {MODELS[self.model].lower()}"


def aggregation(model: int, *, rng: Seed) -> Aggregation:
    """Draw the schools of one of the eight models of Doonan, Bull and Coombs (2003).

    1. A circle 1 km across, of density 1, at the origin.
    2. Density falls in a straight line from 1 at the centre to 0 at the edge.
    3. The school is an ellipse of 1.4 by 0.7 km, on a random bearing.
    4. Its centre is moved in a random direction, by a normal distance with sd 250 m.
    5. Three round schools are added, 0.75 to 1.25 km from the origin. Each has a third of the main
       school's area and half its peak density.
    6. Each section is measured with a normal error of CV 0.3, or one time in ten of CV 1.
    7. Between transects the main school moves 80 m and the others 160 m, each on its own heading.
    8. Each transect is measured with a normal error of CV 0.3.

    One seed gives the same schools in every model that has them.

    Examples
    --------
    >>> schools = aggregation(5, rng=1)
    >>> (schools.totals / schools.totals[0]).round(3).tolist()
    [1.0, 0.167, 0.167, 0.167]
    """
    check_choice(model, "model", MODELS)
    draw = as_generator(rng)
    bearing, shift = draw.uniform(0, 180), draw.normal(0, 0.25)
    distance = np.append(shift * (model >= 4), draw.uniform(0.75, 1.25, 3))
    angles = draw.uniform(0, 2 * np.pi, (2, 4))
    outwards, heading = np.stack([np.sin(angles), np.cos(angles)], axis=-1)
    speed = np.array([0.08, 0.16, 0.16, 0.16]) * (model >= 7)
    main = (0.7, 0.35) if model >= 3 else (0.5, 0.5)
    small = math.sqrt(main[0] * main[1] / 3)
    schools = (
        distance[:, None] * outwards,
        speed[:, None] * heading,
        np.array([main] + [(small, small)] * 3),
        np.array([bearing, 0, 0, 0]),
        np.array([1, 0.5, 0.5, 0.5]),
    )
    return Aggregation(model, *(column[: 4 if model >= 5 else 1] for column in schools))
