import numpy as np
import pytest

from shoalstat.errors import InputError, TooLargeError
from shoalstat.schools import (
    Matern,
    Poisson,
    Schools,
    Transects,
    envelope,
    find_clusters,
    fit_two_stage,
)

WEST = np.column_stack([np.zeros(20), 18.0 * np.arange(20)])
LINES = Transects.between(WEST, WEST + np.array([63, 0]))


def test_parents_beyond_the_ends_keep_the_intensity_on_short_transects():
    schools = Matern(0.05, 10, 5).simulate([2.0] * 20_000, rng=1)
    assert schools.intensity == pytest.approx(0.5, rel=0.04)


def test_the_schools_of_a_parent_lie_within_its_diameter():
    schools = Matern(0.05, 40, 3).simulate({"a": 500, "b": 900}, rng=1)
    families = schools.to_frame().groupby(schools.parent)
    assert 5.9 < families["position"].agg(np.ptp).max() <= 6
    assert (families["transect"].nunique() == 1).all()


def test_a_seed_fixes_the_survey():
    first, again, other = (Matern(0.1, 5, 2).simulate(LINES, rng=k).position for k in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


def test_parameters_from_clusters_follow_the_three_formulae():
    schools = Schools([0, 1, 2, 20, 21, 22, 23, 24, 40], [0] * 9, [50, 50])
    process = Matern.from_clusters(find_clusters(schools, 1))
    assert process == Matern(cluster_intensity=0.02, mean_size=3, radius=1.5)


def northern_schools():
    rng = np.random.default_rng(1)
    line = np.repeat(np.arange(20), np.where(np.arange(20) >= 10, 25, 4))
    return Schools(rng.uniform(0, 63, len(line)), line, LINES)


def test_two_stage_parents_go_where_the_schools_are():
    process = fit_two_stage(northern_schools(), Matern(0.03, 20, 2))
    units = process.to_frame()
    assert units["selected"].sum() == round(0.03 * 20 * 63)
    assert units["selected"].equals(units["probability"] >= process.probability_threshold)
    assert units.loc[units["selected"], "transect"].min() >= 10
    assert process.explained_deviance > 0.3
    made = process.simulate(rng=2)
    assert len(set(made.parent)) == units["selected"].sum()
    assert set(made.transect) == set(process.transect[process.selected])


@pytest.mark.parametrize(("unit", "edges"), [(20, [0, 20, 40, 63]), (25, [0, 25, 50, 63])])
def test_units_cover_the_track_and_count_every_school(unit, edges):
    schools = northern_schools()
    process = fit_two_stage(schools, Matern(0.02, 20, 2), unit_length=unit)
    assert process.end[:3].tolist() == edges[1:]
    expected = np.histogram2d(schools.transect, schools.position, [np.arange(21), edges])[0]
    assert process.count.tolist() == expected.ravel().tolist()


@pytest.mark.parametrize(
    ("schools", "rho", "options", "message"),
    [
        (northern_schools(), 0.5, {}, "calls for 630 parents"),
        (northern_schools(), 0.03, {"unit_length": 0.01}, "longer unit_length"),
        (Poisson(5).simulate(LINES, rng=1), 0.03, {}, "every unit"),
        (Schools([1], [0], LINES), 0.03, {}, "no unit"),
        (Schools([1, 2], [0, 0], [100]), 0.03, {}, "start and end"),
    ],
)
def test_a_two_stage_fit_that_cannot_be_made_says_why(schools, rho, options, message):
    with pytest.raises(InputError, match=message):
        fit_two_stage(schools, Matern(rho, 20, 2), **options)


def test_bad_parameters_are_named():
    with pytest.raises(InputError, match="radius must be above zero"):
        Matern(0.1, 5, 0)
    with pytest.raises(TooLargeError, match="unit of the transects"):
        Poisson(1e9).simulate(LINES, rng=1)
    with pytest.raises(InputError, match="only on the transects it was fitted on"):
        fit_two_stage(northern_schools(), Matern(0.03, 20, 2)).simulate(Transects([5]), rng=1)


def test_arguments_of_the_wrong_kind_are_named():
    schools = Schools([1, 2, 4], [0, 0, 0], [9])
    with pytest.raises(InputError, match="find_clusters"):
        Matern.from_clusters(schools)
    with pytest.raises(InputError, match="must be a Matern"):
        fit_two_stage(schools, find_clusters(schools, 1))
    with pytest.raises(InputError, match="process must be"):
        envelope(schools, [1, 2, 3], rng=1)
    with pytest.raises(InputError, match="rng"):
        Poisson(1).simulate([9], rng=-1)


def test_a_two_stage_process_takes_bare_lengths_as_the_others_do():
    west, matern = np.column_stack([np.zeros(10), 18.0 * np.arange(10)]), Matern(0.05, 20, 4)
    lines = Transects.between(west, west + np.array([60, 0]))
    process = fit_two_stage(matern.simulate(lines, rng=1), matern, span=0.6)
    assert len(process.simulate([60] * 10, rng=2)) == len(process.simulate(rng=2))
