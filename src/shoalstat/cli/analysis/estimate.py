"""From a survey file to its estimates, in the four phases of the 1991 ICES workshop."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from shoalstat import abundance
from shoalstat._checks import Floats, check_choice
from shoalstat.cli._output import Notices, rounded
from shoalstat.cli.analysis._shared import attempt, call, positions_frame
from shoalstat.errors import InputError, TooLargeError
from shoalstat.kriging import CrossValidation, Kriged, Nearest, PerTransect, cross_validate, krige
from shoalstat.survey import Survey, read_polygon, read_survey, track_domain
from shoalstat.variogram import Model

_MAP_NODES, _MOST_MAP_NODES = 5_000, 1_000_000
#: Searching transect by transect costs samples times transects.
_MOST_SEARCHES = 20_000_000
_DOMINANT_SHARE = 0.1
_UNSAMPLED_SHARE = 0.05
_CALIBRATED = (0.5, 2.0)


@dataclass(frozen=True, eq=False)
class SurveyAnalysis:
    """The samples used and left out, the estimates, and the map where there is a variogram."""

    survey: Survey
    left_out: Floats
    comparison: abundance.Comparison
    kriged: Kriged | None
    validation: CrossValidation | None
    code: str

    def grid_frame(self) -> pd.DataFrame:
        """Return the kriged density and its standard deviation at each node."""
        if self.kriged is None:
            raise InputError("there is no kriged map to save; run again without --grid")
        frame = positions_frame(self.survey, self.kriged.xy)
        return frame.assign(estimate=self.kriged.estimate, sd=np.sqrt(self.kriged.variance))


def _domain(
    survey: Survey, polygon: Path | None, notices: Notices, code: list[str]
) -> shapely.Geometry:
    if polygon is not None:
        code.append(f"domain = ss.survey.read_polygon({os.fspath(polygon)!r}, survey)")
        try:
            return read_polygon(polygon, survey)
        except InputError as error:
            raise InputError(f"{polygon.name}: {error}") from None
    code.append("domain = ss.survey.track_domain(survey)")
    domain = track_domain(survey)
    rule = (
        "the convex hull of the samples"
        if np.isnan(survey.spacing)
        else "the water between neighbouring transects, and half a spacing beyond the outer ones"
    )
    notices.note(f"The area is {rule}. That takes no account of land; --polygon replaces it.")
    return domain


def _explore(survey: Survey, grid: abundance.Grid, notices: Notices) -> None:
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
    reach = np.fmax(survey.spacing, 3 * survey.interval)
    distance = KDTree(survey.xy, balanced_tree=False).query(grid.xy)[0]
    if (share := np.mean(distance > reach)) > _UNSAMPLED_SHARE:
        notices.warn(
            f"{share:.0%} of the area is over {reach:.3g} nmi from any sample, "
            "so the totals are extrapolated there"
        )


def _map(
    survey: Survey, model: Model, nodes: Floats, code: list[str]
) -> tuple[Kriged, CrossValidation]:
    near: Nearest | PerTransect = Nearest(24)
    written = "ss.Nearest(24)"
    lines = 0 if survey.transect is None else len(pd.unique(survey.transect))
    if survey.transect is not None and 1 < lines <= _MOST_SEARCHES / (len(survey) + len(nodes)):
        near = PerTransect(survey.transect, 8, transects=4)
        written = "ss.PerTransect(survey.transect, 8, transects=4)"
    kriged = krige(survey.xy, survey.values, nodes, model, neighbourhood=near)
    validation = cross_validate(survey.xy, survey.values, model, neighbourhood=near)
    code += [
        f"near = {written}",
        "kriged = ss.krige(survey.xy, survey.values, nodes, model, neighbourhood=near)",
        "validation = ss.cross_validate(survey.xy, survey.values, model, neighbourhood=near)",
    ]
    return kriged, validation


def _evaluate(kriged: Kriged, validation: CrossValidation, notices: Notices) -> None:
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


def analyse(
    file: Path,
    reading: dict[str, Any],
    polygon: Path | None,
    keep_legs: bool,
    methods: Sequence[str],
    cell: float | None,
    notices: Notices,
) -> SurveyAnalysis:
    """Explore the samples, choose a variogram, estimate by each method, and evaluate the model."""
    names = list(dict.fromkeys(name.casefold() for name in methods)) or None
    for name in names or ():
        check_choice(name, "--method", abundance.METHODS)
    code = ["import shapely", "import shoalstat as ss\n"]
    code.append(f"survey = {call('ss.read_survey', file, reading)}")
    with notices.stage("Reading"):
        whole = read_survey(file, **reading)
    notices.note(*whole.notes)

    with notices.stage("Exploring"):
        domain = _domain(whole, polygon, notices, code)
        if cell and domain.area / cell > _MOST_MAP_NODES * cell:
            raise TooLargeError(f"--cell {cell:g} would make over {_MOST_MAP_NODES:,} nodes")
        grid = abundance.domain_grid(domain, spacing=cell, nodes=_MAP_NODES)
        used = shapely.intersects_xy(domain, whole.xy)
        code.append("used = shapely.intersects_xy(domain, survey.xy)")
        legs = whole.between & (not keep_legs)
        if legs.any():
            notices.warn(
                f"Left out the samples between transects: {legs.sum():,}. --keep-legs uses them"
            )
            code.append("used &= ~survey.between")
        if outside := np.sum(~used & ~legs):
            notices.warn(f"Left out the samples outside the area: {outside:,}")
        used &= ~legs
        survey = whole.select(used)
        _explore(survey, grid, notices)

    with notices.stage("Estimating"):
        # Legs that are kept serve the methods that use positions, but are on no transect.
        labels, written = survey.transect, "survey.transect"
        if labels is not None and survey.between.any():
            labels = np.where(survey.between, np.array(None), labels)
            written = "np.where(survey.between, None, survey.transect)"
            code.insert(0, "import numpy as np")
        comparison = abundance.compare(survey.xy, survey.values, labels, domain, methods=names)
    chosen = f", methods={names!r}" if names else ""
    code += [
        "survey = survey.select(used)\n",
        f"comparison = ss.abundance.compare(survey.xy, survey.values, {written}, domain{chosen})",
        "print(comparison.to_frame())",
    ]

    kriged = validation = None
    with notices.stage("Mapping"):
        if (variogram := comparison.variogram) is None:
            flat = np.ptp(survey.values) == 0
            cause = "No variation: all the values are equal" if flat else "The samples are too few"
            notices.warn(f"{cause}, so there is no variogram and no map")
        else:
            model, size = variogram.model, f"spacing={cell!r}" if cell else f"nodes={_MAP_NODES}"
            notices.note(f"The automatic variogram is {model!r}.")
            (notices.note if variogram.fit.structured else notices.warn)(*variogram.fit.notes)
            code += [
                "\nmodel = comparison.model",
                f"nodes = ss.abundance.domain_grid(domain, {size}).xy",
            ]
            if mapped := attempt(lambda: _map(survey, model, grid.xy, code), "No map", notices):
                kriged, validation = mapped
                _evaluate(kriged, validation, notices)
    return SurveyAnalysis(survey, whole.xy[~used], comparison, kriged, validation, "\n".join(code))
