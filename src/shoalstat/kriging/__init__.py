"""Kriging: one solver, with a choice of neighbourhood, drift and target."""

from shoalstat.kriging import cokriging
from shoalstat.kriging.drifts import ExternalDrift, PolynomialDrift
from shoalstat.kriging.estimators import cross_validate, krige, krige_indicator, krige_mean
from shoalstat.kriging.neighbourhoods import Nearest, PerTransect
from shoalstat.kriging.results import CrossValidation, Kriged, KrigedMean

__all__ = [
    "CrossValidation",
    "ExternalDrift",
    "Kriged",
    "KrigedMean",
    "Nearest",
    "PerTransect",
    "PolynomialDrift",
    "cokriging",
    "cross_validate",
    "krige",
    "krige_indicator",
    "krige_mean",
]
