"""Models to and from scikit-gstat.

Its range is an effective range: 3 scales for the exponential model and 2 for the Gaussian. The two
packages agree at every h > 0. At h = 0, scikit-gstat gives the nugget and this package gives 0.
"""

import warnings
from dataclasses import dataclass
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from shoalstat._checks import Floats, as_finite
from shoalstat.errors import InputError
from shoalstat.variogram.models import (
    Exponential,
    Gaussian,
    Model,
    Nugget,
    Spherical,
    Structure,
    check_model,
    nest,
)

_FAMILIES: dict[str, tuple[Any, float]] = {
    "spherical": (Spherical, 1.0),
    "exponential": (Exponential, 3.0),
    "gaussian": (Gaussian, 2.0),
}


def import_skgstat() -> ModuleType:
    """Import scikit-gstat, without letting it change how the program's warnings are shown."""
    formatter = warnings.formatwarning
    with warnings.catch_warnings():
        import skgstat
    warnings.formatwarning = formatter
    return skgstat


@dataclass(frozen=True)
class SkgstatModel:
    """A model in scikit-gstat's terms. Calling it evaluates γ with scikit-gstat's own functions.

    Attributes
    ----------
    model : str
        The ``model`` argument of ``skgstat.Variogram``, such as ``"spherical+gaussian"``.
    cof : tuple of float
        Its ``cof`` attribute: each structure's effective range and sill, and then the nugget.
    """

    model: str
    cof: tuple[float, ...]

    def __call__(self, h: ArrayLike) -> Floats:
        lags, models = as_finite(h, "h"), import_skgstat().models
        gamma = np.full(lags.size, self.cof[-1])
        for index, name in enumerate(self.model.split("+")):
            gamma += getattr(models, name)(lags.ravel(), *self.cof[2 * index : 2 * index + 2])
        return gamma.reshape(lags.shape)

    def variogram(self, xy: ArrayLike, z: ArrayLike, **options: Any) -> Any:
        """Return a ``skgstat.Variogram`` of these data with this model in place of a fit."""
        made = import_skgstat().Variogram(
            xy, z, model=self.model, use_nugget=True, fit_method=None, **options
        )
        made.cof = list(self.cof)
        return made


def to_skgstat(model: Model) -> SkgstatModel:
    """Express a model in scikit-gstat's terms, or refuse when that cannot be exact.

    Examples
    --------
    >>> to_skgstat(Nugget(1.0) + Exponential(4.0, scale=2.0))
    SkgstatModel(model='exponential', cof=(6.0, 4.0, 1.0))
    """
    check_model(model)
    names, cof = [], []
    for part in model.structures:
        name = type(part).__name__.lower()
        if isinstance(part, Nugget):
            continue
        if name not in _FAMILIES:
            raise InputError(f"scikit-gstat has no {name} model")
        if len(set(part._lengths)) > 1:
            raise InputError(f"scikit-gstat's models are isotropic, and {part} is anisotropic")
        names.append(name)
        cof += [part._lengths[0] * _FAMILIES[name][1], part.sill]
    if not names:  # it has no pure nugget, but a structure with no sill comes to the same
        names, cof = ["spherical"], [1.0, 0.0]
    return SkgstatModel("+".join(names), (*cof, model.nugget))


def from_skgstat(variogram: Any) -> Model:
    """Return the model of a fitted ``skgstat.Variogram``, or of what `to_skgstat` returned.

    Models that have no exact counterpart here (Matérn, stable, cubic, custom) are refused, and so
    are directional variograms and distances that are not Euclidean.

    Examples
    --------
    >>> from_skgstat(to_skgstat(Nugget(1.0) + Gaussian(4.0, scale=2.0)))
    Nugget(sill=1) + Gaussian(sill=4, scale=2)
    """
    if isinstance(variogram, SkgstatModel):
        names, cof = variogram.model, list(variogram.cof)
    else:
        names, cof = _read_fitted(variogram)
    families = "".join(names.lower().split()).split("+")
    if unknown := [name for name in families if name not in _FAMILIES]:
        raise InputError(f"scikit-gstat's {unknown[0]} model has no exact counterpart here")
    parts: list[Structure] = [Nugget(value) for value in cof[2 * len(families) :] if value]
    for index, name in enumerate(families):
        family, factor = _FAMILIES[name]
        parts.append(family(cof[2 * index + 1], cof[2 * index] / factor))
    return nest(parts)


def _read_fitted(variogram: Any) -> tuple[str, list[float]]:
    skgstat = import_skgstat()
    if isinstance(variogram, skgstat.DirectionalVariogram):
        raise InputError("a directional variogram describes one direction, and not a whole model")
    if not isinstance(variogram, skgstat.Variogram) or variogram.cof is None:
        raise InputError("variogram must be a skgstat.Variogram that has been fitted")
    if variogram.dist_function != "euclidean":
        raise InputError(f"distances here are Euclidean, not {variogram.dist_function}")
    if variogram._is_model_custom:
        raise InputError("a custom scikit-gstat model has no exact counterpart here")
    return variogram._model_name, [float(value) for value in variogram.cof]
