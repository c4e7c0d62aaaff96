"""The ICES workshop's displays along the track (1991, section 2).

They show the data where they were measured, with no interpolation. Samples must be in the order
sailed. The workshop's scaled circles (its Figure 2.3) are `track_map`.
"""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, LineCollection, PolyCollection
from numpy.typing import ArrayLike

from shoalstat._checks import (
    Floats,
    Ints,
    as_codes,
    as_count,
    as_finite,
    as_points,
    as_positive,
    as_values,
)
from shoalstat.errors import InputError
from shoalstat.plots.maps import track_map
from shoalstat.plots.style import COLOURS, axes

__all__ = ["along_track", "depth_profiles", "track_bars", "track_rectangles"]


def _track(xy: ArrayLike, transect: ArrayLike | None) -> tuple[Floats, Ints]:
    points = as_points(xy, dimensions=2)
    labels = np.zeros(len(points)) if transect is None else transect
    return points, as_codes(labels, "transect", len(points))


def _steps(points: Floats, codes: Ints) -> tuple[Floats, Floats]:
    """Return each sample's step along the track, and the unit vector to its side.

    The side is east of a north–south transect and north of an east–west one, whichever way the
    ship was heading, so that neighbouring transects can be compared.
    """
    moves = np.diff(points, axis=0)
    lengths = np.where(np.diff(codes) == 0, np.hypot(*moves.T), 0)
    if not lengths.any():
        raise InputError("the track has no direction: no two samples in a row share a transect")
    lengths[lengths == 0] = np.inf
    # The shorter of a sample's two moves is the one that does not cross to another transect.
    move = np.arange(len(points)) - (np.r_[np.inf, lengths] < np.r_[lengths, np.inf])
    move = np.minimum(move, len(moves) - 1)
    typical = np.argsort(lengths)[np.isfinite(lengths).sum() // 2]
    steps = moves[np.where(np.isfinite(lengths[move]), move, typical)]
    side = steps[:, ::-1] * [1, -1] / np.hypot(*steps.T)[:, None]
    return steps, side * np.where(side @ [0.92, 0.39] < 0, -1, 1)[:, None]


def _per_unit(points: Floats, values: Floats, size: float | None) -> float:
    """Return the distance on the map that stands for one unit of the values."""
    longest = 0.1 * np.ptp(points, axis=0).max() if size is None else as_positive(size, "size")
    return float(longest / (np.abs(values).max() or 1.0))


def _finish(ax: Axes | None, marks: Collection, points: Floats, key: str, unit: str) -> Axes:
    ax = track_map(points, unit=unit, ax=ax)
    ax.add_collection(marks)
    ax.autoscale_view()
    ax.set_title(key, loc="right", fontsize="small")
    return ax


def _key(mark: str, values: Floats, label: str) -> str:
    return f"{mark}: {float(f'{np.abs(values).max():.3g}'):,.12g} {label}".strip()


def track_bars(
    xy: ArrayLike,
    values: ArrayLike,
    transect: ArrayLike | None = None,
    *,
    size: float | None = None,
    label: str = "",
    unit: str = "nmi",
    ax: Axes | None = None,
) -> Axes:
    """Draw each value as a bar at right angles to the track (the workshop's Figure 2.1).

    Negative values go to the other side in another colour, so that runs of residuals with one sign
    stand out (its section 2.2). `size` is the length of the longest bar on the map.
    """
    points, codes = _track(xy, transect)
    z = as_values(values, "values", len(points))
    tips = points + _steps(points, codes)[1] * (z * _per_unit(points, z, size))[:, None]
    colours = np.where(z < 0, COLOURS[1], COLOURS[0])
    bars = LineCollection(list(np.stack([points, tips], axis=1)), colors=colours, linewidths=1)
    return _finish(ax, bars, points, _key("Longest bar", z, label), unit)


def track_rectangles(
    xy: ArrayLike,
    values: ArrayLike,
    transect: ArrayLike | None = None,
    *,
    size: float | None = None,
    label: str = "",
    unit: str = "nmi",
    ax: Axes | None = None,
) -> Axes:
    """Draw each sampling interval as a rectangle whose width is its value (ICES, 1991, Fig. 2.2).

    The area of ink is then proportional to the fish on the transect. `size` is the width of the
    widest rectangle on the map.
    """
    points, codes = _track(xy, transect)
    z = as_values(values, "values", len(points))
    steps, side = _steps(points, codes)
    width = side * (z * _per_unit(points, z, size))[:, None]
    corners = [
        points + (a * steps + b * width) / 2 for a, b in ((-1, -1), (-1, 1), (1, 1), (1, -1))
    ]
    colours = np.where(z < 0, COLOURS[1], COLOURS[0])
    boxes = PolyCollection(list(np.stack(corners, 1)), facecolors=colours, linewidths=0, alpha=0.7)
    return _finish(ax, boxes, points, _key("Widest rectangle", z, label), unit)


def depth_profiles(
    xy: ArrayLike,
    profiles: ArrayLike,
    *,
    every: int = 10,
    size: float | None = None,
    label: str = "",
    unit: str = "nmi",
    ax: Axes | None = None,
) -> Axes:
    """Hang a small histogram of density by depth below every few samples (ICES, 1991, Fig. 2.9).

    `profiles` has a row a sample and a column a depth layer, from the surface down. `size` is the
    height of a profile on the map, and the length of the longest bar.
    """
    points, layers = as_points(xy, dimensions=2), as_finite(profiles, "profiles")
    if layers.ndim != 2 or len(layers) != len(points) or layers.size == 0:
        raise InputError(
            f"profiles must have {len(points)} rows and a column a layer, not shape {layers.shape}"
        )
    shown = slice(None, None, as_count(every, "every"))
    layers, (x, y) = layers[shown], points[shown].T[:, :, None]
    height = _per_unit(points, np.ones(1), size)
    tips = x + np.pad(layers.repeat(2, axis=1), ((0, 0), (1, 1))) * _per_unit(points, layers, size)
    depths = y - np.linspace(0, height, layers.shape[1] + 1).repeat(2)
    shapes = PolyCollection(
        list(np.stack([tips, depths], axis=2)), color=COLOURS[0], linewidths=0.6
    )
    return _finish(ax, shapes, points, _key("Longest bar", layers, label), unit)


def along_track(
    xy: ArrayLike,
    values: ArrayLike,
    transect: ArrayLike | None = None,
    *,
    label: str = "Density",
    unit: str = "nmi",
    ax: Axes | None = None,
) -> Axes:
    """Plot the values against distance sailed, with the transects end to end in two colours."""
    points, codes = _track(xy, transect)
    z, ax = as_values(values, "values", len(points)), axes(ax)
    turns = np.diff(codes) != 0
    sailed = np.r_[0, np.where(turns, 0, np.hypot(*np.diff(points, axis=0).T)).cumsum()]
    colours = np.array(COLOURS[:2])[np.r_[0, turns.cumsum()] % 2]
    ax.vlines(sailed, 0, z, colors=list(colours), linewidths=0.8)
    ax.axhline(0, color="0.45", linewidth=0.6)
    ax.set(xlabel=f"Distance sailed on transects ({unit})", ylabel=label)
    return ax
