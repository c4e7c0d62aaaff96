"""The map of a survey's transects and values."""

import numpy as np
import shapely
from matplotlib.figure import Figure

from shoalstat import plots
from shoalstat._checks import Floats, as_codes
from shoalstat.cli.report._page import Picture, picture
from shoalstat.survey import Survey

_MOST_LABELS = 16


def map_layout(xy: Floats) -> tuple[tuple[int, int], float]:
    """Put two maps side by side, or one above the other if they are wide. Return the height too."""
    east, north = np.ptp(xy, axis=0)
    shape = north / east if east else np.inf
    if shape < 0.55:
        return (2, 1), 2 * (0.9 + 6 * max(shape, 0.2))
    return (1, 2), 0.9 + 2.9 * min(shape, 2.2)


def track_picture(
    survey: Survey, left_out: Floats | None = None, domain: shapely.Geometry | None = None
) -> Picture:
    """Draw the transects in alternating colours, beside the values as circles."""
    layout, height = map_layout(survey.xy)

    def draw(figure: Figure) -> None:
        lines, values = figure.subplots(*layout, sharex=True, sharey=True)
        plots.track_map(survey.xy, ax=lines)
        plots.track_map(survey.xy, survey.values, label=survey.name[:20], ax=values)
        if survey.transect is not None:
            table = survey.transects()
            rank = as_codes(
                np.concatenate([table["transect"].to_numpy(), survey.transect]),
                "transect",
                len(table) + len(survey),
            )[len(table) :]
            lines.scatter(*survey.xy.T, s=5, c=np.take(plots.COLOURS, rank % 5), zorder=3, lw=0)
            every = -(-len(table) // _MOST_LABELS)
            for number, name in table["transect"][::every].items():
                points = survey.xy[rank == number]
                end = points[np.argmax(points @ [0.5, 1])]
                lines.annotate(
                    str(name)[:8], end, (2, 3), textcoords="offset points", size=7, ha="center"
                )
        if left_out is not None and len(left_out):
            lines.plot(*left_out.T, "x", color="black", markersize=3, markeredgewidth=0.6)
        for ax in (lines, values):
            if domain is not None:
                plots.outline(domain, ax=ax)
            ax.label_outer()

    crosses = " Crosses are samples left out." if left_out is not None and len(left_out) else ""
    return picture(
        draw,
        height,
        "Two maps of the track: one coloured by transect, one with a circle for each value.",
        "The transects, each in one colour, and the values, as circles of proportional area. "
        f"Check that these are the transects that you sailed.{crosses}",
    )
