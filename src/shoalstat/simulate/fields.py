"""Random fields with a given variogram, at any points and in memory linear in their number.

One seed gives one field: apart from its nugget, it has the same value at a position whichever other
positions are asked for. A linear structure is the exception, since it is tuned to their extent.
"""

import functools
import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from shoalstat._checks import (
    Floats,
    Seed,
    as_count,
    as_generator,
    as_number,
    as_points,
    as_positive,
)
from shoalstat._compiled import in_threads
from shoalstat.errors import InputError
from shoalstat.simulate._waves import Waves, draw_waves, sum_waves
from shoalstat.variogram._gamma import columns
from shoalstat.variogram.models import (
    Exponential,
    Gaussian,
    Model,
    Nugget,
    Spherical,
    Structure,
    check_model,
    nest,
)

_POINTS_AT_ONCE = 8192
_LINES_AT_ONCE = 1024  # of a grid, each of which needs a row of every wave
_LOGNORMAL_MISFIT = 0.03


def _waves(model: Model, points: Floats, count: int, rng: np.random.Generator) -> Waves:
    """Draw `count` waves for each structure, or that many times three shared among more."""
    check_model(model)
    parts = [part for part in model.structures if part.sill and not isinstance(part, Nugget)]
    count = math.ceil(as_count(count, "waves") * min(1, 3 / max(len(parts), 1)))
    extent = float(np.linalg.norm(np.ptp(points, axis=0))) or 1.0
    drawn = [draw_waves(part, points.shape[1], extent, count, rng) for part in parts]
    none = Waves(np.empty((3, 0)), np.empty(0), np.empty(0))
    return Waves(*(np.concatenate(arrays, axis=-1) for arrays in zip(none, *drawn, strict=True)))


def gaussian_field(
    xy: ArrayLike, model: Model, *, rng: Seed, mean: float = 0.0, waves: int = 2000
) -> Floats:
    """Simulate a Gaussian field at any positions.

    The field is a sum of `waves` random cosines for each structure, plus independent noise for the
    nugget at each row. Its variogram is exact on average, and its distribution is the more nearly
    Gaussian the more waves there are. A linear model has no mean, so its level is arbitrary.

    Examples
    --------
    >>> z = gaussian_field(np.arange(5000), Spherical(4.0, range=10.0), rng=1)
    >>> round(float(z.std()))
    2
    """
    points, generator = as_points(xy), as_generator(rng)
    drawn = _waves(model, points, waves, generator)
    pieces = np.array_split(points, math.ceil(len(points) / _POINTS_AT_ONCE))
    field = np.concatenate(in_threads(lambda piece: sum_waves(*drawn, columns(piece)), pieces))
    return field + generator.normal(as_number(mean, "mean"), math.sqrt(model.nugget), len(field))


def gaussian_grid(
    x: ArrayLike, y: ArrayLike, model: Model, *, rng: Seed, mean: float = 0.0, waves: int = 2000
) -> Floats:
    """Simulate the field of `gaussian_field` on a grid, faster. Row i, column j is at (x[j], y[i]).

    Examples
    --------
    >>> gaussian_grid(np.arange(30), np.arange(20), Spherical(1.0, range=5.0), rng=1).shape
    (20, 30)
    """
    east, north = as_points(x, "x", 1)[:, 0], as_points(y, "y", 1)[:, 0]
    generator = as_generator(rng)
    corners = np.array([[east.min(), north.min()], [east.max(), north.max()]])
    frequency, phase, amplitude = _waves(model, corners, waves, generator)

    def turned(turns: Floats) -> tuple[Floats, Floats]:
        angle = (2 * np.pi * (turns - np.rint(turns))).astype(np.float32)
        return np.cos(angle).astype(float), np.sin(angle).astype(float)

    field = np.empty((len(north), len(east)))
    for j in range(0, len(east), _LINES_AT_ONCE):
        across = slice(j, j + _LINES_AT_ONCE)
        cos_x, sin_x = turned(np.outer(east[across], frequency[0]) + phase)
        for i in range(0, len(north), _LINES_AT_ONCE):
            up = slice(i, i + _LINES_AT_ONCE)
            cos_y, sin_y = turned(np.outer(north[up], frequency[1]))
            field[up, across] = (cos_y * amplitude) @ cos_x.T - (sin_y * amplitude) @ sin_x.T
    return field + generator.normal(as_number(mean, "mean"), math.sqrt(model.nugget), field.shape)


@functools.lru_cache(maxsize=64)
def _log_model(model: Model, mean: float, dimensions: int) -> Model:
    """Find a valid model for log Z, whose covariance should be log(1 + C(h) / mean²).

    That function need not be a valid covariance, so it is matched by a sum of stretched copies of
    the model's structures, and refused when the match is poor.
    """
    parts = [part for part in model.structures if part.sill and not isinstance(part, Nugget)]
    total, smooth = (math.log1p(sill / mean**2) for sill in (model.sill, model.sill - model.nugget))
    if not parts:
        return Nugget(total)
    copies: list[Structure] = []
    for part in parts:
        major, minor, vertical = part._lengths
        for family, factor in [(Spherical, 1.0), (Exponential, 1 / 3), (Gaussian, 0.5)]:
            reach = factor * (
                3 if isinstance(part, Exponential) else 2 if isinstance(part, Gaussian) else 1
            )
            unit = family(1.0, major, minor, getattr(part, "bearing", 0.0), vertical)
            copies += [unit._with(1.0, reach * stretch) for stretch in (0.5, 0.8, 1.0, 1.15, 1.5)]
    lengths = [length for part in parts for length in part._lengths[:dimensions]]
    steps = np.geomspace(min(lengths) / 30, max(lengths) * 6, 120)
    directions = np.random.default_rng(0).normal(size=(24, dimensions))  # a fixed spread
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    lags = columns((steps[:, None, None] * directions).reshape(-1, dimensions))
    wanted = model.sill - model._arrays(dimensions).at(lags)
    basis = np.column_stack([1 - copy._arrays(dimensions).at(lags) for copy in copies])
    slope = 1 + wanted / mean**2  # turns an error in the logarithm into one in the covariance
    design = np.vstack([basis * slope[:, None], np.full(len(copies), 1e3 * slope.max())])
    goal = np.append(np.log(slope) * slope, 1e3 * slope.max() * smooth)
    sills = optimize.nnls(design, goal, maxiter=10_000)[0]
    sills *= smooth / sills.sum()
    misfit = np.abs(mean**2 * np.expm1(basis @ sills) - wanted).max() / model.sill
    if misfit > _LOGNORMAL_MISFIT:
        raise InputError(
            f"no lognormal field with mean {mean:g} was found to have this variogram: the closest "
            f"misses by {misfit:.0%} of the sill. Use an exponential model or a smaller sill, or "
            "take the exponential of a gaussian_field"
        )
    kept = [copy._times(sill) for copy, sill in zip(copies, sills, strict=True) if sill > 0]
    return nest([Nugget(total - smooth), *kept])


def lognormal_field(
    xy: ArrayLike, model: Model, *, mean: float, rng: Seed, waves: int = 2000
) -> Floats:
    """Simulate a positive, skewed field with this mean, whose own variogram is `model`.

    The larger the sill against the squared mean, the greater the skew. Mean, nugget and sill are
    exact on average. Between them the variogram is within 3% of the sill, or the call is refused:
    not every model can belong to a very skewed lognormal field.

    Examples
    --------
    >>> z = lognormal_field(np.arange(20_000), Spherical(25.0, range=10.0), mean=5.0, rng=1)
    >>> round(float(z.mean())), bool(z.min() > 0)
    (5, True)
    """
    check_model(model)
    points, mean = as_points(xy), as_positive(mean, "mean")
    if math.isinf(model.sill):
        raise InputError("a lognormal field needs a sill, which a linear model does not have")
    of_logs = _log_model(model, mean, points.shape[1])
    return mean * np.exp(gaussian_field(points, of_logs, rng=rng, waves=waves) - of_logs.sill / 2)
