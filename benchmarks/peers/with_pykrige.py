"""The tasks in PyKrige. It picks neighbours after stretching the axes, so some of them differ."""

import numpy as np
from pykrige.ok import OrdinaryKriging
from workloads import ANISOTROPY, NUGGET, STRUCTURES, Floats, Workload


def _gamma(_: list[float], h: Floats) -> Floats:
    reduced = [(sill, np.minimum(h / reach, 1)) for sill, reach in STRUCTURES]
    return NUGGET + sum(sill * r * (1.5 - 0.5 * r * r) for sill, r in reduced)


def kriging(work: Workload, xy: Floats, z: Floats, targets: Floats) -> list[Floats]:
    solver = OrdinaryKriging(*xy.T, z, "custom", [], _gamma, anisotropy_scaling=ANISOTROPY)
    return list(
        solver.execute("points", *targets.T, backend="loop", n_closest_points=work.neighbours)
    )
