"""Figures of the synthetic survey and of its experiments."""

from collections.abc import Mapping, Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import PowerNorm
from numpy.typing import ArrayLike

from shoalstat import plots
from shoalstat._checks import Floats
from shoalstat.book.methods.sea import DOMAIN
from shoalstat.book.methods.survey import SyntheticSurvey
from shoalstat.kriging import CrossValidation
from shoalstat.plots import COLOURS
from shoalstat.simulate.designs import Design

NASC = "NASC (m²/nmi²)"
GAMMA = "γ, in (m²/nmi²)²"
_HIGHEST_NASC = 1500


def row(count: int, height: float, **options: Any) -> list[Axes]:
    """Return the axes of a new figure, side by side across the page."""
    return list(plt.subplots(1, count, figsize=(7.8, height), squeeze=False, **options)[1][0])


def maps(
    nodes: ArrayLike,
    layers: Mapping[str, ArrayLike],
    *,
    track: ArrayLike | None = None,
    label: str = NASC,
    **colours: Any,
) -> None:
    """Map each layer of values at the nodes, two to a row, on one scale of colours.

    By default the scale is for NASC, and stretched by a square root to show the low values.
    """
    columns, rows = min(len(layers), 2), (len(layers) + 1) // 2
    size = (7.8, 0.5 + 1.85 * rows) if columns == 2 else (7.0, 3.3)
    figure, panels = plt.subplots(rows, columns, figsize=size, squeeze=False, layout="compressed")
    extend = "neither" if colours else "max"
    colours = colours or {"norm": PowerNorm(0.5, 0, _HIGHEST_NASC)}
    for ax, (title, values) in zip(panels.flat, layers.items(), strict=True):
        plots.grid_map(nodes, values, label=None, ax=ax, **colours).set_title(title)
        if track is not None:
            ax.plot(*np.transpose(track), ".", color="white", markersize=3, markeredgewidth=0)
        ax.label_outer()
    figure.colorbar(ax.collections[0], ax=panels, label=label, extend=extend)


def distribution(z: Floats) -> None:
    """Draw the histogram of densities, and the share of their sum that the largest hold."""
    left, right = row(2, 3.0)
    left.hist(z, range(0, int(z.max()) + 51, 50))
    left.axvline(np.median(z), color="k", linestyle=":", label="Median")
    left.axvline(z.mean(), color=COLOURS[1], label="Mean")
    left.set(xlabel=NASC, ylabel="Samples")
    left.legend()
    held = 100 * np.append(0, np.sort(z)[::-1].cumsum()) / z.sum()
    right.plot(np.linspace(0, 100, len(held)), held, label="This survey")
    right.plot([0, 100], [0, 100], "k:", label="If all were equal")
    right.set(xlabel="Samples, largest first (%)", ylabel="Share of the sum (%)")
    right.legend()


def lagged_pairs(survey: SyntheticSurvey, lags: Sequence[int]) -> None:
    """Plot each sample against the one a given number of miles further along its transect."""
    z, panels = survey.nasc, row(len(lags), 2.9, sharex=True, sharey=True)
    for ax, lag in zip(panels, lags, strict=True):
        same = survey.transect[:-lag] == survey.transect[lag:]
        ax.axline((0, 0), slope=1, color="0.5", linewidth=0.8)
        ax.plot(z[:-lag][same], z[lag:][same], ".", alpha=0.5, markeredgewidth=0, markersize=5)
        ax.set(aspect="equal", title=f"{lag} nmi apart", xlabel=f"First {NASC}")
    panels[0].set_ylabel(f"Second {NASC}")


def validation(checked: CrossValidation) -> None:
    """Plot cross-validated estimates against the samples, and their standardised errors."""
    left, right = row(2, 3.1)
    for ax, y in [(left, checked.observed), (right, checked.standardised)]:
        ax.plot(checked.estimate, y, ".", alpha=0.5, markeredgewidth=0, markersize=6)
        ax.set_xlabel(f"Kriged {NASC}")
    left.axline((0, 0), slope=1, color="0.3", linewidth=0.8)
    left.set_ylabel(f"Observed {NASC}")
    right.axhspan(-2, 2, color="0.92", zorder=0)
    right.set_ylabel("Error ÷ kriging standard deviation")


def catch_profile(survey: SyntheticSurvey, transect: int, estimates: Mapping[str, Floats]) -> None:
    """Draw estimates of the catch along one transect, with the hauls and the true catch."""
    ax, on = row(1, 3.3)[0], survey.transect == transect
    north, hauls = survey.xy[:, 1], survey.hauls[on[survey.hauls]]
    ax.fill_between(north[on], survey.true_catch[on], color="0.85", label="Truth")
    for (name, values), style in zip(estimates.items(), ["--", "-"], strict=True):
        ax.plot(north[on], values[on], style, label=name)
    ax.plot(north[hauls], survey.true_catch[hauls], "ko", markersize=6, label="Hauls")
    ax.set(xlabel="North (nmi)", ylabel="Catch (kg/nmi)")
    ax.legend()


def stated_errors(surveys: pd.DataFrame) -> None:
    """Set the CVs that each method states against the errors really made, at each spacing."""
    panels = row(surveys["spacing"].nunique(), 3.1, sharey=True)
    for ax, (spacing, rows) in zip(panels, surveys.groupby("spacing"), strict=True):
        stated = rows.pivot(index="year", columns="method", values="stated") * 100
        names = [name.replace(" ", "\n") for name in stated.columns]
        ax.boxplot(stated, whis=(5, 95), showfliers=False, medianprops={"color": COLOURS[0]})
        ax.set_xticks(range(1, len(names) + 1), names, fontsize=8)
        real = 100 * np.sqrt(np.mean(rows["error"] ** 2))
        ax.axhline(real, color=COLOURS[1], linestyle="--", label="Real error")
        ax.set(title=f"Transects {spacing} nmi apart")
    panels[0].set(ylabel="Standard error (% of the truth)", ylim=(0, None))
    panels[0].legend(loc="upper left")


def designs(drawn: Mapping[str, Design], outcomes: pd.DataFrame) -> None:
    """Draw each design's track, beside the histogram of its errors over the years."""
    _, panels = plt.subplots(
        len(drawn), 2, figsize=(7.0, 1.4 * len(drawn)), sharex="col", sharey="col"
    )
    errors = 100 * outcomes.pivot(index="year", columns="design", values="error")
    reach = 2 * np.ceil(errors.abs().max().max() / 2)
    for (left, right), (name, design) in zip(panels, drawn.items(), strict=True):
        plots.outline(DOMAIN, ax=left).set_title(name, loc="left")
        for line in shapely.get_parts(design.lines):
            left.plot(*line.xy, color=COLOURS[0], linewidth=1)
        right.hist(errors[name], np.arange(-reach, reach + 1, 2))
        right.set(xlabel="Error of the mean (%)", ylabel="Years")
    for ax in panels[:-1].flat:
        ax.set_xlabel("")
