"""Schools along transects: maps, pair correlation, gaps and the choice of a threshold."""

from collections.abc import Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from shoalstat._checks import Floats, Ints, as_values
from shoalstat.errors import InputError
from shoalstat.plots.style import COLOURS, axes
from shoalstat.schools import (
    Clusters,
    Envelope,
    PairCorrelation,
    Schools,
    ThresholdScan,
    WeibullFit,
)
from shoalstat.schools.thresholds import HOMOGENEOUS_SHARE

__all__ = ["gap_distribution", "pair_correlation", "school_map", "threshold_criteria"]


def school_map(pattern: Schools | Clusters, *, unit: str = "km", ax: Axes | None = None) -> Axes:
    """Mark each school on its transect. Given clusters, shade them and ring the solitary schools.

    Transects whose ends are not known are drawn one above another.
    """
    ax = axes(ax)
    schools = pattern.schools if isinstance(pattern, Clusters) else pattern
    lines = schools.transects

    def locate(line: Ints, position: Floats) -> Floats:
        if lines.start is None:
            return np.column_stack([position, line])
        return lines.locate(line, position)

    def stretches(line: Ints, start: Floats, end: Floats) -> list[Floats]:
        return list(np.stack([locate(line, start), locate(line, end)], axis=1))

    track = stretches(np.arange(len(lines)), np.zeros(len(lines)), lines.length)
    ax.add_collection(LineCollection(track, colors="0.6", linewidths=0.6))
    xy = locate(schools.transect, schools.position)
    east, north = np.abs(np.diff(track, axis=1)).sum(axis=(0, 1))
    across = "|" if east >= north else "_"
    ax.plot(*xy.T, across, color=COLOURS[0], markersize=5, markeredgewidth=0.7, label="School")
    if isinstance(pattern, Clusters):
        start = schools.position[pattern.first]
        bars = stretches(schools.transect[pattern.first], start, start + pattern.length)
        shade = LineCollection(bars, colors=COLOURS[3], linewidths=9, alpha=0.45, zorder=1)
        ax.add_collection(shade).set_label("Cluster")
        alone = xy[pattern.label < 0]
        ax.plot(*alone.T, "o", color=COLOURS[1], fillstyle="none", markersize=7, label="Solitary")
        ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    if lines.start is None:
        ticks = np.arange(0, len(lines), -(-len(lines) // 20))
        ax.set_yticks(ticks, [str(name) for name in lines.labels[ticks]], parse_math=False)
        ax.set(xlabel=f"Distance along the transect ({unit})", ylabel="Transect")
        ax.set_ylim(-0.7, len(lines) - 0.3)
    else:
        ax.set(aspect="equal", xlabel=f"East ({unit})", ylabel=f"North ({unit})")
    return ax


def pair_correlation(
    result: PairCorrelation | Envelope,
    *,
    label: str | None = None,
    unit: str = "km",
    ax: Axes | None = None,
) -> Axes:
    """Draw g(r), with a dotted line at 1. An envelope is a grey band around its mean curve.

    `label` names the curve, or the envelope's process, in a legend.
    """
    ax = axes(ax)
    ax.axhline(1, color="0.3", linestyle=":", linewidth=1)
    observed = result.observed if isinstance(result, Envelope) else result
    order = np.argsort(observed.lag)
    lag, g = observed.lag[order], observed.g[order]
    if isinstance(result, Envelope):
        band = f"{result.level:.0%} envelope"
        ax.fill_between(lag, result.low[order], result.high[order], color="0.86", label=band)
        ax.plot(lag, result.mean[order], color=COLOURS[1], label=label or "Simulated mean")
        ax.plot(lag, g, "o", color=COLOURS[0], markersize=3, label="Schools")
    else:
        ax.plot(lag, g, "o-", markersize=3, linewidth=1, label=label)
    if label or isinstance(result, Envelope):
        ax.legend()
    ax.update_datalim([(0, 0)])
    ax.autoscale_view()
    ax.set(xlabel=f"Distance r ({unit})", ylabel="g(r)")
    return ax


def gap_distribution(
    distances: ArrayLike,
    fit: WeibullFit | None = None,
    *,
    unit: str = "km",
    ax: Axes | None = None,
) -> Axes:
    """Draw the cumulative distribution of next-neighbour distances, and a Weibull fit to it.

    The dashed line is the exponential distribution of the same mean, which random schools follow.
    """
    x = np.sort(as_values(distances, "distances"))
    if not x.any():
        raise InputError("there are no distances above zero to draw")
    ax = axes(ax)
    grid = np.linspace(0, 1, 400) ** 3 * x[-1]
    share = np.arange(1, len(x) + 1) / len(x)
    ax.plot(x, share, ".", color=COLOURS[0], markersize=3, label="Schools")
    if fit is not None:
        ax.plot(grid, fit(grid), color=COLOURS[1], linewidth=1.2, label="Weibull")
    ax.plot(grid, -np.expm1(-grid / x.mean()), "--", color="0.3", linewidth=1, label="Exponential")
    ax.set(xlabel=f"Distance to the next school ({unit})", ylabel="Cumulative share")
    ax.legend(loc="lower right")
    return ax


def threshold_criteria(
    scan: ThresholdScan,
    threshold: float | None = None,
    *,
    unit: str = "km",
    ax: Sequence[Axes] | None = None,
) -> list[Axes]:
    """Draw the four criteria on four axes, with a dotted line at the threshold.

    That is `threshold` when it is given, and otherwise the scan's own choice, if it can make one.
    """
    panels = list(np.ravel(np.array(plt.subplots(2, 2)[1] if ax is None else ax, object)))
    if len(panels) != 4:
        raise InputError(f"the four criteria need four axes, not {len(panels)}")
    if threshold is None and np.isfinite(scan.score).any():
        threshold = scan.chosen
    criteria = {
        "Clusters": scan.clusters,
        "Solitary schools": scan.solitary,
        "Share homogeneous": scan.homogeneous_share,
        "R² of size on length": scan.r_squared,
    }
    for panel, (name, values) in zip(panels, criteria.items(), strict=True):
        panel.plot(scan.threshold, values, "o-", color=COLOURS[0], markersize=2.5, linewidth=1)
        panel.set(xlabel=f"Threshold ({unit})", ylabel=name)
        if threshold is not None:
            panel.axvline(threshold, color=COLOURS[1], linestyle=":")
    for panel in panels[:2]:
        panel.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    panels[2].axhline(HOMOGENEOUS_SHARE, color="0.4", linestyle="--", linewidth=0.8)
    return panels
