"""Synthetic fish distributions on a raster, and surveys of them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy.special import ndtri

from shoalstat._checks import Bools, Floats
from shoalstat._result import Result
from shoalstat.abundance import Comparison, Grid, compare
from shoalstat.simulate.designs import Design
from shoalstat.variogram import Model

#: Evenly spread quantiles of the standard normal, for the moments of a transformed field.
NORMAL_QUANTILES = ndtri((np.arange(20_000) + 0.5) / 20_000)


@dataclass(frozen=True, eq=False)
class Raster:
    """Square cells that cover a domain's bounding box. Arrays on it have a row for each `y`."""

    domain: shapely.Geometry
    cell: float
    x: Floats
    y: Floats
    inside: Bools

    @classmethod
    def over(cls, domain: shapely.Geometry, cell: float) -> "Raster":
        """Lay cells of this size over a domain."""
        west, south, east, north = domain.bounds
        x = west + cell * (np.arange(np.ceil((east - west) / cell)) + 0.5)
        y = south + cell * (np.arange(np.ceil((north - south) / cell)) + 0.5)
        return cls(domain, cell, x, y, shapely.contains_xy(domain, *np.meshgrid(x, y)))

    @property
    def nodes(self) -> Floats:
        """The centres of the cells that are inside the domain."""
        return np.stack(np.meshgrid(self.x, self.y), axis=-1)[self.inside]

    def at(self, values: Floats, xy: Floats) -> Floats:
        """Return the value of the cell that is nearest to each point."""
        index = np.rint((xy - (self.x[0], self.y[0])) / self.cell).astype(int)
        index = index.clip(0, (len(self.x) - 1, len(self.y) - 1))
        return values[index[..., 1], index[..., 0]]

    def total(self, density: Floats) -> float:
        """Return the abundance in the domain."""
        return float(density[self.inside].mean() * self.domain.area)


@dataclass(frozen=True, eq=False)
class StandIn(Result):
    """A synthetic survey, with the field that it sampled. None of it is the workshop's data.

    Attributes
    ----------
    xy, values, transect : array
        The samples. `transect` is None where the track is not made of transects, and NaN on the
        legs that join two transects.
    raster, density
        The true field.
    options : dict
        The choices that the report gives for this kind of data, as `compare` takes them.
    depth : array, optional
        Bottom depth at the samples.
    """

    xy: Floats
    values: Floats
    transect: np.ndarray | None
    raster: Raster
    density: Floats
    options: dict[str, dict[str, Any]] = field(default_factory=dict)
    depth: Floats | None = None

    @property
    def domain(self) -> shapely.Geometry:
        """The surveyed region."""
        return self.raster.domain

    @property
    def truth(self) -> float:
        """The true abundance in the surveyed region."""
        return self.raster.total(self.density)

    def compare(
        self,
        methods: Iterable[str] | None = None,
        *,
        domain: shapely.Geometry | Grid | None = None,
        model: Model | None = None,
    ) -> Comparison:
        """Run the estimators with this survey's options, over its own domain or another."""
        samples = (self.xy, self.values, self.transect)
        return compare(
            *samples, domain or self.domain, model=model, methods=methods, options=self.options
        )

    def to_frame(self) -> pd.DataFrame:
        """Return a row for each sample."""
        columns = {"east": self.xy[:, 0], "north": self.xy[:, 1], "density": self.values}
        extra = {"transect": self.transect, "depth": self.depth}
        return pd.DataFrame(columns | {k: v for k, v in extra.items() if v is not None})

    def _headline(self) -> str:
        return f"A synthetic stand-in survey of {len(self.values)} samples"


def pings(design: Design, per_sample: int) -> Floats:
    """Return points spread along each sampling interval of straight transects, for averaging."""
    ends = np.array([shapely.get_coordinates(line)[[0, -1]] for line in design.lines])
    heading = ends[:, 1] - ends[:, 0]
    heading /= np.linalg.norm(heading, axis=1, keepdims=True)
    interval = heading[design.transect] * design.length[:, None]
    offsets = (np.arange(per_sample) + 0.5) / per_sample - 0.5
    return design.xy[:, None] + offsets[:, None] * interval[:, None]


def skewed(gaussian: Floats, power: float, spread: float, zeros: float = 0.0) -> Floats:
    """Turn standard normal values into densities that this Box–Cox power makes normal again.

    `spread` is the standard deviation after the transform, and `zeros` the share set to zero.

    Examples
    --------
    >>> skewed(np.array([-1.0, 0.0, 2.0]), power=0.5, spread=1.0, zeros=0.25)
    array([0., 1., 4.])
    """
    if power:
        positive = np.maximum(1 + power * spread * gaussian, 0) ** (1 / power)
    else:
        positive = np.exp(spread * gaussian)
    return np.where(gaussian > ndtri(zeros), positive, 0.0)
