"""The ledger's rows for Table 3, and for the results in the text that follow from it."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd

from shoalstat.ledger import Claim, Printed, given, propagate, recomputed, stand_in
from shoalstat.papers.simard1993 import rectangles
from shoalstat.papers.simard1993.printed import (
    KRIGED_SUPPORTS,
    PRINTED,
    TRANSECTS,
    TREATMENTS,
    shares,
)

#: The half-width of a 95% interval, in standard deviations.
Z95 = 1.96

_WEIGHTED = "Weighted by the shares of the track that the raw 240 m variances imply."
_LEVEL = {
    "truncated": "Unexplained. An anisotropy of 1.7 in place of 1.8, or a coarse grid of "
    "nodes in the rectangle, would raise the variance this much.",
    "raw": "Unexplained. As printed in our copy, both raw columns are about twice what Table 1's "
    "raw models give.",
}


def _cells(data: str, statistic: str) -> list[Printed]:
    return [PRINTED[f"t3.{data}.{statistic}.{name}"] for name in TRANSECTS]


def _from_rectangles(
    formula: Callable[..., float], *columns: tuple[str, str]
) -> tuple[float, float]:
    """Total each column over the rectangles, and put the totals and their rounding in a formula."""
    powers = [2 if statistic.startswith("variance") else 1 for _, statistic in columns]

    def of_cells(*cells: float) -> float:
        measure, *values = np.reshape(cells, (-1, len(TRANSECTS)))
        return formula(*(shares(measure) ** p @ v for p, v in zip(powers, values, strict=True)))

    cells = [cell for column in [("raw", "variance240"), *columns] for cell in _cells(*column)]
    return propagate(of_cells, *cells)


def _repeat(number: Printed, original: str) -> Claim:
    return recomputed(
        number,
        PRINTED[original].value,
        note=f"Must repeat {original}, which is the same calculation.",
        if_differs="The two cells differ in the last digit, as printed in our copy.",
    )


def _mean_claims(data: str, draws: pd.DataFrame) -> list[Claim]:
    rows = []
    for statistic in ("arithmetic", "mean240", "mean1920"):
        for name in [*TRANSECTS, "total"]:
            key = f"t3.{data}.{statistic}.{name}"
            if (data, statistic) == ("mixed", "arithmetic"):
                rows.append(_repeat(PRINTED[key], key.replace("mixed", "raw")))
            elif name == "total":
                total = _from_rectangles(float, (data, statistic))
                rows.append(recomputed(PRINTED[key], *total, note=_WEIGHTED))
            elif statistic == "arithmetic":
                rows.append(given(PRINTED[key], "Calibrates the stand-in."))
            else:
                note = (
                    "The stand-ins are given the arithmetic mean, so this tests only how far "
                    "kriging moves it, which depends on where along the transect the fish were."
                )
                rows.append(stand_in(PRINTED[key], draws[key], note=note))
    return rows


def _variance_claims(variances: pd.DataFrame) -> list[Claim]:
    rows = []
    for cell in variances.itertuples():
        key, number = cell.Index, PRINTED[cell.Index]
        measure = rectangles.ruler(cell.data, cell.support)[0]
        note = (
            "From Table 1's fitted model. The track's length follows from n = 1,680, and is shared "
            f"among the transects in inverse proportion to the {measure} 240 m variances."
        )
        if (cell.data, cell.support) == ("truncated", 1920):
            note += " The sill with no range is left out, a choice made after seeing Table 3."
        is_ruler = measure == "truncated" and cell.transect != "total"
        if is_ruler:
            rows.append(given(number, "Gives the transect's share of the track, not its length."))
        rows.append(
            recomputed(
                number,
                cell.variance,
                cell.slack,
                note=note,
                if_differs=_LEVEL[cell.data],
                check="model" * is_ruler,
            )
        )
        if cell.transect == "total":
            total = _from_rectangles(float, (cell.data, f"variance{cell.support}"))
            note = f"From the eleven printed variances. {_WEIGHTED}"
            rows.append(recomputed(number, *total, note=note, check="rectangles"))
        elif cell.support == 1920:
            rows.append(_unit_effect(key, variances))
        if cell.data == "truncated":
            rows.append(_repeat(PRINTED[key.replace("truncated", "mixed")], key))
    return rows


def _unit_effect(key: str, variances: pd.DataFrame) -> Claim:
    """Predict a 1,920 m variance from the 240 m one beside it: their common level cancels."""
    short = key.replace("1920", "240")
    whole = [name.rsplit(".", 1)[0] + ".total" for name in (key, short)]
    ratio = variances.variance[whole[0]] / variances.variance[whole[1]]
    return recomputed(
        PRINTED[key],
        *propagate(lambda variance: ratio * variance, PRINTED[short]),
        note="The printed 240 m variance, times the ratio that the two models give for the area.",
        if_differs="Unexplained, and small: we use one ratio for transects of every length.",
        check="ratio",
    )


def _three_ways(
    key: str,
    formula: Callable[..., float],
    columns: list[tuple[str, int]],
    variances: pd.DataFrame,
    what: str,
) -> list[Claim]:
    """Judge a result of the text from Table 3's totals, from its rectangles, and from Table 1."""
    totals = [f"t3.{data}.variance{support}.total" for data, support in columns]
    named = [(data, f"variance{support}") for data, support in columns]
    ours, slack = variances.variance[totals], variances.slack[totals]
    value = formula(*ours)
    moved = max(abs(formula(*(ours + sign * slack)) - value) for sign in (-1, 1))
    return [
        recomputed(
            PRINTED[key],
            *propagate(formula, *(PRINTED[total] for total in totals)),
            note=f"{what}, from Table 3's totals.",
        ),
        recomputed(
            PRINTED[key],
            *_from_rectangles(formula, *named),
            note=f"{what}, from Table 3's rectangles. {_WEIGHTED}",
            check="rectangles",
        ),
        recomputed(
            PRINTED[key],
            value,
            moved,
            note=f"{what}, from Table 1's models and the survey's geometry.",
            if_differs=_LEVEL[columns[0][0]],
            check="model",
        ),
    ]


def _text_claims(variances: pd.DataFrame) -> list[Claim]:
    rows = []
    for support in KRIGED_SUPPORTS:
        for side, data in [("lower", "truncated"), ("upper", "raw")]:
            rows += _three_ways(
                f"{side}{support}",
                lambda variance: Z95 * math.sqrt(variance),
                [(data, support)],
                variances,
                "1.96σ, read as a half-width",
            )
    rows += _three_ways(
        "variance_reduction",
        lambda short, long: 100 * (1 - long / short),
        [("raw", support) for support in KRIGED_SUPPORTS],
        variances,
        "One less the ratio of the two variances",
    )
    means = [("truncated", "arithmetic"), ("raw", "arithmetic")]
    removed = _from_rectangles(lambda truncated, raw: 100 * (1 - truncated / raw), *means)
    note = f"From Table 3's arithmetic means. {_WEIGHTED}"
    return [
        *rows,
        recomputed(PRINTED["truncated_biomass"], *removed, note=note),
        recomputed(PRINTED["mean"], *_from_rectangles(float, means[1]), note=note),
    ]


def table3_claims(draws: pd.DataFrame) -> list[Claim]:
    """Return the rows, given the results of many stand-ins."""
    variances = rectangles.recomputed_variances()
    means = [row for data in TREATMENTS for row in _mean_claims(data, draws)]
    return means + _variance_claims(variances) + _text_claims(variances)
