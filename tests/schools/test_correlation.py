import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shoalstat.errors import InputError, NoPairsError
from shoalstat.schools import Matern, Poisson, Schools, envelope, pair_correlation
from shoalstat.simulate import monte_carlo

UNEQUAL = [3.0, 10.0, 25.0, 60.0]


def by_definition(schools, lag, h):
    def kernel(u):
        return 0.75 * np.maximum(1 - (u / h) ** 2, 0) / h

    i, j = np.triu_indices(len(schools), 1)
    d = (schools.position[j] - schools.position[i])[schools.transect[i] == schools.transect[j]]
    s = np.linspace(max(lag - h, 0), lag + h, 2001)
    track = np.maximum(schools.transects.length[:, None] - s, 0).sum(axis=0)
    squared = len(schools) * (len(schools) - 1) / schools.transects.total_length**2
    return kernel(lag - d).sum() / (squared * np.trapezoid(kernel(lag - s) * track, s))


@given(
    st.lists(st.tuples(st.integers(0, 20), st.integers(1, 3)), min_size=2, max_size=40),
    st.floats(0, 30),
    st.floats(0.1, 8),
)
def test_sliding_sums_equal_the_sum_over_all_pairs(rows, lag, h):
    steps, line = np.array(rows).T  # few distinct positions, so that many coincide
    schools = Schools(steps / 20 * np.take(UNEQUAL, line), line, UNEQUAL)
    got = pair_correlation(schools, [lag], bandwidth=h).g[0]
    assert got == pytest.approx(by_definition(schools, lag, h), rel=1e-5, abs=1e-9)


def mean_curve(process, lengths, lags, n):
    def replicate(rng):
        return pair_correlation(process.simulate(lengths, rng=rng), lags, bandwidth=0.25).g

    curves = np.array(monte_carlo(replicate, n, rng=1, workers=1).values)
    return curves.mean(axis=0), curves.std(axis=0) / np.sqrt(n)


def test_poisson_gives_one_at_every_lag_on_unequal_transects():
    mean, error = mean_curve(Poisson(10), UNEQUAL, [0, 0.1, 1, 3, 9.9, 20, 40, 59], 300)
    assert (np.abs(mean - 1) < 4 * error).all()
    assert error.max() < 0.03


def test_matern_gives_its_closed_form():
    lags = np.array([0.5, 2, 4, 7, 9, 15])
    mean, error = mean_curve(Matern(0.05, 6, 4), np.tile(UNEQUAL, 300), lags, 30)
    exact = 1 + np.maximum(8 - lags, 0) / (4 * 16 * 0.05)
    assert (np.abs(mean - exact) < 4 * error).all()
    assert error.max() < 0.03
    assert Matern(0.05, 6, 4).pair_correlation(lags) == pytest.approx(exact)


def test_an_empty_transect_counts_as_distance_searched():
    one, two = (Schools([1, 2, 4], [0, 0, 0], lengths) for lengths in ([10], [10, 10]))
    assert pair_correlation(two, [1, 2]).g == pytest.approx(2 * pair_correlation(one, [1, 2]).g)


@pytest.mark.parametrize("factor", [1e-6, 1e6])
def test_the_unit_of_distance_does_not_matter(factor):
    schools = Matern(0.1, 10, 2).simulate(UNEQUAL, rng=1)
    scaled = Schools(schools.position * factor, schools.transect, np.multiply(UNEQUAL, factor))
    assert pair_correlation(scaled).g == pytest.approx(pair_correlation(schools).g)


def test_an_envelope_holds_its_level_and_its_test_is_fair():
    def replicate(rng):
        result = envelope(Poisson(1).simulate(UNEQUAL, rng=rng), n=9, level=0.8, rng=rng)
        g = result.observed.g
        return np.mean((result.low <= g) & (g <= result.high)), result.p_value

    inside, p = np.mean(monte_carlo(replicate, 80, rng=1, workers=1).values, axis=0)
    assert inside == pytest.approx(0.8, abs=0.04)
    assert p == pytest.approx(0.55, abs=0.1)


def test_an_envelope_counts_surveys_with_too_few_schools():
    schools = Schools([1, 2], [0, 0], [10])
    result = envelope(schools, Poisson(0.2), n=99, rng=1)
    assert result.failures == 99 - len(result.curves) > 20
    with pytest.raises(InputError, match="only 0 of 39"):
        envelope(schools, Poisson(1e-6), n=39, rng=1)


@pytest.mark.parametrize("positions", [[], [5]])
def test_fewer_than_two_schools_have_no_pairs(positions):
    with pytest.raises(NoPairsError, match="at least 2 schools"):
        pair_correlation(Schools(positions, [0] * len(positions), [10]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lags": [1, 10]}, "longest transect"),
        ({"lags": [-1, 1]}, "negative"),
        ({"lags": [1]}, "needs a bandwidth"),
        ({"bandwidth": 0}, "bandwidth must be above zero"),
        ({"n": 38}, "39 or more"),
        ({"level": 95}, "between 0 and 1"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(InputError, match=message):
        envelope(Schools([1, 2], [0, 0], [10]), rng=1, **options)
