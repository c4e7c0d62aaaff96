from dataclasses import fields, replace

import numpy as np
import pandas as pd
import pytest

from shoalstat.papers.doonan2003 import cells, claims, experiments, tables
from shoalstat.papers.doonan2003.readings import CHOICES, INFERRED, LITERAL, Case, Reading


def replicates(error, cv=0.2, model=6, design="star", estimator="polar", transects=3):
    case = Case(model, design, transects)._asdict()
    return pd.DataFrame({"estimator": estimator, "error": error, "cv": cv, "problem": "", **case})


def test_the_tables_have_252_cells_and_four_inconsistent_triples():
    assert len(experiments.printed_cells()) == 252
    checks = claims.consistency()
    assert len(checks) == 84
    assert {row.id.split(".", 1)[1] for row in checks if row.verdict == "differs"} == {
        "t2.m8.offset2.polar.rmse/triple",
        "t2.m8.offset2.kriging.rmse/triple",
        "t3.m6.star6.kriging.rmse/triple",
        "t3.m6.offset6.kriging.rmse/triple",
    }


def test_monte_carlo_errors_match_the_spread_of_repeated_studies():
    draw = np.random.default_rng(1)
    shape = (300, 200)
    error, cv = draw.gamma(8, 0.1, shape) - 0.7, draw.gamma(4, 0.12, shape)
    rows = replicates(error.ravel(), cv.ravel(), transects=np.repeat(np.arange(300), 200))
    groups = cells.summarise(rows).groupby(["target", "statistic"])
    assert groups["our_error"].mean().to_numpy() == pytest.approx(
        groups["computed"].std().to_numpy(), rel=0.15
    )


def test_a_wild_estimator_cannot_widen_its_own_tolerance():
    error = np.random.default_rng(1).standard_cauchy(500)
    judged = cells.against_tables(replicates(error)).query("target == 'biomass'")
    assert not judged["agrees"].any()
    assert judged["tolerance"].max() < 0.08


def test_only_cells_without_randomness_get_the_grid_tolerance():
    error = np.full(500, 0.02)
    rows = pd.concat([replicates(error, model=model) for model in (1, 3)])
    judged = cells.against_tables(rows).query("statistic == 'bias'").set_index("model")
    assert judged["agrees"].to_dict() == {1: True, 3: False}


def test_replicates_without_a_value_are_counted():
    rows = replicates([0.1, -0.1, 0.3, np.nan], [0.2, np.nan, 0.3, np.nan])
    rows["problem"] = ["", "negative variance", "", "failed fit"]
    unusable = cells.summarise(rows).groupby("target")["unusable"].max()
    assert unusable.to_dict() == {"biomass": 1, "cv": 2}
    assert (
        tables.problems({"ours": rows})[["Surveys", "Out of"]].to_numpy().tolist() == [[1, 4]] * 2
    )


def test_every_open_choice_is_tried_and_the_inferred_ones_are_starred():
    names = {field.name for field in fields(Reading)}
    assert {name for choice in CHOICES for name in choice.change} == names
    inferred = {name for name in names if getattr(INFERRED, name) != getattr(LITERAL, name)}
    starred = [choice.change for choice in CHOICES if choice.name.endswith("*")]
    assert starred == [{k: getattr(LITERAL, k)} for change in starred for k in change]
    assert {name for change in starred for name in change} == inferred


@pytest.mark.parametrize("choice", CHOICES, ids=lambda choice: choice.name)
def test_each_choice_reaches_the_estimate(choice):
    before, after = (
        experiments.simulate(choice.case, (choice.estimator,), reading, n=4)[["error", "cv"]]
        for reading in (INFERRED, replace(INFERRED, **choice.change))
    )
    # The polar total is the same for any circle that holds the fish.
    assert np.allclose(before, after) == (set(choice.change) == {"radius"})


def test_transects_needed_adds_bias_and_spread_over_seamounts():
    rows = pd.concat(
        replicates([0.1 - sd, 0.1, 0.1 + sd], transects=n) for n, sd in [(2, 0.4), (6, 0.2)]
    )
    summary = cells.summarise(rows)
    one, many = (tables.transects_needed(summary, [0.25, 0.09], k).iloc[0] for k in (1, 100))
    assert (one["25%"], many["25%"]) == (6, 2)
    assert np.isnan(many["9%"])
