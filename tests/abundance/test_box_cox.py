import numpy as np
import pytest
import shapely
from scipy import stats
from scipy.special import roots_genlaguerre

from shoalstat import InputError
from shoalstat import abundance as ab
from shoalstat.abundance._back_transform import delta_mean


def test_the_power_and_its_interval_agree_with_scipy():
    z = np.random.default_rng(1).gamma(2, 5, 200)
    _, power, interval = stats.boxcox(z, alpha=0.05)
    found = ab.box_cox_power(np.r_[z, 0, 0] * 1e-9)
    assert (found.power, *found.interval) == pytest.approx((power, *interval), rel=1e-5)


@pytest.mark.parametrize("root", [1, 2, 3])
def test_strata_with_different_means_share_one_power(root):
    y = np.random.default_rng(2).normal(4, 1, (2, 3000)).clip(0.1) * [[1], [30]]
    assert (
        ab.box_cox_power(y.ravel() ** root, strata=np.repeat([0, 1], 3000)).restricted == 1 / root
    )


@pytest.mark.parametrize("power", [1, 1 / 2, 1 / 3, 1 / 4, 1 / 6, 0])
def test_the_mean_and_its_variance_are_unbiased(power):
    """Take exact expectations over the number of positives, their mean and their spread."""
    n, share, mu, sigma = 6, 0.6, 1.5, 0.7
    normal, normal_weight = np.polynomial.hermite_e.hermegauss(30)
    normal_weight /= normal_weight.sum()
    moments = np.zeros(3)
    for m in range(1, n + 1):
        chi, weight = np.zeros(1), np.ones(1)
        if m > 1:
            chi, weight = roots_genlaguerre(30, (m - 3) / 2)
        mean, ss = np.meshgrid(mu + sigma * normal / np.sqrt(m), 2 * sigma**2 * chi)
        weights = np.outer(weight / weight.sum(), normal_weight).ravel()
        counts = np.full(mean.size, float(m)), np.full(mean.size, float(n))
        estimate, variance = delta_mean(mean.ravel(), ss.ravel(), *counts, power)
        moments += stats.binom.pmf(m, n, share) * ([estimate, estimate**2, variance] @ weights)
    positive = (
        stats.norm(mu, sigma).moment(round(1 / power)) if power else np.exp(mu + sigma**2 / 2)
    )
    assert moments[0] == pytest.approx(share * positive)
    assert moments[2] == pytest.approx(moments[1] - moments[0] ** 2)


def test_strata_are_clipped_to_the_sea():
    sea = shapely.Point(3, 4).buffer(20) - shapely.box(0, 0, 10, 10)
    strata = ab.rectangular_strata(sea, (10, 5), origin=(0, 0))
    assert strata.area.sum() == pytest.approx(sea.area)
    assert strata.area.max() == pytest.approx(50)
    assert not shapely.contains_xy(strata.polygons, 5, 2).any()


def test_strata_are_weighted_by_area_and_every_departure_is_counted():
    xy = [(0, 0), (5, 5), (11, 1), (12, 1), (13, 1), (50, 50)]
    estimate = ab.stratified_box_cox(
        xy, [1, 3, 10, 20, 30, 99], shapely.box(0, 0, 25, 10), size=10, power=1
    )
    assert estimate.total == pytest.approx(100 * 2 + 150 * 20)
    assert estimate.variance == pytest.approx(100**2 * 2 / 2 + 150**2 * 100 / 3)
    assert "joined to a neighbour: 1" in estimate.note
    assert "outside the domain, left out: 1" in estimate.note


@pytest.mark.parametrize(
    ("z", "options", "message"),
    [
        ([1, -2, 3], {}, "negative in row 1"),
        ([0, 0, 3], {}, "at least 3 positive values"),
        ([1, 2, 3], {"power": 0.4}, "power must be one of"),
        ([1, 2, 3], {"size": 1}, "no stratum holds 2 samples"),
        ([1, 2, 3], {"size": 1e-4}, "rectangles"),
    ],
)
def test_bad_input_is_named(z, options, message):
    with pytest.raises(InputError, match=message):
        ab.stratified_box_cox([(1, 1), (3, 3), (5, 5)], z, shapely.box(0, 0, 6, 6), **options)


def test_overlapping_strata_are_refused():
    with pytest.raises(InputError, match="overlap"):
        ab.Strata([shapely.box(0, 0, 2, 1), shapely.box(1, 0, 3, 1)])


def test_a_transformation_that_moves_the_total_is_reported():
    xy, z = [(x, 1) for x in range(8)], [1e-3, 1e-3, 9, 10, 11, 10, 9, 11]
    estimate = ab.stratified_box_cox(xy, z, shapely.box(0, 0, 8, 2), size=8, power=0)
    assert f"{estimate.mean / np.mean(z):.2f} times the untransformed" in estimate.note
