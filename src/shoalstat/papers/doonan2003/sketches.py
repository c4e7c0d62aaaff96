"""Drawings that explain the star and the polar method. None shows survey data."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Wedge

from shoalstat._checks import Floats
from shoalstat.abundance.star import Star, basic, naive, polar
from shoalstat.plots import COLOURS
from shoalstat.simulate.designs import Design
from shoalstat.simulate.star import aggregation, star_design

SCHOOL = "#F6DFA9"


def plan(ax: Axes, title: str = "", reach: float = 1.65) -> Axes:
    """Set up a square map about the centre of the star."""
    ax.set(aspect="equal", xlim=(-reach, reach), ylim=(-reach, reach), title=title)
    ax.set(xlabel="East (km)", ylabel="North (km)")
    return ax


def _school_and_track(ax: Axes, track: Design, title: str) -> None:
    plan(ax, title).add_patch(Circle((0, 0), 0.5, color=SCHOOL))
    for number in np.unique(track.transect):
        ax.plot(*track.xy[track.transect == number].T, color=COLOURS[number])
    ax.plot(0, 0, "k+")


def seamount() -> Figure:
    """Sketch a towed transducer passing over a school on a seamount, in place of Figure 1."""
    figure, ax = plt.subplots(figsize=(7, 3.4))
    x = np.linspace(-1.5, 1.5, 300)
    bed = 1050 - 266 * np.exp(-((x / 0.55) ** 2))
    plume = 130 * np.sqrt(np.maximum(1 - ((x - 0.05) / 0.45) ** 2, 0))
    for share in (1, 0.7, 0.4):
        ax.fill_between(x, bed - share * plume, bed, color=COLOURS[1], alpha=0.3, linewidth=0)
    ax.fill([-0.3, -0.34, -0.26], [480, 870, 850], color=COLOURS[0], alpha=0.4, linewidth=0)
    ax.fill_between(x, bed, 1120, color="0.75")
    cable = np.linspace(0, 1, 40)
    ax.plot(1.15 - 1.45 * cable, 480 * (1 - (1 - cable) ** 1.5), color="0.3", linewidth=1)
    ax.axhline(0, color=COLOURS[5])
    ax.fill([1.05, 1.35, 1.29, 1.07], [-45, -45, 10, 10], color="0.2", zorder=3)
    ax.plot(-0.3, 480, ">", color="0.2", markersize=8)
    labels = {"Ship": (0.88, -35), "Cable": (0.6, 330), "Towed transducer": (-0.76, 480)}
    labels |= {"Beam": (-0.48, 660), "School": (0.45, 690), "Seamount": (0, 990)}
    for text, where in labels.items():
        ax.annotate(text, where, ha="center", va="center")
    ax.set(xlim=(-1.5, 1.5), ylim=(1120, -90))
    ax.set(xlabel="Distance along the transect (km)", ylabel="Depth (m)")
    return figure


def _sail(start: complex, heading: float, legs: list[tuple[float, float]]) -> list[Floats]:
    """Follow legs of given length and turn (radians, anticlockwise), and return their points."""
    paths, share = [], (np.arange(200) + 0.5) / 200
    for length, turn in legs:
        path = start + np.cumsum(np.append(0, length / 200 * np.exp(1j * (heading + turn * share))))
        paths.append(np.array([path.real, path.imag]))
        start, heading = path[-1], heading + turn
    return paths


def ship_tracks() -> Figure:
    """Draw three transects as a star and as parallels, with one turning circle (cf. Figure 2)."""
    circle, spacing = 1.5 * np.tan(np.pi / 6), 0.6
    swing = np.arccos((circle + spacing / 2) / (2 * circle))
    loop, bulb = np.array([4 * np.pi / 3]), np.array([-swing, np.pi + 2 * swing, -swing])
    turns = {"Star": (loop, loop), "Parallel": (bulb, -bulb)}
    figure, axes = plt.subplots(1, 2, figsize=(8, 3.4), sharey=True)
    for ax, (name, (first, second)) in zip(axes, turns.items(), strict=True):
        legs = [(3.0, 0.0)]
        for turn in (first, second):
            legs += [(circle * abs(angle), angle) for angle in turn] + [(3.0, 0.0)]
        plan(ax, f"{name}: {circle * np.abs(first).sum():.1f} km in each turn", 3.8)
        ax.set_ylim(-2.8, 2.8)
        ax.add_patch(Circle((0, 0), 0.9, color="0.85"))
        start = complex(-1.5, 0 if name == "Star" else -spacing)
        for path, (_, angle) in zip(_sail(start, 0, legs), legs, strict=True):
            ax.plot(*path, ":" if angle else "-", color=COLOURS[1 if angle else 0])
        ax.label_outer()
    return figure


def designs() -> Figure:
    """Draw a star and an offset star on a round school (cf. Figure 3)."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(7, 3.5), sharey=True)
    _school_and_track(left, star_design(3), "Star")
    _school_and_track(right, star_design(3, offset=0.3, rng=3), "Offset star")
    right.add_patch(Circle((0, 0), 0.3, fill=False, linestyle=":"))
    right.label_outer()
    return figure


def naive_bias() -> Figure:
    """Show the naive estimate growing with the length of the transects (cf. Figure 4)."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(7.5, 3.5))
    _school_and_track(left, star_design(3), "A uniform school")
    left.add_patch(Circle((0, 0), 1.5, fill=False, linestyle="--"))
    left.annotate("star, diameter t", (0.75, 1.38))
    left.annotate("school,\ndiameter s", (0.55, 0), va="center", fontsize=9)
    school, lengths = aggregation(1, rng=0), np.linspace(1, 3, 11)
    tracks = [star_design(3, length=length, section=0.05) for length in lengths]
    stars = [Star.from_sections(t.xy, school.density(t.xy), t.transect) for t in tracks]
    for estimator, style in ((naive, "o-"), (basic, "s-"), (polar, "x:")):
        ratios = [estimator(star).total / school.total for star in stars]
        right.plot(lengths, ratios, style, label=estimator.__name__.capitalize())
    right.set(xlabel="Transect length over school diameter, t/s", ylabel="Estimate over truth")
    right.set_ylim(bottom=0)
    right.legend()
    return figure


def rings() -> Figure:
    """Draw the piece of a ring that each section stands for (cf. Figure 5)."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(7.5, 3.6))
    width, r = 0.3, np.arange(0.15, 1.5, 0.3)
    plan(left, "What a section stands for")
    for middle, colour in zip(r, plt.get_cmap("Blues")(np.linspace(0.2, 0.7, 5)), strict=True):
        left.add_patch(Wedge((0, 0), middle + width / 2, 60, 120, width=width, color=colour))
        left.add_patch(Circle((0, 0), middle + width / 2, fill=False, ls="--", color="0.6", lw=0.7))
        right.bar(middle, middle * width * np.pi / 3, 0.9 * width, color=colour)
    for angle in np.radians([0, 60, 120]):
        left.plot(*np.outer([np.cos(angle), np.sin(angle)], [-1.5, 1.5]), color="0.6", lw=0.7)
    left.plot(*star_design(3, section=width).xy.T, "ko", zorder=3)
    right.set(xlabel="Distance from the centre, r (km)", ylabel="Area of the piece (km²)", xticks=r)
    right.set_title("Area is proportional to r")
    return figure


def unrolled(offset: float) -> Figure:
    """Draw a star on the map and in polar coordinates (cf. Figures 6 and 7)."""
    figure, (left, right) = plt.subplots(1, 2, figsize=(8, 3.3), width_ratios=(2, 3))
    track = star_design(3, section=0.005, bearing=30, offset=offset, rng=3)
    _school_and_track(left, track, "On the map")
    r, bearing = np.hypot(*track.xy.T), np.degrees(np.arctan2(*track.xy.T)) % 360
    right.axhspan(0, 0.5, color=SCHOOL)
    right.scatter(bearing, r, s=2, c=np.array(COLOURS)[track.transect])
    if offset:
        left.add_patch(Circle((0, 0), r.min(), color="0.6"))
        right.axhspan(0, r.min(), color="0.6")
        right.annotate("never sampled", (180, r.min() / 2), ha="center", va="center", fontsize=9)
    right.set(xlim=(0, 360), ylim=(0, 1.5), xticks=range(0, 361, 60), title="In polar coordinates")
    right.set(xlabel="Bearing from the centre, θ (°)", ylabel="Distance from the centre, r (km)")
    return figure
