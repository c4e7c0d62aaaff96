"""A star survey: where each section lies along its transect, and each transect about the centre."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from shoalstat._checks import (
    Bools,
    Floats,
    Ints,
    as_codes,
    as_points,
    as_values,
    check_choice,
    name_rows,
)
from shoalstat._result import Result
from shoalstat.abundance.star._lines import check_fan, crossing, fit_lines, to_the_right
from shoalstat.errors import DuplicatePositionError, InputError, TooLargeError

_MOST_TRANSECTS = 1000
_LONG_GAP = 5  # in typical section lengths


@dataclass(frozen=True, eq=False)
class Star(Result):
    """The sections of a star survey, in order along each transect. Use `from_sections`.

    Attributes
    ----------
    xy, density, mark, transect : array
        For each section: its position, its density, whether it is inside a school, and the number
        of its transect, counting from 0.
    along, start, end : array
        For each section: the signed distance along the track to its position and to its two ends,
        from the track's closest approach to the centre.
    labels, bearing, offset : tuple, array, array
        For each transect: its name, its bearing from 0 to 180°, and how far it passes to the right
        of the centre.
    centre : array
        The centre of the star.
    notes : tuple of str
        What was inferred or merged, and anything that may bias an estimate.
    """

    xy: Floats
    density: Floats
    mark: Bools
    transect: Ints
    along: Floats
    start: Floats
    end: Floats
    labels: tuple[str, ...]
    bearing: Floats
    offset: Floats
    centre: Floats
    notes: tuple[str, ...]

    @classmethod
    def from_sections(
        cls,
        xy: ArrayLike,
        density: ArrayLike,
        transect: ArrayLike,
        *,
        centre: ArrayLike | None = None,
        mark: ArrayLike | None = None,
        duplicates: Literal["error", "mean"] = "error",
        negative: Literal["error", "keep"] = "error",
    ) -> "Star":
        """Arrange a table of sections, in any order, as a star.

        Bearings may be uneven, transects unequal and sections irregular. A straight line is fitted
        to each transect, and a section stands for the track half way to each of its neighbours.

        Parameters
        ----------
        xy : (n, 2) array
            The middle of each section, east and north, in any one unit of length.
        density : array
            Fish, or backscatter, per square of that unit.
        transect : array
            A label for each section. One transect is a whole pass, from one side to the other.
        centre : (2,) array, optional
            The point aimed at. By default it is the point nearest to all the transects' lines.
        mark : array of bool, optional
            Which sections are inside a school; by default, those whose density is not zero. The
            basic method and two-stage kriging find the school's edge from it.
        duplicates : {"error", "mean"}
            What to do with sections of one transect that share a position.
        negative : {"error", "keep"}
            What to do with negative densities. Most are codes for a missing value, but subtracting
            noise can leave real ones.

        Examples
        --------
        >>> xy = [(4, 1), (5, 1), (7, 1), (5, -1), (5, 0), (5, 3)]
        >>> star = Star.from_sections(xy, [0, 8, 0, 0, 6, 0], list("aaabbb"))
        >>> star.centre.round(9).tolist(), star.bearing.round(9).tolist()
        ([5.0, 1.0], [90.0, 0.0])
        """
        check_choice(duplicates, "duplicates", ("error", "mean"))
        check_choice(negative, "negative", ("error", "keep"))
        points = as_points(xy, dimensions=2)
        z = as_values(density, "density", len(points))
        if negative == "error" and (z < 0).any():
            raise InputError(f"density is negative in {name_rows(np.flatnonzero(z < 0))}")
        inside = z != 0 if mark is None else _as_mark(mark, len(z))
        code = as_codes(transect, "transect", len(z))
        labels = tuple(map(str, np.asarray(transect)[np.unique(code, return_index=True)[1]]))
        if len(labels) < 2:
            raise InputError("a star needs two transects or more, but there is one")
        if len(labels) > _MOST_TRANSECTS:
            raise TooLargeError(
                f"a star takes up to {_MOST_TRANSECTS:,} transects, but there are "
                f"{len(labels):,} labels; check that they name transects, and not sections"
            )
        middle, bearing = fit_lines(points, code, labels)
        check_fan(bearing)
        notes = ["centre inferred from the transects"] if centre is None else []
        hub = crossing(middle, bearing) if centre is None else as_values(centre, "centre", 2)

        east, north = (points - hub).T
        along = east * np.sin(bearing)[code] + north * np.cos(bearing)[code]
        order = np.lexsort((along, code))
        points, code, along = points[order], code[order], along[order]
        z, inside = z[order], inside[order]
        repeat = (np.diff(code) == 0) & (np.diff(along) <= 1e-12 * np.ptp(along))
        if repeat.any():
            if duplicates == "error":
                rows = np.union1d(order[:-1][repeat], order[1:][repeat])
                raise DuplicatePositionError(
                    f"{name_rows(rows)} repeat a position along their transect; "
                    'pass duplicates="mean" to average them'
                )
            kept = np.flatnonzero(np.r_[True, ~repeat])
            z = np.add.reduceat(z, kept) / np.diff(kept, append=len(z))
            inside = np.logical_or.reduceat(inside, kept)
            points, code, along = points[kept], code[kept], along[kept]
            notes.append(f"repeated positions averaged: {repeat.sum()}")

        last = np.cumsum(np.bincount(code)) - 1
        first = np.r_[0, last[:-1] + 1]
        for label, low, high in zip(labels, along[first], along[last], strict=True):
            if not low < 0 < high:
                raise InputError(
                    f"transect {label} lies on one side of the centre; check the centre, "
                    "or give both halves of a pass the same label"
                )
        start, end = _section_ends(along, first, last)
        if inside.all():
            notes.append("every section counts as school, so the school's edge was not seen")
        elif (cut := inside[first] | inside[last]).any():
            names = ", ".join(np.array(labels)[cut])
            notes.append(f"transects that end in fish, and may miss part of the school: {names}")
        if gaps := np.sum(np.diff(along) > _LONG_GAP * np.median(end - start)):
            notes.append(f"long gaps in the track, filled from the sections beside them: {gaps}")
        offset = ((middle - hub) * to_the_right(bearing)).sum(axis=1)
        sections = (points, z, inside, code, along, start, end)
        return cls(*sections, labels, np.degrees(bearing), offset, hub, tuple(notes))

    def by_transect(self, values: Floats) -> Floats:
        """Add up a value of each section, transect by transect."""
        return np.bincount(self.transect, values).astype(float)

    @cached_property
    def length(self) -> Floats:
        """The length of each transect."""
        return self.by_transect(self.end - self.start)

    @cached_property
    def sector(self) -> Floats:
        """The angle, in radians, that each transect stands for on each side of the centre.

        It reaches half way to the next transect on either hand. Transects on one bearing share it.
        """
        angle, which, repeats = np.unique(
            np.radians(self.bearing).round(9), return_inverse=True, return_counts=True
        )
        around = np.concatenate([angle[-1:] - np.pi, angle, angle[:1] + np.pi])
        return ((around[2:] - around[:-2]) / 2 / repeats)[which]

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each transect."""
        return pd.DataFrame(
            {
                "transect": self.labels,
                "bearing": self.bearing,
                "offset": self.offset,
                "length": self.length,
                "sections": np.bincount(self.transect),
                "mean density": self.by_transect(self.density * (self.end - self.start))
                / self.length,
            }
        )

    def _headline(self) -> str:
        east, north = self.centre
        return "; ".join([f"A star centred on ({east:.4g}, {north:.4g})", *self.notes])


def _as_mark(mark: ArrayLike, length: int) -> Bools:
    flags = as_values(mark, "mark", length)
    if not ((flags == 0) | (flags == 1)).all():
        raise InputError("mark must be true or false for each section")
    return flags == 1


def _section_ends(along: Floats, first: Ints, last: Ints) -> tuple[Floats, Floats]:
    """Cut half way between neighbours. A transect's end sections reach as far out as in."""
    half_way = (along[:-1] + along[1:]) / 2
    start, end = np.append(0.0, half_way), np.append(half_way, 0.0)
    start[first] = 2 * along[first] - end[first]
    end[last] = 2 * along[last] - start[last]
    return start, end
