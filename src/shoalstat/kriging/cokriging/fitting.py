"""Fitting a valid linear model of coregionalisation, even if no position has both variables."""

import itertools
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import optimize

from shoalstat._checks import Floats, check_choice
from shoalstat._result import Result
from shoalstat.errors import InputError
from shoalstat.kriging.cokriging.correlograms import Correlogram, correlogram
from shoalstat.kriging.cokriging.models import Coregionalisation
from shoalstat.variogram._least_squares import LONGEST, SHORTEST
from shoalstat.variogram.experimental import ExperimentalVariogram, experimental_variogram
from shoalstat.variogram.fitting import VariogramFit, fit_variogram
from shoalstat.variogram.models import Model, Nugget, check_model, nest


@dataclass(frozen=True, eq=False)
class CoregionalisationFit(Result):
    """A fitted joint model, and the three curves that it was fitted to.

    Attributes
    ----------
    model : Coregionalisation
    primary, auxiliary : ExperimentalVariogram
    cross : Correlogram
        Its covariances were fitted by ``level - model.cross_variogram(lag)``.
    level : float
        The fitted cross covariance at distance zero.
    notes : tuple of str
        Reasons for caution, in words.
    """

    model: Coregionalisation
    primary: ExperimentalVariogram
    auxiliary: ExperimentalVariogram
    cross: Correlogram
    level: float
    notes: tuple[str, ...]

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each structure."""
        return self.model.to_frame()

    def _headline(self) -> str:
        return " ".join(["Fitted linear model of coregionalisation.", *self.notes])


def _fit_sills(
    measured: list[ExperimentalVariogram], form: Model, weights: str
) -> list[VariogramFit]:
    """Fit each variogram with the ranges of `form`."""
    held = [f"{i}.{name}" for i, part in enumerate(form.structures) for name in part._length_names]
    return [fit_variogram(one, form, fixed=held, weights=weights) for one in measured]


def _shared_ranges(measured: list[ExperimentalVariogram], form: Model, weights: str) -> Model:
    """Return the form with the ranges that minimise the sum of the two squared misfits."""
    free = [i for i, part in enumerate(form.structures) if part._length_names]
    if not free:
        return form
    lag = np.concatenate([one.lag for one in measured])
    low, high = np.log([SHORTEST * lag.min(), LONGEST * lag.max()])

    def with_ranges(place: Floats) -> Model:
        parts = list(form.structures)
        for i, length in zip(free, np.exp(low + (high - low) * place), strict=True):
            parts[i] = parts[i]._with(1.0, length / parts[i]._lengths[0])
        return nest(parts)

    def cost(place: Floats) -> float:
        return sum(fit.misfit**2 for fit in _fit_sills(measured, with_ranges(place), weights))

    # The search runs from 0 to 1 between the bounds, from the best point of a grid.
    steps = min(24, max(2, round(100 ** (1 / len(free)))))
    grid = np.array(list(itertools.product((np.arange(steps) + 0.5) / steps, repeat=len(free))))
    start = min(grid, key=cost)
    simplex = np.vstack([start, start + np.eye(len(free)) / (2 * steps)])
    options = {"initial_simplex": simplex, "xatol": 1e-4, "fatol": 1e-9}
    bounds = [(0, 1)] * len(free)
    best = optimize.minimize(cost, start, method="Nelder-Mead", bounds=bounds, options=options)
    return with_ranges(best.x)


def _cross_sills(
    cross: Correlogram, primary: Model, auxiliary: Model, weights: str
) -> tuple[Coregionalisation, float]:
    """Fit a level less the cross variogram, with each structure's correlation within ±1."""
    apart = Coregionalisation(primary, auxiliary, [0.0] * len(primary.structures))
    parts, most = apart._shapes.structures, np.sqrt(apart.sills[0, 0] * apart.sills[1, 1])
    # A structure that has one value at every lag, as a nugget has, is lost in the level.
    basis = np.column_stack([part(cross.lag) for part in parts])
    free = np.flatnonzero((most > 0) & (np.ptp(basis, axis=0) > 1e-9 * basis.max(axis=0)))
    if len(cross.lag) <= len(free):
        raise InputError(
            f"too few distance classes with pairs of the two variables ({len(cross.lag)}) to fit "
            f"{len(free) + 1} parameters; use more classes or a simpler model"
        )
    lag = np.maximum(cross.lag, min(cross.lag[cross.lag > 0], default=1.0))
    w = {"equal": np.ones(len(lag)), "distance": cross.pairs / lag**2}.get(weights, cross.pairs)
    root, unit = np.sqrt(w / w.sum()), np.abs(cross.covariance).max() or 1.0
    design = np.column_stack([np.ones(len(lag)), -basis[:, free] * most[free] / unit])
    bound = np.append(np.inf, np.ones(len(free)))
    found: Floats = optimize.lsq_linear(
        design * root[:, None], cross.covariance / unit * root, (-bound, bound), method="bvls"
    ).x
    sills = np.zeros(len(parts))
    sills[free] = found[1:] * most[free]
    return replace(apart, cross=sills.tolist()), float(found[0] * unit)


def _notes(model: Coregionalisation, coincide: bool) -> list[str]:
    notes = []
    for index, (part, r) in enumerate(
        zip(model.primary.structures, model.correlations, strict=True)
    ):
        if isinstance(part, Nugget) and not coincide:
            notes.append("No position has both variables, so the cross nugget is taken as zero.")
        elif abs(r) > 1 - 1e-9:
            notes.append(
                f"Structure {index} ({type(part).__name__}) is held at a correlation of {r:+.0f}, "
                "the most that a valid model allows, so the variances may be too small."
            )
    return notes


def fit_coregionalisation(
    xy: ArrayLike,
    z: ArrayLike,
    auxiliary_xy: ArrayLike,
    auxiliary_z: ArrayLike,
    edges: ArrayLike,
    form: Model,
    *,
    fit_ranges: bool = True,
    weights: str = "distance",
) -> CoregionalisationFit:
    """Fit a linear model of coregionalisation that is always valid, in three steps.

    1. The shared ranges are those that fit both variograms best, the two counting equally.
    2. With those ranges, each variable's sills are fitted to its own variogram.
    3. The cross sills are fitted to the cross covariance, C(h) = level − cross variogram, within
       the bounds that keep the model valid. The level is free, since both means are estimated.

    Parameters
    ----------
    xy, z, auxiliary_xy, auxiliary_z : arrays
        The samples of the two variables.
    edges : array
        Edges of the distance classes, which take in every direction.
    form : Model
        The structures to fit. Its sills do not matter.
    fit_ranges : bool
        False keeps the ranges of `form`, and skips the first step.
    weights : {"distance", "pairs", "equal"}
        As in `fit_variogram`.

    Examples
    --------
    >>> from shoalstat import Spherical
    >>> from shoalstat.simulate import gaussian_field
    >>> x = np.arange(4000.0)
    >>> fish = gaussian_field(x, Spherical(1, range=20), rng=1)
    >>> samples = x[::2], 3 * fish[::2], x[1::2], -fish[1::2]
    >>> fit = fit_coregionalisation(*samples, np.arange(30), Spherical(1, range=1))
    >>> fit.model.correlations.round(1).tolist()
    [-1.0]
    """
    check_model(form, "form")
    check_choice(weights, "weights", ["distance", "pairs", "equal"])
    cross = correlogram(xy, z, auxiliary_xy, auxiliary_z, edges)
    samples = [(xy, z), (auxiliary_xy, auxiliary_z)]
    measured = [experimental_variogram(at, values, edges) for at, values in samples]
    if fit_ranges:
        form = _shared_ranges(measured, form, weights)
    fits = _fit_sills(measured, form, weights)
    model, level = _cross_sills(cross, fits[0].model, fits[1].model, weights)
    notes = [
        f"The {name} variogram cannot be told from a pure nugget."
        for name, fit in zip(["primary", "auxiliary"], fits, strict=True)
        if not fit.structured
    ]
    longest = max(one.lag.max() for one in measured)
    notes += [
        f"Structure {index} ({type(part).__name__}) does not level off within the lags, so its "
        "sills are extrapolated."
        for index, part in enumerate(model._shapes.structures)
        if fit_ranges and part._length_names and part(longest) < 0.9
    ]
    notes += _notes(model, coincide=cross.lag[0] == 0)
    return CoregionalisationFit(model, measured[0], measured[1], cross, level, tuple(notes))
