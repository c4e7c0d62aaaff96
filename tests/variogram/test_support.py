import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import shoalstat as ss
from shoalstat import variogram as vg


def test_mean_distance_in_a_square_has_its_closed_form():
    expected = (2 + 2**0.5 + 5 * np.arcsinh(1)) / 15
    assert vg.mean_variogram(ss.Linear(1), shapely.box(0, 0, 1, 1)) == pytest.approx(expected, 1e-3)


def test_extension_of_a_midpoint_to_its_segment():
    segment = shapely.LineString([(0, -3), (0, 3)])  # for a linear model: slope × length / 6
    assert vg.extension_variance(ss.Linear(2), [[0, 0]], segment) == pytest.approx(2, 1e-4)


def test_a_nugget_is_averaged_over_the_samples_even_when_they_sit_on_nodes():
    block = ss.Block((2, 2), points=2)
    assert vg.extension_variance(ss.Nugget(1), block.offsets, block) == pytest.approx(0.25)


def test_dispersion_variance_is_that_of_simulated_units():
    model, x = ss.Spherical(3, range=6), np.arange(40) + 0.5
    covariance = model.covariance(x[:, None] - x)
    fields = np.random.default_rng(0).multivariate_normal(np.zeros(40), covariance, 20_000)
    expected = fields.reshape(-1, 10, 4).mean(axis=2).var(axis=1).mean()
    found = vg.dispersion_variance(model, ss.Block([4], 4), ss.Block([40], 40))
    assert found == pytest.approx(expected, 0.02)


def test_nodes_avoid_holes_and_bad_shapes_are_refused():
    ring = shapely.box(0, 0, 3, 3).difference(shapely.box(1, 1, 2, 2))
    assert len(vg.discretise(ring, spacing=0.5)) == 32
    with pytest.raises(ss.InputError, match="Self-intersection"):
        vg.discretise(shapely.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)]))
    with pytest.raises(ss.InputError, match="limit"):
        vg.discretise(ring, spacing=1e-5)


@given(st.floats(0.05, 40), st.floats(1, 5))
def test_regularised_exponential_has_its_closed_form(length, multiple):
    h = length * multiple
    within = 2 * (length - 1 + np.exp(-length)) / length**2
    between = np.exp(length - h) * np.expm1(-length) ** 2 / length**2
    found = vg.regularised_variogram(ss.Exponential(1, scale=1), length, h)
    assert found == pytest.approx(within - between, rel=1e-5)


@pytest.mark.parametrize("lag_bearing", [0, 90, 30])
def test_regularised_variogram_matches_means_over_many_points(lag_bearing):
    model = ss.Spherical(5, 2.0, 0.7, bearing=70)
    unit = ss.Block((1e-9, 1.5), (1, 600)).offsets
    shift = 0.8 * np.array([np.sin(np.radians(lag_bearing)), np.cos(np.radians(lag_bearing))])
    expected = vg.mean_variogram(model, unit, unit + shift) - vg.mean_variogram(model, unit)
    found = vg.regularised_variogram(model, 1.5, 0.8, bearing=0, lag_bearing=lag_bearing)
    assert found == pytest.approx(expected, 1e-3)


def test_a_nugget_falls_with_length_and_is_shared_by_overlapping_units():
    found = vg.regularised_variogram(ss.Nugget(8), 4, [0, 1, 4, 9], nugget_length=1)
    assert found == pytest.approx([0, 0.5, 2, 2])
    with pytest.raises(ss.InputError, match="nugget_length"):
        vg.chart_rule(ss.Nugget(8), 4)


@given(st.floats(0.05, 10), st.sampled_from([None, 0, 90]))
def test_chart_rule_has_the_exact_sill_and_an_inverse(length, bearing):
    model = ss.Nugget(1) + ss.Spherical(5, 0.8, 0.44, 90) + ss.Spherical(7, 27, 15, 90)
    options = {"bearing": bearing, "nugget_length": length}
    ruled = vg.chart_rule(model, length, **options)
    assert ruled.sill == pytest.approx(vg.regularised_variogram(model, length, 99, **options))
    back, h = vg.punctual_model(ruled, length, bearing=bearing), [0.2, 3, 20]
    assert back(h, 45) == pytest.approx(model(h, 45))


def test_chart_rule_refuses_what_it_cannot_do():
    with pytest.raises(ss.InputError, match="spherical"):
        vg.chart_rule(ss.Exponential(1, 1), 1)
    with pytest.raises(ss.InputError, match="cannot come from"):
        vg.punctual_model(ss.Spherical(1, 1), 2)


@pytest.mark.parametrize(
    "support",
    [shapely.Point(3, 4).buffer(9) - shapely.box(0, 0, 4, 9), ss.Block((3, 2, 1), (9, 8, 7))],
)
def test_the_shortcut_for_a_regular_grid_equals_the_sum_over_every_pair(support):
    model = ss.Nugget(1) + ss.Spherical(2, 7, 3, 30, vertical_range=1)
    expected = vg.mean_variogram(model, support, support)
    assert vg.mean_variogram(model, support) == pytest.approx(expected, rel=1e-12)


def test_a_structure_fitted_as_zero_does_not_stop_a_change_of_support():
    model = ss.Spherical(0, 0.1) + ss.Exponential(0, 1) + ss.Spherical(10, 2)
    assert vg.chart_rule(model, 2).sill == pytest.approx(5.5)
    assert vg.punctual_model(model, 1).sill == pytest.approx(10 / 0.55)


def test_many_lags_are_regularised_in_pieces():
    h = np.linspace(3, 9, 5000).reshape(50, 100)
    assert vg.regularised_variogram(ss.Linear(1), 3, h) == pytest.approx(h - 1)


def test_samples_without_weight_take_no_part():
    x, weights = np.arange(1e6), np.zeros(1_000_000)
    weights[3] = 1
    found = vg.extension_variance(ss.Linear(2), x, 3 + ss.Block([6], 300).offsets, weights=weights)
    assert found == pytest.approx(2, 1e-4)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: vg.dispersion_variance(ss.Linear(1), ss.Block([9]), ss.Block([1])), "swapped"),
        (lambda: ss.Block((1, 1, 1), points=2500), "up to"),
        (lambda: ss.Block([[1, 2], [3]]), "numbers only"),
        (lambda: vg.discretise(shapely.LineString([(0, 0), (1, 1)]), spacing=1e-14), "up to"),
    ],
)
def test_impossible_supports_are_refused(call, cause):
    with pytest.raises(ss.InputError, match=cause):
        call()
