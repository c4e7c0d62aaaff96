"""Estimators for a star: straight transects that cross over one aggregation.

Arrange the sections with `Star.from_sections`, and hand the star to an estimator, or to `compare`.
The methods are those of Doonan, Bull and Coombs (2003).
"""

from shoalstat.abundance.star.comparison import compare
from shoalstat.abundance.star.geometry import Star
from shoalstat.abundance.star.sectors import polar, radials
from shoalstat.abundance.star.simple import basic, naive
from shoalstat.abundance.star.transitive import AngularCovariogram, covariogram, polar_transitive
from shoalstat.abundance.star.two_stage import SchoolMap, school_map, two_stage_kriging

__all__ = [
    "AngularCovariogram",
    "SchoolMap",
    "Star",
    "basic",
    "compare",
    "covariogram",
    "naive",
    "polar",
    "polar_transitive",
    "radials",
    "school_map",
    "two_stage_kriging",
]
