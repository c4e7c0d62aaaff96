"""Appendix B's printed models, and the geometries that its herring variances need."""

import numpy as np
import shapely

from shoalstat._checks import Floats
from shoalstat.abundance import one_dimensional_variance
from shoalstat.papers.ices1991.printed import value
from shoalstat.variogram import Linear, Model, Spherical, extension_variance


def totals_model(sill: float, reach: float, slope: float = 0.0) -> Model:
    """Return a variogram of transect totals in the form that Appendix B uses."""
    return Spherical(sill, range=reach) + Linear(slope) if slope else Spherical(sill, range=reach)


def model_keys(stock: str) -> list[str]:
    """Return the ids of the printed parameters of the "herring" or "pollock" model."""
    return [f"{stock}.sill", f"{stock}.range"] + [f"{stock}.slope"] * (stock == "herring")


def printed_model(stock: str) -> Model:
    """Return the printed variogram of the "herring" or "pollock" transect totals."""
    return totals_model(*map(value, model_keys(stock)))


def totals_cv(stock: str, *, exact: bool = False) -> float:
    """Return a stock's CV from its printed model, by equation 3 or, if `exact`, equation 2.

    Examples
    --------
    >>> round(100 * totals_cv("herring"), 1)
    12.1
    """
    n, spacing, mean = (value(f"{stock}.{name}") for name in ("n", "spacing", "mean"))
    variance = one_dimensional_variance(printed_model(stock), int(n), spacing, exact=exact)
    return float(np.sqrt(variance) / mean)


def iceland_model() -> Model:
    """Return the printed variogram of the first Icelandic survey."""
    return Spherical(value("iceland1.sill"), range=value("iceland1.range"))


def rectangle(length: float, area: float) -> shapely.Polygon:
    """Return a rectangle of this length and area, whose median line is the x axis."""
    return shapely.box(0, -area / length / 2, length, area / length / 2)


def broken_line(length: float, survey: int = 1) -> Floats:
    """Return an Icelandic survey's samples on a zigzag through a swept field of this length.

    The number of samples, the distance sailed and the area are the report's. The shape is ours.
    """
    n, track = int(value(f"iceland{survey}.n")), value(f"iceland{survey}.track")
    width, progress = value("iceland.area-swept") / length, (np.arange(n) + 0.5) / n
    sideways = progress * np.sqrt(track**2 - length**2)
    return np.column_stack([progress * length, np.abs(sideways % (2 * width) - width) - width / 2])


def iceland_cv(xy: Floats, domain: shapely.Geometry) -> float:
    """Return the CV of the plain mean of these samples, under the first survey's printed model."""
    variance = extension_variance(iceland_model(), xy, domain)
    return float(np.sqrt(variance) / value("iceland1.mean"))


def median_line_cv(length: float, area: float) -> float:
    """Return that CV for a rectangle whose median line is sampled without gaps."""
    line = np.column_stack([(np.arange(1000) + 0.5) * length / 1000, np.zeros(1000)])
    return iceland_cv(line, rectangle(length, area))
