import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit

import shoalstat as ss
from shoalstat.errors import NoVariationError
from shoalstat.variogram import ExperimentalVariogram

LAGS = np.geomspace(0.1, 40, 30)
FORM = ss.Nugget(1) + ss.Spherical(1, range=1)


def exact(model, bearing=None):
    return ExperimentalVariogram(LAGS, model(LAGS, bearing), np.full(30, 500), bearing=bearing)


def noisy():
    xy = np.random.default_rng(2).uniform(0, 50, (500, 2))
    return xy, ss.simulate.gaussian_field(xy, ss.Nugget(1) + ss.Spherical(4, range=12), rng=3)


@given(
    st.sampled_from([ss.Spherical, ss.Exponential, ss.Gaussian]),
    st.floats(0, 3),
    st.floats(0.5, 9),
    st.floats(0.5, 30),
    st.sampled_from(["distance", "cressie", "pairs", "equal"]),
)
def test_recovers_a_model_from_its_own_values(family, nugget, sill, length, weights):
    truth = ss.Nugget(nugget) + family(sill, length)
    fit = ss.fit_variogram(exact(truth), ss.Nugget(1) + family(1, 1), weights=weights)
    assert fit.model(LAGS) == pytest.approx(truth(LAGS), rel=1e-4, abs=1e-5)


def test_recovers_nested_anisotropy_from_two_directions():
    truth = ss.Nugget(1) + ss.Spherical(5, 0.9, 0.5, 90) + ss.Spherical(7, 27, 15, 90)
    form = ss.Nugget(1) + ss.Spherical(1, 2, 2, 90) + ss.Spherical(1, 10, 10, 90)
    fit = ss.fit_variogram([exact(truth, 0), exact(truth, 90)], form)
    assert fit.model(LAGS, 40) == pytest.approx(truth(LAGS, 40), rel=1e-4)


def test_one_direction_keeps_the_ratio_of_the_ranges():
    truth = ss.Spherical(7, 27, 15, 90)
    fitted = ss.fit_variogram(exact(truth, 0), ss.Spherical(1, 1.8, 1, 90)).model
    assert (fitted.range, fitted.minor_range) == pytest.approx((27, 15), rel=1e-4)


def test_fits_a_slope():
    fitted = ss.fit_variogram(exact(ss.Nugget(2) + ss.Linear(3)), ss.Nugget(1) + ss.Linear(1)).model
    assert (fitted.nugget, fitted.structures[1].slope) == pytest.approx((2, 3))


def test_matches_a_general_least_squares_routine():
    found = ss.experimental_variogram(*noisy(), np.arange(0, 25, 2))

    def curve(h, nugget, sill, reach):
        r = np.minimum(h / reach, 1)
        return nugget + sill * (1.5 * r - 0.5 * r**3)

    sigma = found.lag / np.sqrt(found.pairs)
    expected = curve_fit(curve, found.lag, found.gamma, (1, 4, 12), sigma)[0]
    nugget, part = ss.fit_variogram(found, FORM).model.structures
    assert (nugget.sill, part.sill, part.range) == pytest.approx(expected, rel=1e-3)


def test_fixed_parameters_stay_as_given():
    form = ss.Nugget(0.3) + ss.Spherical(2, range=3) + ss.Exponential(1, scale=5)
    fit = ss.fit_variogram(
        exact(ss.Spherical(9, range=8)), form, fixed=["nugget", "1.range", "2.sill"]
    )
    nugget, first, second = fit.model.structures
    assert (nugget.sill, first.range, second.sill) == (0.3, 3, 1)
    assert first.sill != 2


@pytest.mark.parametrize("form", [FORM, FORM + ss.Exponential(1, scale=1)])
def test_fit_scales_with_the_units(form):
    (xy, z), edges = noisy(), np.arange(0, 25, 2)
    plain = ss.fit_variogram(ss.experimental_variogram(xy, z, edges), form).model
    scaled = ss.fit_variogram(
        ss.experimental_variogram(xy * 1e6, z * 1e-6, edges * 1e6), form
    ).model
    assert scaled(edges * 1e6) * 1e12 == pytest.approx(plain(edges), rel=1e-3)


@pytest.mark.parametrize("kind", ["normal", "lognormal"])
def test_white_noise_has_no_structure_and_a_field_has(kind):
    (xy, z), edges = noisy(), np.arange(0, 25, 2)
    noise = [getattr(np.random.default_rng(seed), kind)(size=500) for seed in range(40)]
    fits = [ss.fit_variogram(ss.experimental_variogram(xy, one, edges), FORM) for one in noise]
    assert sum(fit.structured for fit in fits) <= 1
    assert "no structure" in fits[0].notes[0]
    assert ss.fit_variogram(ss.experimental_variogram(xy, z, edges), FORM).structured


def test_a_sill_out_of_reach_is_noted():
    assert "extrapolated" in ss.fit_variogram(exact(ss.Linear(1)), FORM).notes[0]


def test_all_zeros_is_no_variation():
    with pytest.raises(NoVariationError, match="No variation"):
        ss.fit_variogram(ss.experimental_variogram(range(9), np.zeros(9), range(6)), FORM)


def test_bad_input_is_named():
    with pytest.raises(ss.InputError, match="too few distance classes"):
        ss.fit_variogram(ss.experimental_variogram([0, 1, 2], [1, 2, 4], [0, 1, 2]), FORM)
    with pytest.raises(ss.InputError, match=r"'1\.range'"):
        ss.fit_variogram(exact(FORM), FORM, fixed=["scale"])


def test_white_noise_has_no_structure_when_the_short_classes_are_empty():
    x, edges = 32 * np.arange(200), np.arange(0, 165, 1)
    noise = np.random.default_rng(0).normal(size=(20, 200))
    fits = [ss.fit_variogram(ss.experimental_variogram(x, z, edges), FORM) for z in noise]
    assert sum(fit.structured for fit in fits) <= 1
    assert ss.fit_variogram(ss.experimental_variogram(x, np.sin(x / 99), edges), FORM).structured


def test_a_flat_form_does_not_pass_correlated_data_off_as_noise():
    fit = ss.fit_variogram(ss.experimental_variogram(*noisy(), np.arange(0, 25, 2)), ss.Nugget(1))
    assert "close samples are correlated" in fit.notes[0]


def test_a_fixed_vertical_range_does_not_follow_the_major():
    form = ss.Spherical(1, 2, vertical_range=0.5)
    fitted = ss.fit_variogram(exact(ss.Spherical(3, 8)), form, fixed="vertical_range").model
    assert (fitted.range, fitted.vertical_range) == pytest.approx((8, 0.5), rel=1e-4)


@pytest.mark.parametrize(("fixed", "cause"), [("minor_slope", "only with slope"), (None, "one of")])
def test_what_cannot_be_fixed_is_refused(fixed, cause):
    with pytest.raises(ss.InputError, match=cause):
        ss.fit_variogram(exact(ss.Linear(5)), ss.Linear(1, 2), fixed=fixed)


def test_an_anisotropy_that_was_not_fitted_is_noted():
    truth = ss.Spherical(3, 8, 2)
    mirrored = ss.fit_variogram([exact(truth, 45), exact(truth, 135)], ss.Spherical(1, 2, 1))
    assert mirrored.model.range == pytest.approx(2 * mirrored.model.minor_range)
    assert "cannot determine" in mirrored.notes[0]
    slopes = ss.fit_variogram([exact(ss.Linear(5, 1), b) for b in (0, 90)], ss.Linear(1, 2))
    assert "ratio of slopes" in slopes.notes[0]
