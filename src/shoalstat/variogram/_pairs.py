"""Sums over pairs of samples by distance class, in memory that is linear in the samples.

The samples are cut into compact tiles, the leaves of a tree. Two tiles that are too far apart are
skipped whole. The pairs of two others can fall in only a few classes, and each of those is summed
in one vectorised pass.
"""

import math

import numpy as np

from shoalstat._checks import Floats, Ints
from shoalstat._compiled import in_threads, kernel
from shoalstat.variogram._tree import TILE, grow

_SHARES = 4  # fixed, so that the sums are added in the same order on any number of cores
_LEFT_OUT = -2.0  # the distance given to a pair that belongs in no class


@kernel
def _reach(low: Floats, high: Floats, a: int, b: int) -> tuple[float, float]:
    """Return the least and greatest squared distance between two boxes."""
    near = far = 0.0
    for axis in range(3):
        near += max(low[a, axis] - high[b, axis], low[b, axis] - high[a, axis], 0.0) ** 2
        far += max(high[a, axis] - low[b, axis], high[b, axis] - low[a, axis]) ** 2
    return near * (1 - 1e-12), far * (1 + 1e-12)


@kernel
def _sum_tiles(
    data: Floats,
    low: Floats,
    high: Floats,
    mine: Ints,
    edges: Floats,
    cone: Floats,
    roots: bool,
    sums: Floats,
) -> None:
    """Add the pairs between each tile of `mine` and itself or a later tile.

    data[tile] holds x, y, z, u, v, the score, and each sample's rank, which is NaN for padding.
    """
    leaves, east, north, cosine = len(low) // 2, cone[0], cone[1], cone[2]
    distance, term, product = np.empty(TILE * TILE), np.empty(TILE * TILE), np.empty(TILE * TILE)
    scored = min(4 + len(sums) // 6, len(sums))
    for a in mine:
        node, k = leaves + a, 0
        while node > 0:
            near, far = _reach(low, high, leaves + a, node)
            if near <= edges[-1] ** 2 and node < leaves:
                node *= 2
                continue
            if near <= edges[-1] ** 2:
                b, near, far = np.uintp(node - leaves), math.sqrt(near), math.sqrt(far)
                for i in range(TILE):
                    x, y, z = data[a, 0, i], data[a, 1, i], data[a, 2, i]
                    u, v = data[a, 3, i], data[a, 4, i]
                    for j in range(TILE):
                        dx, dy, dz = data[b, 0, j] - x, data[b, 1, j] - y, data[b, 2, j] - z
                        distance[i * TILE + j] = math.sqrt(dx * dx + dy * dy + dz * dz)
                        term[i * TILE + j] = (data[b, 3, j] - u) * (data[b, 4, j] - v)
                # Leave out other directions, pairs met twice within a tile, and the last padding.
                if cosine != 0 or node == leaves + a or node == leaves + len(data) - 1:
                    for i in range(TILE):
                        x, y, rank = data[a, 0, i], data[a, 1, i], data[a, 6, i]
                        for j in range(TILE):
                            d = distance[i * TILE + j]
                            along = abs((data[b, 0, j] - x) * east + (data[b, 1, j] - y) * north)
                            wanted = (data[b, 6, j] > rank) & (along >= d * cosine)
                            distance[i * TILE + j] = d if wanted else _LEFT_OUT
                for i in range(TILE if near <= edges[scored] else 0):
                    for j in range(TILE):
                        product[i * TILE + j] = data[a, 5, i] * data[b, 5, j]
                for j in range(TILE * TILE if roots else 0):
                    term[j] = math.sqrt(math.sqrt(term[j]))
                while edges[k] >= near:  # back to the first class that can hold a pair
                    k -= 1
                while k < len(sums) and edges[k] < far:
                    lower, upper = edges[k], edges[k + 1]
                    if upper >= near:
                        pairs = distances = terms = 0.0
                        for j in range(TILE * TILE):
                            inside = 1.0 if (distance[j] > lower) & (distance[j] <= upper) else 0.0
                            pairs += inside
                            distances += inside * distance[j]
                            terms += inside * term[j]
                        sums[k, 0] += pairs
                        sums[k, 1] += distances
                        sums[k, 2] += terms
                    if upper >= near and k < scored:
                        products = 0.0
                        for j in range(TILE * TILE):
                            inside = 1.0 if (distance[j] > lower) & (distance[j] <= upper) else 0.0
                            products += inside * product[j]
                        sums[k, 3] += products
                    k += 1
            while node % 2 == 1:  # on to the next subtree to the right
                node //= 2
            node += node > 0


def pair_sums(points: Floats, values: Floats, edges: Floats, cone: Floats, roots: bool) -> Floats:
    """Return each class's count of pairs, and its sums of distance, of Δu·Δv and of score·score.

    `values` has the rows u, v and score. With `roots`, the fourth root of Δu·Δv is summed. Scores
    are summed in the shortest classes only.
    The first edge must be −1. `cone` is a unit vector east and north, and the cosine of the
    greatest angle to it.
    """
    tree, n, tiles = grow(points), len(points), math.ceil(len(points) / TILE)
    rows = np.zeros((7, tiles * TILE))
    rows[:, :n] = *tree.points, *values[:, tree.order], np.arange(n)
    rows[6, n:] = np.nan
    data = np.ascontiguousarray(rows.reshape(7, tiles, TILE).swapaxes(0, 1))
    shares = _SHARES if n > 2000 else 1

    def share(first: int) -> Floats:
        sums = np.zeros((len(edges) - 1, 4))
        mine = np.arange(first, tiles, shares)
        _sum_tiles(data, tree.low, tree.high, mine, edges, cone, roots, sums)
        return sums

    return np.sum(in_threads(share, range(shares)), axis=0)
