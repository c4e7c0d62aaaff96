"""Random fields, survey designs and the Monte Carlo runner."""

from shoalstat.simulate import star
from shoalstat.simulate.designs import (
    Design,
    parallel_transects,
    random_transects,
    zigzag_transects,
)
from shoalstat.simulate.fields import gaussian_field, gaussian_grid, lognormal_field
from shoalstat.simulate.runner import Replicates, monte_carlo

__all__ = [
    "Design",
    "Replicates",
    "gaussian_field",
    "gaussian_grid",
    "lognormal_field",
    "monte_carlo",
    "parallel_transects",
    "random_transects",
    "star",
    "zigzag_transects",
]
