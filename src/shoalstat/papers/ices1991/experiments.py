"""The Monte Carlo studies that the ledger and the chapters share."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import shapely

from shoalstat import abundance
from shoalstat.abundance import METHODS, Estimate
from shoalstat.papers._cache import experiment
from shoalstat.papers.ices1991.appendix_b import broken_line, iceland_cv, rectangle
from shoalstat.papers.ices1991.printed import value
from shoalstat.papers.ices1991.situations import (
    INTERVAL,
    SITUATIONS,
    SPACING,
    TRANSECTS,
    Situation,
    survey_of,
)
from shoalstat.papers.ices1991.stand_ins import (
    ICELAND_LENGTH,
    pollock_totals,
    ridge_surveys,
    stand_in,
)
from shoalstat.simulate import monte_carlo
from shoalstat.variogram import Nugget, Spherical, experimental_variogram, fit_variogram

FIELDS, STAND_INS, RESAMPLES = 200, 40, 10
_SEED = 1991
_TABLE_8_9 = ("arithmetic mean", "systematic trend", "spline", "block kriging")


def _rows(estimates: Iterable[Estimate], truth: float, **labels: Any) -> list[dict[str, Any]]:
    return [labels | estimate.to_dict() | {"truth": truth} for estimate in estimates]


@experiment
def iceland_tracks(n: int = STAND_INS) -> pd.DataFrame:
    """Return the first Icelandic survey's CV in both fields, for n shapes of field and zigzag."""

    def replicate(rng: np.random.Generator) -> dict[str, float]:
        length = rng.uniform(5, 13)
        cvs = {
            name: iceland_cv(broken_line(length), rectangle(length, value(f"iceland.area-{name}")))
            for name in ("swept", "extended")
        }
        return {"length": length} | cvs

    return monte_carlo(replicate, n, rng=_SEED, progress="Icelandic tracks").to_frame()


@experiment
def iceland_statistics(survey: int, n: int = STAND_INS) -> pd.DataFrame:
    """Return statistics of n stand-ins for one Icelandic survey, none used to build them."""

    def replicate(rng: np.random.Generator) -> dict[str, float]:
        data = stand_in(6 + survey, rng=rng)
        miles = np.array_split(data.values, int(value(f"iceland{survey}.mile-n")))
        means = np.array([mile.mean() for mile in miles])

        def samples(method: str) -> tuple[Any, ...]:
            area = value(f"set{6 + survey}.{method}.area")
            return data.xy, data.values, rectangle(ICELAND_LENGTH, area)

        row = {
            "largest": data.values.max(),
            "mile-variation": means.std(ddof=1) / means.mean(),
            "L": abundance.gamma_glm(*samples("L")).cv,
            "G1": abundance.block_kriging(*samples("G1")).cv,
        }
        if survey == 1:
            row["G2"] = abundance.point_kriging(*samples("G2"), power=0.5).cv
        return row

    return monte_carlo(replicate, n, rng=_SEED + survey, progress="Icelandic herring").to_frame()


@experiment
def pollock_statistics(n: int = FIELDS) -> pd.DataFrame:
    """Return statistics of n sets of pollock transect totals that follow the printed model."""
    spacing, degree = value("pollock.spacing"), int(value("set6.degree"))

    def replicate(rng: np.random.Generator) -> dict[str, float]:
        totals = pollock_totals(rng)[1]
        return {
            "cv": abundance.systematic_trend(totals, spacing, degree=degree).cv,
            "richer end": max(totals[:9].sum(), totals[-9:].sum()) / totals.sum(),
        }

    return monte_carlo(replicate, n, rng=_SEED, progress="Pollock totals").to_frame()


@experiment
def ridge_estimates(n: int = STAND_INS) -> pd.DataFrame:
    """Return the estimates of data sets 10 to 15 on n fields, a row an estimate.

    Every method is run on the two sets without noise, and four on the others. As in the report,
    block kriging uses one isotropic spherical structure.
    """
    grid = abundance.domain_grid(shapely.box(0, 0, *[value("simulated.side")] * 2))

    def replicate(rng: np.random.Generator) -> list[dict[str, Any]]:
        rows = []
        for number, survey in ridge_surveys(rng).items():
            lags = experimental_variogram(survey.xy, survey.values, np.arange(0.5, 101, 5))
            model = fit_variogram(lags, Nugget(1.0) + Spherical(1.0, range=50.0)).model
            methods = METHODS if number in (10, 13) else _TABLE_8_9
            rows += _rows(
                survey.compare(methods, domain=grid, model=model).estimates,
                survey.truth,
                data_set=number,
            )
        return rows

    return monte_carlo(replicate, n, rng=_SEED, progress="Data sets 10 to 15").to_frame()


@experiment
def repeat(situation: Situation, methods: Iterable[str] = METHODS, n: int = FIELDS) -> pd.DataFrame:
    """Survey n fields of one kind, and return a row for each field and method."""

    def replicate(rng: np.random.Generator) -> list[dict[str, Any]]:
        survey = survey_of(situation, rng=rng)
        survey = replace(survey, options={"additive model": {"bootstrap": RESAMPLES, "rng": rng}})
        return _rows(
            survey.compare(methods).estimates, survey.truth, expected=situation.expected_total
        )

    return monte_carlo(replicate, n, rng=_SEED, progress="Fields").to_frame()


def section_9_2() -> pd.DataFrame:
    """Return every method's estimates in every situation, a row an estimate."""
    studies = [repeat(kind).assign(situation=name) for name, kind in SITUATIONS.items()]
    return pd.concat(studies, ignore_index=True)


def designs() -> pd.DataFrame:
    """Return the classical estimates of the large-scale fields, under each design."""
    kind, methods = SITUATIONS["large scale"], ("arithmetic mean", "jolly-hampton")
    studies = {"systematic": repeat(kind)}
    studies |= {name: repeat(replace(kind, design=name), methods) for name in ("zigzag", "random")}
    estimates = pd.concat(studies, names=["design", None]).reset_index("design")
    return estimates[estimates["method"].isin(methods)].reset_index(drop=True)


def mild_skew() -> pd.DataFrame:
    """Return two estimates of the comparable-scale fields, with nearly normal densities."""
    kind = replace(SITUATIONS["comparable scale"], power=1.0, spread=0.3, zeros=0.0)
    return repeat(kind, ("geostatistical mean", "block kriging"))


@experiment
def without_nugget(situation: Situation, n: int = FIELDS) -> pd.DataFrame:
    """Return the estimates from transect totals of `repeat`'s fields, with no nugget fitted."""

    def replicate(rng: np.random.Generator) -> list[dict[str, Any]]:
        survey = survey_of(situation, rng=rng)
        q = INTERVAL * survey.values.reshape(TRANSECTS, -1).sum(axis=1)
        variogram = abundance.fit_totals_variogram(q, SPACING, nugget=False)
        covariogram = abundance.covariogram(q, SPACING, nugget=False)
        estimates = (
            abundance.one_dimensional(q, SPACING, variogram.model),
            abundance.transitive(q, SPACING, covariogram.model),
        )
        return _rows(estimates, survey.truth)

    return monte_carlo(replicate, n, rng=_SEED, progress="Fields").to_frame()


def run_all() -> None:
    """Run every full-size experiment that the chapters use."""
    iceland_tracks()
    for survey in (1, 2, 3):
        iceland_statistics(survey)
    pollock_statistics()
    ridge_estimates()
    section_9_2()
    designs()
    mild_skew()
    for name in ("large scale", "small scale"):
        without_nugget(SITUATIONS[name])
