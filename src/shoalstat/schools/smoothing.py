"""Loess, and the logistic surface that is built on it."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from shoalstat._checks import Floats, as_points, as_positive, as_values, check_choice
from shoalstat._result import Result
from shoalstat.errors import InputError, NoVariationError, TooLargeError

_PAIRS_AT_ONCE = 250_000
MOST_POSITIONS = 3_000  # the logistic fit keeps every neighbourhood, about 100 MB at a span of 0.25
_MOST_STEPS = 200
_LARGEST_LOGIT = 15.0


@dataclass(frozen=True, eq=False)
class _Neighbourhoods:
    """For some targets: the nearest samples, their tricube weights and their polynomial terms."""

    index: np.ndarray
    tricube: Floats
    terms: Floats

    def fit(self, z: Floats, weights: Floats) -> Floats:
        w = self.tricube * weights[self.index]
        w = (w / w.sum(axis=1, keepdims=True))[:, None, :]
        mean = self.terms @ w.mT
        centred = self.terms - mean
        weighted, near = centred * w, z[self.index][:, :, None]
        # A direction in which the samples do not spread, as across one transect, gets no slope.
        spread, axes = np.linalg.eigh(weighted @ centred.mT)
        inverse = np.divide(1, spread, out=np.zeros_like(spread), where=spread > 1e-12)
        slopes = axes @ (inverse[:, :, None] * (axes.mT @ (weighted @ near)))
        return (w @ near - mean.mT @ slopes).ravel()


def _neighbourhoods(
    points: Floats, targets: Floats, span: float, degree: int
) -> Iterator[_Neighbourhoods]:
    check_choice(degree, "degree", (1, 2))
    if as_positive(span, "span") > 1:
        raise InputError(f"span is a share of the samples, so it cannot be {span}")
    axes = range(points.shape[1])
    powers = [[axis] for axis in axes]
    if degree == 2:
        powers += map(list, itertools.combinations_with_replacement(axes, 2))
    q, fewest = math.floor(span * len(points) + 1e-9), len(powers) + 3
    if q < fewest:
        raise InputError(
            f"a span of {span} of {len(points)} points leaves {q} neighbours, and loess needs "
            f"{fewest}; raise the span, or use more points"
        )
    step = max(_PAIRS_AT_ONCE // len(points), 1)
    for start in range(0, len(targets), step):
        offset = points - targets[start : start + step, None]
        distance = np.linalg.norm(offset, axis=2)
        index = np.argpartition(distance, q - 1, axis=1)[:, :q].copy()
        near = np.take_along_axis(distance, index, axis=1)
        reach = near.max(axis=1, keepdims=True)
        if (near.min(axis=1, keepdims=True) == reach).any():
            raise InputError(
                f"the {q} samples nearest to a target are all equally far from it, so none has "
                "any weight; raise the span"
            )
        scaled = np.take_along_axis(offset, index[:, :, None], axis=1) / reach[:, :, None]
        terms = np.stack([scaled[:, :, power].prod(axis=2) for power in powers], axis=1)
        yield _Neighbourhoods(index, (1 - (near / reach) ** 3) ** 3, terms)


def loess(
    xy: ArrayLike,
    z: ArrayLike,
    targets: ArrayLike | None = None,
    *,
    span: float = 0.25,
    degree: int = 1,
) -> Floats:
    """Smooth values by a weighted polynomial fitted afresh at each target (Cleveland, 1979).

    A sample at distance d has weight (1 − (d/d_q)³)³, where d_q is the distance to the q-th nearest
    and q = ⌊span · n⌋. Coordinates are not rescaled, and there are no robustness iterations.

    Parameters
    ----------
    xy : array_like
        Sample positions, with 1 to 3 coordinates.
    z : array_like
    targets : array_like, optional
        By default, the samples' own positions.
    span : float
        The share of the samples in each neighbourhood.
    degree : {1, 2}

    Examples
    --------
    >>> x = np.arange(20.0)
    >>> loess(x, x**2, [2.5], span=0.5, degree=2).round(6)
    array([6.25])
    """
    points = as_points(xy)
    values, ones = as_values(z, "z", len(points)), np.ones(len(points))
    wanted = points if targets is None else as_points(targets, "targets", points.shape[1])
    parts = _neighbourhoods(points, wanted, span, degree)
    return np.concatenate([part.fit(values, ones) for part in parts])


@dataclass(frozen=True, eq=False)
class LogisticLoess(Result):
    """A smooth surface of the probability of presence, at the positions it was fitted to."""

    present: Floats
    logit: Floats

    @property
    def probability(self) -> Floats:
        """The fitted probabilities."""
        return 1 / (1 + np.exp(-self.logit))

    @property
    def deviance(self) -> float:
        """−2 times the log-likelihood."""
        return float(2 * np.logaddexp(0, (1 - 2 * self.present) * self.logit).sum())

    @property
    def null_deviance(self) -> float:
        """The deviance of one probability for all positions."""
        p = float(self.present.mean())
        return -2 * len(self.present) * (p * math.log(p) + (1 - p) * math.log(1 - p))

    @property
    def explained_deviance(self) -> float:
        """1 − deviance/null deviance. A flexible surface explains some even of pure noise."""
        return 1 - self.deviance / self.null_deviance

    def to_frame(self) -> pd.DataFrame:
        """Return one row a position."""
        return pd.DataFrame({"present": self.present == 1, "probability": self.probability})

    def _headline(self) -> str:
        return f"Logistic loess surface, explaining {self.explained_deviance:.1%} of the deviance"


def logistic_loess(
    xy: ArrayLike, present: ArrayLike, *, span: float = 0.25, degree: int = 1
) -> LogisticLoess:
    """Fit log(π/(1 − π)) = loess(xy) to presences and absences, by local scoring.

    Each step smooths η + (y − π)/(π(1 − π)) with extra weights π(1 − π) to get a new logit η
    (Hastie and Tibshirani, 1995), until no probability moves by more than 10⁻⁴. Where a whole
    neighbourhood is present, or absent, η has no finite best value, and it stops at ±15. Takes at
    most 3,000 positions. `span` and `degree` are as for `loess`.

    Examples
    --------
    >>> x = np.linspace(-3, 3, 400)
    >>> present = np.random.default_rng(1).random(400) < 1 / (1 + np.exp(-x))
    >>> logistic_loess(x, present, span=1).probability[[0, 200, -1]].round(1)
    array([0. , 0.5, 1. ])
    """
    points = as_points(xy)
    y = as_values(present, "present", len(points)).copy()
    if not np.isin(y, (0, 1)).all():
        raise InputError("present must hold only 0 and 1, or False and True")
    if np.ptp(y) == 0:
        raise NoVariationError(f"present is {y[0]:.0f} everywhere, so there is no surface to fit")
    if len(y) > MOST_POSITIONS:
        raise TooLargeError(f"logistic loess takes {MOST_POSITIONS:,} positions, not {len(y):,}")
    parts = list(_neighbourhoods(points, points, span, degree))
    surface = LogisticLoess(y, np.full(len(y), math.log(y.mean() / (1 - y.mean()))))
    pace, before = 1.0, math.inf
    for _ in range(_MOST_STEPS):
        p = surface.probability
        weights = p * (1 - p)
        working = surface.logit + (y - p) / weights
        logit = np.concatenate([part.fit(working, weights) for part in parts])
        proposed = LogisticLoess(y, np.clip(logit, -_LARGEST_LOGIT, _LARGEST_LOGIT))
        change = np.abs(proposed.probability - p).max()
        if change < 1e-4:
            return proposed
        # Local scoring can swing to and fro; shorter steps calm it, and keep its solution.
        pace, before = (max(pace / 2, 0.25) if change > before else pace), change
        surface = LogisticLoess(y, surface.logit + pace * (proposed.logit - surface.logit))
    raise InputError(f"the logistic surface did not settle in {_MOST_STEPS} steps; raise the span")
