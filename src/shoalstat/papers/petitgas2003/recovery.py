"""How well the procedure recovers clusters that are known, because they were simulated."""

import functools
from collections.abc import Mapping

import numpy as np
import pandas as pd

from shoalstat.errors import InputError
from shoalstat.papers._cache import experiment
from shoalstat.papers.petitgas2003.stand_in import transects
from shoalstat.schools import Clusters, Matern, find_clusters, scan_thresholds
from shoalstat.simulate import monte_carlo

RADIUS = 4.0
CROWDING = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)
SIZES = (5, 10, 20, 50, 100)
RADII = (0.5, 1, 2, 4, 8)
FIXED = {"Fixed at 1.5 km": 1.5, "Fixed at 3.33 km": 3.33}


def score(found: Clusters) -> dict[str, float]:
    """Compare clusters with the simulation's own: the parents with two or more schools in view.

    Returns the found number, mean length and mean size as ratios to the true ones, and the share of
    true clusters that were found whole and with no other school.
    """
    parent, position = found.schools.parent, found.schools.position
    if parent is None or not (real := np.bincount(parent) >= 2).any():
        raise InputError("the survey has no true cluster to recover")
    size = np.bincount(parent)
    low, high = np.full(len(size), np.inf), np.full(len(size), -np.inf)
    np.minimum.at(low, parent, position)
    np.maximum.at(high, parent, position)
    changes = np.concatenate([[0], np.cumsum(np.diff(parent) != 0)])
    pure = changes[found.first] == changes[found.first + found.size - 1]
    exact = pure & (found.size == size[parent[found.first]])
    return {
        "threshold": found.threshold,
        "number": len(found) / real.sum(),
        "length": found.mean_length / (high - low)[real].mean(),
        "size": found.mean_size / size[real].mean(),
        "exact": exact.sum() / real.sum(),
        "homogeneous": found.homogeneous_share,
    }


def _replicate(process: Matern, rng: np.random.Generator) -> list[dict[str, object]]:
    schools = process.simulate(transects(1991), rng=rng)
    thresholds = {"Automatic": scan_thresholds(schools).chosen, **FIXED}
    return [{"rule": rule, **score(find_clusters(schools, t))} for rule, t in thresholds.items()]


def _study(name: str, processes: Mapping[float, Matern], n: int, seed: int) -> pd.DataFrame:
    frames = []
    for k, (value, process) in enumerate(processes.items()):
        replicate = functools.partial(_replicate, process)
        study = monte_carlo(replicate, n, rng=[seed, k], workers=1, progress=False)
        frames.append(study.to_frame().assign(**{name: value}))
    return pd.concat(frames, ignore_index=True)


@experiment
def by_crowding(n: int = 100) -> pd.DataFrame:
    """Vary the crowding 2Rρ, the mean number of clusters over a point, with 20 schools in each."""
    return _study("crowding", {c: Matern(c / (2 * RADIUS), 20, RADIUS) for c in CROWDING}, n, 4)


@experiment
def by_size(n: int = 100) -> pd.DataFrame:
    """Vary the mean number of schools in a cluster, at a crowding of 0.2."""
    return _study("mean_size", {m: Matern(0.2 / (2 * RADIUS), m, RADIUS) for m in SIZES}, n, 5)


@experiment
def by_radius(n: int = 100) -> pd.DataFrame:
    """Vary the radius of the clusters, at a crowding of 0.2 and with 20 schools in each."""
    return _study("radius", {r: Matern(0.2 / (2 * r), 20, r) for r in RADII}, n, 6)
