"""Experimental variograms, their models, fitting, and change of support."""

from shoalstat.variogram.bridge import from_skgstat, to_skgstat
from shoalstat.variogram.coarsen import Coarsened, coarsen
from shoalstat.variogram.experimental import ExperimentalVariogram, experimental_variogram
from shoalstat.variogram.fitting import VariogramFit, fit_variogram
from shoalstat.variogram.models import Exponential, Gaussian, Linear, Model, Nugget, Spherical
from shoalstat.variogram.regularise import chart_rule, punctual_model, regularised_variogram
from shoalstat.variogram.support import (
    Block,
    discretise,
    dispersion_variance,
    extension_variance,
    mean_variogram,
)

__all__ = [
    "Block",
    "Coarsened",
    "ExperimentalVariogram",
    "Exponential",
    "Gaussian",
    "Linear",
    "Model",
    "Nugget",
    "Spherical",
    "VariogramFit",
    "chart_rule",
    "coarsen",
    "discretise",
    "dispersion_variance",
    "experimental_variogram",
    "extension_variance",
    "fit_variogram",
    "from_skgstat",
    "mean_variogram",
    "punctual_model",
    "regularised_variogram",
    "to_skgstat",
]
