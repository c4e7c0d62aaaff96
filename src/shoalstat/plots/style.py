"""The book's figure style."""

from typing import Any

import matplotlib.pyplot as plt
from cycler import cycler
from matplotlib.axes import Axes

#: Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness:
#: blue, vermilion, green, orange, purple, sky blue, black, yellow.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#CC79A7", "#56B4E9", "#000000", "#F0E442")

STYLE: dict[Any, Any] = {
    "figure.figsize": (7.0, 3.8),
    "figure.dpi": 120,
    "figure.facecolor": "white",
    "figure.constrained_layout.use": True,
    "font.size": 10,
    "axes.titlesize": 10,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "image.cmap": "viridis",
    "legend.frameon": False,
    "legend.fontsize": 9,
    "lines.markersize": 4,
}


def use_style() -> None:
    """Give all later matplotlib figures the book's style."""
    plt.rcParams.update(STYLE)


def axes(ax: Axes | None) -> Axes:
    """Return `ax`, or the axes of a new figure."""
    return plt.subplots()[1] if ax is None else ax
