"""What `assess` returns."""

import math
import os
from dataclasses import dataclass
from pathlib import Path
from textwrap import fill

import numpy as np
import pandas as pd
import shapely

from shoalstat._files import write_whole
from shoalstat._result import Result
from shoalstat.abundance import Comparison, Estimate
from shoalstat.abundance.recommendation import Recommendation
from shoalstat.assessment._design import Design
from shoalstat.assessment._maps import Mapped, grid_file, positions_frame
from shoalstat.assessment._notebook import as_html
from shoalstat.assessment._notices import Notices, sentence
from shoalstat.assessment._outputs import check_outputs
from shoalstat.assessment._strata import Stratum, count_transects
from shoalstat.assessment._text import flag, for_the_eye, printable, quantity, rounded, table_text
from shoalstat.errors import InputError
from shoalstat.survey import Survey
from shoalstat.variogram import Model

NO_AREA = f"samples on one line enclose no area; {flag('polygon')} gives one"
_NEED_NO_AREA = ("arithmetic mean", "geostatistical mean", "recommended")


@dataclass(frozen=True)
class Request:
    """What was asked for, from which files, and the Python that asks it again."""

    methods: tuple[str, ...]
    model: Model | None
    files: tuple[Path, ...]
    inputs: tuple[Path, ...]
    code: str


@dataclass(frozen=True, eq=False, repr=False)
class Assessment(Result):
    """The abundance of one survey. `assess` makes one.

    Attributes
    ----------
    recommended : Estimate
        The one to quote. Its method follows from the design, and its note says which and why.
    comparison : Comparison
        Every method, added over the strata. It is None if the samples enclose no area.
    """

    recommended: Recommendation
    comparison: Comparison | None
    _design: Design
    _strata: tuple[Stratum, ...]
    _maps: tuple[Mapped, ...]
    _request: Request
    _notices: Notices

    @property
    def survey(self) -> Survey:
        """The samples that were used, with the `stratum` of each and the polygons as `strata`."""
        return self._design.survey

    @property
    def domain(self) -> shapely.Geometry | None:
        """The area that was estimated, on the survey's plane."""
        return self._design.domain

    @property
    def notes(self) -> tuple[str, ...]:
        """What was read, assumed and chosen."""
        return tuple(self._notices.notes)

    @property
    def warnings(self) -> tuple[str, ...]:
        """What needs attention before a number is quoted."""
        return tuple(self._notices.warnings)

    def _rows(self, comparison: Comparison, best: Estimate) -> list[Estimate]:
        return [*comparison.estimates, *[best] * ("recommended" in self._request.methods)]

    def to_frame(self) -> pd.DataFrame:
        """Return a row a method for the whole survey, with the recommended one last."""
        if self.comparison is not None:
            return pd.DataFrame(
                map(Estimate.to_dict, self._rows(self.comparison, self.recommended))
            )
        mean = np.average(self.survey.values, weights=self.survey.length)
        return pd.DataFrame(
            Estimate(name, note=NO_AREA).to_dict() | {"mean": mean}
            if name in _NEED_NO_AREA
            else Estimate(name, note=f"not applicable: {NO_AREA}").to_dict()
            for name in self._request.methods
        )

    @property
    def by_stratum(self) -> pd.DataFrame:
        """A row for each stratum and method, with the numbers of transects and samples.

        A survey without strata has one, named "all". A stratum without samples has NaN for a total.
        """
        strata = {stratum.name: stratum for stratum in self._strata}
        rows = []
        for name, area in self._design.areas.items():
            if stratum := strata.get(name):
                found = self._rows(stratum.comparison, stratum.recommended)
                size = {
                    "transects": count_transects(stratum.survey),
                    "samples": len(stratum.survey),
                }
            else:
                note = "no samples, so it is left out of the total"
                found = [Estimate(m, area=area.area, note=note) for m in self._request.methods]
                size = {"transects": 0, "samples": 0}
            rows += [{"stratum": name or "all"} | each.to_dict() | size for each in found]
        return pd.DataFrame(rows) if rows else self._whole()

    def _whole(self) -> pd.DataFrame:
        frame = self.to_frame()
        frame.insert(0, "stratum", "all")
        return frame.assign(transects=count_transects(self.survey), samples=len(self.survey))

    def _with_strata(self) -> pd.DataFrame:
        """Return the rows of each stratum, and then those of all together."""
        if not self._design.stratified:
            return self._whole()
        return pd.concat([self.by_stratum, self._whole()], ignore_index=True)

    def grid(self) -> pd.DataFrame:
        """Return the kriged density and its standard deviation at each node of the map."""
        if not self._maps:
            raise InputError("there is no kriged map to save; run again without --grid")
        parts = [
            positions_frame(self.survey, part.xy).assign(
                estimate=part.estimate, sd=part.sd, stratum=part.name
            )
            for part in self._maps
        ]
        frame = pd.concat(parts, ignore_index=True)
        return frame if self._design.stratified else frame.drop(columns="stratum")

    def save_grid(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Save the map: as CF netCDF with its projection if the name ends in .nc, or as CSV."""
        check_outputs([file := Path(path).expanduser()], self._request.inputs, overwrite)
        write_whole(file, grid_file(self.grid(), self.survey, file))

    def report(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write the results, maps and warnings as one HTML page that needs no other file."""
        from shoalstat.assessment.report.estimate import page

        check_outputs([file := Path(path).expanduser()], self._request.inputs, overwrite)
        write_whole(file, page(self))

    def _summary(self) -> dict[str, str]:
        """Return the recommended estimate as lines, each under a heading."""
        best, name = self.recommended, quantity(self.survey)
        if self.comparison is None:
            mean = np.average(self.survey.values, weights=self.survey.length)
            return {"Mean": f"{rounded(mean)} {name}", "Total": sentence(f"unknown: {NO_AREA}")}
        low, high = best.interval
        method = best.note.removesuffix(best.warning).rstrip("; ")
        lines = {
            "Total": f"{rounded(best.total)}, in {name} times square nautical miles",
            "CV": "unknown"
            if math.isnan(best.cv)
            else f"{best.cv:.1%}, from its {best.variance_kind}",
            "95% interval": "unknown" if math.isnan(low) else f"{rounded(low)} to {rounded(high)}",
            "Mean": f"{rounded(best.mean)}, over {rounded(best.area)} square nautical miles",
            "Method": sentence(method),
        }
        return lines | ({"Warning": sentence(best.warning)} if best.warning else {})

    def _shown(self, by_stratum: bool = False) -> pd.DataFrame:
        frame = for_the_eye(self._with_strata() if by_stratum else self.to_frame())
        described = (frame["method"] == "recommended") & (frame.get("stratum", "all") == "all")
        return frame.assign(note=frame["note"].mask(described, "described above"))

    def _text(self, by_stratum: bool = False) -> str:
        table = table_text(self._shown(by_stratum))
        if "recommended" not in self._request.methods:
            return table
        lines = [
            fill(printable(text), 96, initial_indent=f"  {name:14}", subsequent_indent=" " * 16)
            for name, text in self._summary().items()
        ]
        return "\n".join(["The recommended estimate", *lines, "", table])

    def __repr__(self) -> str:
        return self._text()

    def _repr_html_(self) -> str:
        tables = {"Every method": self._shown()}
        if self._design.stratified:
            tables["Every stratum"] = for_the_eye(self.by_stratum)
        return as_html(self._summary(), self.warnings, tables, self.notes)


def without_area(design: Design, request: Request, notices: Notices) -> Assessment:
    """Return the result for samples on one line, which have a mean but no total."""
    best = Recommendation("recommended", note=NO_AREA)
    return Assessment(best, None, design, (), (), request, notices)
