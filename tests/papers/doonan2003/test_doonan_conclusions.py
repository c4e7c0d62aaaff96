"""What the chapter says in words about the study's results."""

import pytest

from shoalstat.papers.doonan2003 import cells, experiments, tables
from shoalstat.papers.doonan2003.readings import INFERRED

pytestmark = pytest.mark.ledger


@pytest.fixture(scope="module")
def summary():
    return cells.summarise(experiments.study(INFERRED))


def test_every_cell_has_500_replicates_and_few_are_unusable(summary):
    assert (summary["used"] + summary["unusable"] == 500).all()
    assert summary["unusable"].max() <= 5


def test_the_polar_method_is_unbiased_on_a_star_and_low_on_an_offset_star(summary):
    bias = summary.query("estimator == 'polar' and target == 'biomass' and statistic == 'bias'")
    assert bias.query("design == 'star'")["computed"].abs().max() < 0.05
    assert bias.query("design == 'offset'")["computed"].max() < -0.05


@pytest.mark.parametrize("model", [6, 8])
@pytest.mark.parametrize("design", ["star", "offset"])
def test_the_transitive_cv_is_the_best_and_the_kriging_cv_too_small(summary, model, design):
    found = tables.lookup(summary)[model, design, 3].unstack(["target", "statistic"])
    assert found["cv", "rmse"].idxmin() == "transitive"
    assert -0.7 < found["cv", "bias"]["kriging"] / found["biomass", "rmse"]["kriging"] < -0.3


def test_three_parallel_transects_match_a_star_but_overstate_their_error(summary):
    found = tables.lookup(summary)
    parallel = found[8, "parallel", 3, "jolly_hampton"]
    star = found[8, "star", 3, "polar"]
    assert parallel["biomass", "rmse"] == pytest.approx(star["biomass", "rmse"], abs=0.04)
    assert parallel["cv", "bias"] > 0.2
