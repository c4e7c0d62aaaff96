import numpy as np
import pytest
from scipy import stats

import shoalstat as ss
from shoalstat.simulate import gaussian_field, gaussian_grid, lognormal_field

LAGS = np.array([[0.3, 0, 0], [0, 1, 0], [2, 2, 0], [-2, 2, 0], [0, 0, 1], [9, 0, 3]])


def measured(simulate, dimensions):
    """Return γ at LAGS from 400 scattered origins in each of 20 fields, and its standard error."""
    origins = np.random.default_rng(0).uniform(0, 300, (400, 1, 3))
    xy = (origins + np.vstack([np.zeros(3), LAGS]))[..., :dimensions]
    fields = np.array([simulate(xy.reshape(-1, dimensions), seed) for seed in range(20)])
    fields = fields.reshape(20, 400, -1)
    gamma = ((fields[..., 1:] - fields[..., :1]) ** 2 / 2).mean(axis=1)
    return gamma.mean(axis=0), stats.sem(gamma), fields[..., 0].ravel()


@pytest.mark.parametrize(
    ("model", "dimensions"),
    [
        (ss.Nugget(0.5) + ss.Spherical(2, 6, 2, 45, vertical_range=3), 3),
        (ss.Exponential(2, 3, 1, bearing=120), 2),
        (ss.Gaussian(2, 3), 3),
        (ss.Linear(0.5, minor_slope=2, bearing=45), 2),
        (ss.Spherical(2, 6, 1), 1),
    ],
)
def test_gaussian_fields_have_their_variogram(model, dimensions):
    gamma, error, _ = measured(lambda xy, seed: gaussian_field(xy, model, rng=seed), dimensions)
    expected = model.between(np.zeros((1, dimensions)), LAGS[:, :dimensions])[0]
    assert (np.abs(gamma - expected) <= 4 * error).all()


def test_values_are_gaussian_with_the_mean_asked_for():
    z = gaussian_field(50.0 * np.arange(4000), ss.Spherical(4, 5), rng=1, mean=7)
    assert stats.kstest(z, "norm", (7, 2)).pvalue > 0.001


def test_lognormal_fields_have_their_own_mean_and_variogram():
    model = ss.Nugget(1) + ss.Spherical(5, 0.9, 0.5, 90) + ss.Spherical(7, 27, 15, 90)
    gamma, error, z = measured(lambda xy, seed: lognormal_field(xy, model, mean=5, rng=seed), 3)
    assert (np.abs(gamma - model.between([[0, 0, 0]], LAGS)[0]) <= 4 * error + 0.03 * 13).all()
    assert z.mean() == pytest.approx(5, 0.04)
    assert z.min() > 0 and stats.skew(z) > 1


def test_a_variogram_that_no_lognormal_field_has_is_refused():
    with pytest.raises(ss.InputError, match="no lognormal field"):
        lognormal_field([0, 1], ss.Spherical(1e4, 1), mean=1, rng=0)


def test_one_seed_is_one_field_on_a_grid_or_off_it():
    model, x, y = ss.Spherical(1, 4, 2, 30), np.arange(5.0), np.arange(3.0)
    points = gaussian_field([[3, 2], [100, 7]], model, rng=5)
    assert gaussian_grid(x, y, model, rng=5)[2, 3] == pytest.approx(points[0], abs=1e-5)
    assert gaussian_field([[3, 2]], model, rng=6)[0] != points[0]


@pytest.mark.parametrize("shape", [(2, 2100), (2100, 2)])
def test_a_long_grid_is_made_in_pieces_of_one_field(shape):
    model, y, x = ss.Spherical(1, 5), *map(np.arange, shape)
    points = np.column_stack([axis.ravel() for axis in np.meshgrid(x, y)])
    expected = gaussian_field(points, model, rng=1, waves=50).reshape(shape)
    assert gaussian_grid(x, y, model, rng=1, waves=50) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize(
    ("y", "rng", "cause"), [([], 1, "empty"), ([0], -1, "rng"), ([0], 1.5, "rng")]
)
def test_bad_input_is_named(y, rng, cause):
    with pytest.raises(ss.InputError, match=cause):
        gaussian_grid([0], y, ss.Nugget(1), rng=rng)
