"""Cross-validation of cokriging, which leaves out a station and what lies around it."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from shoalstat._checks import Floats, Ints, as_positive
from shoalstat.errors import InputError
from shoalstat.kriging._dense import DenseSystem
from shoalstat.kriging._local import FLAT_DRIFT
from shoalstat.kriging._samples import Samples
from shoalstat.kriging._setup import set_up, unreached
from shoalstat.kriging._solver import Search, solve
from shoalstat.kriging._system import Solution, System
from shoalstat.kriging.cokriging._setup import (
    Joint,
    Neighbourhoods,
    as_pair,
    as_two_samples,
    finder,
    primary_targets,
)
from shoalstat.kriging.cokriging.markov import residuals
from shoalstat.kriging.cokriging.models import JointModel, MarkovModel, as_coregionalisation
from shoalstat.kriging.neighbourhoods import Nearest, Neighbourhood
from shoalstat.kriging.results import CrossValidation


def _within(samples: Samples, stations: Floats, buffer: float, name: str) -> list[Ints]:
    """Return the samples that go with each station."""
    found = cKDTree(samples.points).query_ball_point(stations, buffer * (1 + 1e-12))
    if max(map(len, found)) == len(samples.points):
        raise InputError(
            f"leaving out a station, with a buffer of {buffer:g}, leaves no {name} sample"
        )
    return [np.array(rows, np.int64) for rows in found]


def _search(
    neighbourhood: Neighbourhood | None, samples: Samples, stations: Floats, removed: list[Ints]
) -> Search:
    """Choose each station's neighbours among the samples that it leaves."""
    n, most = len(samples.points), max(map(len, removed))
    if isinstance(neighbourhood, Nearest):
        # The samples removed are the very nearest, so the neighbours are the next in order.
        wider = replace(neighbourhood, k=neighbourhood.k + most)._finder(samples)(stations, None)
        ranks = np.array([len(rows) for rows in removed])[:, None] + np.arange(
            min(neighbourhood.k, n)
        )
        padded = np.pad(wider, [(0, 0), (0, most)], constant_values=n)
        found = np.take_along_axis(padded, ranks, axis=1)
    else:
        chosen = []
        for station, rows in zip(stations, removed, strict=True):
            kept = np.delete(np.arange(n), rows)
            rest = replace(samples, points=samples.points[kept], first=samples.first[kept])
            chosen.append(np.append(kept, n)[finder(neighbourhood, rest)(station[None], None)[0]])
        width = max(map(len, chosen))
        found = np.array([np.pad(row, (0, width - len(row)), constant_values=n) for row in chosen])
    return lambda rows: found[rows]


def _from_all(system: System, own: Ints, removed: list[Ints]) -> Solution:
    """Estimate sample own[i] without the samples removed[i], all from one matrix inverse."""
    standard, unit = system.standardised()
    dense = DenseSystem(standard)
    precision = dense.precision()
    dual = precision @ standard.values
    estimate, variance = system.values[own], np.zeros(len(own))
    sizes = np.array([len(rows) for rows in removed])
    for size in np.unique(sizes[sizes > 0]):
        alike = np.flatnonzero(sizes == size)
        for some in np.array_split(alike, min(len(alike), 1 + len(alike) * size**2 // 10**6)):
            rows = np.array([removed[i] for i in some])
            itself = rows == own[some, None]
            blocks = precision[rows[:, :, None], rows[:, None, :]]
            covariance = np.linalg.solve(blocks, 1.0 * itself[..., None])[..., 0]
            estimate[some] -= np.sum(covariance * dual[rows], axis=1)
            variance[some] = unit[0] ** 2 * covariance[itself]
    return Solution(estimate, variance, np.full(len(own), dense.status))


def _one_cokriging(
    joint: Joint, neighbourhood: Neighbourhoods, removed: tuple[list[Ints], list[Ints]]
) -> Solution:
    stations, pair = joint.primary.points, as_pair(neighbourhood)
    if pair == (None, None):
        both = [np.append(own, len(stations) + other) for own, other in zip(*removed, strict=True)]
        return _from_all(joint.system, np.arange(len(stations)), both)
    search = joint.merged(
        _search(pair[0], joint.primary, stations, removed[0]),
        _search(pair[1], joint.auxiliary, stations, removed[1]),
    )
    return solve(joint.system, primary_targets(joint.system, stations), search)


def _two_krigings(
    samples: tuple[Samples, Samples],
    model: MarkovModel,
    neighbourhood: Neighbourhoods,
    removed: tuple[list[Ints], list[Ints]],
) -> Solution:
    primary, auxiliary = samples
    stations, parts = primary.points, []
    values = residuals(primary, auxiliary, model), auxiliary.observed
    models = model.residual, model.auxiliary
    for one, z, own, near, gone in zip(
        samples, values, models, as_pair(neighbourhood), removed, strict=True
    ):
        system = set_up(one.points, one.average(z), own, None, None, None, "error").system
        if near is None:
            parts.append(_from_all(system, cKDTree(one.points).query(stations)[1], gone))
        else:
            search = _search(near, one, stations, gone)
            parts.append(solve(system, primary_targets(system, stations), search))
    r, a = parts
    variance = model.alpha**2 / model.variance_ratio * a.variance + r.variance
    return Solution(model.alpha * a.estimate + r.estimate, variance, np.maximum(a.status, r.status))


def cross_validate_cokriging(
    xy: ArrayLike,
    z: ArrayLike,
    auxiliary_xy: ArrayLike,
    auxiliary_z: ArrayLike,
    model: JointModel,
    *,
    neighbourhood: Neighbourhoods = None,
    buffer: float = 0.0,
    keep_auxiliary: bool = False,
    duplicates: str = "error",
) -> CrossValidation:
    """Remove both variables at each station in turn, and cokrige the primary one from the rest.

    A `MarkovModel` is validated as in `markov_cokrige`, and a `Coregionalisation` as in `cokrige`,
    whose arguments these are. Stations lie on the ship's track, so the auxiliary records on either
    side remain, and the test flatters a map whose nodes lie between the tracks. Use `buffer` to
    see how well those nodes fare.

    Parameters
    ----------
    buffer : float
        Also remove every sample within this distance of the station.
    keep_auxiliary : bool
        Remove primary samples only, as if the ship had passed without trawling.

    Examples
    --------
    >>> from shoalstat import Linear, Nugget
    >>> model = MarkovModel(2.0, auxiliary=Linear(1), residual=Nugget(1))
    >>> found = cross_validate_cokriging([1, 4], [7, 9], range(6), [2, 3, 8, 1, 4, 1], model)
    >>> found.estimate.round(9).tolist()
    [11.0, 3.0]
    """
    samples = primary, auxiliary = as_two_samples(xy, z, auxiliary_xy, auxiliary_z, duplicates)
    buffer, stations = as_positive(buffer, "buffer", or_zero=True), primary.points
    hauls = _within(primary, stations, buffer, "primary")
    records = [np.empty(0, np.int64)] * len(stations)
    if not keep_auxiliary:
        records = _within(auxiliary, stations, buffer, "auxiliary")
    if isinstance(model, MarkovModel):
        found = _two_krigings(samples, model, neighbourhood, (hauls, records))
    else:
        joint = Joint.of(primary, auxiliary, as_coregionalisation(model), None)
        found = _one_cokriging(joint, neighbourhood, (hauls, records))
    rows = primary.position
    flags = unreached(found.status[rows]), found.status[rows] == FLAT_DRIFT
    return CrossValidation(
        stations[rows], found.estimate[rows], found.variance[rows], *flags, primary.observed
    )
