import numpy as np
import pytest
from scipy import stats

from shoalstat.papers.petitgas2003 import experiments, recovery, stand_in, tables
from shoalstat.schools import Poisson, Schools, find_clusters


def test_the_weibull_mean_is_scipys():
    exact = stats.weibull_min(0.6, scale=1.412 ** (-1 / 0.6)).mean()
    assert tables.weibull_mean(0.6, 1.412) == pytest.approx(exact)


def test_the_printed_estimator_gives_twice_the_transects_over_their_length():
    schools = Poisson(5).simulate(stand_in.transects(1991), rng=1)
    g = tables.pair_correlation_as_printed(schools, np.array([1.0, 20.0]), 0.25)
    assert g == pytest.approx(2 * 19 / 1202, rel=0.05)


def test_recovery_counts_a_split_a_merger_and_an_exact_find():
    position = [0, 1, 2, 10, 11, 15, 16, 30, 31, 32, 33, 34, 50]
    parent = ["exact"] * 3 + ["split"] * 4 + ["a", "b", "a", "b", "a", "solitary"]
    score = recovery.score(find_clusters(Schools(position, [0] * 13, [60], parent=parent), 2))
    assert (score["number"], score["size"], score["exact"]) == (1, 1, 0.25)
    assert score["length"] == pytest.approx((2 + 1 + 1 + 4) / (2 + 6 + 4 + 2))


@pytest.mark.ledger
@pytest.mark.parametrize("year", tables.YEARS)
def test_stand_ins_meet_the_numbers_that_calibrate_them(year):
    surveys, printed = experiments.stand_in_statistics(year), tables.row("table2", year)
    for name, tolerance in {"schools": 0, "survey_length": 1e-9, "mean_length": 0.06}.items():
        assert surveys[name].mean() == pytest.approx(printed[name].value, rel=tolerance)


def test_rare_clusters_are_recovered_and_crowded_ones_are_merged():
    study = recovery.by_crowding(10).groupby(["rule", "crowding"]).median(numeric_only=True)
    assert study.loc[("Fixed at 3.33 km", 0.05), "exact"] > 0.8
    crowded = study.xs(0.8, level="crowding")
    assert (crowded["number"] < 0.7).all()
    assert (crowded["size"] > 1.4).all()
    assert (crowded["homogeneous"] > 0.9).all()
