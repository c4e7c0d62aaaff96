"""Cokriging: estimating a sparsely sampled variable with the help of a densely sampled one.

The primary variable T is the one to estimate, such as the trawl catch. The auxiliary variable A is
the other, such as the acoustic density along the track.
"""

from shoalstat.kriging.cokriging.alpha import (
    AlphaSensitivity,
    Regression,
    VariogramRatio,
    alpha_by_regression,
    alpha_by_variograms,
    alpha_sensitivity,
)
from shoalstat.kriging.cokriging.collocated import collocated_cokrige
from shoalstat.kriging.cokriging.correlograms import Correlogram, correlogram
from shoalstat.kriging.cokriging.dispersion import (
    Dispersion,
    expected_dispersion,
    split_dispersion,
    variance_ratio,
)
from shoalstat.kriging.cokriging.fitting import CoregionalisationFit, fit_coregionalisation
from shoalstat.kriging.cokriging.full import Cokriged, CokrigedMean, cokrige, cokrige_mean
from shoalstat.kriging.cokriging.markov import MarkovCokriged, markov_cokrige, match_stations
from shoalstat.kriging.cokriging.models import Coregionalisation, MarkovModel
from shoalstat.kriging.cokriging.proportionality import Proportionality, check_proportionality
from shoalstat.kriging.cokriging.validation import cross_validate_cokriging

__all__ = [
    "AlphaSensitivity",
    "Cokriged",
    "CokrigedMean",
    "Coregionalisation",
    "CoregionalisationFit",
    "Correlogram",
    "Dispersion",
    "MarkovCokriged",
    "MarkovModel",
    "Proportionality",
    "Regression",
    "VariogramRatio",
    "alpha_by_regression",
    "alpha_by_variograms",
    "alpha_sensitivity",
    "check_proportionality",
    "cokrige",
    "cokrige_mean",
    "collocated_cokrige",
    "correlogram",
    "cross_validate_cokriging",
    "expected_dispersion",
    "fit_coregionalisation",
    "markov_cokrige",
    "match_stations",
    "split_dispersion",
    "variance_ratio",
]
