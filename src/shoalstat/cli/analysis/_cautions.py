"""What a survey's samples and results should make its user wary of."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from shoalstat import abundance
from shoalstat.cli._output import Notices, rounded
from shoalstat.kriging import CrossValidation, Kriged
from shoalstat.survey import Survey

_DOMINANT_SHARE = 0.1
_UNSAMPLED_SHARE = 0.05
_CALIBRATED = (0.5, 2.0)
_UNEVEN_SHARE = 0.05


def _is_star(survey: Survey) -> bool:
    """Tell whether each transect crosses every other, away from their ends."""
    if survey.transect is None or survey.between.all():
        return False
    table = survey.transects()
    angle = np.radians(table["bearing"].to_numpy())
    half = 0.4 * table[["length"]].to_numpy() * np.column_stack([np.sin(angle), np.cos(angle)])
    centre = table[["x", "y"]].to_numpy()
    lines = shapely.linestrings(np.stack([centre - half, centre + half], axis=1))
    return len(lines) > 1 and all(shapely.intersects(line, lines).all() for line in lines)


def explore(survey: Survey, grid: abundance.Grid, notices: Notices) -> None:
    """Describe the samples, and warn of one that dominates or of water far from them all."""
    z = survey.values
    lines = ""
    if np.isfinite(survey.spacing):
        lines = f" on {len(survey.transects()):,} transects about {survey.spacing:.3g} nmi apart"
    notices.note(
        f"Used {len(z):,} samples of {survey.name}{lines}; {np.sum(z == 0):,} are zeros. "
        f"Totals are {survey.name} times square nautical miles."
    )
    if len(z) * _DOMINANT_SHARE > 2 and z.max() > _DOMINANT_SHARE * z.sum():
        notices.warn(
            f"The largest value, {rounded(z.max())}, is {z.max() / z.sum():.0%} of the sum of "
            "all the samples. Every estimate leans on it, and the CVs are themselves uncertain"
        )
    if _is_star(survey):
        notices.warn(
            "The transects all cross, as in a star. That oversamples the centre, and biases most "
            "of these methods; use shoalstat star"
        )
    reach = np.fmax(survey.spacing, 3 * survey.interval)
    distance = KDTree(survey.xy, balanced_tree=False).query(grid.xy)[0]
    if (share := np.mean(distance > reach)) > _UNSAMPLED_SHARE:
        notices.warn(
            f"{share:.0%} of the area is over {reach:.3g} nmi from any sample, "
            "so the totals are extrapolated there"
        )


def evaluate(kriged: Kriged, validation: CrossValidation, notices: Notices) -> None:
    """Say how well the variogram predicts its own errors, and where the map is negative."""
    ratio = np.mean(validation.error**2) / np.mean(validation.variance)
    notices.note(f"In cross-validation the squared errors are {ratio:.2f} times those predicted.")
    if not _CALIBRATED[0] <= ratio <= _CALIBRATED[1]:
        notices.warn(
            f"The variogram {'under' if ratio > 1 else 'over'}states the errors of "
            "cross-validation more than twofold. Fit one yourself before you quote its CV"
        )
    if negative := np.sum(kriged.estimate < 0):
        notices.note(
            f"The kriged map is below zero at {negative:,} of its {len(kriged.xy):,} nodes. "
            "They are not clipped, which would bias its total."
        )


def weigh(survey: Survey, comparison: abundance.Comparison, notices: Notices) -> None:
    """Warn if uneven sampling moves the plain mean, or if a method strays far from that mean."""
    if (lines := comparison.transects) is not None:
        plain = survey.values[~survey.between].mean()
        weighted = lines.total.sum() / lines.length.sum()
        if abs(plain - weighted) > _UNEVEN_SHARE * weighted:
            notices.warn(
                f"The samples are unevenly spaced along the track: their mean is {rounded(plain)}, "
                f"but {rounded(weighted)} when weighted by distance. Prefer kriging or the methods "
                "on transects"
            )
    plain = survey.values.mean()
    if far := [e.method for e in comparison.estimates if e.mean < plain / 2 or e.mean > 2 * plain]:
        notices.warn(
            f"These differ more than twofold from the mean of the samples: {', '.join(far)}. "
            "Find out why before you quote them"
        )
