"""Markov-type cokriging: the sum of two krigings, when every station has an auxiliary value."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from shoalstat._checks import Floats, Ints, as_points, as_positive, name_rows
from shoalstat.errors import InputError, NoVariationError
from shoalstat.kriging._samples import Samples
from shoalstat.kriging.cokriging._setup import Neighbourhoods, as_pair, as_two_samples, coincident
from shoalstat.kriging.cokriging.models import MarkovModel
from shoalstat.kriging.estimators import krige
from shoalstat.kriging.results import Kriged
from shoalstat.variogram.support import Block


@dataclass(frozen=True, eq=False, kw_only=True)
class MarkovCokriged(Kriged):
    """Cokriged estimates, with the attributes of `Kriged` and the two krigings behind them.

    Attributes
    ----------
    variance : ndarray
        α² σ²_A / k² + σ²_R, with the model's variance ratio k² (the paper's equation 7).
    unscaled_variance : ndarray
        α² σ²_A + σ²_R (its equation 6).
    auxiliary, residual : Kriged
        The krigings of A and of T − α A. The second includes the constant β.
    """

    unscaled_variance: Floats
    auxiliary: Kriged
    residual: Kriged

    def _headline(self) -> str:
        return super()._headline().replace("kriged", "cokriged")


def match_stations(xy: ArrayLike, auxiliary_xy: ArrayLike, *, within: float = 0.0) -> Ints:
    """Return the row of the auxiliary record nearest to each station.

    A station with no record `within` this distance is refused. Move the stations on to their
    records, as ``auxiliary_xy[rows]``, before Markov-type cokriging.

    Examples
    --------
    >>> match_stations([0.9, 3.2], [0, 1, 2, 3], within=0.5).tolist()
    [1, 3]
    """
    points = as_points(xy)
    distance, rows = cKDTree(as_points(auxiliary_xy, "auxiliary_xy", points.shape[1])).query(points)
    far = np.flatnonzero(distance > as_positive(within, "within", or_zero=True))
    if len(far):
        raise InputError(
            f"no auxiliary record is within {within:g} of {name_rows(far)} of xy (counting from "
            f"0); the largest gap is {distance.max():g}"
        )
    return rows


def residuals(primary: Samples, auxiliary: Samples, model: MarkovModel) -> Floats:
    """Return T − α A for each of the user's primary rows."""
    if not isinstance(model, MarkovModel):
        raise InputError(f"model must be a MarkovModel, not a {type(model).__name__}")
    for name in ("auxiliary", "residual"):
        if not getattr(model, name).sill:
            raise NoVariationError(f"No variation: every sill of the {name} variogram is zero")
    rows = coincident(primary.points, auxiliary.points)[primary.position]
    if len(missing := np.flatnonzero(rows == len(auxiliary.points))):
        raise InputError(
            "Markov-type cokriging needs an auxiliary record at the very position of each station, "
            f"and there is none at {name_rows(missing)} of xy (counting from 0); move the stations "
            "on to their records with match_stations, or use full cokriging"
        )
    return primary.observed - model.alpha * auxiliary.average(auxiliary.observed)[rows]


def markov_cokrige(
    xy: ArrayLike,
    z: ArrayLike,
    auxiliary_xy: ArrayLike,
    auxiliary_z: ArrayLike,
    targets: ArrayLike,
    model: MarkovModel,
    *,
    neighbourhood: Neighbourhoods = None,
    block: Block | None = None,
    duplicates: str = "error",
) -> MarkovCokriged:
    """Cokrige as T* = α A* + R*, from one kriging of A and one of the residual R = T − α A.

    This is equation 5 of Bouleau and Bez (2004). With all the data as neighbours it equals
    `cokrige` exactly. The arguments are those of `cokrige`, but the auxiliary samples must include
    one at each station. ``neighbourhood=(None, Nearest(32))`` kriges the residual from all the
    stations, and the auxiliary variable from its nearest records.

    Examples
    --------
    >>> from shoalstat import Nugget
    >>> model = MarkovModel(2.0, auxiliary=Nugget(1), residual=Nugget(1))
    >>> found = markov_cokrige([0, 9], [10, 12], [0, 9, 4], [1, 1, 4], [4], model)
    >>> found.estimate.round(9).tolist(), found.variance.round(9).tolist()
    ([17.0], [1.5])
    """
    near_stations, near_records = as_pair(neighbourhood)
    r = residuals(*as_two_samples(xy, z, auxiliary_xy, auxiliary_z, duplicates), model)
    auxiliary, residual = (
        krige(at, values, targets, own, neighbourhood=near, block=block, duplicates=duplicates)
        for at, values, own, near in [
            (auxiliary_xy, auxiliary_z, model.auxiliary, near_records),
            (xy, r, model.residual, near_stations),
        ]
    )
    passed_on = model.alpha**2 * auxiliary.variance
    return MarkovCokriged(
        residual.xy,
        model.alpha * auxiliary.estimate + residual.estimate,
        passed_on / model.variance_ratio + residual.variance,
        auxiliary.unreached | residual.unreached,
        residual.fallback,
        unscaled_variance=passed_on + residual.variance,
        auxiliary=auxiliary,
        residual=residual,
    )
