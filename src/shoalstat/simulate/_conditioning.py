"""Random fields made to pass through samples, by kriging what each field misses them by."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy import sparse

from shoalstat._checks import Floats, Ints, as_count, as_points, name_rows
from shoalstat._compiled import in_threads
from shoalstat.errors import InputError, TooLargeError
from shoalstat.kriging._dense import DenseSystem
from shoalstat.kriging._local import UNREACHED
from shoalstat.kriging._samples import distinct_positions
from shoalstat.kriging._setup import Setup
from shoalstat.kriging._solver import solve
from shoalstat.simulate._sequence import sequence
from shoalstat.simulate.fields import gaussian_field
from shoalstat.variogram.models import Gaussian, Model, Nugget, nest

_FIELDS_AT_ONCE = 25
_VALUES_AT_ONCE = 1_000_000
_MOST_VALUES = 1_000_000_000


def as_targets(targets: ArrayLike, dimensions: int, realisations: int) -> Floats:
    """Check the targets, and that so many realisations of them can be held."""
    if isinstance(targets, shapely.Geometry):
        raise InputError(
            "targets must be an array of positions; variogram.discretise gives some for a shape"
        )
    points = as_points(targets, "targets", dimensions)
    if as_count(realisations, "realisations") * len(points) > _MOST_VALUES:
        raise TooLargeError(
            f"{realisations:,} realisations of {len(points):,} targets would take over 8 GB; "
            "make them a few at a time"
        )
    return points


def _fields(
    points: Floats, model: Model, rng: np.random.Generator
) -> Callable[[int, np.random.Generator], Floats]:
    """Return a maker of fields at distinct points, a column each.

    A sequence is accurate where near points screen far ones. A nugget spoils that, and a Gaussian
    structure's equations are singular, so both are added separately.
    """
    parts = [part for part in model.structures if part._height and not isinstance(part, Nugget)]
    smooth = [part for part in parts if isinstance(part, Gaussian)]
    rough = [part for part in parts if not isinstance(part, Gaussian)]
    ordered = sequence(points, nest(rough), rng) if rough else None

    def draw(count: int, rng: np.random.Generator) -> Floats:
        field = rng.normal(0, math.sqrt(model.nugget), (len(points), count))
        if ordered is not None:
            field += ordered.draw(count, rng)
        for column in field.T if smooth else ():
            column += gaussian_field(points, nest(list(smooth)), rng=rng)
        return field

    return draw


def _local_weights(setup: Setup, targets: Floats) -> tuple[Ints, sparse.csr_array]:
    """Return the samples that some target uses, and every target's weights on those."""
    found = solve(setup.system, setup.targets(targets), setup.search(targets), keep_weights=True)
    assert found.weights is not None
    if len(alone := np.flatnonzero(found.status == UNREACHED)) and len(setup.system.drift):
        raise InputError(
            f"target {name_rows(alone)} has no neighbour; widen the radius, or give a known mean"
        )
    used = np.flatnonzero(np.bincount(found.weights.indices))
    return used, found.weights[:, used]


def realise(
    setup: Setup, model: Model, values: Floats, targets: Floats, rng: np.random.Generator
) -> Floats:
    """Return a field at the targets for each row of `values`, which it takes at the samples."""
    local = setup.neighbourhood is not None
    used, weights = _local_weights(setup, targets) if local else (slice(None), None)
    samples = setup.samples.points[used]
    everywhere = np.vstack([samples, targets])
    first, position = distinct_positions(everywhere)
    at_samples, at_targets = np.split(position, [len(samples)])
    draw = _fields(everywhere[first], model, rng)
    out = np.empty((len(values), len(targets)))
    missed = np.empty((0 if local else len(samples), len(values)))
    starts = range(0, len(values), _FIELDS_AT_ONCE)

    def batch(job: tuple[int, np.random.Generator]) -> None:
        rows = slice(job[0], job[0] + _FIELDS_AT_ONCE)
        field = draw(len(values[rows]), job[1])
        misses, field = values[rows][:, used].T - field[at_samples], field[at_targets]
        if weights is None:
            missed[:, rows] = misses
        else:
            field += weights @ misses
        out[rows] = field.T

    seeds = rng.integers(2**63, size=len(starts))
    in_threads(batch, zip(starts, map(np.random.default_rng, seeds), strict=True))
    if not local:
        dense = DenseSystem(replace(setup.system.standardised()[0], values=missed))
        where, size = setup.targets(targets), _VALUES_AT_ONCE // max(missed.shape) + 1
        for rows in (slice(start, start + size) for start in range(0, len(targets), size)):
            out[:, rows] += dense.estimate(where[rows]).T
    return out
