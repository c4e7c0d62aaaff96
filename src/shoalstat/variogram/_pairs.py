"""Sums over pairs of samples by distance class, in memory that is linear in the samples.

The samples are cut into compact tiles. Two tiles that are too far apart are skipped whole, and the
pairs of two others can fall in only a few classes, each of which is summed in one vectorised pass.
"""

import math

import numpy as np
from scipy.spatial import cKDTree

from shoalstat._checks import Floats, Ints
from shoalstat._compiled import in_threads, kernel
from shoalstat.variogram._gamma import columns

_TILE = 48  # most samples in a tile; the pairs of two tiles then stay in the processor's cache
_SHARES = 8  # fixed, so that the sums are added in the same order on any number of cores
_LEFT_OUT = -2.0  # the distance given to a pair that belongs in no class


@kernel
def _reach(low: Floats, high: Floats, a: int, b: int) -> tuple[float, float]:
    """Return the least and greatest distance between the boxes at tree nodes a and b."""
    near = far = 0.0
    for axis in range(3):
        near += max(low[a, axis] - high[b, axis], low[b, axis] - high[a, axis], 0.0) ** 2
        far += max(high[a, axis] - low[b, axis], high[b, axis] - low[a, axis]) ** 2
    return math.sqrt(near) * (1 - 1e-12), math.sqrt(far) * (1 + 1e-12)


@kernel
def _measure(
    data: Floats, i: int, start: int, cone: Floats, roots: bool, distance: Floats, term: Floats
) -> None:
    """Fill in the distances and terms between sample i and the samples from `start` onwards."""
    x, y, z = data[0, start:], data[1, start:], data[2, start:]
    u, v = data[3, start:], data[4, start:]
    x0, y0, z0, u0, v0 = data[0, i], data[1, i], data[2, i], data[3, i], data[4, i]
    east, north, cosine = cone[0], cone[1], cone[2]
    for j in range(len(distance)):
        dx, dy, dz = x[j] - x0, y[j] - y0, z[j] - z0
        d = math.sqrt(dx * dx + dy * dy + dz * dz)
        distance[j] = d if abs(dx * east + dy * north) >= d * cosine else _LEFT_OUT
        term[j] = (u[j] - u0) * (v[j] - v0)
    if roots:
        for j in range(len(term)):
            term[j] = math.sqrt(math.sqrt(term[j]))


@kernel
def _add_class(distance: Floats, term: Floats, lower: float, upper: float, sums: Floats) -> None:
    pairs = distances = terms = 0.0
    for j in range(len(distance)):
        inside = 1.0 if (distance[j] > lower) & (distance[j] <= upper) else 0.0
        pairs += inside
        distances += inside * distance[j]
        terms += inside * term[j]
    sums[0] += pairs
    sums[1] += distances
    sums[2] += terms


@kernel
def _sum_tiles(
    data: Floats,
    bounds: Ints,
    low: Floats,
    high: Floats,
    mine: Ints,
    edges: Floats,
    cone: Floats,
    roots: bool,
    sums: Floats,
) -> None:
    """Add the pairs between each tile of `mine` and itself or a later tile.

    The boxes form a binary tree in which node k has children 2k and 2k + 1, and the tiles are last.
    """
    tiles = len(bounds) - 1
    distance, term = np.empty(_TILE * _TILE), np.empty(_TILE * _TILE)
    for a in mine:
        node = tiles + a
        while True:
            near, far = _reach(low, high, tiles + a, node)
            if near <= edges[-1] and node < tiles:
                node *= 2
                continue
            if near <= edges[-1]:
                b, filled = node - tiles, 0
                for i in range(bounds[a], bounds[a + 1]):
                    start = max(bounds[b], i + 1)
                    end = filled + bounds[b + 1] - start
                    _measure(data, i, start, cone, roots, distance[filled:end], term[filled:end])
                    filled = end
                for k in range(len(edges) - 1):
                    if edges[k] < far and edges[k + 1] >= near:
                        _add_class(
                            distance[:filled], term[:filled], edges[k], edges[k + 1], sums[k]
                        )
            while node % 2 == 1:
                node //= 2
            if node == 0:
                break
            node += 1


def _tiles(points: Floats) -> tuple[Ints, Floats, Floats]:
    """Halve points that are in k-d tree order into tiles, and box each level of the halving."""
    bounds = np.array([0, len(points)])
    while np.diff(bounds).max() > _TILE:
        halves = np.column_stack([bounds[:-1], (bounds[:-1] + bounds[1:]) // 2])
        bounds = np.append(halves, len(points))
    lows = [np.minimum.reduceat(points, bounds[:-1])]
    highs = [np.maximum.reduceat(points, bounds[:-1])]
    while len(lows[0]) > 1:
        lows.insert(0, np.minimum(lows[0][::2], lows[0][1::2]))
        highs.insert(0, np.maximum(highs[0][::2], highs[0][1::2]))
    low, high = (np.ascontiguousarray(np.vstack([box[0], *box])) for box in (lows, highs))
    return bounds, low, high


def pair_sums(
    points: Floats, u: Floats, v: Floats, edges: Floats, cone: Floats, roots: bool
) -> Floats:
    """Return each class's count of pairs, sum of distances, and sum of Δu·Δv (or of its 4th root).

    `cone` is a unit vector east and north, and the cosine of the greatest angle to it.
    """
    order = cKDTree(points, leafsize=_TILE // 2).indices if len(u) > _TILE else np.arange(len(u))
    data = np.vstack([columns(points[order]), u[order], v[order]])
    bounds, low, high = _tiles(data[:3].T)
    shares = _SHARES if len(u) > 2000 else 1

    def share(first: int) -> Floats:
        sums = np.zeros((len(edges) - 1, 3))
        mine = np.arange(first, len(bounds) - 1, shares)
        _sum_tiles(data, bounds, low, high, mine, edges, cone, roots, sums)
        return sums

    return np.sum(in_threads(share, range(shares)), axis=0)
