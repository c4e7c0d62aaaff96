"""What the mathematics of kriging guarantees, for every neighbourhood."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

import shoalstat as ss
from shoalstat.variogram import discretise, extension_variance

MODEL = ss.Nugget(0.5) + ss.Spherical(2, 6, 3, bearing=40)
seeds = st.integers(0, 9999)
neighbourhoods = st.sampled_from([None, ss.Nearest(9), ss.PerTransect(np.arange(30) % 3, 4)])
models = st.sampled_from([MODEL, ss.Linear(0.7), ss.Exponential(1, 3) + ss.Linear(2, 5, 10)])


def survey(seed, n=30):
    rng = np.random.default_rng(seed)
    return rng.uniform(0, 10, (n, 2)), rng.lognormal(size=n), rng.uniform(0, 10, (7, 2))


@given(seeds, neighbourhoods, models)
def test_exact_at_the_data(seed, near, model):
    xy, z, _ = survey(seed)
    found = ss.krige(xy, z, xy, model, neighbourhood=near)
    assert found.estimate == pytest.approx(z)
    assert 0 <= found.variance.min() <= found.variance.max() < 1e-10


@given(seeds, neighbourhoods, models, st.sampled_from([None, ss.PolynomialDrift(2)]))
def test_unmoved_by_translation_and_scaled_with_the_units(seed, near, model, drift):
    xy, z, targets = survey(seed)
    options = {"neighbourhood": near, "drift": drift}
    plain = ss.krige(xy, z, targets, model, **options)
    moved = ss.krige(xy + 5e5, z * 1e-9, targets + 5e5, model * 1e-18, **options)
    assert moved.estimate * 1e9 == pytest.approx(plain.estimate, rel=1e-5, abs=1e-5)
    assert moved.variance * 1e18 == pytest.approx(plain.variance, rel=1e-5)


@given(seeds, neighbourhoods, models)
def test_weights_give_the_estimate_and_the_variance(seed, near, model):
    xy, z, targets = survey(seed)
    found = ss.krige(xy, z, targets, model, neighbourhood=near, weights=True)
    w = found.weights.toarray()
    variance = 2 * (w * model.between(targets, xy)).sum(1) - (w @ model.between(xy, xy) * w).sum(1)
    assert w.sum(axis=1) == pytest.approx(1)
    assert (w @ z, variance) == (pytest.approx(found.estimate), pytest.approx(found.variance))


@given(seeds, models, st.sampled_from([None, ss.Block((2, 1), 2), ss.Block((2, 1), 4)]))
def test_a_neighbourhood_of_everything_is_all_data_kriging(seed, model, block):
    arguments, options = (*survey(seed), model), {"block": block, "drift": ss.PolynomialDrift()}
    local = ss.krige(*arguments, neighbourhood=ss.Nearest(99), **options)
    dense = ss.krige(*arguments, **options)
    assert (local.estimate, local.variance) == (
        pytest.approx(dense.estimate),
        pytest.approx(dense.variance),
    )


@given(seeds, neighbourhoods)
def test_a_drift_is_reproduced_exactly_over_a_block(seed, near):
    xy, _, targets = survey(seed)
    options = {"drift": ss.PolynomialDrift(2), "block": ss.Block((2, 2), 2), "neighbourhood": near}
    found = ss.krige(xy, xy[:, 0] ** 2, targets, MODEL, **options)
    assert found.estimate == pytest.approx(targets[:, 0] ** 2 + 0.25, abs=1e-6)


@given(seeds, st.integers(1, 300), st.integers(1, 40), st.integers(1, 3), st.none() | st.just(3.0))
def test_nearest_finds_the_nearest_and_breaks_ties_by_row(seed, n, k, dimensions, radius):
    rng = np.random.default_rng(seed)
    xy = rng.permutation(np.unique(rng.integers(12, size=(n, dimensions)), axis=0))
    targets = xy[rng.integers(len(xy), size=25)] + rng.integers(3, size=(25, dimensions)) / 2
    near = ss.Nearest(k, radius)
    found = ss.krige(xy, xy[:, 0], targets, ss.Nugget(1), neighbourhood=near, weights=True)
    for row, distance in enumerate(cdist(targets, xy)):
        closest = [
            i for i in np.argsort(distance, kind="stable")[:k] if distance[i] <= (radius or 99)
        ]
        assert sorted(found.weights[[row]].indices) == sorted(closest)


@given(seeds, st.sampled_from(["all", "nearest", "transect"]), st.sampled_from([None, 1.0]))
def test_cross_validation_is_kriging_without_the_sample(seed, kind, mean):
    (xy, z, _), labels = survey(seed, 12), np.arange(12) % 3

    def near(rows):
        return {"all": None, "nearest": ss.Nearest(5), "transect": ss.PerTransect(labels[rows], 2)}[
            kind
        ]

    found = ss.cross_validate(xy, z, MODEL, neighbourhood=near(slice(None)), mean=mean)
    for i in range(12):
        rest = np.arange(12) != i
        one = ss.krige(xy[rest], z[rest], xy[i], MODEL, neighbourhood=near(rest), mean=mean)
        assert (found.estimate[i], found.variance[i]) == pytest.approx(
            (*one.estimate, *one.variance)
        )


@given(seeds, models)
def test_the_kriged_mean_is_the_best_weighted_mean(seed, model):
    (xy, z, _), nodes = survey(seed), discretise(shapely.box(0, 0, 10, 10), nodes=100)
    best = ss.krige_mean(xy, z, nodes, model)
    local = ss.krige_mean(xy, z, nodes, model, neighbourhood=ss.Nearest(6))
    assert best.estimate == pytest.approx(ss.krige(xy, z, nodes, model).estimate.mean())
    assert best.variance == pytest.approx(
        extension_variance(model, xy, nodes, weights=best.weights)
    )
    assert local.estimate == pytest.approx(local.weights @ z)
    assert best.variance <= min(local.variance, extension_variance(model, xy, nodes))


@given(seeds, neighbourhoods, models)
def test_leaving_out_the_variance_leaves_the_estimate_alone(seed, near, model):
    arguments, options = (
        (*survey(seed), model),
        {"neighbourhood": near, "drift": ss.PolynomialDrift()},
    )
    quick = ss.krige(*arguments, variance=False, **options)
    assert quick.estimate == pytest.approx(ss.krige(*arguments, **options).estimate)
    assert np.isnan(quick.variance).all()
