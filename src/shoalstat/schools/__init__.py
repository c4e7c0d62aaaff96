"""Schools as points along transects: pair correlation, clusters and cluster processes.

Positions, lengths, lags and thresholds share one unit, which is yours to choose.
"""

from shoalstat.schools.clusters import Clusters
from shoalstat.schools.correlation import Envelope, PairCorrelation, envelope, pair_correlation
from shoalstat.schools.gaps import (
    ExponentialTest,
    WeibullFit,
    exponential_test,
    fit_weibull,
    next_neighbour_distances,
)
from shoalstat.schools.pattern import Schools, Transects
from shoalstat.schools.processes import Matern, Poisson
from shoalstat.schools.smoothing import LogisticLoess, loess, logistic_loess
from shoalstat.schools.thresholds import ThresholdScan, find_clusters, scan_thresholds
from shoalstat.schools.two_stage import TwoStage, fit_two_stage

__all__ = [
    "Clusters",
    "Envelope",
    "ExponentialTest",
    "LogisticLoess",
    "Matern",
    "PairCorrelation",
    "Poisson",
    "Schools",
    "ThresholdScan",
    "Transects",
    "TwoStage",
    "WeibullFit",
    "envelope",
    "exponential_test",
    "find_clusters",
    "fit_two_stage",
    "fit_weibull",
    "loess",
    "logistic_loess",
    "next_neighbour_distances",
    "pair_correlation",
    "scan_thresholds",
]
