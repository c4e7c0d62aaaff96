"""Estimators for a star: straight transects that cross over one aggregation.

Arrange the sections with `Star.from_sections`, and hand the star to an estimator, or to `compare`.
The methods are those of Doonan, Bull and Coombs (2003).
"""

from shoalstat.abundance.star.geometry import Star
from shoalstat.abundance.star.sectors import polar, radials
from shoalstat.abundance.star.simple import basic, naive
from shoalstat.abundance.star.transitive import AngularCovariogram, covariogram, polar_transitive

__all__ = [
    "AngularCovariogram",
    "Star",
    "basic",
    "covariogram",
    "naive",
    "polar",
    "polar_transitive",
    "radials",
]
