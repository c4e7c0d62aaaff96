"""Synthetic surveys that stand in for the four Bay of Biscay surveys.

Schools are placed independently, with an intensity whose logarithm is a Gaussian field of two
ranges. Each year takes its number of schools and its length of track from Table 2, and one
parameter, the field's spread, is set to give Table 2's mean cluster length at its threshold.
"""

import functools

import numpy as np

from shoalstat._checks import Floats, Ints, Seed, check_choice
from shoalstat.papers._cache import experiment
from shoalstat.papers.petitgas2003.tables import TRANSECTS, YEARS, row, text
from shoalstat.schools import Schools, Transects, find_clusters
from shoalstat.simulate import gaussian_grid, monte_carlo
from shoalstat.variogram import Model, Spherical

_KM_PER_NMI = 1.852
_CALIBRATION_FIELDS = 40


@functools.cache
def transects(year: int) -> Transects:
    """Return lines that run west from a straight coast, over a shelf that widens to the north."""
    check_choice(year, "year", YEARS)
    length = np.linspace(1, 3, TRANSECTS)
    length *= row("table2", year)["survey_length"].value / length.sum()
    north = np.arange(TRANSECTS) * text("spacing").value * _KM_PER_NMI
    return Transects.between(np.column_stack([0 * north, north]), np.column_stack([-length, north]))


def field_model() -> Model:
    """Return equal parts of two structures, with ranges in the middle of the paper's two."""
    short, long = (
        (text(f"{name}.low").value + text(f"{name}.high").value) / 2
        for name in ("short_range", "long_range")
    )
    return Spherical(0.5, range=short) + Spherical(0.5, range=long)


@functools.cache
def _cells(year: int) -> tuple[Ints, Ints, Floats]:
    """Cut the track into kilometres: each one's transect, start and width."""
    length = transects(year).length
    line, start = np.nonzero(np.arange(np.ceil(length.max())) < length[:, None])
    return line, start, np.minimum(length[line] - start, 1)


@functools.cache
def _count(year: int) -> int:
    return int(row("table2", year)["schools"].value)


def _field(year: int, rng: np.random.Generator) -> Floats:
    line, start, _ = _cells(year)
    north = np.arange(TRANSECTS) * text("spacing").value * _KM_PER_NMI
    west = np.arange(start.max() + 1.0)
    return gaussian_grid(west, north, field_model(), rng=rng, waves=500)[line, start]


def _place(year: int, log_intensity: Floats, rng: np.random.Generator) -> Schools:
    line, start, width = _cells(year)
    weight = width * np.exp(log_intensity)
    cell = rng.choice(len(line), _count(year), p=weight / weight.sum())
    return Schools(start[cell] + rng.uniform(0, width[cell]), line[cell], transects(year))


@functools.cache
@experiment
def spread(year: int) -> float:
    """Find the standard deviation of log intensity that gives the printed mean cluster length."""
    from scipy.optimize import brentq

    printed = {name: number.value for name, number in row("table2", year).items()}
    draw = functools.partial(_field, year)
    fields = monte_carlo(draw, _CALIBRATION_FIELDS, rng=[year, 0], workers=1, progress=False).values

    def excess(sd: float) -> float:
        rng = np.random.default_rng([year, 1])
        found = (find_clusters(_place(year, sd * f, rng), printed["threshold"]) for f in fields)
        return float(np.mean([c.mean_length for c in found])) - printed["mean_length"]

    return float(brentq(excess, 0, 3, xtol=0.005))


def survey(year: int, *, rng: Seed) -> Schools:
    """Return one stand-in for the survey of 1991, 1992, 1994 or 1997, with distances in km."""
    generator = np.random.default_rng(rng)
    return _place(year, spread(year) * _field(year, generator), generator)
