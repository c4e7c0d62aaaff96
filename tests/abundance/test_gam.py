import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from shoalstat import InputError
from shoalstat import abundance as ab

RNG = np.random.default_rng(1)
DATA = pd.DataFrame(RNG.uniform(0, 1, (300, 2)), columns=["depth", "unrelated"])
TRUTH = 3 + np.sin(5 * DATA.depth.to_numpy())
COUNTS = RNG.poisson(np.exp(TRUTH))


def by_least_squares(x, y, w, span, leave_out=False):
    """The running line, one regression at a time."""
    rank = pd.Series(x).rank().to_numpy()
    smooth = []
    for i in range(len(x)):
        near = (np.abs(rank - rank[i]) <= span * len(x) / 2 + 1e-9) | (span == 1)
        near[i] = not leave_out
        smooth.append(np.polyval(np.polyfit(x[near], y[near], 1, w=np.sqrt(w[near])), x[i]))
    return np.array(smooth)


@given(st.sampled_from([0.4, 0.7, 1.0]), st.integers(0, 20))
def test_the_running_line_is_a_weighted_regression_in_each_window(span, seed):
    x, y, w = np.random.default_rng(seed).uniform(0.1, 1, (3, 30))
    x = x.round(2)  # which makes ties
    assert ab.running_line(x, y, span, weights=w) == pytest.approx(by_least_squares(x, y, w, span))


@pytest.mark.parametrize("waves", [0, 3, 9])
def test_the_span_has_the_least_error_when_each_sample_is_left_out(waves):
    x, w = DATA.depth.to_numpy()[:40], np.ones(40)
    y = np.sin(waves * x) + DATA.unrelated.to_numpy()[:40]
    spans = (0.3, 0.4, 0.5, 0.6, 0.7, 1.0)
    best = min(spans, key=lambda s: np.sum((y - by_least_squares(x, y, w, s, True)) ** 2))
    assert ab.running_line(x, y) == pytest.approx(ab.running_line(x, y, best))


def test_a_span_of_one_gives_the_linear_models():
    terms = np.column_stack([np.ones(300), DATA])
    gaussian = ab.fit_gam(DATA, TRUTH, family="gaussian", span=1)
    assert gaussian.fitted == pytest.approx(terms @ np.linalg.lstsq(terms, TRUTH)[0], abs=1e-4)
    assert gaussian.pseudo_r2 == pytest.approx(np.corrcoef(gaussian.fitted, TRUTH)[0, 1] ** 2)
    poisson = ab.fit_gam(DATA, COUNTS, span=1)
    assert terms.T @ poisson.fitted == pytest.approx(terms.T @ COUNTS, rel=1e-4)


def test_the_true_smooth_is_found_and_tested():
    gam = ab.fit_gam(DATA, COUNTS)
    assert gam.spans["depth"] == 0.3
    assert np.std(gam.smooths["depth"] - TRUTH) < 0.1
    assert gam.predict(DATA) == pytest.approx(gam.fitted)
    assert ab.gam_permutation_test(gam, "depth", 39, rng=1).p_value == 1 / 40
    assert ab.gam_permutation_test(gam, "unrelated", 39, rng=1).p_value > 0.05


def test_bootstrap_bands_match_those_of_a_regression_slope():
    x, y = DATA.depth.to_numpy(), DATA.unrelated.to_numpy()
    gam = ab.fit_gam({"x": x}, y, family="gaussian", span=1)
    last = ab.gam_bands(gam, 300, rng=1).to_frame().iloc[-1]
    error = y.std() / x.std() / np.sqrt(300) * (x.max() - x.mean())
    assert last.upper - last.lower == pytest.approx(2 * 1.96 * error, rel=0.2)


def test_the_bootstrap_variance_of_a_level_surface_is_that_of_a_mean():
    z = np.random.default_rng(2).gamma(4, 1, 300)
    estimate = ab.additive_model(DATA, z, shapely.box(0, 0, 1, 1), span=1, bootstrap=100, rng=1)
    assert estimate.standard_error == pytest.approx(z.std() / np.sqrt(300), rel=0.25)


@pytest.mark.filterwarnings("error")
def test_one_school_among_zeros_keeps_its_total():
    y = np.where(np.arange(300) == 7, 1e9, 0)
    assert ab.fit_gam(DATA, y).fitted.sum() == pytest.approx(1e9)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ab.fit_gam(DATA.to_numpy(), COUNTS), "named columns"),
        (lambda: ab.fit_gam(DATA, -TRUTH), "negative"),
        (lambda: ab.fit_gam(DATA, 0 * COUNTS), "no variation"),
        (lambda: ab.fit_gam(DATA, COUNTS, span={"east": 0.5}), "name in span"),
        (lambda: ab.fit_gam(DATA, COUNTS, span=30), "fraction"),
        (lambda: ab.fit_gam(DATA, COUNTS).predict({"depth": [1]}), "unrelated"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
