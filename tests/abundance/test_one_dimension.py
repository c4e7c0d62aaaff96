import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shoalstat import Exponential, InputError, Linear, Nugget, Spherical
from shoalstat import abundance as ab
from shoalstat.variogram import extension_variance


def test_the_norwegian_herring_of_appendix_b():
    model = Spherical(0.21e10, range=5) + Linear(0.3e8)
    estimate = ab.one_dimensional([49006] * 15, 4.54, model)
    assert round(100 * estimate.cv, 1) == 12.1
    assert np.isnan(estimate.mean)


@given(st.integers(1, 40), st.floats(0.01, 100), st.booleans())
def test_the_closed_form_for_a_nugget_and_a_slope(n, spacing, exact):
    variance = ab.one_dimensional_variance(Nugget(2) + Linear(3), n, spacing, exact=exact)
    assert variance == pytest.approx((2 + 3 * spacing / 6) / n)


def test_equation_2_agrees_with_a_finely_divided_segment():
    model, nodes = Spherical(1, range=13), (np.arange(1500) + 0.5) / 25
    expected = extension_variance(model, np.arange(5, 60, 10), nodes)
    assert ab.one_dimensional_variance(model, 6, 10, exact=True) == pytest.approx(
        expected, rel=1e-3
    )


def test_the_transitive_variance_has_its_closed_forms():
    exponential = 10 * 3 * (1 / np.tanh(10 / 2 / 25) - 2 * 25 / 10)
    estimate = ab.transitive([1, 2], 10, Nugget(2) + Exponential(3, scale=25), area=6)
    assert (estimate.variance, estimate.mean) == pytest.approx((10 * 2 + exponential, 5))
    assert ab.transitive([1], 10, Spherical(3, range=50)).variance == pytest.approx(
        3 * 10**2 / (4 * 50)
    )


def test_the_transitive_variance_is_that_over_random_starts():
    """A level stock of width n + f has the variance f (1 − f), whose mean over f is 1/6."""
    assert ab.transitive(np.ones(20), 1).variance == pytest.approx(1 / 6, rel=0.15)


@pytest.mark.parametrize("method", [ab.one_dimensional, ab.transitive])
def test_a_bare_list_is_enough_and_units_do_not_matter(method):
    q = np.array([0, 3, 9, 4, 12, 15, 7, 8, 2, 0])
    assert method(q * 1e-9, 5e6).cv == pytest.approx(method(q.tolist(), 5).cv, rel=1e-4)
    assert method(q[::-1], 5).variance == pytest.approx(method(q, 5).variance, rel=1e-4)
    nothing = method(0 * q, 5)
    assert (nothing.total, np.isnan(nothing.cv), nothing.note[:12]) == (0, True, "no variation")
    with pytest.raises(InputError, match="at least 5 transects, not 4"):
        method(q[:4], 5)


def test_a_covariogram_must_reach_zero():
    with pytest.raises(InputError, match="no sill"):
        ab.transitive([1, 2], 1, Linear(1))


@pytest.mark.parametrize("fit", [ab.fit_totals_variogram, ab.covariogram])
def test_the_nugget_can_be_held_at_zero(fit):
    jagged = np.arange(20) + 6 * (np.arange(20) % 2)
    assert fit(jagged, 1).model.nugget > 0
    assert fit(jagged, 1, nugget=False).model.nugget == 0


def test_the_fitted_covariogram_follows_the_data_when_its_range_is_very_long():
    frame = ab.covariogram(np.ones(12), spacing=10).to_frame()
    assert frame["model"].to_numpy() == pytest.approx(frame["g"].to_numpy(), abs=1)
