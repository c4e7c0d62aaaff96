import numpy as np
import pytest

import shoalstat as ss
from shoalstat.variogram import from_skgstat, to_skgstat
from shoalstat.variogram.bridge import import_skgstat

H = np.linspace(0.1, 30, 40)
XY = np.random.default_rng(0).uniform(0, 30, (80, 2))
Z = np.sin(XY[:, 0] / 4) + np.random.default_rng(1).normal(0, 0.3, 80)


@pytest.mark.parametrize(
    "model",
    [
        ss.Nugget(2),
        ss.Spherical(3, 9),
        ss.Nugget(1) + ss.Gaussian(3, 4),
        ss.Exponential(2, 5) + ss.Nugget(1) + ss.Spherical(3, 9),
    ],
)
def test_gamma_is_the_same_there_and_back(model):
    theirs = to_skgstat(model)
    carrier = theirs.variogram(XY, Z)
    for gamma in (theirs, carrier.fitted_model, from_skgstat(theirs), from_skgstat(carrier)):
        assert gamma(H) == pytest.approx(model(H))


@pytest.mark.parametrize("name", ["spherical", "exponential", "spherical+gaussian"])
@pytest.mark.parametrize("nugget", [False, True])
def test_gamma_of_a_model_fitted_in_scikit_gstat(name, nugget):
    fitted = import_skgstat().Variogram(XY, Z, model=name, use_nugget=nugget)
    assert from_skgstat(fitted)(H) == pytest.approx(fitted.fitted_model(H))


def test_inexact_conversions_are_refused():
    with pytest.raises(ss.InputError, match="anisotropic"):
        to_skgstat(ss.Spherical(1, 2, minor_range=1))
    with pytest.raises(ss.InputError, match="linear"):
        to_skgstat(ss.Linear(1))
    with pytest.raises(ss.InputError, match="cubic"):
        from_skgstat(import_skgstat().Variogram(XY, Z, model="cubic"))
    with pytest.raises(ss.InputError, match="Euclidean"):
        from_skgstat(import_skgstat().Variogram(XY, Z, dist_func="cityblock"))
