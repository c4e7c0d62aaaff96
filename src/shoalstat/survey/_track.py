"""The order in which samples were sailed, and the straight pieces of that track."""

import numpy as np
import shapely

from shoalstat._checks import Floats, Ints

#: A step longer than this many sample intervals is a break in the track.
_BREAK = 1.5
#: An order is the ship's if no more than this share of samples have a break on both sides.
_STRANDED = 0.03


def neighbours(xy: Floats, count: int) -> tuple[Floats, Ints]:
    """Return the distances to each position's nearest others, and which those are."""
    from scipy.spatial import KDTree

    distance, index = KDTree(xy, balanced_tree=False).query(xy, min(count + 1, len(xy)))
    return distance[:, 1:], index[:, 1:]


def sample_interval(xy: Floats) -> float:
    """Return the usual distance between successive samples, whatever the order of the rows."""
    distinct = np.unique(xy[:, 0] + 1j * xy[:, 1])
    if len(distinct) < 2:
        return np.nan
    distance, _ = neighbours(np.column_stack([distinct.real, distinct.imag]), 2)
    return float(np.median(distance.mean(axis=1) if len(distinct) > 4 else distance[:, 0]))


def _chain(distance: Floats, index: Ints, longest: float) -> Ints:
    """Rebuild a track by linking the closest positions first, never into a fork or a loop."""
    count = len(index)
    first, rank = np.nonzero(distance <= longest)
    order = np.argsort(distance[first, rank], kind="stable")
    links: list[list[int]] = [[] for _ in range(count)]
    far_end = list(range(count))
    for a, b in zip(first[order].tolist(), index[first, rank][order].tolist(), strict=True):
        if len(links[a]) < 2 and len(links[b]) < 2 and far_end[a] != b:
            links[a].append(b)
            links[b].append(a)
            end_a, end_b = far_end[a], far_end[b]
            far_end[end_a], far_end[end_b] = end_b, end_a
    track = []
    for start in range(count):
        if len(links[start]) < 2 and start <= far_end[start]:
            before, here = -1, start
            track.append(here)
            while here != far_end[start]:
                before, here = here, links[here][links[here][0] == before]
                track.append(here)
    return np.array(track)


def track_order(xy: Floats, orders: list[Ints]) -> tuple[Ints, Floats, bool]:
    """Return the first order that follows a track, or else one rebuilt from distinct positions.

    With it come the longest unbroken step from each position, and whether it was rebuilt.
    """
    distance, index = neighbours(xy, 3)
    reach = _BREAK * distance[:, 1]
    usual = float(np.median(reach))
    for order in orders:
        steps = np.linalg.norm(np.diff(xy[order], axis=0), axis=1)
        # The median of three steps ignores one jump but follows a change of interval.
        padded = np.pad(steps, 1, mode="reflect")
        local = _BREAK * np.median([padded[:-2], steps, padded[2:]], axis=0)
        longest = np.maximum(np.minimum(local, reach[order[1:]]), usual)
        broken = np.pad(steps > longest, 1, constant_values=True)
        if np.mean(broken[1:] & broken[:-1]) <= _STRANDED:
            return order, longest, False
    return _chain(distance, index, usual), np.full(len(xy) - 1, usual), True


def straight_pieces(track: Floats, longest_step: Floats, tolerance: float) -> Ints:
    """Cut a track at its breaks and corners, and number the pieces.

    The corners are those that the Douglas–Peucker simplification keeps. A corner's sample goes to
    the longer of its two pieces.
    """
    count = len(track)
    starts = np.append(True, np.linalg.norm(np.diff(track, axis=0), axis=1) > longest_step)
    run = np.cumsum(starts) - 1
    rows = np.flatnonzero(np.bincount(run)[run] > 2)
    if len(rows):
        # Each sample's row travels through the simplification as its third coordinate.
        numbered = np.column_stack([track[rows], rows])
        paths = shapely.linestrings(numbered, indices=np.cumsum(starts[rows]) - 1)
        simple = shapely.simplify(paths, tolerance, preserve_topology=False)
        kept = shapely.get_coordinates(simple, include_z=True)[:, 2].astype(int)
        inner = np.flatnonzero(~starts[kept] & ~np.append(starts[1:], True)[kept])
        side = np.linalg.norm(np.diff(track[kept], axis=0), axis=1)
        starts[np.minimum(kept[inner] + (side[inner - 1] >= side[inner]), count - 1)] = True
    # Two samples do not show a direction: they may be the ends of different transects.
    piece = np.cumsum(starts) - 1
    return np.cumsum(starts | (np.bincount(piece)[piece] == 2)) - 1
