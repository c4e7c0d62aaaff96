"""Fitting a valid linear model of coregionalisation, even if no position has both variables."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import linalg, optimize

from shoalstat._checks import Floats, Ints, check_choice
from shoalstat._result import Result
from shoalstat.errors import InputError
from shoalstat.kriging.cokriging.correlograms import Correlogram, correlogram
from shoalstat.kriging.cokriging.models import Coregionalisation
from shoalstat.variogram._least_squares import Problem
from shoalstat.variogram.experimental import ExperimentalVariogram, experimental_variogram
from shoalstat.variogram.fitting import _problem, fit_variogram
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


@dataclass(frozen=True)
class _SharedRanges(Problem):
    """A search in which the `first` classes, and the rest, each have sills of their own."""

    first: int

    def basis(self, logs: Floats) -> Floats:
        """Return γ of each structure at unit height, a column for each variable."""
        return linalg.block_diag(*np.split(super().basis(logs), [self.first]))

    def heights(self, basis: Floats, root_weights: Floats) -> Floats:
        """Return the best heights for a basis."""
        design = basis * root_weights[:, None]
        norms = np.linalg.norm(design, axis=0)
        return optimize.nnls(design / norms, self.gamma * root_weights, maxiter=400)[0] / norms


def _weights(lag: Floats, pairs: Ints, rule: str) -> Floats:
    return {"equal": np.ones(len(lag)), "pairs": 1.0 * pairs, "distance": pairs / lag**2}[rule]


def _shared_ranges(measured: list[ExperimentalVariogram], form: Model, weights: str) -> Model:
    """Return the form with the ranges that minimise the sum of the two squared misfits."""
    roots = []
    for one in measured:
        fit_variogram(one, form, fixed=_ranges(form))  # refuses a variogram that cannot be fitted
        w = _weights(one.lag, one.pairs, weights)
        roots.append(np.sqrt(w / np.sum(w * one.gamma**2)))
    lag, gamma = np.hstack([[one.lag, one.gamma] for one in measured])
    problem = _SharedRanges(**vars(_problem(measured, form, (), gamma)), first=len(roots[0]))
    logs = problem.search(np.concatenate(roots), lag.min(), lag.max())
    return nest(problem.structures(logs, np.ones(len(problem.parts))))


def _ranges(form: Model) -> list[str]:
    """Name every length of a model, as `fit_variogram` takes them in `fixed`."""
    return [f"{i}.{name}" for i, part in enumerate(form.structures) for name in part._length_names]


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
    w = _weights(lag, cross.pairs, weights)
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
    fits = [fit_variogram(one, form, fixed=_ranges(form), weights=weights) for one in measured]
    model, level = _cross_sills(cross, fits[0].model, fits[1].model, weights)
    notes = [
        f"The {name} variogram cannot be told from a pure nugget."
        for name, fit in zip(["primary", "auxiliary"], fits, strict=True)
        if not fit.structured
    ]
    notes += _notes(model, coincide=cross.lag[0] == 0)
    return CoregionalisationFit(model, measured[0], measured[1], cross, level, tuple(notes))
