"""Joint models of a primary variable, such as the catch, and an auxiliary one."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from shoalstat._checks import Floats, as_number, as_positive, as_values
from shoalstat._result import Result
from shoalstat.errors import InputError
from shoalstat.variogram.models import Linear, Model, Structure, check_model, nest

_ROUNDING = 1e-9


def _same_shape(first: Structure, second: Structure) -> bool:
    if type(first) is not type(second):
        return False
    if isinstance(first, Linear) and not (first._height and second._height):
        return True  # a slope of zero has no anisotropy to compare
    return np.allclose(first._axes(3), second._axes(3), rtol=_ROUNDING, atol=0)


@dataclass(frozen=True)
class Coregionalisation(Result):
    """A linear model of coregionalisation: two variograms and their cross variogram.

    All three are sums of the same structures, and differ only in their sills. The model is valid
    when each structure has cross² ≤ primary sill × auxiliary sill (Chilès and Delfiner, 1999).
    Any other could give a negative variance, and is refused.

    Parameters
    ----------
    primary, auxiliary : Model
        The two variograms. Give a sill of zero to a structure that one variable lacks.
    cross : sequence of float
        The cross sill of each structure. It may be negative.

    Examples
    --------
    >>> from shoalstat import Nugget, Spherical
    >>> trawl, acoustic = Nugget(1) + Spherical(4, range=9), Nugget(2) + Spherical(9, range=9)
    >>> Coregionalisation(trawl, acoustic, cross=[0, 3]).correlations.tolist()
    [0.0, 0.5]
    """

    primary: Model
    auxiliary: Model
    cross: Sequence[float]

    def __post_init__(self) -> None:
        check_model(self.primary, "primary")
        check_model(self.auxiliary, "auxiliary")
        first, second = self.primary.structures, self.auxiliary.structures
        if len(first) != len(second) or not all(map(_same_shape, first, second)):
            raise InputError(
                "the two variograms must have the same structures in the same order, with the same "
                f"ranges and bearings, but they are {self.primary} and {self.auxiliary}; give a "
                "sill of zero to a structure that one of them lacks"
            )
        cross = tuple(as_values(self.cross, "cross (a sill a structure)", len(first)).tolist())
        object.__setattr__(self, "cross", cross)
        for index, (part, other, sill) in enumerate(zip(first, second, cross, strict=True)):
            most = math.sqrt(part._height * other._height)
            if abs(sill) > most * (1 + _ROUNDING):
                raise InputError(
                    f"not a valid coregionalisation: structure {index} ({type(part).__name__}) has "
                    f"a cross sill of {sill:g}, but its own sills allow no more than ±{most:g}"
                )

    @property
    def _shapes(self) -> Model:
        """The structures that the three variograms share, each with a sill of 1."""
        pairs = zip(self.primary.structures, self.auxiliary.structures, strict=True)
        return nest([(part if part._height else other)._with(1.0) for part, other in pairs])

    @property
    def sills(self) -> Floats:
        """The sills, with shape (2, 2, structures). The primary variable comes first."""
        own = [[part._height for part in m.structures] for m in (self.primary, self.auxiliary)]
        return np.array([[own[0], self.cross], [self.cross, own[1]]])

    @property
    def correlations(self) -> Floats:
        """The correlation of the two variables within each structure; NaN where one lacks it."""
        most = np.sqrt(self.sills[0, 0] * self.sills[1, 1])
        return np.divide(self.cross, most, out=np.full(len(most), np.nan), where=most > 0)

    def cross_variogram(self, h: ArrayLike, bearing: float | None = None) -> Any:
        """Return the cross variogram at distances along a bearing."""
        parts = zip(self._shapes.structures, self.cross, strict=True)
        return sum(sill * part(h, bearing) for part, sill in parts)

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each structure."""
        parts, sills = self.primary.structures, self.sills
        return pd.DataFrame(
            {
                "structure": [type(part).__name__ for part in parts],
                "length": [part._lengths[0] if part._length_names else np.nan for part in parts],
                "primary": sills[0, 0],
                "auxiliary": sills[1, 1],
                "cross": sills[0, 1],
                "correlation": self.correlations,
            }
        )

    def _headline(self) -> str:
        return "Linear model of coregionalisation"


@dataclass(frozen=True)
class MarkovModel:
    """The model T(x) = α A(x) + β + R(x), in which R is uncorrelated with A at every lag.

    T is the primary variable and A the auxiliary one (Bouleau and Bez, 2004, equations 2 to 4).
    Ordinary kriging filters out β, so the model does not hold it.

    Parameters
    ----------
    alpha : float
        The slope α.
    auxiliary, residual : Model
        The variograms of A and of R.
    variance_ratio : float
        k², by which the auxiliary variogram is divided, to bring one fitted to all the records down
        to the level of the stations (their equation 7). It changes variances, and no estimate.

    Examples
    --------
    >>> from shoalstat import Nugget, Spherical
    >>> MarkovModel(0.5, Spherical(8, range=9), Nugget(1), variance_ratio=2).primary
    Spherical(sill=1, range=9) + Nugget(sill=1)
    """

    alpha: float
    auxiliary: Model
    residual: Model
    _: KW_ONLY
    variance_ratio: float = 1.0

    def __post_init__(self) -> None:
        check_model(self.auxiliary, "auxiliary")
        check_model(self.residual, "residual")
        object.__setattr__(self, "alpha", as_number(self.alpha, "alpha"))
        ratio = as_positive(self.variance_ratio, "variance_ratio")
        object.__setattr__(self, "variance_ratio", ratio)

    @property
    def primary(self) -> Model:
        """The compatible variogram of T, α² γ_A / k² + γ_R, for kriging T on its own."""
        return self.alpha**2 / self.variance_ratio * self.auxiliary + self.residual

    @property
    def coregionalisation(self) -> Coregionalisation:
        """The same model, in the general form."""
        scaled = (1 / self.variance_ratio * self.auxiliary).structures
        own = self.residual.structures
        primary = [part._times(self.alpha**2) for part in scaled] + list(own)
        auxiliary = list(scaled) + [part._times(0.0) for part in own]
        cross = [self.alpha * part._height for part in scaled] + [0.0] * len(own)
        return Coregionalisation(nest(primary), nest(auxiliary), cross)


JointModel = Coregionalisation | MarkovModel


def as_coregionalisation(model: object) -> Coregionalisation:
    """Return either kind of joint model in the general form, and refuse anything else."""
    if isinstance(model, MarkovModel):
        return model.coregionalisation
    if not isinstance(model, Coregionalisation):
        hint = "; pass its .model" * isinstance(getattr(model, "model", None), Coregionalisation)
        raise InputError(
            f"model must be a Coregionalisation or MarkovModel, not a {type(model).__name__}{hint}"
        )
    return model
