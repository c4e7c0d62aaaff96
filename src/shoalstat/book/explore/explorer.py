"""A figure whose sliders choose among frames that were computed beforehand."""

import itertools
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from importlib.resources import files
from typing import Any, NamedTuple

from shoalstat.book.explore.panel import Panel


@dataclass(frozen=True)
class Slider:
    """A named choice among `values`, each shown through the format string `label`."""

    name: str
    values: Sequence[Any]
    label: str
    start: Any

    @property
    def labels(self) -> list[str]:
        """The text for each position."""
        return [self.label.format(value) for value in self.values]

    def html(self) -> str:
        """Return the slider, inside its label."""
        at = list(self.values).index(self.start)
        shown = escape(self.labels[at])
        return (
            f'<label>{escape(self.name)}: <b>{shown}</b><input type="range" min="0" '
            f'max="{len(self.values) - 1}" value="{at}" aria-valuetext="{shown}" '
            'autocomplete="off"></label>'
        )


class Frame(NamedTuple):
    """What one setting of the sliders shows: a readout in plain text, and marks for each panel."""

    readout: str
    marks: Sequence[str]


@dataclass(frozen=True, eq=False, repr=False)
class Explorer:
    """Sliders, a readout and some panels. It shows its starting frame even with scripts off.

    `backgrounds` has the marks of each panel that never change, and `frames` has a frame for each
    tuple of the sliders' values.
    """

    caption: str
    sliders: Sequence[Slider]
    panels: Sequence[Panel]
    backgrounds: Sequence[str]
    frames: dict[tuple[Any, ...], Frame]

    @property
    def start(self) -> Frame:
        """The frame that is shown before any slider moves."""
        return self.frames[tuple(slider.start for slider in self.sliders)]

    def __repr__(self) -> str:
        return f"{self.caption}\n{self.start.readout}"

    def _data(self) -> str:
        """Return the frames as JSON, in which a piece that several frames share is given once."""
        pieces: dict[str, int] = {}
        rows = [
            [pieces.setdefault(piece, len(pieces)) for piece in (escape(readout), *marks)]
            for readout, marks in self.frames.values()
        ]
        labels = [slider.labels for slider in self.sliders]
        data = {"labels": labels, "pieces": list(pieces), "frames": rows}
        return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")

    def _repr_html_(self) -> str:
        style, script = (
            files(__package__).joinpath(name).read_text("utf-8")
            for name in ("explorer.css", "explorer.js")
        )
        panels = "".join(
            panel.svg(f"{background}<g data-changes>{marks}</g>")
            for panel, background, marks in zip(
                self.panels, self.backgrounds, self.start.marks, strict=True
            )
        )
        return (
            '<div class="explorer tex2jax_ignore mathjax_ignore">'
            f'<script type="application/json">{self._data()}</script><style>{style}</style>'
            f'<div class="explorer-sliders">{"".join(s.html() for s in self.sliders)}</div>'
            '<p class="explorer-readout" aria-live="polite" data-changes>'
            f'{escape(self.start.readout)}</p><div class="explorer-panels">{panels}</div>'
            f'<p class="explorer-caption">{escape(self.caption)}</p><script>{script}</script></div>'
        )


def explore(
    caption: str, sliders: Sequence[Slider], panels: dict[Panel, str], draw: Callable[..., Frame]
) -> Explorer:
    """Call `draw` with every setting of the sliders. `panels` gives each its fixed marks."""
    settings = itertools.product(*(slider.values for slider in sliders))
    frames = {setting: draw(*setting) for setting in settings}
    return Explorer(caption, sliders, list(panels), list(panels.values()), frames)
