"""What a survey's samples and results should make its user wary of."""

import re
import unicodedata
from collections.abc import Sequence

import numpy as np
import shapely
from scipy.spatial import KDTree

from shoalstat._checks import Floats
from shoalstat.abundance import Comparison
from shoalstat.abundance.grid import locate
from shoalstat.assessment._design import Design
from shoalstat.assessment._maps import Mapped
from shoalstat.assessment._notices import Notices
from shoalstat.assessment._strata import Stratum, count_transects
from shoalstat.assessment._text import flag, listed, quantity, rounded
from shoalstat.survey import Survey

_DOMINANT_SHARE = 0.1
_UNSAMPLED_SHARE = 0.05
_CALIBRATED = (0.5, 2.0)
_UNEVEN_SHARE = 0.05
_OVERLONG = 1.35
#: Effort is extra at this many times the usual, and matters if it raises the mean by this share.
_CROWDED, _RAISED = 1.75, 0.1

# How the name of a density may end, the unit of area that it means, and how many make 1 nmi².
_PER_AREA = (
    (r"km ?2|sq ?km", "km²", 1.852**2),
    (r"ha|hectare", "hectare", 185.2**2 / 100),
    (r"m ?2|sq ?m", "m²", 1852.0**2),
)


def check_unit_of_area(name: str, notices: Notices) -> None:
    """Warn of a density whose name says that it is not per square nautical mile."""
    text = " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).casefold()))
    if re.search(r"nasc|\bsa\b|(\b|\d)nmi? ?2", text):
        return
    for ending, unit, count in _PER_AREA:
        if re.search(rf"(\b|per)({ending})$", text):
            notices.warn(
                f"If {name!r} is per {unit}, multiply the totals by {count:,.7g}: "
                "the areas are in square nautical miles"
            )


def _is_star(survey: Survey) -> bool:
    """Tell whether each transect crosses every other, away from their ends."""
    if count_transects(survey) < 2:
        return False
    table = survey.transects()
    angle = np.radians(table["bearing"].to_numpy())
    half = 0.4 * table[["length"]].to_numpy() * np.column_stack([np.sin(angle), np.cos(angle)])
    centre = table[["x", "y"]].to_numpy()
    lines = shapely.linestrings(np.stack([centre - half, centre + half], axis=1))
    return all(shapely.intersects(line, lines).all() for line in lines)


def _overlong(survey: Survey) -> list[object]:
    """Name the one or two transects found from the track that are far longer than the rest."""
    if survey.assigned or count_transects(survey) < 4:
        return []
    length = survey.transects().set_index("transect")["length"]
    return list(length.index[length > _OVERLONG * length.nlargest(3).iloc[-1]])


def explore(design: Design, nodes: Floats, notices: Notices) -> None:
    """Describe the samples, and warn of one that dominates or of water far from them all."""
    survey, parts = design.survey, design.parts
    z, name, lines = survey.values, quantity(survey), ""
    if count := count_transects(survey):
        lines = f" on {count:,} transect{'s' * (count > 1)}"
    if len(parts) > 1:
        lines += f" in {len(parts)} strata"
    elif np.isfinite(survey.spacing):
        lines += f" about {survey.spacing:.3g} nmi apart"
    notices.note(
        f"Used {len(z):,} samples of {name}{lines}; {np.sum(z == 0):,} are zeros. "
        f"Totals are {name} times square nautical miles."
    )
    held = z if survey.length is None else z * survey.length
    if len(z) * _DOMINANT_SHARE > 2 and held.max() > _DOMINANT_SHARE * held.sum():
        notices.warn(
            f"One value, {rounded(z[held.argmax()])}, is {held.max() / held.sum():.0%} of the sum "
            "of all the samples. Every estimate leans on it, and the CVs are themselves uncertain"
        )
    owner = locate(nodes, [design.areas[each] for each in parts])
    for index, (stratum, part) in enumerate(parts.items()):
        what = f"stratum {stratum}" if stratum else "the area"
        if _is_star(part):
            notices.warn(
                f"The transects of {what} all cross, as in a star. That oversamples the centre, "
                "and biases most of these methods; use shoalstat star"
            )
        if long := _overlong(part):
            notices.warn(
                f"Some transects found in {what} are far longer than the rest: {listed(long)}. If "
                f"a transit runs straight on from one, cut it off with {flag('polygon')}"
            )
        reach = np.fmax(part.spacing, 3 * part.interval)
        distance = KDTree(part.xy, balanced_tree=False).query(nodes[owner == index])[0]
        if len(distance) and (share := np.mean(distance > reach)) > _UNSAMPLED_SHARE:
            notices.warn(
                f"{share:.0%} of {what} is over {reach:.3g} nmi from any sample, "
                "so the totals are extrapolated there"
            )


def evaluate(maps: Sequence[Mapped], notices: Notices) -> None:
    """Say how well each variogram predicts its own errors, and where the map is negative."""
    for mapped in maps:
        where = f" of stratum {mapped.name}" if mapped.name else ""
        ratio = np.mean(mapped.validation.error**2) / np.mean(mapped.validation.variance)
        notices.note(
            f"In cross-validation{where} the squared errors are {ratio:.2f} times those predicted."
        )
        if not _CALIBRATED[0] <= ratio <= _CALIBRATED[1]:
            notices.warn(
                f"The variogram{where} {'under' if ratio > 1 else 'over'}states the errors of "
                "cross-validation more than twofold. Fit a better one, and give it as "
                f"{flag('model')}, before you quote a CV from kriging"
            )
    if negative := sum(np.sum(mapped.estimate < 0) for mapped in maps):
        notices.note(
            f"The kriged map is below zero at {negative:,} of its "
            f"{sum(len(mapped.xy) for mapped in maps):,} nodes. They are not clipped, which would "
            "bias its total."
        )


def _crowding(survey: Survey, effort: Floats) -> Floats:
    """Return the effort near each sample, as a multiple of the usual effort along the track."""
    radius = np.fmax(survey.spacing / 4, 3 * survey.interval)
    if not radius > 0:
        return np.ones(len(survey))
    cell = np.unique(np.floor(survey.xy * 8 / radius) @ [1, 1j], return_inverse=True)[1]
    weight = np.bincount(cell, effort)
    tree = KDTree(np.column_stack([np.bincount(cell, effort * c) / weight for c in survey.xy.T]))
    pairs = tree.query_pairs(radius * 1.05, output_type="ndarray")
    near = weight + np.bincount(pairs.ravel(), weight[pairs[:, ::-1]].ravel(), len(weight))
    return near[cell] / np.median(near)


def _balanced_mean(stratum: Stratum, notices: Notices) -> float:
    """Return the mean with extra effort discounted, and warn if that effort moves it."""
    survey, lines = stratum.survey, stratum.comparison.transects
    z, where = survey.values, f" in stratum {stratum.name}" if stratum.name else ""
    effort = np.ones(len(z)) if survey.length is None else survey.length
    plain, crowding = np.average(z, weights=effort), _crowding(survey, effort)
    extra = crowding > _CROWDED
    balanced = float(np.average(z, weights=effort / np.where(extra, crowding, 1)))
    if survey.length is None and lines is not None:
        on, weighted = z[~survey.between].mean(), lines.total.sum() / lines.length.sum()
        if abs(on - weighted) > _UNEVEN_SHARE * weighted:
            notices.warn(
                f"The samples{where} are unevenly spaced along the track: their mean is "
                f"{rounded(on)}, but {rounded(weighted)} when weighted by distance. Prefer kriging "
                f"or the methods on transects, or give {flag('length')}"
            )
    if plain > (1 + _RAISED) * balanced:
        remedy = f"; {flag('find-transects')} can leave out returns to a mark" * survey.assigned
        notices.warn(
            f"Extra effort sits on high values{where}, and could not be separated: {extra.sum():,} "
            f"crowded samples average {rounded(z[extra].mean())}, against "
            f"{rounded(z[~extra].mean())} elsewhere. The mean is {rounded(plain)}, but "
            f"{rounded(balanced)} if crowded water counts once. A method that gives the first is "
            f"too high{remedy}"
        )
    return balanced


def weigh(strata: Sequence[Stratum], comparison: Comparison, notices: Notices) -> None:
    """Warn if uneven sampling moves the mean, or if a method strays far from a balanced one."""
    means = [_balanced_mean(stratum, notices) for stratum in strata]
    mean = np.average(means, weights=[stratum.area.area for stratum in strata])
    if far := [e.method for e in comparison.estimates if e.mean < mean / 2 or e.mean > 2 * mean]:
        notices.warn(
            "With effort allowed for, these differ more than twofold from the mean of the "
            f"samples: {listed(far, 20)}. Find out why before you quote them"
        )
