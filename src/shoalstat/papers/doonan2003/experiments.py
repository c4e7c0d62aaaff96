"""The paper's simulation study, the effect of each open choice, and a study of effort."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from shoalstat.ledger import published
from shoalstat.papers._cache import experiment
from shoalstat.papers.doonan2003.readings import (
    CHOICES,
    INFERRED,
    LITERAL,
    REPLICATES,
    Case,
    Choice,
    Reading,
)
from shoalstat.papers.doonan2003.surveys import survey
from shoalstat.simulate import monte_carlo

CASE = list(Case._fields)
_DESIGNS = ("star", "offset", "parallel")
EFFORT = (2, 3, 4, 6, 10)


def printed_cells() -> pd.DataFrame:
    """Return the 252 cells of Tables 1 to 5."""
    return published("doonan2003").table("tables").astype({"model": int, "transects": int})


def simulate(
    case: Case, estimators: tuple[str, ...], reading: Reading = INFERRED, n: int = REPLICATES
) -> pd.DataFrame:
    """Return a row for each estimator on each of n surveys.

    The seed depends on the case alone, so that every reading meets the same schools.
    """
    seed = (2003, case.model, _DESIGNS.index(case.design), case.transects)
    replicate = partial(survey, case=case, reading=reading, estimators=estimators)
    rows = monte_carlo(replicate, n, rng=seed, progress=str(case)).to_frame()
    if (failed := rows.pop("failure")).any():
        raise RuntimeError(f"{case}: a simulated survey was refused: {failed.max()}")
    return rows.assign(**case._asdict())


@experiment
def study(reading: Reading) -> pd.DataFrame:
    """Run every estimator that the tables report, on 500 surveys of each of their cases."""
    runs = [
        simulate(Case(int(model), design, int(n)), tuple(cells["estimator"].unique()), reading)
        for (model, design, n), cells in printed_cells().groupby(CASE)
    ]
    return pd.concat(runs, ignore_index=True)


@experiment
def departure(choice: Choice) -> pd.DataFrame:
    """Run one case again, with one choice changed from the inferred reading."""
    change: dict[str, Any] = choice.change
    return simulate(choice.case, (choice.estimator,), replace(INFERRED, **change))


@experiment
def effort() -> pd.DataFrame:
    """Run the polar method with 2 to 10 transects, on still schools and on moving ones.

    The truth here is all the fish, which is what a survey is asked for.
    """
    reading = replace(INFERRED, truth_radius=None)
    methods = {"star": ("polar",), "offset": ("polar", "true_distance")}
    runs = [
        simulate(Case(model, design, n), estimators, reading)
        for model in (6, 8)
        for design, estimators in methods.items()
        for n in EFFORT
    ]
    return pd.concat(runs, ignore_index=True)


def run_all() -> None:
    """Run every experiment that the chapter shows."""
    study(INFERRED)
    study(LITERAL)
    for choice in CHOICES:
        departure(choice)
    effort()
