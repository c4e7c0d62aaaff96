"""Drawings that explain an idea, and use no survey."""

from collections.abc import Mapping, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from shoalstat import plots
from shoalstat._checks import Floats
from shoalstat.book.methods.figures import NASC, row
from shoalstat.plots import COLOURS
from shoalstat.schools import Schools
from shoalstat.simulate import gaussian_field, gaussian_grid
from shoalstat.survey import acoustics
from shoalstat.variogram import Gaussian, Model, Nugget, Spherical


def echogram() -> None:
    """Draw an invented echogram, and the NASC that each mile of it gives."""
    miles, pings, layer = 6, 60, 1.0
    along, depth = (np.arange(miles * pings) + 0.5) / pings, np.arange(layer / 2, 110, layer)
    bottom = 85 + 2.5 * along + 3 * np.sin(1.7 * along)
    texture = gaussian_grid(along, depth / 50, Gaussian(1, scale=0.16) + Nugget(0.05), rng=3)
    level = -64 + 8 * texture - ((depth[:, None] - 55) / 7) ** 2
    in_water = depth[:, None] < bottom
    sv = acoustics.from_decibels(level) * in_water
    per_ping = acoustics.nasc(acoustics.area_backscattering(sv.T, layer))

    figure, (top, below) = plt.subplots(2, figsize=(7.4, 4.4), sharex=True, height_ratios=(2, 1))
    image = top.pcolormesh(along, depth, level, vmin=-75, vmax=-42, cmap="YlGnBu")
    top.fill_between(along, bottom, depth[-1] + layer, color="0.55")
    top.text(0.1, 103, "Seabed", color="white")
    top.vlines(range(1, miles), 0, depth[-1], color="0.2", linestyle=":", linewidth=1)
    top.set(ylim=(depth[-1], 0), ylabel="Depth (m)")
    figure.colorbar(image, ax=top, label="$S_v$ (dB re 1 m⁻¹)", extend="both")
    below.bar(np.arange(miles) + 0.5, per_ping.reshape(miles, pings).mean(axis=1), width=0.96)
    below.set(xlim=(0, miles), xlabel="Distance sailed (nmi)", ylabel=NASC)


def anatomy() -> None:
    """Name the parts of a variogram model."""
    ax = plt.subplots(figsize=(6.2, 3.2))[1]
    plots.variogram(model=Nugget(1) + Spherical(3, range=12), max_lag=20, ax=ax)
    ax.plot(0, 0, "o", color=COLOURS[0], clip_on=False, zorder=3)
    ax.plot(0, 1, "o", color=COLOURS[0], markerfacecolor="white", clip_on=False, zorder=3)
    ax.hlines(1, 0, 14.5, color="0.6", linestyle=":")
    for start, end, words, at in [
        ((14, 0), (14, 1), "Nugget $c_0$", (14.3, 0.4)),
        ((14, 1), (14, 4), "Partial sill $c$", (14.3, 2.4)),
        ((0, 4.3), (12, 4.3), "Range $a$", (4.8, 4.45)),
    ]:
        ax.annotate("", start, end, arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0})
        ax.text(*at, words)
    ax.text(15.5, 4.12, "Sill $c_0 + c$")
    ax.set(xticks=range(0, 21, 4), ylim=(0, 5), ylabel="γ (squared units of the data)")


def gallery(models: Mapping[str, Model]) -> None:
    """Draw each model above a transect simulated from it."""
    _, panels = plt.subplots(2, len(models), figsize=(7.8, 3.9), sharey="row")
    along = np.arange(0, 60, 0.25)
    for (top, below), (name, model) in zip(panels.T, models.items(), strict=True):
        plots.variogram(model=model, max_lag=20, ax=top).set(title=name, ylim=(0, 1.15), ylabel="")
        below.plot(along, gaussian_field(along, model, rng=1, waves=400), linewidth=0.8)
        below.set_xlabel("Position (nmi)")
    panels[0, 0].set_ylabel("γ")
    panels[1, 0].set_ylabel("Simulated value")


def _around_target(ax: Axes, xy: Floats, labels: Sequence[str], sizes: ArrayLike) -> None:
    ax.plot(0, 0, "kx", markersize=9, markeredgewidth=2)
    ax.scatter(xy[:, 0], xy[:, 1], s=np.asarray(sizes), linewidths=0, alpha=0.8)
    for point, label in zip(xy, labels, strict=True):
        shift = (0, -19 if point[1] < 0 else 12)
        ax.annotate(label, point, shift, textcoords="offset points", ha="center")
    ax.set(aspect="equal", xlabel="East (nmi)", ylabel="North (nmi)")


def named_points(xy: Floats, names: Sequence[str]) -> None:
    """Draw a few samples, each joined to a target at the origin."""
    ax = plt.subplots(figsize=(5.2, 2.7))[1]
    _around_target(ax, xy, names, 70)
    for x, y in xy:
        ax.plot([0, x], [0, y], ":", color="0.5", zorder=0)
    ax.set(xlim=(-7, 7), ylim=(-3, 3))


def weighted_points(layouts: Mapping[str, tuple[Floats, Floats]]) -> None:
    """Draw each layout's positions and weights, around a target at the origin."""
    panels = row(len(layouts), 2.3, sharex=True, sharey=True)
    for ax, (title, (xy, weights)) in zip(panels, layouts.items(), strict=True):
        labels = [f"{weight:.2f}".replace("-", "−") for weight in weights]
        _around_target(ax, xy, labels, 12 + 350 * np.abs(weights))
        ax.set(title=title, xlim=(-8, 8), ylim=(-2.5, 8))
        ax.label_outer()


def strip_errors(models: Mapping[str, Model], spacing: float = 10.0) -> None:
    """Shade what evenly spaced samples miss, on a line of variance 1 simulated from each model."""
    along = np.arange(0.05, 6 * spacing, 0.1)
    nearest = (along // spacing + 0.5) * spacing
    panels = row(len(models), 2.8, sharey=True)
    for ax, (title, model) in zip(panels, models.items(), strict=True):
        field = gaussian_field(along, model, rng=2, waves=400)
        truth = 4 + (field - field.mean()) / field.std()
        taken = np.interp(nearest, along, truth)
        ax.fill_between(along, truth, taken, color=COLOURS[3], alpha=0.6, linewidth=0)
        ax.plot(along, truth, color="0.2", linewidth=0.8)
        ax.plot(along, taken, color=COLOURS[0], linewidth=1)
        ax.plot(nearest, taken, "o", color=COLOURS[0])
        ax.set(title=title, xlabel="Position (nmi)", ylim=(0, 7.5))
    panels[0].set_ylabel("Density (arbitrary units)")


def patterns(lines: Mapping[str, Schools]) -> None:
    """Draw the schools of one-transect patterns, each on a line of its own."""
    ax = plt.subplots(figsize=(7.4, 2.0))[1]
    ax.eventplot([one.position for one in lines.values()], linelengths=0.5, linewidths=1)
    ax.set_yticks(range(len(lines)), list(lines))
    ax.set(xlabel="Distance along the transect (nmi)", ylim=(len(lines) - 0.5, -0.5))
