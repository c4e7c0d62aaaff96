"""Every method in every stratum, and the strata added up."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from shoalstat.abundance import Comparison, Estimate, compare
from shoalstat.abundance.estimate import join_notes
from shoalstat.abundance.recommendation import Recommendation, combine_strata, recommended
from shoalstat.assessment._design import Design
from shoalstat.assessment._notices import Notices
from shoalstat.assessment._text import flag, listed, rounded
from shoalstat.survey import Survey
from shoalstat.variogram import Model


def transect_labels(survey: Survey) -> NDArray[Any] | None:
    """Return each sample's transect. Legs that are kept are on none."""
    if survey.transect is None or not survey.between.any():
        return survey.transect
    return np.where(survey.between, np.array(None), survey.transect)


def count_transects(survey: Survey) -> int:
    return 0 if survey.transect is None else len(pd.unique(survey.transect[~survey.between]))


@dataclass(frozen=True, eq=False)
class Stratum:
    """The samples of one stratum, and its estimates."""

    name: str
    survey: Survey
    area: shapely.Geometry
    comparison: Comparison
    recommended: Recommendation

    def units(self, method: str) -> int:
        """Count what a classical method takes as its samples."""
        return count_transects(self.survey) if method == "jolly-hampton" else len(self.survey)


def _compare(survey: Survey, area: shapely.Geometry, **options: Any) -> Comparison:
    samples = (survey.xy, survey.values, transect_labels(survey), area)
    return compare(*samples, length=survey.length, keep_outside=True, **options)


def _stratum(
    name: str, survey: Survey, area: shapely.Geometry, model: Model | None, methods: Sequence[str]
) -> Stratum:
    labels = transect_labels(survey) if count_transects(survey) else None
    best = recommended(
        survey.xy, survey.values, labels, area, length=survey.length, model=model, keep_outside=True
    )
    return Stratum(name, survey, area, _compare(survey, area, model=model, methods=methods), best)


def _with_lone_units(strata: Sequence[Stratum], method: str) -> list[Estimate]:
    """Give a stratum of one transect, or one sample, its total and a borrowed variance."""
    found = [stratum.comparison[method] for stratum in strata]
    units = np.array([stratum.units(method) for stratum in strata])
    if method not in ("arithmetic mean", "jolly-hampton") or not (units == 1).any():
        return found
    for index in np.flatnonzero(units == 1).tolist():
        stratum, lines = strata[index], strata[index].comparison.transects
        mean = stratum.survey.values[0] if lines is None else lines.density[0]
        found[index] = Estimate(method, total=mean * stratum.area.area, area=stratum.area.area)
    means, cv = np.array([(part.mean, part.cv) for part in found]).T
    if (lenders := (units > 1) & np.isfinite(cv)).any():
        spread = np.average((units * cv**2)[lenders], weights=units[lenders] - 1)
        freedom, source = np.sum(units[lenders] - 1), "borrowed from the other strata"
    elif len(means := means[np.isfinite(means)]) > 1 and means.any():
        spread = means.var(ddof=1) / means.mean() ** 2
        freedom, source = len(means) - 1, "from the differences between strata"
    else:
        return found
    note = f"one {'transect' if method == 'jolly-hampton' else 'sample'}, so the CV is {source}"
    for index in np.flatnonzero(units == 1).tolist():
        found[index] = replace(
            found[index],
            variance=spread * found[index].total ** 2,
            equation="8.2",
            degrees_of_freedom=freedom,
            note=note,
        )
    return found


def add_up(method: str, parts: Mapping[str, Estimate]) -> Estimate:
    """Add the totals and variances of independent strata, with Satterthwaite's freedom."""
    if failed := [name for name, part in parts.items() if math.isnan(part.total)]:
        reason = parts[failed[0]].note.removeprefix("not applicable: ")
        return Estimate(method, note=f"not applicable in {listed(failed, 3)}: {reason}")
    with_fish = {name: part for name, part in parts.items() if part.total}
    variance = sum(part.variance for part in with_fish.values()) if with_fish else math.nan
    spread = sum(part.variance**2 / part.degrees_of_freedom for part in with_fish.values())
    unknown = [name for name, part in with_fish.items() if math.isnan(part.variance)]
    borrowed = [name for name, part in parts.items() if part.note.startswith("one ")]
    return Estimate(
        method,
        total=sum(part.total for part in parts.values()),
        area=sum(part.area for part in parts.values()),
        variance=variance,
        equation=max(part.equation for part in parts.values()) if variance >= 0 else "",
        degrees_of_freedom=variance**2 / spread if spread > 0 else math.inf,
        note=join_notes(
            f"the sum of {len(parts)} strata",
            "gives no variance" if len(unknown) == len(parts) else "",
            f"no variance in {listed(unknown, 3)}" if 0 < len(unknown) < len(parts) else "",
            f"a borrowed CV in {listed(borrowed, 3)}" if borrowed else "",
        ),
    )


def _name_the_weak(design: Design, strata: Sequence[Stratum], notices: Notices) -> str:
    """Warn of strata with no sample, one transect or no fish. Return a note on the first kind."""
    if lone := [s.name for s in strata if count_transects(s.survey) == 1 or len(s.survey) == 1]:
        notices.warn(
            f"Strata with one transect or one sample: {listed(lone, 50)}. Their totals count, but "
            "they give no variance between transects. The Jolly-Hampton estimate borrows their CV "
            "from the other strata, and so does the recommended one unless you give "
            f"{flag('model')}"
        )
    if bare := [s.name for s in strata if not s.survey.values.any()]:
        notices.warn(
            f"Strata in which every sample is zero: {listed(bare, 50)}. They add nothing to the "
            "total or to its variance, though fish may lie between the samples"
        )
    if not (empty := [name for name in design.areas if name not in design.parts]):
        return ""
    area = sum(design.areas[name].area for name in empty)
    share = area / sum(each.area for each in design.areas.values())
    notices.warn(
        f"Strata with no transect or sample: {listed(empty, 50)}. Their {rounded(area)} nmi², "
        f"{share:.0%} of the whole, are left out of the area and the total. Their fish are "
        "unknown, and not zero"
    )
    return f"without {listed(empty, 3)}, which had no samples"


def estimate_strata(
    design: Design, model: Model | None, methods: Sequence[str], notices: Notices
) -> tuple[list[Stratum], Comparison, Recommendation]:
    """Return each stratum's estimates, and those of the whole survey."""
    strata = [
        _stratum(name, part, design.areas[name], model, methods)
        for name, part in design.parts.items()
    ]
    if len(design.areas) == 1:
        return strata, strata[0].comparison, strata[0].recommended
    caveat = _name_the_weak(design, strata, notices)
    columns = {method: _with_lone_units(strata, method) for method in methods}
    for index, stratum in enumerate(strata):
        own = tuple(column[index] for column in columns.values())
        strata[index] = replace(stratum, comparison=replace(stratum.comparison, estimates=own))
    sums = (add_up(m, dict(zip(design.parts, parts, strict=True))) for m, parts in columns.items())
    rows = tuple(replace(each, note=join_notes(each.note, caveat)) for each in sums)
    pooled = _compare(design.survey, design.domain, model=model, methods=[])
    best = combine_strata([stratum.recommended for stratum in strata])
    best = replace(best, note=join_notes(caveat, best.note))
    return strata, replace(pooled, estimates=rows), best
