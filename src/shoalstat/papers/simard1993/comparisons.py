"""Printed results beside computed ones, as the chapter shows them."""

from collections.abc import Iterable

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from shoalstat.ledger import Claim
from shoalstat.papers.simard1993 import analysis, printed, rectangles
from shoalstat.papers.simard1993.analysis import METHODS
from shoalstat.papers.simard1993.printed import PRINTED
from shoalstat.papers.simard1993.stand_in import Survey
from shoalstat.papers.simard1993.table1_claims import table1_claims
from shoalstat.plots import COLOURS

DATA = {"truncated": "Truncated", "mixed": "Raw/Trunc.", "raw": "Raw"}
_PARAMETERS = ["Nugget", "Sill 1", "Range 1", "Sill 2", "Range 2"]
_STATISTICS = {
    "mean_error": "Mean error",
    "error_variance": "Variance of error",
    "mean_absolute": "Mean absolute deviation",
}


def by_id(claims: Iterable[Claim]) -> dict[str, Claim]:
    """Index ledger rows by their ids, less the paper's name."""
    return {claim.id.partition(".")[2]: claim for claim in claims}


def table1() -> pd.DataFrame:
    """Return Table 1, with our derived values in brackets, and a cross where they differ."""
    rows = by_id(table1_claims())
    cells = PRINTED.table("table1")
    for place, cell in cells[cells.origin == "derived"].iterrows():
        claim, digits = rows[cell.id], len(cell.printed.partition(".")[2])
        cross = " ×" * (claim.verdict == "differs")
        cells.loc[place, "printed"] += f" ({claim.computed:.{digits}f}){cross}"
    unit = [f"{int(metres):,} m" if int(metres) else "Point" for metres in cells.support]
    cells = cells.assign(Data=cells.data.map(DATA), Unit=unit + (", " + cells.origin))
    wide = cells.pivot(index=["Data", "Unit"], columns="parameter", values="printed")
    order = pd.MultiIndex.from_frame(cells[["Data", "Unit"]].drop_duplicates())
    return wide.loc[order, list(printed.PARAMETERS)].set_axis(_PARAMETERS, axis="columns")


def stand_in_table1(survey: Survey) -> pd.DataFrame:
    """Return the rows of Table 1 for one survey: fitted by least squares, and derived from 60 m."""
    at_60 = analysis.fitted(survey, "truncated")
    rows = {}
    kinds = PRINTED.table("table1").astype({"support": int}).query("support > 0")
    for data, support, origin in kinds[["data", "support", "origin"]].drop_duplicates().to_numpy():
        if origin == "derived":
            model = analysis.derived(at_60, support)
        else:
            structures = len(printed.model(data, support).structures) - 1
            model = analysis.fitted(survey.at(support), data, structures)
        cells = [vars(part)[name] for part in model.structures[1:] for name in ("sill", "range")]
        absent = [np.nan] * (4 - len(cells))
        rows[DATA[data], f"{support:,} m, {origin}"] = [model.nugget, *absent, *cells]
    index = pd.MultiIndex.from_tuples(rows, names=["Data", "Unit"])
    return pd.DataFrame(rows.values(), index, _PARAMETERS)


def table2(statistics: dict[str, dict[str, float]]) -> pd.DataFrame:
    """Lay out one survey's cross-validation as Table 2, with the printed values in brackets."""
    patterns = {label: name + ".{}" for name, label in _STATISTICS.items()}
    patterns |= {f"Wins against ({other})": f"wins.{{}}.{other}" for other in METHODS}
    rows = []
    for label, pattern in patterns.items():
        for data, found in statistics.items():
            row = {"Statistic": label, "Data": DATA[data]}
            for method, name in METHODS.items():
                if (key := pattern.format(method)) in found:
                    text = f"{found[key]:z.2f} ({PRINTED[f't2.{data}.{key}'].text})"
                    row[f"({method}) {name}"] = text.replace("-", "−")
            rows.append(row)
    return pd.DataFrame(rows)


def table3(estimates: pd.DataFrame) -> pd.DataFrame:
    """Lay out one survey's global estimates as Table 3, totals first, with printed in brackets."""
    names = ["Arith. mean", "Mean, 240 m", "Mean, 1,920 m", "Var., 240 m", "Var., 1,920 m"]
    rows = []
    for (transect, data), cells in estimates.iterrows():
        row = {"Transect": transect.capitalize(), "Data": DATA[data]}
        for label, (statistic, value) in zip(names, cells.items(), strict=True):
            digits = 2 if statistic.startswith("variance") else 1
            row[label] = f"{value:.{digits}f} ({PRINTED[f't3.{data}.{statistic}.{transect}'].text})"
        rows.append(row)
    return pd.DataFrame(sorted(rows, key=lambda row: row["Transect"] != "Total"))


def validation_ranges(draws: pd.DataFrame) -> None:
    """Draw Table 2's truncated results against the central 95% of the stand-ins."""
    figure, axes = plt.subplots(1, 3, figsize=(8, 2.7), sharey=True)
    panels = {
        "error_variance.{}": "Variance of error (10⁻¹⁸ m⁻²)",
        "mean_absolute.{}": "Mean abs. deviation (10⁻⁹ m⁻¹)",
        "wins.{}.1": "Winner:loser ratio against (1)",
    }
    for ax, (pattern, label) in zip(axes, panels.items(), strict=True):
        for method in METHODS:
            if (key := "t2.truncated." + pattern.format(method)) in PRINTED:
                ends = draws[key].quantile([0.025, 0.975])
                bar = ax.plot(ends, [method] * 2, color=COLOURS[5], linewidth=7)[0]
                dot = ax.plot(PRINTED[key].value, method, "D", color=COLOURS[1], markersize=6)[0]
        ax.set_xlabel(label)
    axes[2].axvline(1, color="0.5", linewidth=0.8)
    axes[0].set_yticks(list(METHODS), [f"({number}) {name}" for number, name in METHODS.items()])
    axes[0].set_ylim(4.5, 0.5)
    names = ["Central 95% of stand-ins", "Printed"]
    figure.legend([bar, dot], names, loc="outside upper center", ncols=2)


def variances_against_printed() -> None:
    """Draw each rectangle's printed variance against the one that Table 1's model gives."""
    _, axes = plt.subplots(1, 2, figsize=(8, 3.5))
    cells = rectangles.recomputed_variances().query("transect != 'total'")
    for ax, data in zip(axes, ("truncated", "raw"), strict=True):
        for support, marker in [(240, "o"), (1920, "x")]:
            some = cells[(cells.data == data) & (cells.support == support)]
            ax.plot(some.variance, some.printed, marker, markersize=6, label=f"{support:,} m")
        top = 1.1 * cells.printed[cells.data == data].max()
        ax.plot([0, top], [0, top], color="0.5", linewidth=0.8, label="Equality")
        ax.set(xlim=(0, top), ylim=(0, top), aspect="equal", title=f"{DATA[data]} data")
        ax.set(xlabel="Recomputed variance (10⁻¹⁸ m⁻²)", ylabel="Printed variance (10⁻¹⁸ m⁻²)")
    axes[1].legend(loc="lower right")


def conclusions(draws: pd.DataFrame, misfits: pd.DataFrame) -> pd.DataFrame:
    """Return how often each of the paper's conclusions holds. The criteria are ours."""

    def best(data: str, statistic: str) -> pd.Series:
        scores = draws[[f"t2.{data}.{statistic}.{method}" for method in METHODS]]
        return scores.div(scores.iloc[:, 0], axis="index").min(axis="columns")

    def shift(data: str) -> pd.Series:
        return np.abs(draws[f"t3.{data}.mean1920.total"] / draws[f"t3.{data}.mean240.total"] - 1)

    wins = draws[[f"t2.truncated.wins.1.{other}" for other in (2, 3, 4)]]
    least = best("truncated", "error_variance")
    tests = {
        "unit_truncated": (
            "Unit length moves the truncated mean by under 1%",
            shift("truncated") < 0.01,
        ),
        "unit_raw": ("Unit length moves the raw mean by under 1%", shift("raw") < 0.01),
        "maps": (
            "The neighbourhood changes the map more than the unit does",
            draws.neighbourhood_effect > draws.unit_effect,
        ),
        "theory_truncated": (
            "The truncated 60 m fit predicts the 1,920 m variogram within 20%",
            misfits.truncated < 0.2,
        ),
        "theory_raw": ("The raw 60 m fit fails to do so", misfits.raw >= 0.2),
        "weak": (
            "The correlation with depth is below 0.2 in size",
            draws.depth_correlation.abs() < 0.2,
        ),
        "no_gain": ("No use of depth cuts the error variance by 5%", least > 0.95),
        "least_variance": ("Ordinary kriging has the least error variance", least >= 1),
        "least_deviation": (
            "Ordinary kriging has the least absolute deviation",
            best("truncated", "mean_absolute") >= 1,
        ),
        "wins": ("Ordinary kriging wins all three of its contests", (wins > 1).all(axis="columns")),
    }
    rows = [(text, held.mean(), len(held)) for text, held in tests.values()]
    return pd.DataFrame(rows, index=list(tests), columns=["Conclusion", "Holds in", "Stand-ins"])
