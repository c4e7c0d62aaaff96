import numpy as np
import pytest
import shapely

from shoalstat import InputError
from shoalstat import abundance as ab

SQUARE = shapely.box(0, 0, 10, 10)
XY = np.random.default_rng(1).uniform(0, 10, (400, 2))
HILL = 20 * np.exp(-((XY - 5) ** 2).sum(axis=1) / 8)
VOLUME = 20 * 8 * np.pi * 0.98758**2  # the part of a Gaussian within 2.5 standard deviations


def test_the_glm_maximises_the_likelihood_of_very_skewed_values():
    z = HILL * np.random.default_rng(2).gamma(0.1, 10, 400)
    x, y = XY.T
    terms = np.column_stack([x**0, x, y, x * x, x * y, y * y])
    fit = ab.fit_gamma_glm(XY, z)
    assert terms.T @ (z / fit.predict(XY) - 1) == pytest.approx(0, abs=1e-6)
    assert np.exp(terms @ fit.coefficients) == pytest.approx(fit.predict(XY))
    covariance = fit.dispersion * np.linalg.inv(terms.T @ terms)
    assert fit.standard_errors == pytest.approx(np.sqrt(np.diag(covariance)))


def test_a_constant_glm_has_the_bounds_of_a_log_mean():
    z = np.random.default_rng(3).gamma(2, 3, 400)
    error = z.std(ddof=1) / z.mean() / 20
    estimate = ab.gamma_glm(XY, z, SQUARE, degree=0)
    assert estimate.cv == pytest.approx(np.sinh(error))
    assert estimate.interval == pytest.approx(
        100 * z.mean() * np.exp([-1.959964 * error, 1.959964 * error])
    )


@pytest.mark.parametrize("method", [ab.gamma_glm, ab.spline_surface, ab.additive_model])
def test_each_surface_finds_the_volume_of_a_hill(method):
    assert method(XY, HILL, SQUARE).total == pytest.approx(VOLUME, rel=0.03)


def test_zeros_mask_the_surface_unless_they_are_dropped():
    z = np.where(XY[:, 0] < 4, 5.0, 0)
    assert ab.gamma_glm(XY, z, SQUARE).total == pytest.approx(200, rel=0.03)
    dropped = ab.gamma_glm(XY, z, SQUARE, zeros="drop")
    assert dropped.total == pytest.approx(500)
    assert "overstates" in dropped.note


def test_cross_validation_smooths_noise_and_follows_signal():
    noise = np.random.default_rng(4).normal(0, 2, 400)
    spline = ab.fit_spline(XY, HILL + noise)
    assert np.std(spline.predict(XY) - HILL) < 0.5 * noise.std()
    assert ab.fit_spline(XY, noise).degrees_of_freedom < spline.degrees_of_freedom / 2


def test_a_splines_degrees_of_freedom_are_the_trace_of_its_smoother():
    xy = XY[:12]
    own = [ab.fit_spline(xy, z, smoothing=0.02).predict(xy) @ z for z in np.eye(12)]
    assert ab.fit_spline(xy, HILL[:12], smoothing=0.02).degrees_of_freedom == pytest.approx(
        sum(own)
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ab.fit_gamma_glm(XY[:6], HILL[:6]), "over 6 positive values"),
        (lambda: ab.fit_gamma_glm(XY * [0, 1], HILL), "too few lines"),
        (lambda: ab.gamma_glm(XY, 1 / HILL, shapely.box(0, 0, 99, 99)), "runs away"),
        (lambda: ab.fit_spline(XY[:, [0, 0]], HILL), "not on one line"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
