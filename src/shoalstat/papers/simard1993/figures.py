"""Counterparts of the paper's Figures 1 to 4 and 8, which show a survey and its maps."""

import matplotlib.pyplot as plt
import numpy as np

from shoalstat import plots
from shoalstat._checks import Floats
from shoalstat.papers.simard1993 import analysis
from shoalstat.papers.simard1993.printed import SHALLOW, TRANSECTS, TRUNCATION
from shoalstat.papers.simard1993.stand_in import WATER, StandIn
from shoalstat.plots import COLOURS

MVBS = "MVBS (10⁻⁹ m⁻¹)"


def survey_map(survey: StandIn) -> None:
    """Draw the track with its depths and stations, and the backscatter along it."""
    _, (top, bottom) = plt.subplots(2, figsize=(8, 4.6), sharex=True, sharey=True)
    east, north = survey.xy.T
    dots = top.scatter(east, north, c=survey.depth, s=9, marker="s", cmap="viridis_r", linewidths=0)
    plt.colorbar(dots, cax=top.inset_axes((1.02, 0, 0.02, 1)), label="Depth (m)")
    top.plot(*survey.longshore.xy.T, color="0.4", linestyle="--", linewidth=1)
    top.plot(survey.stations.east, survey.stations.north, "kx", markersize=6)
    for number, name in enumerate(TRANSECTS):
        top.text(east[survey.transect == number][0], north.max() + 2, name, ha="center")
    over = survey.raw > TRUNCATION
    colours = np.where(over, COLOURS[1], COLOURS[0]).tolist()
    bottom.hlines(north, east, east + survey.raw / 10, colours, linewidth=0.4 + 0.5 * over)
    bottom.plot([5, 15], [-3, -3], color="k", linewidth=1)
    bottom.text(17, -3, "100 × 10⁻⁹ m⁻¹", va="center", fontsize=8)
    for ax, title in [(top, "A. Transects, depth and stations"), (bottom, "B. Raw MVBS")]:
        ax.set(aspect="equal", ylabel="North (km)", ylim=(-7, north.max() + 8))
        ax.set_title(title, loc="left")
    bottom.set_xlabel("East (km)")


def histograms(survey: StandIn) -> None:
    """Draw the distribution of the 60 m values on each transect, and on all together."""
    figure, axes = plt.subplots(3, 4, figsize=(8, 5), sharex=True, sharey=True)
    groups = [survey.raw[survey.transect == number] for number in range(len(TRANSECTS))]
    names = [f"Transect {name}" for name in TRANSECTS]
    for ax, name, z in zip(axes.flat, [*names, "All"], [*groups, survey.raw], strict=True):
        shown, share = np.minimum(z, TRUNCATION), np.full(len(z), 100 / len(z))
        *_, bars = ax.hist(shown, np.arange(TRUNCATION + 2), weights=share)
        bars[-1].set_color(COLOURS[1])
        ax.set_title(name)
        summary = f"mean {z.mean():.1f}\nn = {len(z):,}"
        ax.text(0.97, 0.95, summary, transform=ax.transAxes, ha="right", va="top", fontsize=9)
    figure.supxlabel(MVBS, fontsize=10)
    figure.supylabel("Share of units (%)", fontsize=10)


def cumulative(survey: StandIn) -> None:
    """Draw the cumulative distribution, and its upper tail on logarithmic scales."""
    _, (whole, tail) = plt.subplots(1, 2, figsize=(8, 3.2))
    z = np.sort(survey.raw)
    below = 100 * np.arange(len(z)) / len(z)
    whole.plot(z, below, ".", markersize=3)
    whole.set(xlabel=MVBS, ylabel="Units below this value (%)")
    tail.loglog(z, 100 - below, ".", markersize=3)
    tail.set(xlabel=MVBS, ylabel="Units at or above this value (%)", xlim=(1, None))
    for ax in (whole, tail):
        ax.axvline(TRUNCATION, color=COLOURS[1], linestyle="--", label="Truncation level")
    whole.legend(loc="lower right")


def auxiliary(survey: StandIn) -> None:
    """Draw backscatter against depth and against the water, and its cross variogram with depth."""
    _, axes = plt.subplots(2, 3, figsize=(8, 5.2), gridspec_kw={"hspace": 0.1})
    depth, cross, *water = axes.flat
    units = survey.at(240)
    depth.plot(units.depth, units.raw, ".", markersize=2)
    depth.axvline(SHALLOW, color=COLOURS[1], linestyle="--")
    depth.set(xlabel="Depth (m)", ylabel=MVBS, title="240 m units")
    found = analysis.along(units, "raw", other=units.depth)
    cross.plot(found.lag, found.gamma, "o")
    cross.axhline(0, color="0.5", linewidth=0.8)
    cross.set(xlabel="Distance (km)", ylabel="Cross γ (10⁻⁹ m⁻¹ × m)", title="With depth")
    fish = survey.stations.backscatter
    for ax, name in zip(water, WATER, strict=True):
        ax.plot(survey.stations[name], fish, "o")
        title = f"Stations, r = {fish.corr(survey.stations[name]):.2f}".replace("-", "−")
        ax.set(xlabel=f"{name.capitalize()} (standardised)", ylabel=MVBS, title=title)


def kriged_maps(maps: dict[str, Floats]) -> None:
    """Draw maps A, B and C on one scale, and the differences D and E on another."""
    figure, axes = plt.subplots(5, figsize=(7.5, 8.6), sharex=True, sharey=True)
    differences = {"D. A − B": maps["A"] - maps["B"], "E. A − C": maps["A"] - maps["C"]}
    estimates = {
        f"{name}. {support:,} m units, {neighbours} neighbours": maps[name]
        for name, (support, neighbours) in analysis.MAPS.items()
    }
    widest = np.abs(list(differences.values())).max()
    for group, panels, label, colours in [
        (axes[:3], estimates, MVBS, {"vmin": 0, "vmax": np.max(list(maps.values()))}),
        (
            axes[3:],
            differences,
            "Difference (10⁻⁹ m⁻¹)",
            {"cmap": "RdBu_r", "vmin": -widest, "vmax": widest},
        ),
    ]:
        for ax, (title, values) in zip(group, panels.items(), strict=True):
            plots.grid_map(
                analysis.block_centres(), values, label=None, unit="km", ax=ax, **colours
            )
            ax.set_title(title, loc="left")
            ax.label_outer()
        figure.colorbar(group[0].collections[0], ax=group, label=label, aspect=8 * len(group))
