"""The tasks in GSTools, whose kriging has no moving neighbourhood, blocks or cross-validation."""

import gstools
from workloads import Floats, Workload


def variogram(work: Workload, xy: Floats, z: Floats, targets: Floats) -> list[Floats]:
    _, gamma, pairs = gstools.vario_estimate(xy.T, z, work.edges(), return_counts=True)
    return [gamma[pairs > 0]]
