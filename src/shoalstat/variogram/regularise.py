"""How a variogram changes when samples are averaged over a length of track.

A nugget has no value at a point: it belongs to the length of unit on which it was measured, which
these functions call `nugget_length`, and it falls in inverse proportion as the unit grows.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from shoalstat._checks import Floats, as_finite, as_positive
from shoalstat.errors import InputError
from shoalstat.variogram._gamma import columns
from shoalstat.variogram.models import (
    Model,
    Nugget,
    Spherical,
    Structure,
    check_model,
    heading,
    nest,
)

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_LAGS_AT_ONCE = 2000


def _nugget_factor(model: Model, length: float, nugget_length: float | None) -> float:
    if nugget_length is not None:
        return as_positive(nugget_length, "nugget_length") / length
    if model.nugget:
        raise InputError("give nugget_length, the length of unit on which the nugget was measured")
    return 0.0


def _range_along(part: Structure, direction: Floats) -> float:
    axes, (east, north) = part._axes(len(direction)), np.append(direction, 0.0)[:2]
    return 1 / float(np.hypot(axes[0] * east + axes[1] * north, axes[2] * east + axes[3] * north))


def _between_segments(part: Structure, length: float, lags: Floats, track: Floats) -> Floats:
    """Return γ̄ between two parallel segments, for each lag between their centres.

    The shift u between a point of each has a triangular density on (−length, length). The integral
    over u is split wherever the integrand has a corner, and by multiples of the range.
    """
    steps = _range_along(part, track) * np.array([-16, -4, -1, -0.25, 0, 0.25, 1, 4, 16])
    breaks = np.hstack(
        [steps - (lags @ track)[:, None], np.tile([-length, 0, length], (len(lags), 1))]
    )
    breaks = np.sort(np.clip(breaks, -length, length))
    half = np.diff(breaks)[..., None] / 2
    u = breaks[:, :-1, None] + half * (1 + _NODES)
    shifted = lags[:, None, None, :] + u[..., None] * track
    gamma = part._arrays(len(track)).at(columns(shifted.reshape(-1, len(track)))).reshape(u.shape)
    return np.sum(gamma * (length - np.abs(u)) / length**2 * half * _WEIGHTS, axis=(1, 2))


def regularised_variogram(
    model: Model,
    length: float,
    h: ArrayLike,
    *,
    bearing: float | None = None,
    lag_bearing: float | None = None,
    nugget_length: float | None = None,
) -> Any:
    """Return the exact variogram of means over a length of track: γ̄(v, v + h) − γ̄(v, v).

    Parameters
    ----------
    model : Model
        The variogram of point values.
    length : float
        The length of the unit.
    h : float or array
        Distances between the centres of two units.
    bearing : float, optional
        The direction of the track. By default it is the major axis.
    lag_bearing : float, optional
        The direction of `h`. By default it is along the track.
    nugget_length : float, optional
        The length of unit to which the model's nugget belongs. Needed when there is one.

    Examples
    --------
    >>> from shoalstat import Linear
    >>> round(regularised_variogram(Linear(1.0), 3.0, 10.0), 9)  # h less a third of the length
    9.0
    """
    check_model(model)
    length, distance = as_positive(length, "length"), as_finite(h, "h")
    if lag_bearing is not None and bearing is None:
        raise InputError("lag_bearing needs bearing, the direction of the track")
    track = heading(bearing)
    direction = track if lag_bearing is None else heading(lag_bearing)
    lags = np.append(0.0, distance)[:, None] * direction
    in_line = abs(direction @ track) > 1 - 1e-12
    unshared = np.minimum(np.abs(distance) / length, 1) if in_line else distance != 0
    gamma = model.nugget * _nugget_factor(model, length, nugget_length) * unshared
    for part in model.structures:
        if not isinstance(part, Nugget):
            pieces = np.array_split(lags, len(lags) // _LAGS_AT_ONCE + 1)
            means = np.concatenate([_between_segments(part, length, at, track) for at in pieces])
            gamma = gamma + (means[1:] - means[0]).reshape(distance.shape)
    return gamma if distance.ndim else float(gamma)


def _share_left(ratio: float) -> float:
    """Return 1 − γ̄(v, v) for a unit spherical sill and a segment `ratio` ranges long."""
    return 1 - ratio / 2 + ratio**3 / 20 if ratio <= 1 else 0.75 / ratio - 0.2 / ratio**2


def _spherical_range(part: Structure, bearing: float | None) -> float:
    if not isinstance(part, Spherical):
        raise InputError(
            f"the chart rule is for spherical structures, not {type(part).__name__}; "
            "regularised_variogram takes any model"
        )
    return _range_along(part, heading(bearing))


def chart_rule(
    model: Model, length: float, *, bearing: float | None = None, nugget_length: float | None = None
) -> Model:
    """Approximate the variogram of units of this length by another spherical model.

    This is the rule behind the charts of Journel and Huijbregts (1978): each sill loses the mean of
    γ within the unit, and each range along the track grows by the unit's length. Anisotropy ratios
    are kept. The sills are exact, but the true curve is not spherical: see `regularised_variogram`,
    which also describes the arguments.

    Examples
    --------
    >>> chart_rule(Nugget(1.0) + Spherical(10.0, range=2.0), 2.0, nugget_length=0.5)
    Nugget(sill=0.25) + Spherical(sill=5.5, range=4)
    """
    check_model(model)
    length = as_positive(length, "length")
    parts: list[Structure] = []
    for part in model.structures:
        if isinstance(part, Nugget):
            parts.append(part._times(_nugget_factor(model, length, nugget_length)))
        elif part.sill == 0:
            parts.append(part)
        else:
            ratio = length / _spherical_range(part, bearing)
            parts.append(part._with(part.sill * _share_left(ratio), 1 + ratio))
    return nest(parts)


def punctual_model(model: Model, length: float, *, bearing: float | None = None) -> Model:
    """Undo `chart_rule`: find the model of point values behind one fitted to units of this length.

    The nugget is returned unchanged, and still belongs to units of this length.

    Examples
    --------
    >>> punctual_model(Spherical(5.5, range=4.0), 2.0)
    Spherical(sill=10, range=2)
    """
    check_model(model)
    length = as_positive(length, "length")
    parts: list[Structure] = []
    for part in model.structures:
        if isinstance(part, Nugget) or part.sill == 0:
            parts.append(part)
            continue
        reach = _spherical_range(part, bearing)
        if reach <= length:
            raise InputError(f"a range of {reach:g} cannot come from units as long as {length:g}")
        parts.append(
            part._with(part.sill / _share_left(length / (reach - length)), 1 - length / reach)
        )
    return nest(parts)
