"""What makes a map one of a real place: its coast, degrees, scale and names."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar
from scipy.spatial import KDTree
from shapely.plotting import patch_from_polygon

from shoalstat._checks import Floats, as_count
from shoalstat.errors import InputError
from shoalstat.survey import coast
from shoalstat.survey.projection import Projection
from shoalstat.survey.samples import Survey

_INCHES_A_LETTER = 0.062
_LABEL: dict[str, Any] = {
    "fontsize": 8,
    "clip_on": True,
    "in_layout": False,
    "parse_math": False,
    "path_effects": [withStroke(linewidth=2, foreground="white", alpha=0.8)],
}


def _inches(ax: Axes) -> Floats:
    """Return about how wide and high a map will be drawn."""
    return np.asarray(ax.get_window_extent().size) / ax.figure.dpi


def _degrees(angle: float, positive: str, negative: str) -> str:
    angle = round((angle + 180) % 360 - 180, 6)
    side = "" if angle in (0, -180) else positive if angle > 0 else negative
    return f"{abs(angle):.8g}°{side}"


def _graticule(ax: Axes, projection: Projection, bounds: coast.Bounds) -> None:
    """Draw meridians and parallels, and label each where it meets the bottom or the left edge."""
    west, south, east, north = coast.window(projection, bounds)
    lon = np.linspace(west, east, 60)
    lat = np.linspace(south, north, 60)
    for k, (axis, angles) in enumerate([(ax.xaxis, lon), (ax.yaxis, lat)]):
        most = int(np.clip(_inches(ax)[k] / (0.5 if k else 0.7), 2, 7))
        edge = shapely.LineString([bounds[:2], (bounds[2 - 2 * k], bounds[1 + 2 * k])])
        ticks = {}
        for angle in MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(angles[0], angles[-1]):
            if angles[0] <= angle <= angles[-1]:
                x, y = np.broadcast_arrays(*((lon, angle) if k else (angle, lat)))
                line = projection.to_xy((x + 180) % 360 - 180, y)
                ax.plot(*line.T, color="0.5", alpha=0.3, linewidth=0.4, zorder=1.6)
                beyond = line[[0, -1]] + (line[[0, -1]] - line[[1, -2]])
                met = shapely.LineString([beyond[0], *line, beyond[1]]) & edge
                for point in shapely.get_coordinates(met)[:1]:
                    ticks[point[k]] = _degrees(angle, *("NS" if k else "EW"))
        axis.set_ticks(list(ticks), list(ticks.values()))


def _drawn(ax: Axes) -> shapely.Geometry:
    """Return roughly what a map's lines, symbols and coloured cells cover."""
    marks = [np.asarray(line.get_xydata()) for line in ax.lines]
    for mesh in ax.collections:
        if isinstance(mesh, QuadMesh) and (values := mesh.get_array()) is not None:
            corners = np.asarray(mesh.get_coordinates())
            if values.shape == corners[1:, 1:].shape[:2]:
                marks.append(corners[1:, 1:][~np.ma.getmaskarray(values)])
    return shapely.union_all([shapely.multipoints(xy).convex_hull for xy in marks if len(xy)])


def _scale(ax: Axes, bounds: coast.Bounds, drawn: shapely.Geometry) -> Floats:
    """Put a scale bar in the emptiest corner, and return that corner as shares of the axes."""
    size = np.subtract(bounds[2:], bounds[:2])
    power = 10 ** np.floor(np.log10(size[0] / 4))
    length = max(step * power for step in (1, 2, 5) if step * power <= size[0] / 4)
    corners = {
        "lower left": (0, 0),
        "lower right": (1, 0),
        "upper left": (0, 1),
        "upper right": (1, 1),
    }

    def crowding(name: str) -> float:
        corner, reach = bounds[:2] + corners[name] * size, size * (0.3, 0.14)
        return float((drawn & shapely.box(*(corner - reach), *(corner + reach))).area)

    name = min(corners, key=crowding)
    bar = AnchoredSizeBar(
        ax.transData, length, f"{length:g} nmi", name, pad=0.3, borderpad=0.4, sep=3,
        size_vertical=size[1] / 200, fontproperties={"size": 8},
    )  # fmt: skip
    bar.patch.set(alpha=0.8, linewidth=0)
    ax.add_artist(bar)
    return np.abs(np.subtract(corners[name], (0.1, 0.04)))


def _towns(
    ax: Axes, projection: Projection, bounds: coast.Bounds, shore: shapely.Geometry,
    most: int, taken: list[Floats],
) -> None:  # fmt: skip
    """Name the largest towns near the shore that are not too close to another label."""
    size = np.subtract(bounds[2:], bounds[:2])
    names, xy = coast.towns(projection, bounds)
    corners = shapely.get_coordinates(shore)
    corners = corners[(np.abs((corners - bounds[:2]) / size - 0.5) < 0.499).all(axis=1)]
    coastal = KDTree(corners).query(xy)[0] < size.max() / 80 if len(corners) else xy[:, 0] < np.inf
    room = len(taken) + most
    for town in np.flatnonzero(coastal):
        share = (xy[town] - bounds[:2]) / size
        clear = all((np.abs(share - other) > (0.3, 0.1)).any() for other in taken)
        wide = (len(names[town]) + 2) * _INCHES_A_LETTER / _inches(ax)[0]
        fits_left, fits_right = share[0] > wide, share[0] + wide < 1
        if len(taken) < room and clear and (fits_left or fits_right) and 0.03 < share[1] < 0.95:
            taken.append(share)
            step = np.array([size[0] / 15, 0])
            east, west = shapely.intersects_xy(shore, [xy[town] + step, xy[town] - step])
            left = not fits_right or (fits_left and west and not east)
            ax.plot(*xy[town], "s", color="0.15", markersize=2.5, zorder=3)
            ax.annotate(
                names[town], xy[town], (-3 if left else 3, 2), textcoords="offset points",
                ha="right" if left else "left", **_LABEL,
            )  # fmt: skip


def chart(
    ax: Axes,
    survey: Survey | Projection,
    *,
    towns: int = 4,
    names: Mapping[str, tuple[float, float]] | None = None,
    margin: float = 0.0,
) -> Axes:
    """Add the coast, degrees, a scale and place names to a map drawn on a survey's plane.

    Call it last, since it fixes the map's limits. It uses no network. The coast is GSHHG's, good to
    about a kilometre, and the towns are from GeoNames.

    Parameters
    ----------
    ax : Axes
        A map in nautical miles, such as one from `track_map` or `grid_map`.
    survey : Survey or Projection
        Says where on Earth the plane is.
    towns : int
        The most towns to name.
    names : dict, optional
        Other labels, such as an island's or a strait's, each at a longitude and latitude.
    margin : float
        Widens the map by this share of its longer side all round, to bring a coast into view.
    """
    projection = survey if isinstance(survey, Projection) else survey.projection
    if projection is None:
        raise InputError("a chart needs a survey whose positions are in degrees")
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    pad = margin * max(right - left, top - bottom)
    bounds = (left - pad, bottom - pad, right + pad, top + pad)
    drawn = _drawn(ax)
    ax.set(xlim=bounds[::2], ylim=bounds[1::2], aspect="equal", xlabel="", ylabel="")
    ax.spines[:].set_visible(True)
    shore = coast.land(projection, bounds)
    if not shore.is_empty:
        fill: dict[str, Any] = {"facecolor": "#e6dfcf", "edgecolor": "0.4", "linewidth": 0.5}
        ax.add_patch(patch_from_polygon(shapely.orient_polygons(shore), zorder=0.5, **fill))
    _graticule(ax, projection, bounds)
    taken = [_scale(ax, bounds, drawn)]
    for name, place in (names or {}).items():
        xy = projection.to_xy([place[0]], [place[1]])[0]
        ax.text(xy[0], xy[1], name, ha="center", va="center", style="italic", color="0.2", **_LABEL)
        taken.append((xy - bounds[:2]) / np.subtract(bounds[2:], bounds[:2]))
    if towns:
        _towns(ax, projection, bounds, shore, as_count(towns, "towns"), taken)
    return ax
