"""The length of the sampling unit, against what a transect and its variogram look like."""

import numpy as np

from shoalstat.book.explore.explorer import Explorer, Frame, Slider, explore
from shoalstat.book.explore.panel import BLUE, GREY, Panel
from shoalstat.book.methods.sea import CELL
from shoalstat.book.methods.survey import SyntheticSurvey
from shoalstat.variogram import coarsen, experimental_variogram

_TRANSECT = 5
_LONGEST_LAG = 24


def support_explorer(survey: SyntheticSurvey) -> Explorer:
    """Average the quarter-mile samples into units of each length."""
    fine = survey.fine
    north, nasc = fine.xy[fine.transect == _TRANSECT, 1], fine.nasc[fine.transect == _TRANSECT]
    finest = experimental_variogram(
        fine.xy, fine.nasc, np.arange(CELL / 2, _LONGEST_LAG, CELL), transect=fine.transect
    )
    profile = Panel(
        "One transect",
        "NASC along one transect, as steps that grow wider and lower with the unit",
        (north.min() - CELL / 2, north.max() + CELL / 2),
        (0, 1.05 * nasc.max()),
        "North (nmi)",
        "NASC (m²/nmi²)",
    )
    curve = Panel(
        "Variogram along all transects",
        "The variogram of the chosen units, below that of the quarter-mile samples",
        (0, _LONGEST_LAG + 1),
        (0, 1.1 * finest.gamma.max() / 1000),
        "Distance (nmi)",
        "γ (thousands of NASC²)",
    )

    def draw(length: float) -> Frame:
        units = coarsen(fine.xy, fine.nasc, round(length / CELL), transect=fine.transect)
        edges = np.arange(length / 2, _LONGEST_LAG + length, length)
        measured = experimental_variogram(units.xy, units.values, edges, transect=units.transect)
        shown = np.flatnonzero(units.transect == _TRANSECT)
        shown = shown[np.argsort(units.xy[shown, 1])]
        ends = units.xy[shown, 1:] + np.array([-length, length]) / 2
        readout = (
            f"There are {len(units.values):,} units. Their mean is {units.values.mean():.1f}, "
            f"their variance is {units.values.var():,.0f}, and the largest is "
            f"{units.values.max():,.0f}."
        )
        marks = [
            profile.line(ends, np.repeat(units.values[shown], 2), BLUE, 1.6),
            curve.dots(measured.lag, measured.gamma / 1000, 1.4 + np.sqrt(length), BLUE),
        ]
        return Frame(readout, marks)

    panels = {
        profile: profile.dots(north, nasc, 1.1, GREY),
        curve: curve.line(finest.lag, finest.gamma / 1000, GREY, 1),
    }
    slider = Slider("Length of the unit", (0.25, 0.5, 1, 2, 4, 8), "{:g} nmi", start=1)
    caption = "Synthetic survey. The quarter-mile samples are grey, and the longer units are blue."
    return explore(caption, [slider], panels, draw)
