"""What kriging returns."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse

from shoalstat._checks import Bools, Floats
from shoalstat._result import Result


@dataclass(frozen=True, eq=False)
class _Estimates(Result):
    xy: Floats
    estimate: Floats
    variance: Floats
    unreached: Bools
    fallback: Bools

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each target."""
        position = dict(zip(["x", "y", "z"], self.xy.T, strict=False))
        flags = {"unreached": self.unreached, "fallback": self.fallback}
        return pd.DataFrame(
            {**position, "estimate": self.estimate, "variance": self.variance, **flags}
        )

    def _headline(self) -> str:
        counts = {
            "negative": np.sum(self.estimate < 0),
            "with no neighbour": self.unreached.sum(),
            "with the drift left out": self.fallback.sum(),
        }
        remarks = "".join(f", {count:,} {what}" for what, count in counts.items() if count)
        return f"{len(self.estimate):,} kriged estimates{remarks}"


@dataclass(frozen=True, eq=False)
class Kriged(_Estimates):
    """Estimates at points or blocks. They are never clipped, and so may be negative.

    Attributes
    ----------
    xy : ndarray
        The targets.
    estimate, variance : ndarray
        The estimate and the kriging variance at each.
    unreached : ndarray of bool
        Targets with no sample in their neighbourhood. Their estimate and variance are NaN.
    fallback : ndarray of bool
        Targets at which part of the drift was left out.
    weights : scipy.sparse.csr_array or None
        On request, a row for each target and a column for each sample. See it with ``.toarray()``.
    """

    weights: sparse.csr_array | None = None


@dataclass(frozen=True, eq=False)
class CrossValidation(_Estimates):
    """Each sample, kriged from the others. It has the attributes of `Kriged`, except the weights.

    Attributes
    ----------
    observed : ndarray
        The samples' own values.
    """

    observed: Floats

    @property
    def error(self) -> Floats:
        """The estimate less the observed value."""
        return self.estimate - self.observed

    @property
    def standardised(self) -> Floats:
        """The error over the kriging standard deviation. Its variance should be near 1."""
        return self.error / np.sqrt(self.variance)

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each sample."""
        return super().to_frame().assign(observed=self.observed, error=self.error)


@dataclass(frozen=True, eq=False)
class KrigedMean(Result):
    """The mean over a domain.

    Attributes
    ----------
    estimate, variance : float
        The estimate of the mean, and the variance of its error.
    weights : ndarray
        The weight of each sample.
    fallbacks : int
        The number of nodes at which part of the drift was left out.
    """

    estimate: float
    variance: float
    weights: Floats
    fallbacks: int = 0

    def to_frame(self) -> pd.DataFrame:
        """Return one row."""
        return pd.DataFrame({"estimate": [self.estimate], "variance": [self.variance]})

    def _headline(self) -> str:
        return "Kriged mean" + f", with the drift left out at {self.fallbacks} nodes" * bool(
            self.fallbacks
        )
