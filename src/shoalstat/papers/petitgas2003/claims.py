"""The ledger's rows for Petitgas (2003)."""

import math
import operator
from collections.abc import Iterator

from shoalstat import ledger
from shoalstat.ledger import Claim, given, needs_data, propagate, recomputed
from shoalstat.papers.petitgas2003.experiments import stand_in_statistics
from shoalstat.papers.petitgas2003.tables import TRANSECTS, YEARS, row, text, weibull_mean

_CALIBRATING = ("schools", "survey_length", "threshold", "mean_length")
_SETTINGS = (
    "bandwidth",
    "lag",
    "significance",
    "inhomogeneous",
    "simulations",
    "span",
    "unit_length",
)
_STAND_IN_NOTES = {
    "table1.1991.a": "Very probably a misprint of 0.60, on the evidence of that year's mean gap "
    "and not of these stand-ins.",
    "mean_gap": "Given the schools and the track, it depends on the empty water at the ends of "
    "transects, which the stand-ins do not imitate.",
    "explained_deviance": "The paper does not give the settings of its fit beyond the span.",
}
_TABLE3_CAUSES = {
    "table3.1991.intensity": "It is ρμ with μ = 24, the nearest whole number to Table 2's 23.55, "
    "where our copy prints μ = 23.",
    "table3.1992.intensity": "It is close to the observed schools per km, 2671/1119 = 2.39, and "
    "not to ρμ.",
    "table3.1992.radius": "It would follow from first rounding the length of 8.84 km to 9.",
}
_UNEXPLAINED = "Unexplained."


def claims() -> Iterator[Claim]:
    """Yield a row for every printed number, and the checks between tables."""
    for year in YEARS:
        yield from _from_raw_data(year)
        yield from _table3(year)
        yield from _between_tables(year)
    yield from _text()


def _from_raw_data(year: int) -> Iterator[Claim]:
    surveys = stand_in_statistics(year)
    for name, number in (row("table1", year) | row("table2", year) | row("trend", year)).items():
        if name in _CALIBRATING:
            yield given(number, "Calibrates the stand-in surveys.")
            continue
        note = _STAND_IN_NOTES.get(number.id) or _STAND_IN_NOTES.get(name, "")
        if lost := surveys[name].isna().sum():
            note += f" It could not be computed on {lost} more."
        yield ledger.stand_in(number, surveys[name].dropna(), note=note.strip())


def _table3(year: int) -> Iterator[Claim]:
    two, three = row("table2", year), row("table3", year)
    count = two["clusters"].value  # a count is not rounded
    formulae = {
        "cluster_intensity": (
            "Table 2's clusters over its length of track.",
            propagate(lambda length: count / length, two["survey_length"]),
        ),
        "mean_size": (
            "Table 2's mean length times its schools per km of cluster.",
            propagate(operator.mul, two["mean_length"], two["slope"]),
        ),
        "radius": (
            "Half of Table 2's mean length.",
            propagate(lambda length: length / 2, two["mean_length"]),
        ),
        "intensity": (
            "Table 3's ρ times its μ.",
            propagate(operator.mul, three["cluster_intensity"], three["mean_size"]),
        ),
    }
    for name, (note, result) in formulae.items():
        cause = _TABLE3_CAUSES.get(three[name].id, _UNEXPLAINED)
        yield recomputed(three[name], *result, note=note, if_differs=cause)


def _between_tables(year: int) -> Iterator[Claim]:
    one, two = row("table1", year), row("table2", year)
    # The shares i/n have variance 1/12, so R² gives the root-mean-square residual of the fit.
    residual = math.sqrt((1 - one["fit_r_squared"].value) / 12)
    yield recomputed(
        two["mean_gap"],
        weibull_mean(one["a"].value, one["b"].value),
        3 * residual * text("bend.high").value,
        note="The mean of Table 1's Weibull distribution. A loose check, whose rule was chosen "
        "with the tables in view: the curve may be out by three residuals over the first 10 km.",
        if_differs=f"With a = 0.60 for the 0.060 printed in our copy, the mean would be "
        f"{weibull_mean(0.6, one['b'].value):.2f} km."
        if year == 1991
        else _UNEXPLAINED,
        check="weibull-mean",
    )
    share, count = two["homogeneous_share"], two["clusters"].value
    if share.value < 1:
        yield recomputed(
            share,
            round(share.value * count) / count,
            note=f"The nearest share that a whole number of {count:.0f} clusters can make.",
            if_differs="Perhaps only the larger clusters were tested; the paper does not say.",
            check="whole-clusters",
        )


def _text() -> Iterator[Claim]:
    for key in _SETTINGS:
        yield given(text(key), "A setting of the analysis.")
    yield given(text("spacing"), "Sets the stand-ins' transects.")
    for end in ("low", "high"):
        for scale in ("short_range", "long_range"):
            yield given(text(f"{scale}.{end}"), "Calibrates the stand-in surveys.")
        yield needs_data(text(f"bend.{end}"), "Read by eye from Figure 3.")

    yield recomputed(
        text("poisson_g"),
        2 * TRANSECTS / row("table2", 1991)["survey_length"].value,
        note="The expectation of the estimator as printed in our copy, for random schools on the "
        "1991 track: twice the number of transects over their total length.",
        if_differs="The formula lacks its normalising factors. The paper compares its curves with "
        "1, so its calculation presumably had them.",
    )

    outwards = "Table 2's {} value, rounded outwards to whole kilometres."
    for key, name in {"lengths": "mean_length", "thresholds": "threshold"}.items():
        values = [row("table2", year)[name].value for year in YEARS]
        yield recomputed(text(f"{key}.low"), math.floor(min(values)), note=outwards.format("least"))
        yield recomputed(
            text(f"{key}.high"), math.ceil(max(values)), note=outwards.format("greatest")
        )
    yield recomputed(
        text("tried.low"),
        math.floor(min(row("table2", year)["threshold"].value for year in YEARS)),
        note=outwards.format("least"),
        if_differs="All four thresholds retained lie below the range said to have been tried. The "
        "Discussion gives 2 to 5 km.",
    )
    yield given(text("tried.high"), "A setting of the analysis; no threshold retained is above it.")
