import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from shoalstat.errors import InputError
from shoalstat.schools import Schools, exponential_test, fit_weibull, next_neighbour_distances
from shoalstat.schools.gaps import critical_value, departures


def test_gaps_stay_within_transects_and_keep_zeros():
    schools = Schools([8, 5, 2, 2, 3], [0, 3, 0, 0, 2], [10] * 4)
    assert next_neighbour_distances(schools).tolist() == [0, 6]


@given(st.floats(0.3, 4), st.sampled_from([1e-6, 1, 1e6]))
def test_weibull_quantiles_give_back_their_parameters(shape, scale):
    share = np.minimum(np.arange(1, 201) / 200, 1 - 1e-12)
    fit = fit_weibull(scale * (-np.log1p(-share)) ** (1 / shape))
    assert (fit.shape, fit.scale, fit.r_squared) == pytest.approx((shape, scale, 1), rel=1e-6)
    assert fit(2 * scale) == pytest.approx(1 - np.exp(-fit.b * (2 * scale) ** fit.shape))


def test_zero_distances_count_in_the_residuals():
    x = np.array([0, 0, 0.2, 0.5, 1, 3, 9])
    fit = fit_weibull(x)
    assert fit.rss == pytest.approx(((fit(x) - np.arange(1, 8) / 7) ** 2).sum())


@given(st.lists(st.floats(0.01, 100), min_size=1, max_size=30))
def test_the_statistic_is_scipys(x):
    exact = stats.kstest(x, "expon", args=(0, np.mean(x)), method="asymp").statistic
    assert exponential_test(x).d == pytest.approx(exact)


def test_kolmogorov_critical_values_are_near_the_exact_ones():
    n = np.array([2, 3, 5, 10, 40])
    assert critical_value(n, "kolmogorov") == pytest.approx(stats.kstwo.isf(0.05, n), rel=0.006)


@pytest.mark.parametrize("n", [5, 20, 100])
def test_only_the_lilliefors_form_rejects_one_poisson_sample_in_twenty(n):
    gaps = np.sort(np.random.default_rng(n).exponential(size=(8000, n)), axis=1)
    count = np.full(8000, n)
    d = np.maximum(*departures(gaps.ravel(), count))
    assert np.mean(d > critical_value(count, "lilliefors")) == pytest.approx(0.05, abs=0.01)
    assert np.mean(d > critical_value(count, "kolmogorov")) < 0.01


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit_weibull([]), "3 different distances"),
        (lambda: fit_weibull([0, 0, 0, 0]), "3 different distances"),
        (lambda: fit_weibull(np.diff(np.arange(50) * 0.1)), "3 different distances"),
        (lambda: fit_weibull([1, 2, -3]), "negative in row 2"),
        (lambda: exponential_test([]), "at least one"),
        (lambda: exponential_test([1], test="ks"), "kolmogorov"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
