"""The paper's analysis as one automatic recipe, so that every stand-in is treated alike.

The paper prints neither its variogram models nor its neighbourhoods, so these are our choices.
"""

import numpy as np

from shoalstat.kriging import CrossValidation, Nearest, cross_validate
from shoalstat.kriging import cokriging as co
from shoalstat.papers.bouleau2004.stand_in import StandIn
from shoalstat.variogram import Exponential, Linear, Nugget, experimental_variogram, fit_variogram

TRACK_EDGES = np.r_[0:9, 10, 12, 15, 20, 30, 40, 50, 60]
STATION_EDGES = np.arange(10, 151, 20)
CORRELOGRAM_EDGES = np.arange(11)

#: All the stations, and enough records to reach the legs on both sides of most targets.
NEIGHBOURS = (None, Nearest(40))


def fit(survey: StandIn) -> co.MarkovModel:
    """Estimate α, k², and the variograms of the acoustics and of the residual."""
    alpha = co.alpha_by_regression(survey.catch, survey.station_echo).alpha
    underway = experimental_variogram(survey.log, survey.echo, TRACK_EDGES)
    left = survey.catch - alpha * survey.station_echo
    residual = experimental_variogram(survey.stations, left, STATION_EDGES)
    return co.MarkovModel(
        alpha,
        fit_variogram(underway, Nugget(1) + Exponential(1, scale=1) + Linear(1)).model,
        fit_variogram(residual, Nugget(1) + Linear(1)).model,
        variance_ratio=co.variance_ratio(survey.echo, survey.station_echo),
    )


def validate(survey: StandIn, model: co.MarkovModel) -> dict[str, CrossValidation]:
    """Cross-validate with the acoustics and without, under compatible models."""
    return {
        "bivariate": co.cross_validate_cokriging(*survey.data, model, neighbourhood=NEIGHBOURS),
        "monovariate": cross_validate(survey.stations, survey.catch, model.primary),
    }


def correlation(validation: CrossValidation) -> float:
    """Return the statistic of Table 2: the correlation of estimated and observed catches."""
    return float(np.corrcoef(validation.estimate, validation.observed)[0, 1])
