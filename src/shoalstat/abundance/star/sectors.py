"""The polar method: each section stands for a piece of a ring about the centre."""

from typing import Literal

import numpy as np
import pandas as pd

from shoalstat._checks import Floats, as_positive, check_choice
from shoalstat.abundance.estimate import Estimate, join_notes
from shoalstat.abundance.star.geometry import Star
from shoalstat.abundance.star.simple import from_transects

Distance = Literal["track", "true"]
_FAR_OFFSET = 0.1  # as a share of the survey radius


def _swept(s: Floats, offset: Floats) -> Floats:
    """Return the integral of r = √(s² + offset²) along a track, from 0 to s."""
    safe = np.where(offset > 0, offset, 1.0)
    return (s * np.hypot(s, offset) + offset**2 * np.arcsinh(s / safe)) / 2


def radial_means(star: Star, radius: float | None, distance: Distance) -> tuple[Floats, float, str]:
    """Return the weighted mean density of each radial, the survey area, and a note.

    Row 0 of the means is the half of each transect towards its bearing, and row 1 the other half.
    """
    check_choice(distance, "distance", ("track", "true"))
    offset = np.abs(star.offset) if distance == "true" else np.zeros(len(star.labels))
    across = offset[star.transect]
    outer = np.hypot(np.maximum(-star.start, star.end), across)
    fish = star.density != 0
    furthest = float(outer[fish].max() if fish.any() else outer.max())
    radius = furthest if radius is None else as_positive(radius, "radius")

    reach = np.sqrt(np.maximum(radius**2 - offset**2, 0))
    limit = reach[star.transect]
    low, high = (_swept(np.clip(s, -limit, limit), across) for s in (star.start, star.end))
    ahead = np.maximum(high, 0) - np.maximum(low, 0)
    sums = np.array([star.by_transect(star.density * w) for w in (ahead, high - low - ahead)])
    means = np.divide(sums, _swept(reach, offset), out=np.zeros_like(sums), where=reach > 0)

    notes = []
    if fish.any() and furthest > radius * (1 + 1e-9):
        notes.append(f"fish beyond the radius of {radius:.4g} are left out")
    miss = np.abs(star.offset).max()
    if distance == "track" and miss > _FAR_OFFSET * furthest:
        notes.append(f"transects miss the centre by up to {miss:.3g}, which biases the total low")
    return means, np.pi * radius**2, join_notes(*notes, *star.notes)


def radials(
    star: Star, *, radius: float | None = None, distance: Distance = "track"
) -> pd.DataFrame:
    """Return the two halves of each transect, in order of bearing from the centre.

    The columns are the transect, the bearing and the sector that the radial stands for (both in
    degrees), its density w weighted by distance, and the fish in its sector. The last column adds
    up to the `polar` estimate, whose options these are.

    Examples
    --------
    >>> s = [-1.5, -0.5, 0.5, 1.5]
    >>> xy = [(x, 0) for x in s] + [(0, y) for y in s]
    >>> star = Star.from_sections(xy, [0, 1, 3, 0, 0, 4, 2, 0], list("aaaabbbb"))
    >>> radials(star)["density"].round(6).tolist()
    [2.0, 3.0, 4.0, 1.0]
    """
    means, area, _ = radial_means(star, radius, distance)
    columns = {
        "transect": star.labels * 2,
        "bearing": np.concatenate([star.bearing, star.bearing + 180]),
        "sector": np.degrees(np.tile(star.sector, 2)),
        "density": means.ravel(),
        "total": (area * means * star.sector / (2 * np.pi)).ravel(),
    }
    return pd.DataFrame(columns).sort_values("bearing", kind="stable", ignore_index=True)


def polar(star: Star, *, radius: float | None = None, distance: Distance = "track") -> Estimate:
    """Weight each section by its distance from the centre.

    Transect j has the mean density wⱼ = Σ y r Δ / Σ r Δ, over sections of density y and length Δ at
    distance r. The estimate is the area of the survey circle times the mean of the wⱼ, and its
    variance treats the transects as independent samples (Doonan, Bull and Coombs, 2003, equation
    1). Where bearings are uneven, each transect counts in proportion to its sector.

    Parameters
    ----------
    star : Star
        The survey.
    radius : float, optional
        The radius of the survey circle; by default the smallest that holds all the fish seen.
        Longer transects are cut, and shorter ones are padded with zeros.
    distance : {"track", "true"}
        "track" follows the paper: r is measured along the track, as if it passed over the centre.
        The total is then the same for any circle that holds the fish. "true" measures r in a
        straight line to the centre. That removes most of the low bias of transects that miss the
        centre, but the total then rises a little with `radius`.

    Examples
    --------
    >>> s = [-1.5, -0.5, 0.5, 1.5]
    >>> xy = [(x, 0) for x in s] + [(0, y) for y in s]
    >>> star = Star.from_sections(xy, [0, 1, 1, 0, 0, 3, 3, 0], list("aaaabbbb"))
    >>> estimate = polar(star)
    >>> round(estimate.total / np.pi, 6), round(estimate.cv, 6)
    (2.0, 0.5)
    """
    means, area, note = radial_means(star, radius, distance)
    method = "polar" if distance == "track" else "polar, true distance"
    return from_transects(method, area * means.mean(axis=0), area, note, star.sector)
