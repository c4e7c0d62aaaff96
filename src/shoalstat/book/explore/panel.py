"""Small SVG plots, whose axes and text take the page's own colour in light and dark themes."""

import base64
import io
from dataclasses import dataclass
from html import escape

import matplotlib
import numpy as np
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike
from PIL import Image

from shoalstat._checks import Floats

#: Colours that can be told apart with colour blindness, on white and on black.
BLUE, ORANGE, GREY, INK = "#2b8cca", "#e06c0b", "#909090", "currentColor"

_WIDTH, _LEFT, _RIGHT, _TOP, _BOTTOM = 340, 60, 12, 26, 40
_SHADES = 64


def _png(shares: Floats) -> str:
    """Return a picture of values from 0 to 1, as a data URL. Row 0 is at the bottom."""
    shades = np.clip(shares[::-1] * _SHADES, 0, _SHADES - 1).astype(np.uint8)
    picture, file = Image.fromarray(shades), io.BytesIO()
    palette = matplotlib.colormaps["viridis"](np.linspace(0, 1, _SHADES), bytes=True)
    picture.putpalette(palette[:, :3].tobytes())
    picture.save(file, "PNG")
    return "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()


def _text(x: float, y: float, words: str, anchor: str = "middle", more: str = "") -> str:
    return f"<text x='{x:.0f}' y='{y:.0f}' text-anchor='{anchor}' {more}>{escape(words)}</text>"


def _path(steps: str, colour: str, width: float, more: str = "") -> str:
    return f"<path d='{steps}' fill='none' stroke='{colour}' stroke-width='{width:g}' {more}/>"


def _ticks(limits: tuple[float, float]) -> list[float]:
    ticks = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(*limits)
    return [float(tick) for tick in ticks if limits[0] <= tick <= limits[1]]


@dataclass(frozen=True)
class Panel:
    """Axes with fixed limits. Its methods take data coordinates, and return marks as SVG text.

    `alt` describes the panel to a screen reader, and a map takes its height from its aspect.
    """

    title: str
    alt: str
    xlim: tuple[float, float]
    ylim: tuple[float, float]
    xlabel: str = "East (nmi)"
    ylabel: str = "North (nmi)"
    is_map: bool = False
    height: float = 160

    @property
    def _size(self) -> tuple[float, float]:
        width = _WIDTH - _LEFT - _RIGHT
        return width, width * np.ptp(self.ylim) / np.ptp(self.xlim) if self.is_map else self.height

    def _place(self, x: ArrayLike, y: ArrayLike) -> Floats:
        width, height = self._size
        across = _LEFT + width * (np.ravel(x) - self.xlim[0]) / np.ptp(self.xlim)
        down = _TOP + height * (self.ylim[1] - np.ravel(y)) / np.ptp(self.ylim)
        return np.column_stack(np.broadcast_arrays(across, down))

    def _points(self, x: ArrayLike, y: ArrayLike) -> list[str]:
        return [f"{across:.1f} {down:.1f}" for across, down in self._place(x, y).tolist()]

    def line(
        self, x: ArrayLike, y: ArrayLike, colour: str, width: float = 2, *, dashed: bool = False
    ) -> str:
        """Join the points in order."""
        dashes = "stroke-dasharray='4 3'" * dashed
        return _path("M" + "L".join(self._points(x, y)), colour, width, dashes)

    def strokes(self, start: ArrayLike, end: ArrayLike, colour: str, width: float = 1) -> str:
        """Draw a round-ended stroke from each row (x, y) of `start` to the same row of `end`."""
        ends = (self._points(*np.reshape(xy, (-1, 2)).T) for xy in (start, end))
        steps = "".join(f"M{a}L{b}" for a, b in zip(*ends, strict=True))
        return _path(steps, colour, width, "stroke-linecap='round'")

    def dots(
        self, x: ArrayLike, y: ArrayLike, radius: ArrayLike, colour: str, *, hollow: bool = False
    ) -> str:
        """Draw circles, with radii in the picture's own units."""
        centres = self._place(x, y)
        circles = "".join(
            f"<circle cx='{across:.1f}' cy='{down:.1f}' r='{r:.1f}'/>"
            for (across, down), r in zip(centres, np.resize(radius, len(centres)), strict=True)
        )
        paint = f"fill='none' stroke='{colour}' stroke-width='1.5'"
        return f"<g {paint if hollow else f'fill={colour!r}'}>{circles}</g>"

    def note(self, x: float, y: float, words: str, colour: str = INK, anchor: str = "start") -> str:
        """Write on the plot."""
        across, down = self._place(x, y)[0]
        return _text(across, down, words, anchor, f"fill='{colour}'")

    def image(self, shares: Floats) -> str:
        """Fill the panel with a grid of values from 0, in purple, to 1, in yellow."""
        width, height = self._size
        return (
            f"<image x='{_LEFT}' y='{_TOP}' width='{width:g}' height='{height:g}' "
            f"preserveAspectRatio='none' href='{_png(shares)}'/>"
        )

    def colour_key(self, low: str, high: str) -> str:
        """Show the colours of `image` beside the title, between these two labels."""
        left = _WIDTH - _RIGHT - 82
        return (
            f"<image x='{left}' y='7' width='40' height='10' preserveAspectRatio='none' "
            f"href='{_png(np.linspace(0, 1, _SHADES)[None])}'/>"
            + _text(left - 4, 16, low, "end")
            + _text(left + 44, 16, high, "start")
        )

    def svg(self, marks: str) -> str:
        """Return the whole panel: these marks, with the axes and their labels."""
        width, height = self._size
        base, axes = _TOP + height, f"M{_LEFT} {_TOP}v{height:g}h{width:g}"
        words = _text(_LEFT, 16, self.title, "start", "font-weight='bold'")
        for tick in _ticks(self.xlim):
            across = self._place(tick, 0)[0, 0]
            axes += f"M{across:.1f} {base:g}v4"
            words += _text(across, base + 17, f"{tick:,g}")
        for tick in _ticks(self.ylim):
            down = self._place(0, tick)[0, 1]
            axes += f"M{_LEFT} {down:.1f}h-4"
            words += _text(_LEFT - 6, down + 4, f"{tick:,g}", "end")
        words += _text(_LEFT + width / 2, base + 34, self.xlabel)
        words += _text(-_TOP - height / 2, 12, self.ylabel, more="transform='rotate(-90)'")
        return (
            f"<svg viewBox='0 0 {_WIDTH} {base + _BOTTOM:.0f}' role='img' "
            f"aria-label='{escape(self.alt)}'>{marks}{_path(axes, INK, 1)}{words}</svg>"
        )
