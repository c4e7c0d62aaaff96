"""Table 3's estimation variances, from Table 1's models and the survey's printed geometry.

No data and no stand-in enter: a kriging variance depends only on the model and the positions.
"""

import numpy as np
import pandas as pd
import shapely

from shoalstat._checks import Floats
from shoalstat.kriging import krige_mean
from shoalstat.ledger import propagate
from shoalstat.papers._cache import experiment
from shoalstat.papers.simard1993 import printed
from shoalstat.papers.simard1993.printed import PRINTED, SPACING, TRACK, TRANSECTS
from shoalstat.variogram import Block, Model, discretise

#: The distance between the nodes that stand for a rectangle, in km.
NODE_SPACING = 0.5
MEAN_LENGTH = TRACK / len(TRANSECTS)
COLUMNS = [(data, support) for data in ("truncated", "raw") for support in printed.KRIGED_SUPPORTS]


def rectangle_variance(
    model: Model,
    support: int,
    length: float = MEAN_LENGTH,
    *,
    width: float = SPACING,
    spacing: float = NODE_SPACING,
    points: int | None = None,
) -> float:
    """Return the kriging variance of a rectangle, from units spread evenly along its middle.

    The rectangle is a grid of nodes `spacing` apart, or of `points` × `points` nodes.

    Examples
    --------
    >>> from shoalstat import Nugget
    >>> round(rectangle_variance(Nugget(3.0), 240, length=2.4, width=2.0), 9)
    0.3
    """
    count = round(1000 * length / support)
    xy = Block((width, length), points=(1, count)).offsets
    outline = shapely.box(-width / 2, -length / 2, width / 2, length / 2)
    nodes = discretise(Block((width, length), points) if points else outline, spacing=spacing)
    return krige_mean(xy, np.zeros(count), nodes, model).variance


def _relative_slack(data: str, support: int) -> float:
    """Return how far the rounding of the anisotropy, spacing and unit can move a variance."""

    def variance(anisotropy: float, width: float, unit: float) -> float:
        model = printed.model(data, support, anisotropy=anisotropy)
        length = MEAN_LENGTH * unit / PRINTED["unit"].value
        return rectangle_variance(model, support, length, width=width, spacing=2 * NODE_SPACING)

    value, slack = propagate(variance, *(PRINTED[key] for key in ("anisotropy", "spacing", "unit")))
    return slack / value


def ruler(data: str, support: int) -> tuple[str, str]:
    """Name the column of Table 3 that gives this one its transects' shares: never itself."""
    return ("truncated" if (data, support) == ("raw", 240) else "raw", "variance240")


@experiment
def recomputed_variances() -> pd.DataFrame:
    """Return each rectangle's variance and the whole area's, with the slack due to rounding."""
    frames = []
    for data, support in COLUMNS:
        measure = printed.column(*ruler(data, support))
        share, model = printed.shares(measure), printed.model(data, support)
        each: Floats = np.array([rectangle_variance(model, support, s * TRACK) for s in share])
        # A length is known only as well as the printed variance that gave its share.
        of_length = PRINTED["t3.raw.variance240.00"].rounding / measure
        relative = _relative_slack(data, support) + np.append(of_length, of_length.mean())
        variance = np.append(each, share**2 @ each)
        where = {"data": data, "support": support, "transect": [*TRANSECTS, "total"]}
        cells = {"length": np.append(share, 1) * TRACK, "variance": variance}
        frames.append(pd.DataFrame({**where, **cells, "slack": relative * variance}))
    frame = pd.concat(frames, ignore_index=True)
    ids = [f"t3.{r.data}.variance{r.support}.{r.transect}" for r in frame.itertuples()]
    return frame.assign(printed=[PRINTED[key].value for key in ids]).set_axis(ids)
