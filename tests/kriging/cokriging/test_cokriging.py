"""Cokriging against the textbook equations, and each route against the others."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import shoalstat as ss
from shoalstat.errors import DuplicatePositionError, NoVariationError, TooLargeError
from shoalstat.kriging import cokriging as co

MARKOV = co.MarkovModel(
    -0.7,
    ss.Nugget(1) + ss.Spherical(5, 6, minor_range=3, bearing=30),
    ss.Nugget(0.3) + ss.Exponential(1, 4),
    variance_ratio=1.8,
)
GENERAL = co.Coregionalisation(
    ss.Nugget(100) + ss.Spherical(400, 3) + ss.Exponential(200, 5),
    ss.Nugget(0.2) + ss.Spherical(1, 3) + ss.Exponential(3, 5),
    cross=[1, 18, -10],
)
EVERYTHING = ss.Nearest(100)


def survey(seed=0, shared=True):
    rng = np.random.default_rng(seed)
    records = rng.uniform(0, 10, (40, 2))
    stations = records[:12] if shared else rng.uniform(0, 10, (12, 2))
    return stations, rng.normal(20, 9, 12), records, rng.normal(3, 2, 40)


def nodes(seed=1):
    return np.random.default_rng(seed).uniform(0, 10, (7, 2))


def same(found, expected):
    assert found.estimate == pytest.approx(expected.estimate, abs=1e-7)
    assert found.variance == pytest.approx(expected.variance, abs=1e-7)


def textbook(xy, z, records, a, target):
    """Solve ordinary cokriging under GENERAL, in variograms and with no rescaling."""

    def cross(p, q):
        return GENERAL.cross_variogram(np.linalg.norm(p[:, None] - q, axis=2))

    gamma = np.block(
        [
            [GENERAL.primary.between(xy, xy), cross(xy, records)],
            [cross(records, xy), GENERAL.auxiliary.between(records, records)],
        ]
    )
    f = np.repeat(np.eye(2), [len(z), len(a)], axis=1)
    right = np.r_[GENERAL.primary.between(target, xy)[0], cross(target, records)[0], 1, 0]
    solution = np.linalg.solve(np.block([[gamma, f.T], [f, np.zeros((2, 2))]]), right)
    return solution[:-2] @ np.r_[z, a], solution @ right


@pytest.mark.parametrize("shared", [True, False])
@pytest.mark.parametrize("neighbourhood", [None, EVERYTHING, (None, EVERYTHING)])
def test_full_cokriging_solves_the_textbook_equations(shared, neighbourhood):
    data = survey(shared=shared)
    found = co.cokrige(*data, nodes(), GENERAL, neighbourhood=neighbourhood, weights=True)
    estimate, variance = np.transpose([textbook(*data, node[None]) for node in nodes()])
    assert found.estimate == pytest.approx(estimate)
    assert found.variance == pytest.approx(variance)
    assert found.weights @ data[1] + found.auxiliary_weights @ data[3] == pytest.approx(estimate)
    assert found.weights.sum(axis=1) == pytest.approx(1)
    assert found.auxiliary_weights.sum(axis=1) == pytest.approx(0, abs=1e-9)


def test_a_moving_neighbourhood_takes_the_nearest_of_each_and_the_stations_own_records():
    xy, z, records, a = survey()
    near = ss.Nearest(4), ss.Nearest(6)
    found = co.cokrige(xy, z, records, a, nodes(), GENERAL, neighbourhood=near)
    for node, estimate in zip(nodes(), found.estimate, strict=True):
        i = np.argsort(np.linalg.norm(xy - node, axis=1))[:4]
        j = np.union1d(i, np.argsort(np.linalg.norm(records - node, axis=1))[:6])
        assert estimate == pytest.approx(textbook(xy[i], z[i], records[j], a[j], node[None])[0])


@settings(max_examples=20, deadline=None, derandomize=True)
@given(
    st.integers(0, 999),
    st.integers(-30, 30).map(lambda k: k / 10),
    st.floats(0.3, 4),
    st.booleans(),
)
def test_two_krigings_are_full_cokriging(seed, alpha, k2, linear):
    residual = ss.Linear(0.4, 0.9, bearing=20) if linear else MARKOV.residual
    model = co.MarkovModel(alpha, MARKOV.auxiliary, residual, variance_ratio=k2)
    block = ss.Block((1, 1), 2) if seed % 2 else None
    short = co.markov_cokrige(*survey(seed), nodes(), model, block=block)
    same(short, co.cokrige(*survey(seed), nodes(), model, block=block))
    unscaled = co.MarkovModel(alpha, MARKOV.auxiliary, residual)
    expected = co.cokrige(*survey(seed), nodes(), unscaled, block=block)
    assert short.unscaled_variance == pytest.approx(expected.variance)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.lists(st.floats(-1, 1), min_size=3, max_size=3), st.booleans())
def test_cokriging_variance_never_exceeds_kriging_variance(seed, correlations, shared):
    cross = np.multiply(correlations, np.sqrt(GENERAL.sills[0, 0] * GENERAL.sills[1, 1]))
    data = survey(seed, shared)
    for model in (co.Coregionalisation(GENERAL.primary, GENERAL.auxiliary, cross), MARKOV):
        alone = ss.krige(*data[:2], nodes(), model.primary)
        assert (co.cokrige(*data, nodes(), model).variance <= alone.variance + 1e-8).all()


def test_exact_at_the_stations_and_blind_to_the_auxiliary_unit():
    xy, z, records, a = survey()
    assert co.cokrige(xy, z, records, a, xy, GENERAL).estimate == pytest.approx(z)
    tiny = co.Coregionalisation(
        GENERAL.primary, 1e-18 * GENERAL.auxiliary, np.multiply(GENERAL.cross, 1e-9)
    )
    for near in (None, ss.Nearest(5)):
        same(
            co.cokrige(xy, z, records, a * 1e-9, nodes(), tiny, neighbourhood=near),
            co.cokrige(xy, z, records, a, nodes(), GENERAL, neighbourhood=near),
        )


def test_the_mean_of_a_domain_is_the_mean_of_its_nodes():
    data, box = survey(shared=False), shapely.box(0, 0, 10, 10)
    grid = ss.variogram.discretise(box, spacing=1)
    found = co.cokrige_mean(*data, grid, GENERAL)
    assert found.estimate == pytest.approx(co.cokrige(*data, grid, GENERAL).estimate.mean())
    assert found.weights @ data[1] + found.auxiliary_weights @ data[3] == pytest.approx(
        found.estimate
    )
    assert 0 < found.variance < ss.krige_mean(*data[:2], grid, GENERAL.primary).variance


@pytest.mark.parametrize("neighbourhood", [None, EVERYTHING])
def test_collocated_cokriging_is_cokriging_with_fewer_records(neighbourhood):
    xy, z, records, a = survey()
    options = {"at_targets": a[10:16], "neighbourhood": neighbourhood}
    strict = co.collocated_cokrige(xy, z, records[10:16], GENERAL, means=(18, 2), **options)
    multi = co.collocated_cokrige(xy, z, records[10:16], GENERAL, at_samples=a[:12], **options)
    for i, row in enumerate(range(10, 16)):
        for found, j, means in [(strict, [row], (18, 2)), (multi, [*{*range(12), row}], None)]:
            expected = co.cokrige(xy, z, records[j], a[j], records[row], GENERAL, means=means)
            assert found.estimate[i] == pytest.approx(expected.estimate[0])
            assert found.variance[i] == pytest.approx(expected.variance[0], abs=1e-7)


def test_on_the_track_markov_cokriging_is_multi_collocated():
    xy, z, records, a = survey()
    multi = co.collocated_cokrige(xy, z, records, MARKOV, at_targets=a, at_samples=a[:12])
    same(multi, co.markov_cokrige(xy, z, records, a, records, MARKOV))


@pytest.mark.parametrize("model", [MARKOV, GENERAL])
@pytest.mark.parametrize(("buffer", "keep"), [(0, False), (0, True), (2, False)])
@pytest.mark.parametrize("rule", ["all", "nearest", "mixed", "transects"])
def test_cross_validation_is_cokriging_without_the_station(model, buffer, keep, rule):
    xy, z, records, a = survey()
    route = co.markov_cokrige if model is MARKOV else co.cokrige

    def near(j):
        return {
            "all": None,
            "nearest": ss.Nearest(5),
            "mixed": (None, ss.Nearest(38)),
            "transects": (ss.Nearest(4), ss.PerTransect((records[j, 0] // 3), 3)),
        }[rule]

    options = {"buffer": buffer, "keep_auxiliary": keep, "neighbourhood": near(slice(None))}
    found = co.cross_validate_cokriging(xy, z, records, a, model, **options)
    assert found.observed == pytest.approx(z)
    for s in (0, 5, 11):
        far = np.linalg.norm(records - xy[s], axis=1) > buffer
        i, j = far[:12], far | keep
        expected = route(xy[i], z[i], records[j], a[j], xy[s], model, neighbourhood=near(j))
        assert found.estimate[s] == pytest.approx(expected.estimate[0])
        assert found.variance[s] == pytest.approx(expected.variance[0])


def test_targets_without_neighbours_are_flagged():
    model = co.Coregionalisation(ss.Spherical(2, 9), ss.Spherical(2, 9), [1])
    with pytest.warns(ss.ShoalstatWarning, match="1 of 2 targets"):
        found = co.cokrige(
            [0, 2], [1, 3], [50, 51], [5, 9], [1, 50], model, neighbourhood=ss.Nearest(4, radius=5)
        )
    assert found.estimate[0] == pytest.approx(2)
    assert (found.fallback.tolist(), found.unreached.tolist()) == ([True, False], [False, True])
    assert "1 with no auxiliary neighbour" in found._repr_html_()


@pytest.mark.parametrize("route", [co.cokrige, co.markov_cokrige])
def test_repeated_records_are_refused_or_averaged(route):
    xy, z, records, a = survey()
    twice = np.vstack([records, records[:1]]), np.r_[a[0] - 1, a[1:], a[0] + 1]
    with pytest.raises(DuplicatePositionError, match="rows 0, 40 of auxiliary_xy"):
        route(xy, z, *twice, nodes(), MARKOV)
    same(
        route(xy, z, *twice, nodes(), MARKOV, duplicates="mean"),
        route(xy, z, records, a, nodes(), MARKOV),
    )


@pytest.mark.parametrize(
    ("auxiliary", "cross", "message"),
    [
        (ss.Nugget(1) + ss.Spherical(9, 5), [0, -6.1], "structure 1 .* no more than ±6"),
        (ss.Nugget(0) + ss.Spherical(9, 5), [0.1, 0], "structure 0"),
        (ss.Nugget(1) + ss.Spherical(9, 6), [0, 0], "same structures"),
        (ss.Nugget(1) + ss.Exponential(9, 5), [0, 0], "same structures"),
        (ss.Nugget(1), [0], "same structures"),
        (ss.Nugget(1) + ss.Spherical(9, 5), [0], "2 are needed"),
        (ss.Nugget(1) + ss.Spherical(9, 5), [0, np.nan], "missing"),
    ],
)
def test_an_invalid_model_is_refused(auxiliary, cross, message):
    with pytest.raises(ss.InputError, match=message):
        co.Coregionalisation(ss.Nugget(1) + ss.Spherical(4, 5), auxiliary, cross)


def test_bad_input_is_named():
    data, at = survey(), nodes()
    with pytest.raises(ss.InputError, match="there is none at rows 0, 1"):
        co.markov_cokrige(*survey(shared=False), at, MARKOV)
    with pytest.raises(ss.InputError, match="must be a MarkovModel"):
        co.markov_cokrige(*data, at, GENERAL)
    with pytest.raises(ss.InputError, match="Coregionalisation or MarkovModel"):
        co.cokrige(*data, at, GENERAL.primary)
    with pytest.raises(ss.InputError, match="auxiliary_z is missing"):
        co.cokrige(*data[:3], data[3] * np.nan, at, GENERAL)
    with pytest.raises(ss.InputError, match="lone auxiliary value"):
        co.collocated_cokrige(*data[:2], at, GENERAL, at_targets=np.ones(7))
    with pytest.raises(ss.InputError, match="leaves no primary sample"):
        co.cross_validate_cokriging(*data, GENERAL, buffer=99)
    with pytest.raises(ss.InputError, match=r"row 1 of xy .* largest gap is 4"):
        co.match_stations([0, 5], [0, 1], within=1)
    no_residual = co.MarkovModel(2, MARKOV.auxiliary, ss.Nugget(0))
    with pytest.raises(ss.InputError, match="exact multiple"):
        co.cokrige(*data, at, no_residual)
    with pytest.raises(NoVariationError, match="residual variogram"):
        co.markov_cokrige(*data, at, no_residual)
    with pytest.raises(NoVariationError):
        co.cokrige(*data, at, co.Coregionalisation(ss.Nugget(1), ss.Nugget(0), [0]))
    with pytest.raises(TooLargeError, match="give each variable a neighbourhood"):
        co.cokrige(
            [0], [1], range(1001), range(1001), [1], MARKOV, neighbourhood=(EVERYTHING, None)
        )
