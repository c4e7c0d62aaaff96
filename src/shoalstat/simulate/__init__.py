"""Random fields, survey designs and the Monte Carlo runner."""

from shoalstat.simulate.fields import gaussian_field, gaussian_grid, lognormal_field
from shoalstat.simulate.runner import Replicates, monte_carlo

__all__ = ["Replicates", "gaussian_field", "gaussian_grid", "lognormal_field", "monte_carlo"]
