"""A synthetic survey for each kind of the workshop's data sets.

Whatever comes from `value` is the report's. Every other number is our choice: the report prints
no variance or variogram for data sets 1 to 5, and no field for data sets 10 to 15.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.optimize import brentq

from shoalstat._checks import Floats, Seed, check_choice
from shoalstat.papers.ices1991.appendix_b import broken_line, printed_model, rectangle
from shoalstat.papers.ices1991.fields import (
    NORMAL_QUANTILES,
    Raster,
    StandIn,
    pings,
    skewed,
)
from shoalstat.papers.ices1991.printed import value
from shoalstat.simulate import gaussian_grid, lognormal_field
from shoalstat.simulate.designs import Design, parallel_transects
from shoalstat.variogram import Spherical

_MILES_PER_DEGREE = np.array([30.0, 60.0])  # of longitude and latitude, at 60°N
ICELAND_LENGTH = 7.5


class _Coast(NamedTuple):
    spacing: str
    transects: int
    range: float
    spread: float
    zeros: float
    taper: float  # how far the underlying normal field sinks at the ends of the transects


_COASTS = {
    1: _Coast("set1.spacing", 20, range=60, spread=1.3, zeros=0.15, taper=0),
    3: _Coast("set3.spacing", 18, range=12, spread=3.0, zeros=0.35, taper=2),
    4: _Coast("herring.spacing", int(value("herring.n")), range=9, spread=1.3, zeros=0.2, taper=3),
}


def _latent(raster: Raster, reach: float, rng: np.random.Generator) -> Floats:
    return gaussian_grid(raster.x, raster.y, Spherical(1.0, range=reach), rng=rng)


def _with_mean(survey: StandIn, mean: float) -> StandIn:
    factor = mean / survey.values.mean()
    return replace(survey, values=factor * survey.values, density=factor * survey.density)


def _sail(design: Design, raster: Raster, density: Floats) -> Floats:
    return raster.at(density, pings(design, 5)).mean(axis=1)


def _table_4_1(number: int) -> tuple[float, dict[str, dict[str, Any]]]:
    """Return a Norwegian data set's power, and its strata as an option of `compare`."""
    root = value(f"set{number}.root")
    size = np.array([value(f"set{number}.stratum-{axis}") for axis in ("longitude", "latitude")])
    size = _MILES_PER_DEGREE * (1 / size if number == 2 else size)
    return 1 / root if root else 0.0, {"box-cox": {"size": tuple(size)}}


def _coastal(number: int, rng: np.random.Generator) -> StandIn:
    """Parallel transects run out from a winding coast."""
    coast, interval = _COASTS[number], value(f"set{number}.integration")
    spacing, width = value(coast.spacing), value(f"set{number}.n") * interval / coast.transects
    north = np.linspace(0, coast.transects * spacing, 121)
    shore = width * (1 + 0.1 * np.sin(4 * np.pi * north / north[-1]))
    domain = shapely.Polygon([(0, north[-1]), (0, 0), *zip(shore, north, strict=True)])
    raster = Raster.over(domain, width / 130)
    offshore = 2 * raster.x / np.interp(raster.y, north, shore)[:, None] - 1
    power, options = _table_4_1(number)
    latent = _latent(raster, coast.range, rng) - coast.taper * offshore**2
    density = skewed(latent, power, coast.spread, coast.zeros)
    design = parallel_transects(domain, spacing, interval=interval, bearing=90)
    values = _sail(design, raster, density)
    return StandIn(design.xy, values, design.transect, raster, density, options)


def _fjord(rng: np.random.Generator) -> StandIn:
    """The ship steams up a narrow fjord and back, with no transects across it."""
    n, east = int(value("set2.n")), np.linspace(0, 1, 200)
    middle = shapely.LineString(np.column_stack([east, 0.12 * np.sin(3 * np.pi * east)]))
    length = n * value("set2.integration") / 2
    middle = shapely.transform(middle, lambda xy: xy * length / middle.length)
    width = value("set2.B.area") / length
    raster = Raster.over(middle.buffer(width / 2, cap_style="flat"), 0.1)
    power, options = _table_4_1(2)
    density = skewed(_latent(raster, 1.0, rng), power, spread=2.2, zeros=0.3)
    progress = (np.arange(5 * n // 2) + 0.5) / (5 * n // 2)
    passes = [middle.offset_curve(width / 4), middle.offset_curve(-width / 4).reverse()]
    points = [shapely.line_interpolate_point(line, progress, normalized=True) for line in passes]
    track = shapely.get_coordinates(np.concatenate(points)).reshape(n, 5, 2)
    values = raster.at(density, track).mean(axis=1)
    return StandIn(track[:, 2], values, None, raster, density, options)


def _two_ships(rng: np.random.Generator) -> StandIn:
    """Two crossing grids see the stock at two times. The truth is the mean of the two fields."""
    side = np.sqrt(1e4 * value("set5.B.area"))
    raster, interval = Raster.over(shapely.box(0, 0, side, side), 2.0), value("set5.averaging")
    spacing = side / round(value("set5.n") * interval / side / 2)
    power, options = _table_4_1(5)
    lasting = _latent(raster, 120, rng)
    designs, fields = [], []
    for bearing in (0, 90):
        latent = (lasting + _latent(raster, 25, rng)) / np.sqrt(2)
        fields.append(skewed(latent, power, spread=1.4, zeros=0.2))
        designs.append(
            parallel_transects(raster.domain, spacing, interval=interval, bearing=bearing)
        )
    values = np.concatenate([_sail(d, raster, f) for d, f in zip(designs, fields, strict=True)])
    xy = np.concatenate([design.xy for design in designs])
    return StandIn(xy, values, None, raster, np.mean(fields, axis=0), options)


def pollock_totals(rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Return lognormal totals along the shelf, 2 nmi apart, and those of the 27 transects.

    They are drawn from the printed variogram, until the transects' σ/m is within a tenth of the
    printed one.
    """
    x, mean = np.arange(0, value("pollock.length"), 2.0), value("pollock.mean")
    while True:
        totals = lognormal_field(x, printed_model("pollock"), mean=mean, rng=rng, waves=500)
        sampled = totals[4::10]
        ratio = sampled.std(ddof=1) / sampled.mean() / (np.sqrt(value("pollock.variance")) / mean)
        if abs(ratio - 1) < 0.1:
            return totals, sampled


def _pollock(rng: np.random.Generator) -> StandIn:
    """Totals along the shelf follow the printed model, and the fish gather in a band of depth."""
    raster = Raster.over(shapely.box(0, 0, value("pollock.length"), 160), 2.0)
    shelf_break = 50 + 20 * np.sin(raster.x / 45) + 4 * _latent(raster, 80, rng)
    beyond = shelf_break - raster.y[:, None]
    depth = np.minimum(
        140 + 0.75 * beyond + 25 * np.logaddexp(0, beyond / 3), value("set6.deepest")
    )
    shallow, deep = value("gam.shallow"), value("gam.deep")
    preference = 0.04 + np.exp(-0.5 * ((2 * depth - shallow - deep) / (deep - shallow)) ** 2)
    shares = preference * skewed(_latent(raster, 20, rng), 0, spread=0.8, zeros=0.1)
    density = pollock_totals(rng)[0] * shares / (shares.sum(axis=0) * raster.cell)
    design = parallel_transects(raster.domain, value("pollock.spacing"), interval=2 * raster.cell)
    values = raster.at(density, pings(design, 2)).mean(axis=1)
    options = {"systematic trend": {"degree": int(value("set6.degree"))}}
    depths = raster.at(depth, design.xy)
    survey = StandIn(design.xy, values, design.transect, raster, density, options, depths)
    return _with_mean(survey, value("pollock.mean") / 160)


def _iceland(survey: int, rng: np.random.Generator) -> StandIn:
    """A square-root normal field with the printed mean, variance and range."""
    mean, variance = value(f"iceland{survey}.mean"), value(f"iceland{survey}.variance")

    def excess(spread: float) -> float:
        density = skewed(NORMAL_QUANTILES, 0.5, spread)
        return float(density.var() / density.mean() ** 2 - variance / mean**2)

    raster = Raster.over(rectangle(ICELAND_LENGTH, value("iceland.area-swept")), 0.05)
    latent = _latent(raster, value("iceland1.range" if survey == 1 else "iceland.range"), rng)
    density = skewed(latent, 0.5, brentq(excess, 0.1, 10, xtol=1e-3))
    xy = broken_line(ICELAND_LENGTH, survey)
    options = {"point kriging": {"power": 0.5}}
    return _with_mean(StandIn(xy, raster.at(density, xy), None, raster, density, options), mean)


def three_passes(*, rng: Seed) -> list[StandIn]:
    """Return three surveys of one field like data set 7, with the three printed track lengths."""
    first = stand_in(7, rng=rng)
    tracks = [broken_line(ICELAND_LENGTH, survey) * (1, (-1) ** survey) for survey in (1, 2, 3)]
    return [replace(first, xy=xy, values=first.raster.at(first.density, xy)) for xy in tracks]


def ridge_surveys(rng: Seed) -> dict[int, StandIn]:
    """Return data sets 10 to 15, all made from one field with a ridge through its middle.

    The ridge's width and its patchiness are not printed, so each field draws its own. A thin
    background of fish keeps the logarithm usable, as the report found it to be.
    """
    rng, side = np.random.default_rng(rng), int(value("simulated.side"))
    raster = Raster.over(shapely.box(0, 0, side, side), 1.0)
    width, reach, spread = rng.uniform((20, 15, 0.3), (70, 60, 0.9))
    ridge = 0.05 + np.exp(-0.5 * ((raster.y[:, None] - side / 2) / width) ** 2)
    density = ridge * skewed(_latent(raster, reach, rng), 0, spread)
    density *= value("simulated.density") / density.mean()
    track, labels = _ridge_track(side)
    surveys = {}
    for turn in (0, 1):
        turned = np.rot90(density, turn)
        exact = raster.at(turned, track)
        additive = exact + rng.normal(0, value("simulated.additive"), len(exact))
        multiplied = exact * rng.lognormal(0, value("simulated.multiplicative"), len(exact))
        starts = np.arange(0, len(track), int(value(f"simulated.averaged-{turn + 1}")))
        sizes = np.diff(starts, append=len(track))
        xy, transect = np.add.reduceat(track, starts) / sizes[:, None], labels[starts + sizes // 2]
        options: dict[str, dict[str, Any]] = {
            "systematic trend": {"degree": 2 * turn},
            "point kriging": {"cells": None, "power": 0},
        }
        for k, cells in enumerate((exact, additive, multiplied)):
            values = np.add.reduceat(cells, starts) / sizes
            surveys[10 + 3 * turn + k] = StandIn(xy, values, transect, raster, turned, options)
    return surveys


def _ridge_track(side: int) -> tuple[Floats, Floats]:
    """Return the cells of one unbroken track with the printed length, and their transects."""
    n = int(value("simulated.transects"))
    spacing, cells = side // n, int(value("simulated.n-2") * value("simulated.averaged-2"))
    length = (cells - (n - 1) * spacing) // n
    transect, step = np.divmod(np.arange(cells), length + spacing)
    along = np.minimum(step, length)
    north = (side - length) // 2 + np.where(transect % 2, length - along, along)
    east = spacing // 2 + spacing * transect + step - along
    return np.column_stack([east, north]) + 0.5, np.where(step <= length, transect, np.nan)


def stand_in(data_set: int, *, rng: Seed) -> StandIn:
    """Return a synthetic survey like the workshop's data set with this number, from 1 to 15.

    Examples
    --------
    >>> survey = stand_in(7, rng=1)
    >>> len(survey.values), round(survey.values.mean())
    (174, 5531)
    """
    check_choice(data_set, "data_set", range(1, 16))
    rng = np.random.default_rng(rng)
    if data_set >= 10:
        return ridge_surveys(rng)[data_set]
    if data_set >= 6:
        return _pollock(rng) if data_set == 6 else _iceland(data_set - 6, rng)
    special = {2: _fjord, 5: _two_ships}.get(data_set)
    survey = special(rng) if special else _coastal(data_set, rng)
    return _with_mean(survey, value(f"set{data_set}.A.density"))
