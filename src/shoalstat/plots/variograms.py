"""Experimental variograms and their models."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes

from shoalstat.errors import InputError
from shoalstat.plots.style import axes

if TYPE_CHECKING:
    from shoalstat.variogram import ExperimentalVariogram, Model


def variogram(
    experimental: "ExperimentalVariogram | None" = None,
    model: "Model | None" = None,
    *,
    max_lag: float | None = None,
    label: str | None = None,
    unit: str = "nmi",
    ax: Axes | None = None,
) -> Axes:
    """Draw an experimental variogram as points and a model as a line, in one colour.

    Larger points rest on more pairs. The model is drawn in the experimental variogram's direction.
    """
    if max_lag is None:
        if experimental is None:
            raise InputError("a model drawn alone needs max_lag")
        max_lag = 1.03 * experimental.lag.max()
    ax = axes(ax)
    line = ax.plot([], [], "-" if experimental is None else "o", label=label)[0]
    if experimental is not None:
        size = 6 + 26 * experimental.pairs / experimental.pairs.max()
        ax.scatter(experimental.lag, experimental.gamma, s=size, color=line.get_color())
    if model is not None:
        h = np.linspace(0, max_lag, 400)[1:]
        bearing = None if experimental is None else experimental.bearing
        ax.plot(h, model(h, bearing=bearing), color=line.get_color())
    ax.update_datalim([(0, 0)])
    ax.scatter([], [], color="none").sticky_edges.y.append(0)
    ax.autoscale_view()
    ax.set(xlim=(0, max_lag), xlabel=f"Distance ({unit})", ylabel="γ")
    if label:
        ax.legend()
    return ax
