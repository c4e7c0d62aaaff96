import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shoalstat.errors import InputError
from shoalstat.schools import loess, logistic_loess

XY = np.random.default_rng(1).uniform(0, 100, (200, 2))


def by_definition(z, weights, q, degree=1):
    fitted = []
    for target in XY:
        x, y = (XY - target).T
        d = np.hypot(x, y)
        root = np.sqrt(weights * np.maximum(1 - (d / np.sort(d)[q - 1]) ** 3, 0) ** 3)
        terms = np.column_stack([x**0, x, y, x * x, x * y, y * y][: 3 * degree])
        fitted.append(np.linalg.lstsq(terms * root[:, None], z * root)[0][0])
    return fitted


@pytest.mark.parametrize("degree", [1, 2])
def test_loess_is_weighted_least_squares_at_each_target(degree):
    z = np.random.default_rng(2).normal(size=200)
    assert loess(XY, z, span=0.3, degree=degree) == pytest.approx(by_definition(z, 1, 60, degree))


@given(st.floats(-5, 5), st.floats(-5, 5), st.sampled_from([1e-6, 1, 1e6]))
def test_a_plane_is_reproduced_in_any_unit(east, north, unit):
    z = 3 + XY @ [east, north]
    assert loess((XY + 5000) * unit, z) == pytest.approx(z, abs=1e-6)


def test_samples_on_one_line_give_no_slope_across_it():
    t = np.arange(30.0)
    assert loess(np.column_stack([t, t]), 2 * t, [[10, 10], [9, 11]]) == pytest.approx([20, 20])


def test_the_logistic_surface_is_the_weighted_loess_of_its_own_working_values():
    truth = 1 / (1 + np.exp(-(XY[:, 0] - 50) / 30))
    y = np.random.default_rng(3).random(200) < truth
    fit = logistic_loess(XY, y, span=0.5)
    p = fit.probability
    again = by_definition(fit.logit + (y - p) / (p * (1 - p)), p * (1 - p), 100)
    assert fit.logit == pytest.approx(again, abs=1e-3)
    assert np.abs(p - truth).mean() < 0.1
    deviance = [-2 * np.log(np.where(y, q, 1 - q)).sum() for q in (p, y.mean())]
    assert fit.explained_deviance == pytest.approx(1 - deviance[0] / deviance[1])


def test_a_sharp_boundary_is_fitted_without_overflow():
    y = XY[:, 0] > 50
    fit = logistic_loess(XY, y)
    assert np.array_equal(fit.probability > 0.5, y)
    assert fit.explained_deviance > 0.9


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: loess(XY, XY[:, 0], span=0.01), "raise the span"),
        (lambda: loess(XY, XY[:, 0], span=25), "share of the samples"),
        (lambda: loess(XY, XY[:, 0], degree=3), "degree"),
        (lambda: loess(np.zeros(40), np.arange(40)), "equally far"),
        (lambda: logistic_loess(XY, np.ones(200)), "1 everywhere"),
        (lambda: logistic_loess(XY, XY[:, 0]), "only 0 and 1"),
        (lambda: logistic_loess(np.arange(4000), np.arange(4000) % 2), "3,000"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_later_changes_to_the_input_do_not_reach_the_surface():
    present = np.arange(30.0) % 2
    surface = logistic_loess(np.arange(30), present, span=1)
    present[:] = 0
    assert surface.present.sum() == 15
