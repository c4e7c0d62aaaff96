"""Straight lines through groups of samples, and the distances between neighbouring lines."""

import numpy as np

from shoalstat._checks import Bools, Floats, Ints

_RAYS = np.array([1, 3, 5, 7]) / 8
_MOST_MEASURED = 300


def cross(a: Floats, b: Floats) -> Floats:
    """Return the signed area of the parallelogram on two plane vectors."""
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]


def lengths(lines: Floats) -> Floats:
    """Return the length of each line. Lines have shape (line, end, coordinate)."""
    return np.linalg.norm(lines[:, 1] - lines[:, 0], axis=1)


def headings(lines: Floats) -> Floats:
    """Return a unit vector along each line, or zeros for a line with no length."""
    return (lines[:, 1] - lines[:, 0]) / np.maximum(lengths(lines), 1e-300)[:, None]


def fit_lines(xy: Floats, group: Ints) -> Floats:
    """Return the principal axis of each group, from its first sample to its last."""
    size = np.bincount(group)
    point = xy[:, 0] + 1j * xy[:, 1]

    def mean(values: np.ndarray) -> np.ndarray:
        return (np.bincount(group, values.real) + 1j * np.bincount(group, values.imag)) / size

    centre = mean(point)
    offset = point - centre[group]
    # Squaring doubles each angle, so opposite directions reinforce each other.
    heading = np.exp(0.5j * np.angle(mean(offset**2)))
    along = (offset / heading[group]).real
    reach = np.zeros((2, len(size)))
    np.minimum.at(reach[0], group, along)
    np.maximum.at(reach[1], group, along)
    ends = (centre + reach * heading).T
    return np.stack([ends.real, ends.imag], axis=-1)


def sideways(lines: Floats, index: int, least: float) -> tuple[Floats, Ints]:
    """Look to the left and right from four places on a line, for the first other line.

    Return the distances and the lines met, each with shape (side, place). The distance is infinite
    where there is none. Lines nearer than `least` are passed over.
    """
    start, end = lines[index]
    length = np.linalg.norm(end - start)
    ahead = (end - start) / max(float(length), 1e-300)
    along, aside = (lines - start) @ ahead, cross(ahead, lines - start)
    with np.errstate(divide="ignore", invalid="ignore"):
        share = (length * _RAYS[:, None] - along[:, 0]) / (along[:, 1] - along[:, 0])
        met = aside[:, 0] + share * (aside[:, 1] - aside[:, 0])
    both = np.stack([met, -met])
    distance = np.where((share >= 0) & (share <= 1) & (both > least), both, np.inf)
    distance[..., index] = np.inf
    return distance.min(axis=-1), distance.argmin(axis=-1)


def line_spacing(lines: Floats, least: float) -> float:
    """Return the median distance to the next line, weighted by length. NaN if none has one."""
    length = lengths(lines)
    longest = np.argsort(-length, kind="stable")[:_MOST_MEASURED]
    distance = np.array([sideways(lines, index, least)[0] for index in longest])
    weight = np.broadcast_to(length[longest, None, None], distance.shape)
    found = np.isfinite(distance) & (weight > 0)
    if not found.any():
        return np.nan
    halves = [0.45, 0.55]
    middle = np.quantile(distance[found], halves, weights=weight[found], method="inverted_cdf")
    return float(middle.mean())


def off_line(xy: Floats, group: Ints, interval: float) -> Bools:
    """Mark the samples that are too far from their group's line for it to be one transect.

    That is half the spacing or, where there is none, a tenth of the line's length.
    """
    lines = fit_lines(xy, group)
    aside = np.abs(cross(headings(lines)[group], xy - lines[group, 0]))
    far = aside > 3 * interval
    if far.any():
        spacing = line_spacing(lines, interval / 2)
        far &= aside > (lengths(lines)[group] / 10 if np.isnan(spacing) else 0.49 * spacing)
    return far


def across_order(lines: Floats) -> Ints:
    """Order lines across their mean heading: west to east, or south to north."""
    east, north = (lines[:, 1] - lines[:, 0]).T
    normal = 1j * np.exp(0.5j * np.angle(np.sum((east + 1j * north) ** 2)))
    across = np.array([normal.real, normal.imag])
    across *= np.sign(across[np.abs(across).argmax()])
    return np.argsort(lines.mean(axis=1) @ across, kind="stable")
