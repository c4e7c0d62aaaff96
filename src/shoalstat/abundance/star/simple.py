"""The two estimators that take no account of a section's distance from the centre."""

import numpy as np

from shoalstat._checks import Floats
from shoalstat.abundance.estimate import Estimate, join_notes
from shoalstat.abundance.star.geometry import Star


def from_transects(
    method: str, totals: Floats, area: float, note: str, weights: Floats | None = None
) -> Estimate:
    """Average the totals that the transects give one by one, as independent samples.

    With shares p that sum to 1, the variance is Σp² Σp(B − B̄)² / (1 − Σp²): s²/n for equal shares.
    """
    share = np.full(len(totals), 1 / len(totals)) if weights is None else weights / weights.sum()
    total, squares = share @ totals, share @ share
    variance = squares * (share @ (totals - total) ** 2) / (1 - squares)
    return Estimate(
        method,
        total=total,
        area=area,
        variance=variance,
        equation="8.2",
        note=note,
        degrees_of_freedom=len(totals) - 1,
    )


def naive(star: Star) -> Estimate:
    """Multiply the mean of the transects' mean densities by the area of the star.

    This treats the transects as if they were parallel. It is here as a warning: for a uniform
    school of diameter s and transects of length t it gives t/s times the truth (Doonan, Bull and
    Coombs, 2003). The star's diameter is the mean length of its transects.

    Examples
    --------
    A school of diameter 2 and density 1 holds π, and these transects are 4 long.

    >>> s = [-1.5, -0.5, 0.5, 1.5]
    >>> xy = [(x, 0) for x in s] + [(0, y) for y in s]
    >>> star = Star.from_sections(xy, [0, 1, 1, 0] * 2, list("aaaabbbb"))
    >>> round(naive(star).total / np.pi, 6)
    2.0
    """
    area = np.pi * (star.length.mean() / 2) ** 2
    means = star.by_transect(star.density * (star.end - star.start)) / star.length
    note = join_notes("biased high, because a star oversamples its centre", *star.notes)
    return from_transects("naive", area * means, area, note)


def basic(star: Star) -> Estimate:
    """Take each transect's passage through the school as the diameter of a uniform disc.

    Transect j is cut down to the stretch from its first marked section to its last, gaps included.
    If that has length lⱼ and mean density dⱼ, the estimate is the mean of π (lⱼ/2)² dⱼ (Doonan,
    Bull and Coombs, 2003). It is too high for a school that is densest in the middle.

    Examples
    --------
    >>> s = [-1.5, -0.5, 0.5, 1.5]
    >>> xy = [(x, 0) for x in s] + [(0, y) for y in s]
    >>> star = Star.from_sections(xy, [0, 1, 1, 0] * 2, list("aaaabbbb"))
    >>> round(basic(star).total / np.pi, 6)
    1.0
    """
    low, high = np.full(len(star.labels), np.inf), np.full(len(star.labels), -np.inf)
    np.minimum.at(low, star.transect[star.mark], star.start[star.mark])
    np.maximum.at(high, star.transect[star.mark], star.end[star.mark])
    kept = (star.along > low[star.transect]) & (star.along < high[star.transect])
    step = (star.end - star.start) * kept
    diameter = star.by_transect(step)
    totals = np.pi / 4 * diameter * star.by_transect(star.density * step)
    area = np.pi / 4 * np.mean((diameter if kept.any() else star.length) ** 2)
    note = join_notes("assumes a school of uniform density", *star.notes)
    return from_transects("basic", totals, area, note)
