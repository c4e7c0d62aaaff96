"""From a survey file to its estimates, in the four phases of the 1991 ICES workshop."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from shoalstat import abundance
from shoalstat._checks import Bools, Floats, check_choice
from shoalstat.cli._output import Notices
from shoalstat.cli.analysis import _cautions
from shoalstat.cli.analysis._shared import attempt, call, check_unit_of_area, positions_frame
from shoalstat.errors import InputError, TooLargeError
from shoalstat.kriging import CrossValidation, Kriged, Nearest, PerTransect, cross_validate, krige
from shoalstat.survey import Survey, read_polygon, read_survey, track_domain
from shoalstat.variogram import Model

_MAP_NODES, _MOST_MAP_NODES = 5_000, 1_000_000
#: Searching transect by transect costs samples times transects.
_MOST_SEARCHES = 20_000_000
_NO_AREA = "samples on one line enclose no area; --polygon gives one"


@dataclass(frozen=True, eq=False)
class SurveyAnalysis:
    """The samples used and left out, the estimates, and the map where there is a variogram.

    There is no `comparison` if the samples enclose no area.
    """

    survey: Survey
    left_out: Floats
    estimates: pd.DataFrame
    comparison: abundance.Comparison | None
    kriged: Kriged | None
    validation: CrossValidation | None
    code: str

    @property
    def domain(self) -> shapely.Geometry | None:
        """The area that was estimated."""
        return None if self.comparison is None else self.comparison.grid.domain

    def grid_frame(self) -> pd.DataFrame:
        """Return the kriged density and its standard deviation at each node."""
        if self.kriged is None:
            raise InputError("there is no kriged map to save; run again without --grid")
        frame = positions_frame(self.survey, self.kriged.xy)
        return frame.assign(estimate=self.kriged.estimate, sd=np.sqrt(self.kriged.variance))


def _domain(
    survey: Survey, polygon: Path | None, notices: Notices, code: list[str]
) -> shapely.Geometry | None:
    if polygon is not None:
        code.append(f"domain = ss.survey.read_polygon({os.fspath(polygon)!r}, survey)")
        try:
            return read_polygon(polygon, survey)
        except InputError as error:
            raise InputError(f"{polygon.name}: {error}") from None
    try:
        domain = track_domain(survey)
    except TooLargeError:
        raise
    except InputError:
        return None
    code.append("domain = ss.survey.track_domain(survey)")
    rule = (
        "the convex hull of the samples"
        if np.isnan(survey.spacing)
        else "the water between neighbouring transects, and half a spacing beyond the outer ones"
    )
    notices.note(f"The area is {rule}. That takes no account of land; --polygon replaces it.")
    return domain


def _without_legs(survey: Survey, keep_legs: bool, notices: Notices) -> Bools:
    legs = survey.between & (not keep_legs)
    if legs.any():
        notices.warn(
            f"Left out the samples between transects: {legs.sum():,}. --keep-legs uses them"
        )
    return ~legs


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


def _without_area(
    whole: Survey, keep_legs: bool, methods: Sequence[str], notices: Notices, code: list[str]
) -> SurveyAnalysis:
    """Give the rows of a survey on one line: the mean of its samples, and no area or total."""
    used = _without_legs(whole, keep_legs, notices)
    survey = whole.select(used)
    if not used.all():
        code.append("survey = survey.select(~survey.between)")
    code.append("print(survey.values.mean())")
    notices.note(f"Samples of {survey.name} used: {len(survey):,}.")
    notices.warn(f"There is no total and no map: {_NO_AREA}")
    rows = [abundance.Estimate(name, note=_NO_AREA).to_dict() for name in methods]
    for row in rows:
        if row["method"] in ("arithmetic mean", "geostatistical mean"):
            row["mean"] = survey.values.mean()
        else:
            row["note"] = f"not applicable: {_NO_AREA}"
    left_out = whole.xy[~used]
    return SurveyAnalysis(survey, left_out, pd.DataFrame(rows), None, None, None, "\n".join(code))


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
        if domain is None:
            return _without_area(whole, keep_legs, names or abundance.METHODS, notices, code)
        check_unit_of_area(whole.name, notices)
        if cell and domain.area / cell > _MOST_MAP_NODES * cell:
            raise TooLargeError(f"--cell {cell:g} would make over {_MOST_MAP_NODES:,} nodes")
        grid = abundance.domain_grid(domain, spacing=cell, nodes=_MAP_NODES)
        used = shapely.intersects_xy(domain, whole.xy)
        code.append("used = shapely.intersects_xy(domain, survey.xy)")
        legs = ~_without_legs(whole, keep_legs, notices)
        if legs.any():
            code.append("used &= ~survey.between")
        if outside := np.sum(~used & ~legs):
            notices.warn(f"Left out the samples outside the area: {outside:,}")
        used &= ~legs
        survey = whole.select(used)
        _cautions.explore(survey, grid, notices)

    with notices.stage("Estimating"):
        # Legs that are kept serve the methods that use positions, but are on no transect.
        labels, written = survey.transect, "survey.transect"
        if labels is not None and survey.between.any():
            labels = np.where(survey.between, np.array(None), labels)
            written = "np.where(survey.between, None, survey.transect)"
            code.insert(0, "import numpy as np")
        comparison = abundance.compare(survey.xy, survey.values, labels, domain, methods=names)
        _cautions.weigh(survey, comparison, notices)
    chosen = f", methods={names!r}" if names else ""
    code += [
        "survey = survey.select(used)\n",
        f"comparison = ss.abundance.compare(survey.xy, survey.values, {written}, domain{chosen})",
        "print(comparison)",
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
                _cautions.evaluate(kriged, validation, notices)
    rows, script = comparison.to_frame(), "\n".join(code)
    return SurveyAnalysis(survey, whole.xy[~used], rows, comparison, kriged, validation, script)
