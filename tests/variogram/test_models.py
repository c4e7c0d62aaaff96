import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import shoalstat as ss

lengths = st.floats(0.1, 50)
structures = st.builds(
    lambda family, *arguments: family(*arguments[: 3 - (family is ss.Linear)]),
    st.sampled_from([ss.Spherical, ss.Exponential, ss.Gaussian, ss.Linear]),
    st.floats(0.1, 10),
    lengths,
    st.just(None) | lengths,
)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (ss.Nugget(2), 2),
        (ss.Spherical(2, range=6), 2 * (0.75 - 0.0625)),
        (ss.Spherical(2, range=1), 2),
        (ss.Exponential(2, scale=6), 2 * (1 - math.exp(-0.5))),
        (ss.Gaussian(2, scale=6), 2 * (1 - math.exp(-0.25))),
        (ss.Linear(2), 6),
    ],
)
def test_formula_at_three_and_zero_at_zero(model, expected):
    assert model([0, 3, -3]) == pytest.approx([0, expected, expected])


@pytest.mark.parametrize("family", [ss.Spherical, ss.Exponential, ss.Gaussian])
def test_bearings_run_clockwise_from_north(family):
    model = family(1, 10, 1, bearing=30)
    assert model(5, bearing=30) == pytest.approx(model(0.5, bearing=120))
    assert model.between([[0, 0]], [[2.5, 2.5 * 3**0.5]])[0, 0] == pytest.approx(model(5))


def test_third_axis_has_its_own_range():
    model = ss.Spherical(1, range=10, vertical_range=2)
    assert model.between([[0, 0, 0]], [[0, 0, 1]])[0, 0] == pytest.approx(model(5))


def test_linear_anisotropy_survives_scaling():
    model = np.float64(3) * ss.Linear(1, minor_slope=4, bearing=90)
    assert (model(2, bearing=90), model(2, bearing=0)) == pytest.approx((6, 24))


@given(structures, structures, st.floats(0, 100))
def test_models_add(a, b, h):
    assert (a + b)(h) == pytest.approx(a(h) + b(h))


@given(structures, st.integers(0, 99))
def test_every_contrast_has_a_variance_of_zero_or_more(part, seed):
    xy = np.random.default_rng(seed).uniform(0, 20, (12, 3))
    centring = np.eye(12) - 1 / 12
    assert np.linalg.eigvalsh(-centring @ part.between(xy, xy) @ centring).min() > -1e-9


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ss.Nugget(-1), "Nugget sill"),
        (lambda: ss.Spherical(1, range=0), "Spherical range"),
        (lambda: ss.Gaussian(1, scale=None), "Gaussian scale"),
        (lambda: ss.Exponential(np.nan, scale=1), "finite"),
        (lambda: ss.Linear(1, minor_slope=0), "slopes"),
        (lambda: ss.Linear(1).covariance(1), "no sill"),
        (lambda: -1 * ss.Nugget(1), "factor"),
    ],
)
def test_bad_parameters_are_named(make, cause):
    with pytest.raises(ss.InputError, match=cause):
        make()


def test_models_are_frozen_values():
    model = ss.Exponential(1, scale=2)
    assert model == ss.Exponential(1.0, 2.0) != ss.Gaussian(1, 2)
    with pytest.raises(dataclasses.FrozenInstanceError):
        model.sill = 3
