"""The tasks in scikit-gstat, whose kriging takes no nested anisotropic model."""

import skgstat
from workloads import Floats, Workload


def variogram(work: Workload, xy: Floats, z: Floats, targets: Floats) -> list[Floats]:
    found = skgstat.Variogram(
        xy, z, bin_func=work.edges()[1:], maxlag=work.max_lag, fit_method=None
    )
    return [found.experimental[found.bin_count > 0]]
