"""The water that a survey stands for: given or derived, shared among strata, and free of land."""

import os
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from shoalstat._checks import Floats
from shoalstat.assessment._notices import Notices
from shoalstat.assessment._text import flag, rounded
from shoalstat.errors import InputError, TooLargeError
from shoalstat.survey import Survey, coast, track_domain
from shoalstat.survey._polygons import NAME_KEYS, named_polygons

Areas = dict[str, shapely.Geometry]

_MUCH_LAND = 0.05
#: With more of the samples ashore than this, it is the coastline that is wrong.
_ASHORE = 0.02
_SLIGHT_OVERLAP = 0.01
_MOST_SEEDS = 5_000


def solid(shape: shapely.Geometry) -> shapely.Geometry:
    """Drop the stray lines and points that cutting polygons can leave."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    parts = parts[shapely.area(parts) > 1e-10 * shape.area]
    return parts[0] if len(parts) == 1 else shapely.MultiPolygon(parts.tolist())


def _is_bare(source: Any) -> bool:
    members = source.values() if isinstance(source, Mapping) else source
    several = isinstance(source, Mapping | list | tuple)
    return all(isinstance(item, shapely.Geometry) for item in (members if several else [source]))


def _read_bare(source: Any, survey: Survey, notices: Notices, **naming: Any) -> Areas:
    """Read shapely geometries, which do not say if they are on the plane or in the file's units."""
    box = shapely.box(*survey.xy.min(axis=0), *survey.xy.max(axis=0))
    box = box.buffer(np.fmax(survey.interval, 1e-9), join_style="mitre")
    readings = {
        "nautical miles on the survey's plane": named_polygons(source, "nmi", None, **naming)
    }
    try:
        readings[survey.units] = named_polygons(source, survey.units, survey.projection, **naming)
    except TooLargeError:
        raise
    except InputError:
        pass  # they cannot be degrees
    fit = {}
    for units, areas in readings.items():
        extent = shapely.union_all(list(areas.values())).envelope
        fit[units] = (extent & box).area / (extent | box).area
    best = max(fit, key=fit.__getitem__)
    doubtful = len(fit) > 1 and min(fit.values()) > max(fit.values()) / 2
    (notices.warn if doubtful else notices.note)(
        f"Took the geometry's coordinates as {best}, which fits the samples best."
    )
    return readings[best]


def read_areas(
    source: Any,
    survey: Survey,
    notices: Notices,
    known: Collection[str],
    keys: Sequence[str] = NAME_KEYS,
) -> Areas:
    """Read the polygons that the user gave, by name."""
    naming: dict[str, Any] = {"known": known, "keys": keys, "notes": []}
    try:
        if survey.units != "nmi" and _is_bare(source):
            areas = _read_bare(source, survey, notices, **naming)
        else:
            areas = named_polygons(source, survey.units, survey.projection, **naming)
        if not any(shapely.intersects_xy(area, survey.xy).any() for area in areas.values()):
            raise InputError(
                "no sample lies inside the polygon; check the signs and the order of its "
                "coordinates"
            )
    except InputError as error:
        if isinstance(source, str | os.PathLike):
            raise type(error)(f"{Path(source).name}: {error}") from None
        raise
    notices.note(*naming["notes"])
    return areas


def without_overlaps(areas: Areas, notices: Notices) -> Areas:
    """Cut a stratum out of one that surrounds it, and refuse any other overlap that matters."""
    names = sorted(areas, key=lambda name: areas[name].area)
    shapes, apart = [areas[name] for name in names], dict(areas)
    for small, large in shapely.STRtree(shapes).query(shapes, predicate="intersects").T:
        share = (shapes[small] & shapes[large]).area / shapes[small].area if small < large else 0
        inner, outer = names[small], names[large]
        shared = f"Strata {inner} and {outer} share {rounded(share * shapes[small].area)} nmi²"
        if share > _SLIGHT_OVERLAP:
            apart[outer] = solid(apart[outer] - shapes[small])
            if share < 1 - _SLIGHT_OVERLAP or apart[outer].is_empty:
                raise InputError(
                    f"the strata {inner} and {outer} overlap by {share:.0%} of the first, so that "
                    "water would be counted twice"
                )
            notices.note(f"{shared}, which is counted in {inner} only.")
        elif share > 1e-4:
            notices.note(f"{shared}. That is slight, and their areas are used as given.")
    return apart


def derive(survey: Survey) -> shapely.Geometry | None:
    """Return the area that a track covers, or None if it encloses none."""
    try:
        return track_domain(survey)
    except TooLargeError:
        raise
    except InputError:
        return None


def _nearest(points: Mapping[str, Floats], extent: shapely.Geometry) -> Areas:
    """Give each stratum the part of the plane that is nearest to its samples."""
    most = max(_MOST_SEEDS // len(points), 50)
    seeds = [np.unique(xy @ [1, 1j]) for xy in points.values()]
    seeds = [each[:: -(-len(each) // most)] for each in seeds]
    owner = np.repeat(np.arange(len(seeds)), list(map(len, seeds)))
    # Seeds that all but coincide, or lie on one circle to within rounding, defeat the tessellation.
    grain = 2.0 ** np.floor(np.log2(1e-6 * extent.length))
    place, first = np.unique(np.round(np.concatenate(seeds) / grain) * grain, return_index=True)
    sites = shapely.points(place.real, place.imag)
    diagram = shapely.voronoi_polygons(shapely.multipoints(sites), extend_to=extent)
    cells = shapely.make_valid(shapely.get_parts(diagram))
    whose = owner[first][shapely.STRtree(sites).nearest(shapely.point_on_surface(cells))]
    return {name: shapely.union_all(cells[whose == index]) for index, name in enumerate(points)}


def share_out(parts: Mapping[str, Survey], whole: shapely.Geometry, *, fill: bool) -> Areas:
    """Derive each stratum's area from its own track.

    Water that two tracks cover goes to the stratum with the nearer sample. So does the rest of
    `whole`, if it is to be filled, or for a stratum whose own samples enclose no area.
    """
    own = {name: derive(part) for name, part in parts.items()}
    covered = shapely.union_all(list(own.values()))
    near = _nearest({name: part.xy for name, part in parts.items()}, (whole | covered).envelope)
    # Those on either side of a lone transect take each other for neighbours, and cover its water.
    lone = shapely.union_all([near[name] for name in own if own[name] is None])
    sole = {
        name: solid(area - shapely.union_all([lone, *(own[k] for k in own if k != name)]))
        for name, area in own.items()
        if area is not None
    }
    taken = shapely.union_all(list(sole.values()))
    areas = {}
    for name in parts:
        pool = whole if fill or own[name] is None else covered
        area = solid(solid(pool - taken) & near[name]) | sole.get(name, shapely.Polygon())
        areas[name] = solid(area & whole if fill else area)
    return areas


def mind_the_land(
    areas: Areas, samples: Mapping[str, Floats], survey: Survey, notices: Notices, *, derived: bool
) -> Areas:
    """Cut the land out of derived areas, and warn of given ones that hold much of it."""
    if survey.projection is None:
        return areas
    land = coast.land(survey.projection, tuple(shapely.total_bounds(list(areas.values()))))
    wet = dict(areas)
    for name, area in areas.items():
        if not (dry := (area & land).area):
            continue
        what = f"stratum {name}" if name else "the area"
        amount = f"{rounded(dry)} nmi² of land, {100 * dry / area.area:.3g}% of {what}"
        ashore = np.mean(shapely.contains_xy(land, samples[name])) if len(samples[name]) else 0
        if ashore > _ASHORE:
            notices.note(
                f"The coastline puts {ashore:.0%} of the samples in {what} on land. In a lake or a "
                "narrow fjord it is too coarse, so no land was cut out; elsewhere, check the "
                "positions."
            )
        elif derived:
            wet[name] = solid(area - land)
            notices.note(f"Cut out {amount}, by a coastline that is good to about a kilometre.")
            continue
        if dry > (_MUCH_LAND + ashore) * area.area:
            notices.warn(
                f"The polygon holds {amount}. It is used as it stands, so the total counts fish "
                f"there; {flag('polygon')} takes one that follows the coast"
            )
    return wet
