import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.cluster.hierarchy import fclusterdata

from shoalstat.errors import InputError, ShoalstatWarning
from shoalstat.schools import (
    Matern,
    Poisson,
    Schools,
    ThresholdScan,
    exponential_test,
    find_clusters,
    pair_correlation,
    scan_thresholds,
)


def test_every_statistic_of_a_survey_small_enough_to_work_out():
    position = [0, 1, 10, 11, 13, 20, 0, 2, 3, 5, 6]
    schools = Schools(position, ["a"] * 6 + ["c"] * 5, {"a": 20, "b": 10, "c": 20})
    line = stats.linregress([1, 3, 6], [2, 3, 5])
    assert find_clusters(schools, 2).summary() == pytest.approx(
        {
            "schools": 11,
            "survey_length": 50,
            "mean_gap": 26 / 9,
            "threshold": 2,
            "solitary": 1,
            "clusters": 3,
            "mean_length": 10 / 3,
            "mean_size": 10 / 3,
            "slope": line.slope,
            "r_squared": line.rvalue**2,
            "homogeneous_share": 1,
        }
    )


@given(
    st.lists(st.tuples(st.integers(0, 60), st.integers(0, 2)), min_size=2, max_size=80),
    st.integers(1, 8),
    st.sampled_from(["kolmogorov", "lilliefors"]),
)
def test_clusters_are_those_of_single_linkage(rows, threshold, test):
    schools = Schools(*np.array(rows).T, [60] * 3)
    clusters = find_clusters(schools, threshold, test=test)
    x = schools.position + 1000 * schools.transect
    group = fclusterdata(x[:, None], threshold, "distance", method="single")
    expected = sorted(x[group == g].tolist() for g in set(group) if (group == g).sum() > 1)
    assert [x[clusters.label == k].tolist() for k in range(len(clusters))] == expected
    passed = [not exponential_test(np.diff(members), test=test).rejected for members in expected]
    assert clusters.homogeneous.tolist() == passed


def test_a_gap_equal_to_the_threshold_joins_despite_rounding():
    assert len(find_clusters(Schools([0.1, 0.4], [0, 0], [1]), 0.3)) == 1


@pytest.mark.parametrize(("positions", "clusters"), [([], 0), ([4], 0), ([4, 4, 4], 1)])
def test_surveys_with_no_distances(positions, clusters):
    schools = Schools(positions, [0] * len(positions), [10, 10])
    found = find_clusters(schools, 1)
    assert found.to_frame()["length"].tolist() == [0] * clusters
    assert found.solitary == (0 if clusters else len(positions))
    assert np.isnan(found.summary()["slope"])
    with pytest.raises(InputError, match="give a threshold"):
        find_clusters(schools)
    with pytest.raises(InputError, match="two or more clusters"):
        Matern.from_clusters(found)


def scan(homogeneous, clusters=(40, 20, 10, 2)):
    columns = [1.0, 2, 3, 4], clusters, [10, 5, 1, 0], homogeneous, [0.9, 0.8, 0.7, 1]
    return ThresholdScan(*map(np.array, columns))


def test_the_rule_takes_the_lowest_score_among_homogeneous_thresholds():
    assert scan([1, 1, 1, 1]).score == pytest.approx([2.1, 1.2, 0.65, np.nan], nan_ok=True)
    assert (scan([1, 1, 0.95, 1]).chosen, scan([1, 1, 0.95, 1]).note) == (3, "")
    assert scan([1, 1, 0.94, 1]).chosen == 2
    assert scan([0.9, 0.8, 0.8, 1]).chosen == 1
    assert "give a threshold" in scan([1] * 4, clusters=[2] * 4).note


def test_the_automatic_choice_finds_well_separated_clusters():
    rng = np.random.default_rng(1)
    size = rng.integers(10, 40, 30)
    position = np.concatenate([40 * k + rng.uniform(0, n / 4, n) for k, n in enumerate(size)])
    found = find_clusters(Schools(position, np.zeros(len(position), int), [1200]))
    assert found.size.tolist() == size.tolist()
    assert found.slope == pytest.approx(4, rel=0.1)


def test_a_doubtful_automatic_choice_warns():
    position = np.concatenate([np.arange(n) for n in (20, 30, 40)])
    with pytest.warns(ShoalstatWarning, match="no threshold makes 95%"):
        find_clusters(Schools(position, np.repeat([0, 1, 2], [20, 30, 40]), [50] * 3))


def test_thresholds_must_be_above_zero():
    schools = Schools([1, 2], [0, 0], [10])
    with pytest.raises(InputError, match="above zero"):
        find_clusters(schools, 0)
    with pytest.raises(InputError, match="above zero"):
        scan_thresholds(schools, [1, -1])


def test_a_million_schools_on_one_transect_take_bounded_memory():
    pair_correlation(Schools([1, 2], [0, 0], [10]))  # compile before measuring
    tracemalloc.start()
    schools = Poisson(1000).simulate([1000], rng=1)
    g = pair_correlation(schools, [0, 5, 400], bandwidth=2).g  # billions of pairs at each lag
    clusters = scan_thresholds(schools, [0.001, 0.003]).clusters
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 250e6
    assert g == pytest.approx(1, abs=0.005)
    longer = np.exp([-1, -3])
    assert clusters == pytest.approx(1e6 * longer * (1 - longer), rel=0.02)
