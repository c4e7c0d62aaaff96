from dataclasses import replace

import numpy as np
import pytest

from shoalstat.errors import InputError
from shoalstat.simulate.star import MODELS, aggregation, star_design

STEP = 0.02
GRID = np.stack(np.meshgrid(*[np.arange(-2.99, 3, STEP)] * 2), axis=-1).reshape(-1, 2)


@pytest.mark.parametrize("model", MODELS)
def test_the_total_is_the_integral_of_the_density(model):
    schools = aggregation(model, rng=model)
    assert schools.density(GRID).sum() * STEP**2 == pytest.approx(schools.total, rel=0.01)


@pytest.mark.parametrize("radius", [0.5, 1.0, 1.5])
def test_the_fish_within_a_circle_match_a_fine_grid(radius):
    schools, inside = aggregation(7, rng=4), GRID[np.hypot(*GRID.T) < radius]
    expected = np.mean([schools.density(inside, moves=k).sum() * STEP**2 for k in range(6)])
    assert schools.total_within(radius, transects=6) == pytest.approx(expected, rel=0.015)


def test_positions_and_movement_follow_the_recipe():
    draws = [aggregation(7, rng=seed) for seed in range(1000)]
    distance = np.array([np.hypot(*a.centre.T) for a in draws])
    assert np.sqrt(np.mean(distance[:, 0] ** 2)) == pytest.approx(0.25, rel=0.07)
    assert (distance[:, 1:].min(), distance[:, 1:].max()) == pytest.approx((0.75, 1.25), abs=0.01)
    assert np.hypot(*draws[0].step.T) == pytest.approx([0.08, 0.16, 0.16, 0.16])
    assert draws[0].totals[1:].sum() == pytest.approx(draws[0].totals[0] / 2)
    assert not aggregation(6, rng=0).step.any()


def test_the_north_south_width_is_that_of_the_density():
    schools = aggregation(4, rng=5)
    north = GRID[schools.density(GRID) > 0, 1]
    assert schools.north_south_width == pytest.approx(np.ptp(north), abs=2 * STEP)


def test_errors_have_mean_one_and_the_stated_spread():
    still = replace(aggregation(8, rng=0), step=np.zeros((4, 2)))
    sections = replace(star_design(2000, section=0.03), xy=np.tile(still.centre[0], (200_000, 1)))
    truth = still.density(sections.xy)
    noise = replace(still, model=6).observe(sections, rng=1) / truth
    # A normal of mean 1 and sd 1, cut at zero and rescaled, has a CV of 0.8.
    assert (noise.mean(), noise.var()) == pytest.approx((1, 0.9 * 0.09 + 0.1 * 0.64), abs=0.004)
    assert noise.min() == 0
    raw = replace(still, model=6).observe(sections, rng=1, negative=True) / truth
    assert (raw.mean(), raw.var()) == pytest.approx((1, 0.9 * 0.09 + 0.1), abs=0.004)
    assert np.mean(raw < 0) == pytest.approx(1 / 60, rel=0.1)
    by_transect = (still.observe(sections, rng=1) / truth).reshape(2000, 100).mean(axis=1)
    assert (by_transect.mean(), by_transect.std()) == pytest.approx((1, 0.3), abs=0.02)


@pytest.mark.parametrize("transects", [2, 3, 6])
def test_a_star_has_even_bearings_and_sideways_offsets(transects):
    track = star_design(transects, offset=0.3, bearing=10, rng=1)
    assert [line.length for line in track.lines] == pytest.approx([3] * transects)
    xy = track.xy.reshape(transects, 50, 2)
    heading, middle = xy[:, -1] - xy[:, 0], xy.mean(axis=1)
    assert np.degrees(np.arctan2(*heading.T)) == pytest.approx(
        10 + np.arange(transects) * 180 / transects
    )
    assert (heading * middle).sum(axis=1) == pytest.approx(0, abs=1e-12)
    assert 0 < np.hypot(*middle.T).min() <= np.hypot(*middle.T).max() <= 0.3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: aggregation(9, rng=1), "model"),
        (lambda: star_design(0), "transects"),
        (lambda: star_design(3, offset=0.3), "rng"),
        (lambda: star_design(3, section=5), "two sections"),
        (lambda: star_design(3, section=1e-9), "10,000,000 sections"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises(InputError, match=message):
        call()
