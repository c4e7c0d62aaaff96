"""The ledger's rows for Doonan, Bull and Coombs (2003)."""

import math
from typing import Any

import numpy as np

from shoalstat.ledger import (
    Claim,
    given,
    needs_data,
    propagate,
    published,
    recomputed,
    resimulated,
)
from shoalstat.papers.doonan2003.cells import against_tables, summarise
from shoalstat.papers.doonan2003.experiments import printed_cells, study
from shoalstat.papers.doonan2003.readings import INFERRED, REPLICATES

_PAPER = "doonan2003"
_READING = "Inferred reading: five open choices were settled after seeing the paper's tables."
_CAUSES = {
    "basic": "Unexplained. Our basic estimates run a little above the printed ones throughout.",
    "kriging": "The paper gives no grid, neighbourhood or distance classes for its kriging. The "
    "result moves with each, and we found no setting that matches every cell.",
    "jolly_hampton": "Unexplained. The printed spread is nearer to that of transects placed at "
    "random within strips than to that of the even spacing described.",
}


def _cell(cell: Any) -> Claim:
    note = _READING
    if cell.unusable:
        note += f" {cell.unusable} of {REPLICATES} replicates gave no value."
    cause = _CAUSES.get(cell.estimator, "Unexplained.")
    if (cell.estimator, cell.model, cell.design) == ("basic", 3, "star"):
        cause += " With very short sections the bias is exactly 0.5."
    number = published(_PAPER)[cell.id]
    return resimulated(
        number, cell.computed, cell.standard_error, cell.slack, note=note, if_differs=cause
    )


def consistency() -> list[Claim]:
    """Check that each printed RMSE is the root of its squared bias plus its squared sd."""
    numbers, rows = published(_PAPER), []
    for key in printed_cells().query("statistic == 'rmse'")["id"]:
        stem = key.removesuffix("rmse")
        value, slack = propagate(math.hypot, numbers[stem + "bias"], numbers[stem + "sd"])
        cause = "As printed in our copy, the three numbers do not fit together."
        if key.startswith("t3.m6.") and ".kriging." in key:
            cause += " They would if the RMSEs of the star and the offset star were exchanged."
        note = "From the printed bias and standard deviation."
        rows.append(
            recomputed(numbers[key], value, slack, note=note, if_differs=cause, check="triple")
        )
    return rows


def _kriging_cv() -> Claim:
    """Compare the mean kriging CV with the true RMSE, over the four cases of Figure 9."""
    found = summarise(study(INFERRED).query("estimator == 'kriging' and transects == 3"))
    found = found[found["model"].isin([6, 8])]
    bias = found.query("target == 'cv' and statistic == 'bias'")
    rmse = found.query("target == 'biomass' and statistic == 'rmse'")["computed"].to_numpy()
    ratio = 1 + np.mean(bias["computed"] / rmse)
    error = math.sqrt(2) * np.linalg.norm(bias["our_error"] / rmse) / len(rmse)
    note = f"{_READING} Mean c.v. over RMSE, for models 6 and 8 with three transects."
    number = published(_PAPER)["cv.kriging"]
    return resimulated(number, ratio, float(error), note=note, if_differs=_CAUSES["kriging"])


def text_claims() -> list[Claim]:
    """Judge the results that the paper states in its text."""
    numbers = published(_PAPER)

    def check(key: str, formula: Any, inputs: list[str], note: str) -> Claim:
        value, slack = propagate(formula, *(numbers[name] for name in inputs))
        return recomputed(numbers[key], value, slack, note=note)

    def table_4(*designs: str) -> list[str]:
        cases = [f"m{model}.{design}3" for design in designs for model in (6, 8)]
        return [f"t4.{case}.{cv}_cv.rmse" for case in cases for cv in ("polar", "transitive")]

    def gain(*rmse: float) -> float:
        return 100 * (1 - sum(rmse[1::2]) / sum(rmse[::2]))

    def worst(*rmse: float) -> float:
        return 100 * (np.divide(rmse[::2], rmse[1::2]).max() - 1)

    def exact(key: str, value: float, note: str) -> Claim:
        return recomputed(numbers[key], value, note=note)

    v = {key: number.value for key, number in numbers.items()}
    both = "From Table 4, over models 6 and 8."
    tracks = "Needs the ship's tracks and times."
    return [
        check("cv.gain.star", gain, table_4("star"), both),
        check("cv.gain.offset", gain, table_4("offset"), both),
        check("cv.next_best", worst, table_4("star", "offset"), "The largest ratio in Table 4."),
        _kriging_cv(),
        exact("small.biomass", v["small.count"] * v["small.peak"] / v["small.area"], "Cones."),
        exact("combinations", 8 * 2, "Eight models and two designs."),
        exact("offset.disc", 2 * v["design.offset"], "Twice the largest offset."),
        exact("offset.school", 1000 * v["school.diameter"], "The school of models 1 and 2."),
        needs_data(numbers["time.turning"], tracks),
        needs_data(numbers["time.saving"], tracks),
    ]


def claims() -> list[Claim]:
    """Return a row for every printed number, and a check of every bias, sd and RMSE together."""
    numbers = published(_PAPER)
    cells = [_cell(cell) for cell in against_tables(study(INFERRED)).itertuples()]
    settings = [given(numbers[key]) for key in numbers.table("settings")["id"]]
    return [*cells, *consistency(), *text_claims(), *settings]
