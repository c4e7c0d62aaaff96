"""Correlograms, the fit of a joint model, α, and the variance ratio."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import shoalstat as ss
from shoalstat.errors import NoPairsError, NoVariationError
from shoalstat.kriging import cokriging as co
from shoalstat.simulate import gaussian_field
from shoalstat.simulate.ratios import lognormal_variance_ratios, variance_ratios

TRACK = np.arange(2000.0)
STATIONS = np.arange(10, 1990, 10)


def smooth(rng):
    return np.convolve(rng.normal(size=len(TRACK)), np.ones(5), "same")


def test_track_correlogram_is_the_correlation_of_shifted_records():
    rng = np.random.default_rng(1)
    a = np.exp(smooth(rng) / 3)
    z = a[STATIONS + 2] + rng.normal(size=len(STATIONS))
    found = co.correlogram(TRACK[STATIONS] / 10, z, TRACK / 10, a + 1e6, np.arange(5) / 10)
    ahead, behind = (
        np.array([np.corrcoef(z, a[STATIONS + way * h])[0, 1] for h in range(5)]) for way in (1, -1)
    )
    assert found.lag == pytest.approx(np.arange(5) / 10)
    assert found.pairs.tolist() == [len(z)] + [2 * len(z)] * 4
    assert found.ahead == pytest.approx(ahead)
    assert found.behind == pytest.approx(behind)
    assert found.correlation == pytest.approx((ahead + behind) / 2)


def test_plane_correlogram_matches_a_loop_over_pairs():
    rng = np.random.default_rng(2)
    xy, records = rng.uniform(0, 9, (30, 2)), rng.uniform(0, 9, (50, 2))
    z, a = rng.normal(size=30), rng.normal(size=50)
    found = co.correlogram(xy, z, records, a, [1, 2, 4])
    distance = np.linalg.norm(xy[:, None] - records, axis=2)
    for k, (low, high) in enumerate([(1, 2), (2, 4)]):
        i, j = np.nonzero((distance > low) & (distance <= high))
        assert found.correlation[k] == pytest.approx(np.corrcoef(z[i], a[j])[0, 1])
        assert found.covariance[k] == pytest.approx(np.mean((z[i] - z.mean()) * (a[j] - a.mean())))
    assert list(found.to_frame()) == ["lag", "pairs", "correlation", "covariance"]


def test_proportionality_keeps_its_level_and_finds_a_catch_that_averages_the_echo():
    def p_values(seed):
        rng = np.random.default_rng(seed)
        a, noise = np.exp(smooth(rng) / 4), rng.normal(size=len(STATIONS))
        catches = a[STATIONS] * (1 + noise), a[STATIONS - 3] + a[STATIONS + 3] + noise
        return [
            co.check_proportionality(STATIONS, z, TRACK, a, range(5), rng=rng, draws=99).p_value
            for z in catches
        ]

    false_alarms, found = np.mean(np.array([p_values(seed) for seed in range(60)]) <= 0.05, axis=0)
    assert false_alarms <= 0.05 + 3 * np.sqrt(0.05 * 0.95 / 60)
    assert found > 0.9


def test_an_exact_multiple_has_no_departure():
    a = smooth(np.random.default_rng(3))
    check = co.check_proportionality(STATIONS, 7 - 2 * a[STATIONS], TRACK, a, range(5), rng=1)
    assert check.departure == pytest.approx(0, abs=1e-12)
    assert check.p_value == 1


@pytest.mark.parametrize("shared", [True, False])
def test_fit_recovers_a_known_model(shared):
    rng, x = np.random.default_rng(4), np.arange(12_000.0)
    common, own = (gaussian_field(x, ss.Spherical(1, 12), rng=rng) for _ in range(2))
    noise = rng.normal(size=(2, len(x)))
    a, z = 1e-9 * (common + noise[0]), 30 * (0.6 * common + 0.8 * own + noise.T @ [0.3, 0.4])
    i, j = slice(0, None, 2), slice(None) if shared else slice(1, None, 2)
    form = ss.Nugget(1) + ss.Spherical(1, 1)
    fit = co.fit_coregionalisation(x[i], z[i], x[j], a[j], np.arange(25), form)
    assert fit.model.correlations == pytest.approx([0.6 * shared, 0.6], abs=0.1)
    assert fit.model.primary.structures[1].range == pytest.approx(12, rel=0.15)
    assert fit.model.primary.sill == pytest.approx(900 * 1.25, rel=0.1)
    assert any("cross nugget" in note for note in fit.notes) != shared


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.booleans())
def test_a_fit_to_any_data_can_be_cokriged(seed, linear):
    rng = np.random.default_rng(seed)
    xy, records = rng.uniform(0, 20, (40, 2)), rng.uniform(0, 20, (60, 2))
    data = xy, rng.lognormal(xy[:, 0] / 9), records, rng.lognormal(records[:, 0] / 9)
    form = ss.Nugget(1) + (ss.Linear(1, 2) if linear else ss.Spherical(1, 7, minor_range=4))
    model = co.fit_coregionalisation(*data, np.arange(0, 15, 2), form, fit_ranges=seed % 2).model
    variance = co.cokrige(*data, [5, 5], model).variance
    assert 0 < variance <= ss.krige(*data[:2], [5, 5], model.primary).variance * (1 + 1e-9)


def test_both_estimates_of_alpha_against_least_squares():
    rng = np.random.default_rng(5)
    x, a = np.arange(50), rng.lognormal(size=50)
    z = 0.4 * a + rng.normal(size=50)
    line = co.alpha_by_regression(z, a)
    assert [line.alpha, line.beta] == pytest.approx(np.polyfit(a, z, 1))
    assert line.r_squared == pytest.approx(np.corrcoef(a, z)[0, 1] ** 2)
    # One class that holds every pair turns the variograms into a covariance and a variance.
    assert co.alpha_by_variograms(x, z, a, [0, 50]).alpha == pytest.approx(line.alpha)
    ratios = [(z[h:] - z[:-h]) @ (d := a[h:] - a[:-h]) / (d @ d) for h in (1, 2)]
    assert co.alpha_by_variograms(x, z, a, [0, 1, 2]).alpha == pytest.approx(np.mean(ratios))


def test_sensitivity_removes_the_largest_of_either_variable():
    a = np.arange(20.0)
    z = 2 * a
    a[3], z[7] = 900, 300
    found = co.alpha_sensitivity(range(20), z, a, [0, 2, 4], most=2)
    assert found.order.tolist() == [3, 7]
    assert found.to_frame().iloc[2].tolist() == pytest.approx([2, 2, 2, 1])


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(st.floats(0, 1e3), min_size=7, max_size=40), st.integers(1, 7))
def test_dispersion_variances_add_up(values, every):
    parts = co.split_dispersion(values, every)
    assert parts.within + parts.between == pytest.approx(np.var(values), abs=1e-9)


def test_expected_dispersion_matches_closed_forms():
    nugget = co.expected_dispersion(ss.Nugget(3), stations=350, every=20)
    assert nugget.between == pytest.approx(3 * (1 / 350 - 1 / 7000))
    linear = co.expected_dispersion(ss.Linear(1), stations=5, every=4, spacing=2)
    assert [linear.total, linear.within] == pytest.approx([2 * 399 / 60, 8 * 24 / 15])


def test_variance_ratios_of_nearly_normal_records_follow_from_the_beta_distribution():
    from scipy import stats

    k2 = lognormal_variance_ratios(1, 1e-8, records=60, stations=10, rng=1, draws=500)
    assert stats.kstest(9 / 59 / k2, stats.beta(9 / 2, 50 / 2).cdf).pvalue > 0.01


def test_the_stations_variance_is_right_on_average():
    k2 = variance_ratios(np.arange(30.0) ** 2, stations=6, rng=1, draws=500)
    assert np.mean(1 / k2) == pytest.approx(1, abs=4 * np.std(1 / k2) / np.sqrt(500))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: co.correlogram([0, 1], [1, 2], [40, 41], [1, 2], [0, 9]), NoPairsError, "is 39"),
        (lambda: co.correlogram([0, 1], [0, 0], [0, 1], [1, 2], [0, 9]), NoVariationError, "of z"),
        (lambda: co.correlogram([0, 1], [1, 2], [0, 1], [1, 2], [3, 1]), ss.InputError, "edges"),
        (lambda: co.alpha_by_regression([1, 2], [3, 3]), NoVariationError, "auxiliary"),
        (lambda: co.alpha_by_variograms([0, 1], [1, 2], [3, 3], [0, 1]), NoVariationError, "lag 1"),
        (lambda: co.variance_ratio([1, 2, 3], [0, 0]), NoVariationError, "on_station"),
        (lambda: co.alpha_by_regression([], []), ss.InputError, "z is empty"),
        (lambda: co.split_dispersion([1, 2], 3), ss.InputError, "only 2"),
        (lambda: variance_ratios([1, 2], 3, rng=1), ss.InputError, "cannot be drawn"),
    ],
)
def test_bad_input_is_named(call, error, message):
    with pytest.raises(error, match=message):
        call()
