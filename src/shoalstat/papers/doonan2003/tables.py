"""The study's results, laid out for reading."""

import numpy as np
import pandas as pd

from shoalstat.papers.doonan2003.cells import (
    against_tables,
    lookup,
    results,
    summarise,
    under_readings,
)
from shoalstat.papers.doonan2003.claims import cell_claims
from shoalstat.papers.doonan2003.experiments import CASE, departure, printed_cells, study
from shoalstat.papers.doonan2003.readings import CHOICES, INFERRED

NAMES = {
    "basic": "Basic",
    "polar": "Polar",
    "transitive": "Transitive",
    "kriging": "Kriging",
    "jolly_hampton": "Jolly–Hampton",
    "true_distance": "Polar, true distance",
}
_STATISTICS = {"bias": "Bias", "sd": "SD", "rmse": "RMSE"}


def _two_places(value: float) -> str:
    return f"{round(value, 2) + 0:.2f}".replace("-", "−")


def with_verdicts() -> pd.DataFrame:
    """Return the cells under the text's own reading, each with the ledger's verdict."""
    verdicts = {row.id.split(".", 1)[1]: row.verdict for row in cell_claims()}
    cells = under_readings().query("place == 0")
    return cells.assign(verdict=cells["id"].map(verdicts))


def verdict_counts() -> pd.DataFrame:
    """Count the verdicts on the cells, estimator by estimator."""
    cells = with_verdicts()
    counts = pd.crosstab(cells["estimator"], cells["verdict"].str.capitalize())
    counts = counts.reindex([name for name in NAMES if name in counts.index]).rename(index=NAMES)
    counts.loc["All"] = counts.sum()
    return counts.rename_axis(index="Estimator", columns=None)


def best_readings() -> pd.DataFrame:
    """Count each estimator's cells that agree under our first reading, and under the best one."""
    rows = []
    for name, cells in under_readings().groupby("estimator", sort=False):
        fitted = cells.groupby("reading", sort=False)["agrees"].sum()
        first, best, words = fitted.iloc[0], fitted.max(), str(fitted.idxmax())
        rows.append((NAMES[str(name)], cells["id"].nunique(), len(fitted), first, best, words))
    columns = ["Estimator", "Cells", "Readings", "First", "Best", "The best reading"]
    return pd.DataFrame(rows, columns=columns)


def like_the_paper(source: str, design: str | None = None) -> pd.DataFrame:
    """Lay out one of the paper's tables, or its half for one design."""
    cells = with_verdicts().query("source == @source")
    cells = cells[cells["design"] == design] if design else cells
    if source == "Table 5":
        return side_by_side(cells, ["target", "transects"], ["statistic"])
    rows = ["statistic", "model"] + ["design"] * (design is None)
    wide = side_by_side(cells, rows, ["estimator"])
    if "Kriging" in wide:
        other = against_tables(study(INFERRED)).query("id in @cells.id and estimator == 'kriging'")
        other = other.assign(statistic=other["statistic"].map(_STATISTICS)).set_index(rows)
        wide["16 neighbours"] = other["computed"].map(_two_places).reindex(wide.index).to_numpy()
    return wide


def side_by_side(cells: pd.DataFrame, rows: list[str], columns: list[str]) -> pd.DataFrame:
    """Lay cells out as in the paper: ours, then the printed value in brackets.

    A cell that differs is marked ×. If the cells have verdicts, one that depends is marked †.
    """
    verdict = cells.get("verdict", cells["agrees"].map({True: "agrees", False: "differs"}))
    text = cells["computed"].map(_two_places) + " (" + cells["value"].map(_two_places) + ")"
    named = cells.assign(
        text=text + verdict.map({"agrees": "", "depends": " †", "differs": " ×"}),
        estimator=cells["estimator"].map(NAMES),
        statistic=cells["statistic"].map(_STATISTICS),
        target=cells["target"].map({"biomass": "Biomass", "cv": "CV"}),
    )
    wide = named.pivot_table("text", rows, columns, aggfunc="first", sort=False)
    return wide.rename_axis(index=[name.capitalize() for name in rows])


def agreement(readings: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Count the cells that agree under each reading, estimator by estimator."""
    groups = {
        name: cells.groupby(cells["estimator"].map(NAMES), sort=False)["agrees"]
        for name, cells in readings.items()
    }
    sizes = next(iter(groups.values())).size()
    counts = pd.DataFrame({"Cells": sizes} | {name: g.sum() for name, g in groups.items()})
    counts.loc["All"] = counts.sum()
    return counts.rename_axis("Estimator")


def problems(readings: dict[str, pd.DataFrame]) -> pd.DataFrame:
    """Count the replicates in which an estimator gave no total, or no CV. For 0.1.0's notebook."""
    rows = pd.concat(readings, names=["reading"]).reset_index("reading")
    tried = rows.groupby(["reading", "estimator"]).size().rename("Out of")
    counts = rows[rows["problem"] != ""].groupby(["reading", "estimator", "problem"]).size()
    if counts.empty:
        counts = pd.concat({"none": 0 * tried}, names=["problem"]).reorder_levels([1, 2, 0])
    table = counts.rename("Surveys").reset_index().join(tried, on=["reading", "estimator"])
    return table.assign(estimator=table["estimator"].map(NAMES)).rename(columns=str.capitalize)


def open_choices() -> pd.DataFrame:
    """Return bias and sd as printed, under the inferred reading, and with one choice changed."""
    printed = lookup(printed_cells().rename(columns={"value": "computed"}))
    inferred, rows = lookup(results(INFERRED)), []
    for choice in CHOICES:
        key = (*choice.case, choice.estimator, choice.target)
        changed = lookup(summarise(departure(choice)))
        what = NAMES[choice.estimator] + " CV" * (choice.target == "cv")
        model, design, transects = choice.case
        row = {"Change": choice.name, "Of": what, "Case": f"{model}, {design}, {transects}"}
        for name, values in (("Printed", printed), ("Before", inferred), ("After", changed)):
            row[name] = f"{_two_places(values[key]['bias'])} ({_two_places(values[key]['sd'])})"
        rows.append(row)
    return pd.DataFrame(rows)


def cv_errors(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the bias, SD and RMSE of each estimator's CV, for each case of some replicates."""
    wide = lookup(summarise(rows)).xs("cv", level="target").unstack()[list(_STATISTICS)]
    named = wide.rename(index=NAMES, columns=_STATISTICS)
    return pd.DataFrame(named).rename_axis([name.capitalize() for name in named.index.names])


def transects_needed(summary: pd.DataFrame, goals: list[float], seamounts: int = 1) -> pd.DataFrame:
    """Return the fewest transects tried whose RMSE meets each goal, for a sum over seamounts.

    The seamounts are equal and independent, so the RMSE is √(bias² + sd² / seamounts).
    """
    biomass = summary[summary["target"] == "biomass"]
    wide = biomass.pivot(index=[*CASE, "estimator"], columns="statistic", values="computed")
    rmse = np.sqrt(wide["bias"] ** 2 + wide["sd"] ** 2 / seamounts)
    rows = []
    for (model, design, estimator), curve in rmse.groupby(["model", "design", "estimator"]):
        tried = curve.index.get_level_values("transects")
        fewest = {f"{goal:.0%}": tried[curve <= goal].min() for goal in goals}
        rows.append({"Model": model, "Design": design, "Estimator": NAMES[estimator]} | fewest)
    return pd.DataFrame(rows).sort_values(["Model", "Design"], ascending=[True, False])
