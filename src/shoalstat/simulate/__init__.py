"""Random fields, survey designs and the Monte Carlo runner."""

from shoalstat.simulate.runner import Replicates, monte_carlo

__all__ = ["Replicates", "monte_carlo"]
