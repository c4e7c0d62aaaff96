"""The paper's conclusions, each tested under every reading of its simulation."""

from collections.abc import Collection, Iterable, Iterator

import numpy as np
import pandas as pd

from shoalstat.ledger.findings import Conclusion, status
from shoalstat.papers.doonan2003 import asides
from shoalstat.papers.doonan2003.cells import lookup, results, summarise, under_readings
from shoalstat.papers.doonan2003.claims import kriging_cv
from shoalstat.papers.doonan2003.readings import LITERAL, READINGS, REPLICATES, Reading
from shoalstat.simulate.star import aggregation

_AGAIN = "The paper's simulation, run again under every reading"
_OURS = "A simulation of our own, on the paper's schools"

#: A bias below this is negligible, and two RMSEs whose ratio is below `ALIKE` are alike.
NEGLIGIBLE, ALIKE = 0.05, 1.2


def _conclusion(
    name: str, source: str, statement: str, holds: Iterable[bool], evidence: str, on: str = _AGAIN
) -> Conclusion:
    key, text = f"doonan2003.{name}", evidence.replace(" -", " −")
    return Conclusion(key, "doonan2003", source, statement, status(*map(bool, holds)), text, on)


def _span(values: Collection[float], spec: str = "z.2f") -> str:
    low, high = format(min(values), spec), format(max(values), spec)
    return low if low == high else f"{low} to {high}"


def _wide(reading: Reading, target: str, statistic: str) -> pd.DataFrame:
    """Return one statistic, with a row for each case and a column for each estimator."""
    values = lookup(results(reading))
    return pd.DataFrame(values.xs((target, statistic), level=("target", "statistic")).unstack())


def _each(estimator: str, statistic: str, case: str, target: str = "biomass") -> pd.Series:
    """Return a statistic of the tables under each reading, for the cases that a query picks."""
    wanted = f"estimator == {estimator!r} and statistic == {statistic!r} and target == {target!r}"
    return under_readings().query(f"{wanted} and {case}").set_index("place")["computed"]


def _estimators() -> Iterator[Conclusion]:
    on_star = "design == 'star' and transects == 3"
    basic = _each("basic", "bias", f"{on_star} and model in (2, 3)")
    yield _conclusion(
        "basic-bias", "Results",
        "Averaging the transects of a star overestimates a school that is densest in the middle.",
        basic > NEGLIGIBLE,
        f"Even with the empty water cut off, the bias on such a school is {_span(basic, '.0%')}.",
    )  # fmt: skip
    polar = _each("polar", "bias", f"{on_star} and model >= 2")
    yield _conclusion(
        "polar-unbiased", "Abstract and Discussion",
        "The polar method removes that bias, even if the school is off centre or moving.",
        polar.abs() < NEGLIGIBLE,
        f"On a true star of three transects, its bias in models 2 to 8 is {_span(polar, 'z.1%')}.",
    )  # fmt: skip
    wins = {}
    for reading in READINGS["kriging"]:
        rmse = _wide(reading, "biomass", "rmse").loc[6:, ["basic", "polar", "kriging"]].dropna()
        wins[reading] = int((rmse.idxmin(axis=1) == "polar").sum())
    near, every = ([n for r, n in wins.items() if bool(r.neighbours) == k] for k in (True, False))
    yield _conclusion(
        "polar-best", "Abstract and Discussion",
        "On noisy schools the polar method is more accurate than the basic method and kriging.",
        (n > len(rmse) / 2 for n in wins.values()),
        f"Of the {len(rmse)} cases of models 6 to 8, it has the lowest RMSE in {_span(near, 'd')} "
        f"when kriging maps the school from 8 or 16 neighbours, and in {_span(every, 'd')} when "
        "kriging uses all the sections. The paper does not say which it used.",
    )  # fmt: skip
    last = "model == 8 and transects == 3 and design == "
    star, offset = (_each("polar", "rmse", f"{last}'{design}'") for design in ("star", "offset"))
    low = -_each("polar", "bias", f"{last}'offset'")
    yield _conclusion(
        "offset-acceptable", "Discussion",
        "On the most realistic schools, a star whose transects miss the centre is about as "
        "accurate as a true one.",
        offset / star < ALIKE,
        f"On model 8 with three transects the RMSE is {_span(offset)}, against {_span(star)}. But "
        f"the estimate is {_span(low, '.0%')} too low on average, which does not cancel over many "
        "seamounts.",
    )  # fmt: skip
    two, three, six = (
        _each("polar", "rmse", f"model == 8 and design == 'star' and transects == {n}")
        for n in (2, 3, 6)
    )
    yield _conclusion(
        "three-transects", "Results and Discussion",
        "Two transects are much worse than three, so a seamount should get at least three.",
        two / three > ALIKE,
        f"On model 8 the polar RMSE is {_span(two)} with two, {_span(three)} with three and "
        f"{_span(six)} with six.",
    )  # fmt: skip


def _variances() -> Iterator[Conclusion]:
    cases = [(model, design, 3) for model in (6, 8) for design in ("star", "offset")]
    errors = [_wide(reading, "cv", "rmse").loc[cases] for reading in READINGS["kriging"]]
    wins = [int((rmse.idxmin(axis=1) == "transitive").sum()) for rmse in errors]
    rivals = {name for rmse in errors for name in rmse.idxmin(axis=1)} - {"transitive"}
    gain = 1 - errors[0]["transitive"] / errors[0]["polar"]
    yield _conclusion(
        "transitive-best", "Abstract and Table 4",
        "The transitive variance gives the most accurate CV.",
        (n > len(cases) / 2 for n in wins),
        f"It has the lowest RMSE in {_span(wins, 'd')} of the {len(cases)} cases of Figure 9. It "
        f"improves on the plain polar CV by {_span(gain, '.0%')} under the text's own reading."
        + f" Where it loses, it is to the CV of {' or '.join(sorted(rivals))}." * bool(rivals),
    )  # fmt: skip
    ratios = [kriging_cv(reading)[0] for reading in READINGS["kriging"]]
    yield _conclusion(
        "kriging-cv", "Results",
        "Two-stage kriging reports about half of its real error.",
        (1 / 3 < ratio < 2 / 3 for ratio in ratios),
        f"Its mean CV is {_span(ratios)} of its RMSE.",
    )  # fmt: skip


def share_enclosed(widths: float) -> float:
    """Return how often a rectangle of so many school widths spans all the schools at the start."""
    rng, enclosed = np.random.default_rng((2003, 13)), 0
    for _ in range(REPLICATES):
        schools = aggregation(8, rng=rng)
        reach = np.append(schools.north_south_width / 2, schools.semi_axes[1:, 0])
        enclosed += max(np.abs(schools.centre[:, 1]) + reach) <= widths * reach[0]
    return enclosed / REPLICATES


def _designs() -> Iterator[Conclusion]:
    widths = (
        " The paper says that its rectangle was twice as wide, but also that it usually held all "
        f"the schools. The first of ours does so in {share_enclosed(2):.0%} of surveys, and the "
        f"second in {share_enclosed(2.6):.0%}."
    )
    for name, n, statement in (
        ("star-beats-parallel", 3, "With three transects a star beats parallel lines."),
        ("alike-with-six", 6, "With six transects the two designs are about equally accurate."),
    ):  # fmt: skip
        star = lookup(results(LITERAL))[8, "star", n, "polar", "biomass", "rmse"]
        rmse = _each("jolly_hampton", "rmse", f"transects == {n}")
        wide = np.array([reading.widths > LITERAL.widths for reading in READINGS["jolly_hampton"]])
        alike = np.abs(np.log(rmse / star)) < np.log(ALIKE)
        yield _conclusion(
            name, "Abstract and Table 5", statement,
            rmse / star > ALIKE if n == 3 else alike,
            f"The star's RMSE is {star:.2f}. That of parallel lines is {_span(rmse[~wide])} in a "
            f"rectangle twice as wide as the main school, and {_span(rmse[wide])} in one 2.6 times "
            "as wide." + widths * (n == 3),
        )  # fmt: skip
    bias = _each("jolly_hampton", "bias", "model == 8", "cv")
    yield _conclusion(
        "parallel-cv", "Abstract and Table 5",
        "Parallel transects over one school overstate their error.",
        bias > NEGLIGIBLE,
        f"With three or six transects, their CV exceeds the true RMSE by {_span(bias)} on average.",
    )  # fmt: skip
    yield _conclusion(
        "time-saved", "Introduction", "A star takes up to 40% less time to sail.", (),
        "This comes from the authors' own cruises, and needs the ship's tracks and times.",
        "Data that the paper does not print",
    )  # fmt: skip


def _asides() -> Iterator[Conclusion]:
    cv = lookup(summarise(asides.centred_school())).xs("centred", level="design")
    plain, new = (cv[:, 3, name, "cv", "rmse"] for name in ("polar", "transitive"))
    yield _conclusion(
        "no-gain-centred", "Discussion",
        "On a round school under the centre, the transitive variance has little or no advantage.",
        plain / new < ALIKE,
        f"With noise on each section, the RMSE of the CV is {new[6]:.3f}, against {plain[6]:.3f} "
        f"for the plain polar CV. With noise on each transect too, it is {new[8]:.3f} against "
        f"{plain[8]:.3f}.", _OURS,
    )  # fmt: skip
    cv = lookup(summarise(asides.transitive_on_parallels()))[8, "parallel"]
    plain, new = (cv[:, name, "cv", "rmse"] for name in ("jolly_hampton", "transitive"))
    yield _conclusion(
        "transitive-parallel", "Discussion",
        "A transitive variance would also improve the CV of parallel transects.",
        new < plain,
        f"The RMSE of the CV falls from {plain[3]:.2f} to {new[3]:.2f} with three transects, and "
        f"from {plain[6]:.2f} to {new[6]:.2f} with six.", _OURS,
    )  # fmt: skip
    found = asides.kriging_scores()
    misfit, rmse = found["misfit"].unstack().iloc[0], found["rmse"].unstack()
    yield _conclusion(
        "other-krigings", "Kriging method",
        "In first trials, exponential variograms and kriging of logarithms did poorly.",
        (),
        "The paper gives no settings or numbers for those trials. In ours, the exponential model "
        f"misses the density's variogram by {misfit['exponential']:.0%} and the spherical by "
        f"{misfit['spherical']:.0%}. The RMSE of the total is {_span(rmse['spherical'])} with the "
        f"spherical, {_span(rmse['exponential'])} with the exponential and "
        f"{_span(rmse['log scale'])} on the log scale, so we do not find either to be worse.",
        _OURS,
    )  # fmt: skip


def conclusions() -> list[Conclusion]:
    """Return the paper's conclusions, with the remarks that it makes in passing last."""
    return [*_estimators(), *_variances(), *_designs(), *_asides()]
