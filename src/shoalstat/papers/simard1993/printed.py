"""The paper's numbers as models, tables and constants. Distances are in km, east and north."""

import numpy as np

from shoalstat._checks import Floats
from shoalstat.ledger import published
from shoalstat.variogram import Model, Nugget, Spherical

PRINTED = published("simard1993")

UNIT = PRINTED["unit"].value / 1000
SPACING = PRINTED["spacing"].value
ANISOTROPY = PRINTED["anisotropy"].value
TRUNCATION = PRINTED["truncation"].value
SHALLOW = PRINTED["shallow"].value
GRADIENT = PRINTED["gradient"].value
TRACK = PRINTED["units240"].value * 4 * UNIT

TRANSECTS = tuple(f"{number:02}" for number in range(int(PRINTED["transects"].value)))
#: The lengths of unit that the paper compares, in m, and the two that it kriges.
SUPPORTS = (60, 120, 240, 480, 960, 1920)
KRIGED_SUPPORTS = (240, 1920)
PARAMETERS = ("nugget", "sill1", "range1", "sill2", "range2")
#: For each kind of row in Table 3, the values that are kriged and the variogram that is used.
TREATMENTS = {
    "truncated": ("truncated", "truncated"),
    "mixed": ("raw", "truncated"),
    "raw": ("raw", "raw"),
}


def model(
    data: str, support: int, origin: str = "fitted", *, anisotropy: float = ANISOTROPY
) -> Model:
    """Return a row of Table 1. A support of 0 m is the punctual row, which has no nugget.

    A structure needs both a sill and a range, so the first sill of the fitted truncated 1,920 m
    row, which has no range in our copy, is left out.

    Examples
    --------
    >>> model("truncated", 240)
    Nugget(sill=3) + Spherical(sill=7.8, range=27, minor_range=15, bearing=90)
    """
    row = f"t1.{data}.{support}.{origin}."
    cells = {name: PRINTED[row + name].value for name in PARAMETERS if row + name in PRINTED}
    parts: list[Model] = [Nugget(cells["nugget"])] if "nugget" in cells else []
    for number in "12" if "range1" in cells else "2":
        north = cells["range" + number]
        parts.append(Spherical(cells["sill" + number], anisotropy * north, north, bearing=90))
    return sum(parts[1:], parts[0])


def column(data: str, statistic: str) -> Floats:
    """Return one value of Table 3 for each transect."""
    return np.array([PRINTED[f"t3.{data}.{statistic}.{name}"].value for name in TRANSECTS])


def shares(variances: Floats | None = None) -> Floats:
    """Return each transect's share of the track, taken as inversely proportional to its variance.

    The paper does not print the lengths. By default the variances are Table 3's for raw 240 m
    units, which have the most digits. Multiplying them all by one factor changes nothing.

    Examples
    --------
    >>> shares(np.array([1.0, 3.0])).tolist()
    [0.75, 0.25]
    """
    inverse = 1 / (column("raw", "variance240") if variances is None else variances)
    return inverse / inverse.sum()
