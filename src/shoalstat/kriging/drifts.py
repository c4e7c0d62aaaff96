"""Functions that the mean may follow, with coefficients estimated in each neighbourhood."""

import itertools
from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from shoalstat._checks import Floats, as_count, as_finite
from shoalstat.errors import InputError
from shoalstat.kriging._samples import Samples


class Drift(ABC):
    """Functions to add to the constant mean of ordinary kriging."""

    fallback: bool

    @abstractmethod
    def _at_samples(self, samples: Samples) -> Floats:
        """Return the functions at the samples, a column each."""

    @abstractmethod
    def _at_targets(self, samples: Samples, centres: Floats, offsets: Floats) -> Floats:
        """Return the functions averaged over each target, a column each."""

    @abstractmethod
    def _why_flat(self) -> str:
        """Say why the functions could not be told apart."""


@dataclass(frozen=True)
class PolynomialDrift(Drift):
    """A polynomial in the coordinates, for universal kriging.

    Parameters
    ----------
    degree : int
        1 for a plane, 2 for a quadratic surface.
    fallback : bool
        Where the neighbours cannot determine a term, as when they lie on one line, leave it out
        and flag the target. By default that is an error.
    """

    degree: int = 1
    _: KW_ONLY
    fallback: bool = False

    def __post_init__(self) -> None:
        as_count(self.degree, "degree")

    def _terms(self, samples: Samples, points: Floats) -> Floats:
        spread = np.ptp(samples.points, axis=0).max() or 1.0
        reduced = (points - samples.points.mean(axis=0)) / spread
        axes = range(points.shape[-1])
        terms = [
            reduced[..., list(factors)].prod(axis=-1)
            for degree in range(1, self.degree + 1)
            for factors in itertools.combinations_with_replacement(axes, degree)
        ]
        # Adding a constant changes no estimate, but keeps a term that is zero apart from rounding,
        # as y is on an east-west line through the centre, from passing for one that varies.
        return 1 + np.stack(terms, axis=-1)

    def _at_samples(self, samples: Samples) -> Floats:
        return self._terms(samples, samples.points)

    def _at_targets(self, samples: Samples, centres: Floats, offsets: Floats) -> Floats:
        if len(centres) < len(offsets):
            return np.array([self._terms(samples, at + offsets).mean(axis=0) for at in centres])
        return sum((self._terms(samples, centres + by) for by in offsets), np.zeros(1)) / len(
            offsets
        )

    def _why_flat(self) -> str:
        return "the samples are too few for the drift, or are collinear (on one line or curve)"


def _as_columns(data: ArrayLike, name: str, rows: int) -> Floats:
    array = np.atleast_1d(as_finite(data, name))
    if array.ndim > 2 or len(array) != rows or array.size == 0:
        raise InputError(f"{name} must have {rows} rows, but has shape {array.shape}")
    return array.reshape(rows, -1)


@dataclass(frozen=True, eq=False)
class ExternalDrift(Drift):
    """One or more variables, such as depth, on which the mean depends linearly.

    Parameters
    ----------
    at_samples : array of shape (n,) or (n, variables)
    at_targets : array of shape (targets,) or (targets, variables)
        For a block, its mean; for `krige_mean`, the value at each node.
        Cross-validation needs none.
    fallback : bool
        Where a variable is constant among the neighbours, leave it out and flag the target. With
        one variable, that is ordinary kriging. By default it is an error.
    """

    at_samples: ArrayLike = field(repr=False)
    at_targets: ArrayLike | None = field(default=None, repr=False)
    _: KW_ONLY
    fallback: bool = False

    def _at_samples(self, samples: Samples) -> Floats:
        given = _as_columns(self.at_samples, "the drift at_samples", len(samples.position))
        return np.column_stack([samples.average(column) for column in given.T])

    def _at_targets(self, samples: Samples, centres: Floats, offsets: Floats) -> Floats:
        if self.at_targets is None:
            raise InputError("an external drift needs its values at_targets too")
        given = _as_columns(self.at_targets, "the drift at_targets", len(centres))
        if given.shape[1] != self._at_samples(samples).shape[1]:
            raise InputError("the drift must have the same variables at_samples and at_targets")
        return given

    def _why_flat(self) -> str:
        return "the external drift is constant among the neighbours, or its variables are collinear"
