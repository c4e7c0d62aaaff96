import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shoalstat import InputError
from shoalstat import abundance as ab


def test_the_interval_of_a_mean_is_students():
    estimate = ab.arithmetic_mean([1, 2, 3, 6], area=10)
    half = 3.182446 * np.sqrt(14 / 3 / 4) * 10
    assert estimate.interval == pytest.approx((30 - half, 30 + half))
    assert estimate.to_frame().equation.tolist() == ["8.2"]


def test_the_ratio_estimator_agrees_with_its_form_in_totals():
    density, length = np.array([3.0, 0, 8, 5]), np.array([10.0, 25, 15, 30])
    q = density * length
    ratio = q.sum() / length.sum()
    variance = np.var(q - ratio * length, ddof=1) / 4 / length.mean() ** 2
    estimate = ab.jolly_hampton(density, length, area=7)
    assert (estimate.mean, estimate.variance) == pytest.approx((ratio, 49 * variance))


def test_the_variance_between_transects_is_unbiased_over_all_samples():
    population = [0, 1, 4, 15]
    samples = itertools.product(population, repeat=3)
    estimates = [ab.jolly_hampton(sample, [2, 2, 2], area=1) for sample in samples]
    assert np.mean([e.variance for e in estimates]) == pytest.approx(np.var(population) / 3)


@given(st.lists(st.floats(-5, 5), min_size=3, max_size=3))
def test_a_polynomial_trend_adds_nothing_to_the_systematic_variance(coefficients):
    q = np.array([3.0, 8, 2, 9, 4, 7, 1])
    trend = np.polyval(coefficients, np.arange(7))
    squares = np.polyfit(np.arange(7), q, 2, full=True)[1][0]
    assert ab.systematic_trend(q + trend, 10).variance == pytest.approx(700 * squares / 4)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ab.arithmetic_mean([1], 1), "at least 2 samples"),
        (lambda: ab.arithmetic_mean([1, np.nan], 1), "missing"),
        (lambda: ab.jolly_hampton([1], [1], 1), "at least 2 transects"),
        (lambda: ab.jolly_hampton([1, 2], [1, 0], 1), "above zero"),
        (lambda: ab.systematic_trend([1, 2, 3, 4, 5], 1, degree=4), "at least 6 transects"),
        (lambda: ab.Estimate("x", variance=-1), "negative"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
