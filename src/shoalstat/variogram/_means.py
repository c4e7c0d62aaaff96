"""Means of γ over sets of points in the kernels' (3, n) layout, in memory linear in the points."""

import numpy as np
from scipy import fft

from shoalstat._checks import Floats
from shoalstat._compiled import in_threads
from shoalstat.variogram.models import Arrays

_VALUES_AT_ONCE = 100_000
_SMALL = 400  # nodes; below this, a sum over every pair is as quick as anything


def gamma_means(
    model: Arrays, a: Floats, b: Floats, averaged: bool, weights: Floats | None = None
) -> Floats:
    """Return the mean of γ from each point of `a` to those of `b`."""
    share = np.full(b.shape[1], 1 / b.shape[1]) if weights is None else weights
    rows = max(1, _VALUES_AT_ONCE // b.shape[1])

    def piece(start: int) -> Floats:
        return np.einsum("ij,j->i", model.between(a[:, start : start + rows], b, averaged), share)

    return np.concatenate(in_threads(piece, range(0, a.shape[1], rows)))


def _grid_lags(nodes: Floats) -> tuple[Floats, Floats] | None:
    """Return the lags among nodes of a regular grid, and the share of pairs at each; else None.

    The number of pairs at each lag is the autocorrelation of the grid's occupied cells.
    """
    offset = nodes - nodes.min(axis=1, keepdims=True)
    extent, steps = offset.max(axis=1), np.ones(3)
    for axis in np.flatnonzero(extent):
        gaps = np.diff(np.sort(offset[axis]))
        steps[axis] = extent[axis] / np.rint(extent[axis] / gaps[gaps > 1e-9 * extent[axis]].min())
    place, shape = offset / steps[:, None], np.rint(extent / steps) + 1
    if shape.prod() > 50 * nodes.shape[1] or np.abs(place - np.rint(place)).max() > 1e-9:
        return None
    occupied = np.zeros(shape.astype(int))
    np.add.at(occupied, tuple(np.rint(place).astype(int)), 1)
    occupied = occupied.T  # the last axis is transformed first, and should not be the flat one
    size = [fft.next_fast_len(2 * n - 1, real=True) for n in occupied.shape]
    pairs = np.rint(fft.irfftn(np.abs(fft.rfftn(occupied, size)) ** 2, size)).T
    index = np.argwhere(pairs)
    lags = np.where(index < shape, index, index - pairs.shape) * steps
    return np.ascontiguousarray(lags.T), pairs[pairs > 0] / nodes.shape[1] ** 2


def gamma_within(model: Arrays, nodes: Floats) -> float:
    """Return γ̄(V, V) for the support that the nodes stand for."""
    grid = _grid_lags(nodes) if nodes.shape[1] > _SMALL else None
    if grid is None:
        return float(gamma_means(model, nodes, nodes, True).mean())
    return float(gamma_means(model, np.zeros((3, 1)), grid[0], True, grid[1])[0])
