import numpy as np
import pytest

from shoalstat.abundance.star import Star, compare, school_map, two_stage_kriging
from shoalstat.errors import InputError
from shoalstat.simulate.star import aggregation, star_design


def survey(model, transects=6, section=0.05, unit=1.0, origin=0.0, value=1.0):
    schools, track = aggregation(model, rng=2), star_design(transects, section=section)
    z = schools.observe(track, rng=2) * value
    return Star.from_sections(track.xy * unit + origin, z, track.transect), schools.total


def ordinary_kriging(xy, z, model, to_target):
    """Solve the textbook system in γ, and return the estimate and λ·γ + μ."""
    n = len(z)
    matrix = np.block([[model.between(xy, xy), np.ones((n, 1))], [np.ones(n), 0]])
    right = np.append(to_target, 1)
    solution = np.linalg.solve(matrix, right)
    return solution[:n] @ z, solution @ right


def test_the_first_stage_is_ordinary_kriging_of_the_indicator():
    star, _ = survey(5, transects=3)
    extent = school_map(star, cell=0.25, neighbours=None)
    model = extent.fit.model
    to_nodes = model.between(extent.xy, star.xy)
    expected = [ordinary_kriging(star.xy, star.mark, model, row)[0] for row in to_nodes[::7]]
    assert extent.probability[::7] == pytest.approx(expected, abs=1e-5)
    assert extent.area == (extent.to_frame()["probability"] >= 0.5).sum() * 0.25**2


@pytest.mark.parametrize("model", [1, 2, 3, 4])
def test_a_dense_star_recovers_a_smooth_school(model):
    star, truth = survey(model, transects=8)
    assert two_stage_kriging(star).total == pytest.approx(truth, rel=0.04)


def test_a_uniform_school_has_its_own_density_and_a_note():
    estimate = two_stage_kriging(survey(1, value=7)[0])
    assert (estimate.mean, estimate.variance) == pytest.approx((7, 0))
    assert "no variation" in estimate.note


def test_units_and_origin_do_not_matter():
    plain = two_stage_kriging(survey(6, transects=3)[0])
    scaled = two_stage_kriging(survey(6, transects=3, unit=1e6, origin=5e6, value=1e-9)[0])
    assert (scaled.total, scaled.cv) == pytest.approx((1e3 * plain.total, plain.cv), rel=1e-3)


def test_transects_may_share_their_sample_at_the_centre():
    star, truth = survey(2, section=3 / 61)
    assert two_stage_kriging(star).total == pytest.approx(truth, rel=0.05)


def test_a_mark_separates_the_school_from_the_background():
    star, _ = survey(1)
    noisy = Star.from_sections(star.xy, star.density + 0.01, star.transect, mark=star.mark)
    assert two_stage_kriging(noisy).total == pytest.approx(1.01 * two_stage_kriging(star).total)


def test_the_grid_covers_the_circle_or_the_square():
    star, _ = survey(2, transects=3)
    assert len(school_map(star, cell=0.1, square=True).xy) == 30**2
    assert len(school_map(star, cell=0.1).xy) == pytest.approx(np.pi * 15**2, rel=0.02)


def test_no_fish_gives_zero_and_no_cv():
    estimate = two_stage_kriging(survey(1, value=0)[0])
    assert estimate.total == 0
    assert np.isnan(estimate.cv)


@pytest.mark.parametrize(
    "options", [{"cell": 0}, {"cell": 9}, {"cell": 1e-5}, {"neighbours": 0}, {"classes": 2}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        two_stage_kriging(survey(2)[0], **options)


def test_a_failed_fit_does_not_stop_the_comparison():
    track = star_design(2, length=2, section=1)
    estimates = compare(Star.from_sections(track.xy, [0, 1, 2, 0], track.transect))
    *others, kriging = estimates
    assert all(estimate.total > 0 for estimate in others)
    assert np.isnan(kriging.total)
    assert "indicator variogram cannot be fitted" in kriging.note
    assert [e.method for e in estimates] == [e.method for e in compare(survey(2)[0])]
