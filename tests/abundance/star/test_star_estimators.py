from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from shoalstat.abundance.star import (
    Star,
    basic,
    covariogram,
    naive,
    polar,
    polar_transitive,
    radials,
)
from shoalstat.errors import InputError
from shoalstat.simulate.star import aggregation, star_design

ESTIMATORS = [naive, basic, polar, polar_transitive]
seeds = st.integers(0, 10_000)


def survey(schools, transects=3, section=0.05, shift=0.0, **design):
    track = star_design(transects, section=section, **design)
    xy = track.xy + shift
    return Star.from_sections(xy, schools.observe(track, rng=1), track.transect, centre=[shift] * 2)


def ragged(field, bearings, rng, sections=400):
    """Transects of unequal length, with sections at random positions."""
    draw = np.random.default_rng(rng)
    along = [draw.uniform(-draw.uniform(1, 2), draw.uniform(1, 2), sections) for _ in bearings]
    turn = np.radians(np.repeat(bearings, sections))
    xy = np.concatenate(along)[:, None] * np.column_stack([np.sin(turn), np.cos(turn)])
    return Star.from_sections(xy, field(xy), turn)


def from_radials(w, bearings):
    """A star of radius 1 whose radials, clockwise from the first bearing, have these densities."""
    turn = np.radians(np.r_[bearings, np.add(bearings, 180)])
    xy = 0.5 * np.column_stack([np.sin(turn), np.cos(turn)])
    return Star.from_sections(xy, w, np.tile(np.arange(len(bearings)), 2), centre=(0, 0))


@pytest.mark.parametrize("length", [1, 2, 3])
def test_naive_grows_with_the_length_of_the_transects(length):
    schools = aggregation(1, rng=0)
    assert naive(survey(schools, length=length)).total == pytest.approx(length * schools.total)


@pytest.mark.parametrize(
    ("estimator", "model", "ratio"), [(basic, 1, 1), (polar, 1, 1), (basic, 2, 1.5), (polar, 2, 1)]
)
def test_exact_values_on_a_centred_circle(estimator, model, ratio):
    schools = aggregation(model, rng=0)
    estimate = estimator(survey(schools, section=0.002))
    assert estimate.total / schools.total == pytest.approx(ratio, abs=1e-4)
    assert estimate.cv == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(("estimator", "bias", "sd"), [(basic, 0.5, 0.0786), (polar, 0, 0.0524)])
def test_exact_values_on_an_ellipse_of_any_bearing(estimator, bias, sd):
    ellipse = aggregation(3, rng=0)
    turned = [replace(ellipse, bearing=np.array([b])) for b in np.arange(1.0, 60, 5)]
    error = np.array([estimator(survey(e, section=0.0005)).total / e.total - 1 for e in turned])
    assert (error.mean(), error.std()) == pytest.approx((bias, sd), abs=2e-4)


def offset_errors(estimator, model, **options):
    """Return the mean and the sd for three transects, by quadrature over one transect's offset."""
    schools, track = aggregation(model, rng=0), star_design(2, section=0.0005)
    errors = []
    for offset in (np.arange(60) + 0.5) * 0.005:
        xy = track.xy + offset * np.eye(2)[track.transect]
        star = Star.from_sections(xy, schools.density(xy), track.transect, centre=(0, 0))
        errors.append(estimator(star, **options).total / schools.total - 1)
    return np.mean(errors), np.std(errors) / np.sqrt(3)


def test_exact_values_on_an_offset_star():
    assert offset_errors(basic, 1) == pytest.approx((-0.12, 0.0620), abs=3e-4)
    assert offset_errors(polar, 2) == pytest.approx((-0.252, 0.1168), abs=5e-4)


def test_true_distance_removes_the_bias_of_an_offset_star():
    def ratio(offset):
        def r(s):
            return np.hypot(s, offset)

        fish = quad(lambda s: (1 - 2 * r(s)) * r(s), 0, np.sqrt(0.5**2 - offset**2))[0]
        return 27 * fish / quad(r, 0, np.sqrt(1.5**2 - offset**2))[0]

    bias = quad(ratio, 0, 0.3)[0] / 0.3 - 1
    assert abs(bias) < 0.02
    assert offset_errors(polar, 2, distance="true", radius=1.5)[0] == pytest.approx(bias, abs=1e-4)
    assert offset_errors(polar, 1, distance="true")[0] == pytest.approx(0, abs=1e-3)


def test_polar_is_equation_1_on_an_ideal_star():
    star = survey(aggregation(8, rng=3))
    y, r = star.density.reshape(3, -1), np.abs(star.along).reshape(3, -1)
    w, area = (y * r).sum(axis=1) / r.sum(axis=1), np.pi * 1.5**2
    estimate = polar(star, radius=1.5)
    assert estimate.total == pytest.approx(area * w.mean())
    assert estimate.variance == pytest.approx(area**2 * w.var(ddof=1) / 3)
    assert polar(star).total == pytest.approx(estimate.total)
    assert polar(star, radius=4).total == pytest.approx(estimate.total)
    assert radials(star)["total"].sum() == pytest.approx(estimate.total)


def test_a_small_radius_cuts_the_school_and_says_so():
    estimate = polar(survey(aggregation(1, rng=0)), radius=0.33)
    assert estimate.total == pytest.approx(np.pi * 0.33**2)
    assert "left out" in estimate.note


def test_a_ragged_star_recovers_an_ellipse():
    ellipse = replace(aggregation(3, rng=0), bearing=np.array([10.0]))
    bearings = [0, 5, 10, 15, 20, 25, 45, 70, 100, 130, 155, 170]
    star = ragged(ellipse.density, bearings, rng=1)
    assert polar(star).total == pytest.approx(ellipse.total, rel=0.03)
    assert radials(star)["density"].mean() > 1.2 * polar(star).mean  # equal weights would not
    assert "uneven" in polar_transitive(star).note


def test_basic_keeps_the_gaps_between_schools_and_counts_empty_transects():
    s = np.arange(-2.5, 3)
    xy = [(x, 0) for x in s] + [(0, y) for y in s]
    star = Star.from_sections(xy, [0, 2, 0, 0, 6, 0] + [0] * 6, np.repeat([1, 2], 6))
    assert basic(star).total == pytest.approx(np.pi * 2**2 * 2 / 2)


@given(seeds, st.sampled_from([2, 3, 6]))
def test_the_covariogram_sums_to_the_squared_estimate(seed, transects):
    star = survey(aggregation(8, rng=seed), transects)
    total = polar(star).total
    assert np.pi / transects * covariogram(star).values.sum() == pytest.approx(total**2)
    assert polar_transitive(star).total == pytest.approx(total)


@pytest.mark.parametrize("frequency", [1, 2, 3])
def test_a_pure_wave_is_fitted_exactly_and_has_no_error(frequency):
    bearings = np.arange(6) * 30.0
    w = 3 + 2 * np.cos(frequency * np.radians(np.arange(12) * 30 + 17))
    star = from_radials(w, bearings)
    fit = covariogram(star)
    # z = w/2, so g(θ) = 2π (1.5² + cos(fθ)/2).
    assert (fit.a1, fit.a2, fit.a3) == pytest.approx((4.5 * np.pi, np.pi, frequency))
    assert polar_transitive(star).variance == 0
    assert polar(star).cv > 0.1 or frequency % 2  # opposite radials cancel an odd wave


@pytest.mark.parametrize("bearings", [np.arange(6) * 30.0, [0, 10, 25, 80, 95, 150]])
def test_both_variances_are_right_for_independent_radials(bearings):
    draw = np.random.default_rng(2)
    stars = [from_radials(draw.normal(10, 1, 12), bearings) for _ in range(400)]
    truth = np.sum(stars[0].sector ** 2) / 2
    assert np.mean([polar(s).variance for s in stars]) == pytest.approx(truth, rel=0.12)
    # The fitted wave takes up some of the noise, so the transitive variance is on the low side.
    transitive = np.nanmean([polar_transitive(s).variance for s in stars])
    assert 0.5 * truth < transitive < 1.1 * truth


def test_a_negative_variance_is_reported_and_the_total_kept():
    stars = [survey(aggregation(6, rng=seed)) for seed in range(30)]
    estimates = [polar_transitive(star, periodic=False) for star in stars]
    negative = [e for e in estimates if "negative variance" in e.note]
    assert negative
    assert all(np.isnan(e.cv) and e.total > 0 for e in negative)


@given(seeds, st.floats(0, 360), st.sampled_from(ESTIMATORS))
def test_estimates_ignore_units_origin_bearing_and_row_order(seed, bearing, estimator):
    track = star_design(3, offset=0.3, rng=seed)
    z = aggregation(8, rng=seed).observe(track, rng=seed)
    plain = estimator(Star.from_sections(track.xy, z, track.transect, centre=(0, 0)))
    cos, sin = np.cos(np.radians(bearing)), np.sin(np.radians(bearing))
    xy = 1e6 * (track.xy @ [[cos, sin], [-sin, cos]] + 7)
    rows = np.random.default_rng(seed).permutation(len(z))
    star = Star.from_sections(xy[rows], z[rows] * 1e-9, track.transect[rows], centre=(7e6, 7e6))
    assert estimator(star).total == pytest.approx(1e3 * plain.total)
    assert estimator(star).cv == pytest.approx(plain.cv, nan_ok=True)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_no_fish_gives_zero_and_no_cv(estimator):
    estimate = estimator(from_radials(np.zeros(6), [0, 60, 120]))
    assert estimate.total == 0
    assert np.isnan(estimate.cv)


@pytest.mark.parametrize("options", [{"radius": 0}, {"radius": np.nan}, {"distance": "crow"}])
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        polar(survey(aggregation(1, rng=0)), **options)
