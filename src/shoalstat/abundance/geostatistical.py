"""The mean of a domain, with its estimation variance from the variogram (ICES, 1991, section 5)."""

from collections.abc import Callable

import numpy as np
import shapely
from numpy.typing import ArrayLike

from shoalstat._checks import Floats, as_points, as_positive
from shoalstat.abundance._samples import Pools, as_effort, as_samples, pool
from shoalstat.abundance.automatic import automatic_variogram, describe
from shoalstat.abundance.estimate import Estimate, join_notes, without_variation
from shoalstat.abundance.grid import Grid, as_sea
from shoalstat.errors import InputError
from shoalstat.kriging import Nearest, krige, krige_mean
from shoalstat.kriging._setup import with_nugget
from shoalstat.variogram import Model, discretise, extension_variance
from shoalstat.variogram.models import check_model

#: Takes positions, their values, the groups behind them, the domain and the model. Returns a mean
#: and its variance.
_Mean = Callable[[Floats, Floats, Pools, shapely.Geometry, Model], tuple[float, float]]


def model_and_note(
    points: Floats, values: Floats, effort: Floats, model: Model | None
) -> tuple[Model, str]:
    """Return the caller's model, or else an automatic one and a note that says so."""
    if model is not None:
        check_model(model)
        return model, ""
    variogram = automatic_variogram(points, values, length=effort)
    return variogram.model, describe(variogram)


def _estimate(
    name: str,
    method: _Mean,
    xy: ArrayLike,
    z: ArrayLike,
    domain: shapely.Geometry | Grid,
    model: Model | None,
    length: ArrayLike | None,
) -> Estimate:
    points, values = as_samples(xy, z)
    sea, effort = as_sea(domain, points), as_effort(length, len(values))
    if model is None and np.ptp(values) == 0:
        return without_variation(name, values[0] * sea.area, sea.area)
    (model, note), pools = model_and_note(points, values, effort, model), pool(points, None, effort)
    mean, variance = method(pools.mean(points), pools.mean(values), pools, sea, model)
    return Estimate(
        name,
        total=sea.area * mean,
        area=sea.area,
        variance=sea.area**2 * variance,
        equation="8.1",
        note=join_notes(note, pools.note),
    )


def _plain(
    xy: Floats, z: Floats, pools: Pools, sea: shapely.Geometry, model: Model
) -> tuple[float, float]:
    weights = pools.weight / pools.weight.sum()
    structured = extension_variance(with_nugget(model, 0.0), xy, sea, weights=weights)
    return float(weights @ z), float(structured + pools.noise(model.nugget) @ weights**2)


def _kriged(
    xy: Floats, z: Floats, pools: Pools, sea: shapely.Geometry, model: Model
) -> tuple[float, float]:
    noise = pools.noise(model.nugget)
    kriged = krige_mean(xy, z, sea, with_nugget(model, noise.mean()), measurement_error=noise)
    return kriged.estimate, kriged.variance


def geostatistical_mean(
    xy: ArrayLike,
    z: ArrayLike,
    domain: shapely.Geometry | Grid,
    model: Model | None = None,
    *,
    length: ArrayLike | None = None,
) -> Estimate:
    """Estimate abundance from the plain mean, with its estimation variance (ICES, 1991, eq. 5.3).

    The variance of the mean is 2 γ̄(samples, V) − γ̄(samples, samples) − γ̄(V, V). It depends on the
    model and on where the samples lie in the domain V, and may be above or below σ²/n. Without a
    `model`, `automatic_variogram` gives one. Given each sample's interval `length`, the mean is
    weighted by it, and the model's nugget is that of an interval of the mean length.

    Examples
    --------
    >>> from shoalstat import Nugget
    >>> xy, square = [(1, 1), (1, 9), (9, 1), (9, 9)], shapely.box(0, 0, 10, 10)
    >>> estimate = geostatistical_mean(xy, [1, 2, 3, 6], square, Nugget(1.0))
    >>> estimate.total, round(estimate.standard_error, 6)
    (300.0, 50.0)
    """
    return _estimate("geostatistical mean", _plain, xy, z, domain, model, length)


def block_kriging(
    xy: ArrayLike,
    z: ArrayLike,
    domain: shapely.Geometry | Grid,
    model: Model | None = None,
    *,
    length: ArrayLike | None = None,
) -> Estimate:
    """Estimate abundance by kriging the whole domain as one block (ICES, 1991, eq. 5.4 and 5.5).

    The domain is any polygon, such as one from `variance_contour`. Every sample is used,
    however many there are. `model` and `length` are as for `geostatistical_mean`: a shorter
    interval has a larger nugget, and so gets less weight.

    Examples
    --------
    Two close samples share the weight of one.

    >>> from shoalstat import Linear
    >>> xy, strip = [(2.4, 0.5), (2.6, 0.5), (7.5, 0.5)], shapely.box(0, 0, 10, 1)
    >>> round(block_kriging(xy, [0, 0, 6], strip, Linear(1.0)).mean, 1)
    3.0
    """
    return _estimate("block kriging", _kriged, xy, z, domain, model, length)


def variance_contour(
    xy: ArrayLike, model: Model, level: float, *, spacing: float | None = None
) -> shapely.Geometry:
    """Return the area in which the point-kriging variance is at most `level`.

    The workshop used such a contour as the domain where none was given (ICES, 1991, section 5).
    The level is arbitrary, and the total grows with it. It must lie above the nugget, and below
    the variance far from the samples, which is a little over the sill. The area is made of cells
    whose side is about `spacing`, by default a hundredth of the survey's diagonal.

    Examples
    --------
    Near a lone sample the variance is 2γ(h), so this contour is two discs of radius 5.

    >>> from shoalstat import Linear
    >>> discs = variance_contour([(0, 0), (100, 0)], Linear(1.0), level=10, spacing=0.5)
    >>> len(discs.geoms), round((discs.area / 2 / np.pi) ** 0.5)
    (2, 5)
    """
    points, level = as_points(xy, dimensions=2), as_positive(level, "level")
    points = pool(points).mean(points)
    diagonal = float(np.hypot(*np.ptp(points, axis=0)))
    if diagonal == 0:
        raise InputError("a variance contour needs samples at two positions or more")
    step = diagonal / 100 if spacing is None else as_positive(spacing, "spacing")
    for margin in diagonal * np.array([0.1, 0.3, 1.0]):
        low = points.min(axis=0) - margin
        shape = np.ceil((np.ptp(points, axis=0) + 2 * margin) / step)
        nodes = discretise(shapely.box(*low, *(low + shape * step)), spacing=step)
        kriged = krige(points, np.zeros(len(points)), nodes, model, neighbourhood=Nearest(16))
        cells = np.floor((nodes[kriged.variance <= level] - low) / step)
        if len(cells) == 0:
            raise InputError(
                f"the kriging variance is above {level:g} everywhere; its least is "
                f"{kriged.variance.min():.4g}"
            )
        if cells.min() > 0 and (cells < shape - 1).all():
            boxes = shapely.box(*(low + cells * step).T, *(low + (cells + 1) * step).T)
            return shapely.union_all(boxes).simplify(0)
    raise InputError(
        f"the contour at {level:g} does not close near the survey; choose a level below the sill"
    )
