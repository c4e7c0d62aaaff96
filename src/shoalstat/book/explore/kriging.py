"""The parameters of a variogram, against the kriging weights and maps that they give."""

import numpy as np

from shoalstat.book.explore.explorer import Explorer, Frame, Slider, explore
from shoalstat.book.explore.panel import BLUE, GREY, INK, ORANGE, Panel
from shoalstat.book.methods.survey import SyntheticSurvey
from shoalstat.kriging import krige
from shoalstat.variogram import Nugget, Spherical, experimental_variogram

EAST, NORTH = (30.0, 70.0), (24.0, 48.0)
TARGET = (48.0, 36.0)

_HIGHEST_NASC, _HIGHEST_DEVIATION = 1200, 400
_SMALLEST_WEIGHT = 0.001

_SLIDERS = (
    Slider("Nugget", (0, 0.05, 0.15, 0.3, 0.6, 1), "{:.0%} of the sill", start=0.15),
    Slider("Range", (2, 5, 8, 12, 18, 30), "{} nmi", start=18),
    Slider("Total sill", (35_000, 70_000, 140_000), "{:,}", start=70_000),
)
_CURVE = Panel(
    "Variogram",
    "The chosen model, over the survey's experimental variogram",
    (0, 30),
    (0, 150),
    "Distance (nmi)",
    "γ (thousands of NASC²)",
)
_WEIGHTS, _MAP, _DEVIATION = (
    Panel(title, alt, EAST, NORTH, is_map=True)
    for title, alt in [
        ("Weights for the cross", "Circles on four transects, sized by their kriging weights"),
        ("Kriged NASC", "The map kriged from the four transects"),
        ("Standard deviation", "The kriging standard deviation, lowest along the transects"),
    ]
)


def kriging_explorer(survey: SyntheticSurvey) -> Explorer:
    """Krige a part of the survey with each nugget, range and sill of a spherical model."""
    inside = ((survey.xy > (EAST[0], NORTH[0])) & (survey.xy < (EAST[1], NORTH[1]))).all(axis=1)
    xy, z = survey.xy[inside], survey.nasc[inside]
    # The nodes lie half a mile off the transects, so that none is kriged as itself.
    east, north = np.meshgrid(np.arange(*EAST) + 0.5, np.arange(*NORTH) + 0.5)
    nodes = np.column_stack([east.ravel(), north.ravel()])
    truth, lags = survey.sea.record(nodes), np.linspace(1e-6, 30, 61)

    def draw(nugget: float, reach: float, sill: float) -> Frame:
        model = sill * (Nugget(nugget) + Spherical(1 - nugget, range=reach))
        mapped, point = krige(xy, z, nodes, model), krige(xy, z, [TARGET], model, weights=True)
        assert point.weights is not None
        weights = point.weights.toarray()[0]
        radius = 22 * np.sqrt(np.abs(weights))
        above, below = weights > _SMALLEST_WEIGHT, weights < -_SMALLEST_WEIGHT
        readout = (
            f"At the cross the estimate is {point.estimate[0]:,.0f}, with a standard deviation of "
            f"{np.sqrt(point.variance[0]):,.0f}, and the largest weight is {weights.max():.3f}. "
            "Against the truth, the map's root mean square error is "
            f"{np.sqrt(np.mean((mapped.estimate - truth) ** 2)):,.0f}."
        )
        marks = [
            _CURVE.line(lags, model(lags) / 1000, BLUE),
            _WEIGHTS.dots(xy[above, 0], xy[above, 1], radius[above], BLUE + "b0")
            + _WEIGHTS.dots(xy[below, 0], xy[below, 1], radius[below], ORANGE, hollow=True),
            _MAP.image(mapped.estimate.reshape(east.shape) / _HIGHEST_NASC),
            _DEVIATION.image(np.sqrt(mapped.variance).reshape(east.shape) / _HIGHEST_DEVIATION),
        ]
        return Frame(readout, marks)

    measured = experimental_variogram(survey.xy, survey.nasc, np.arange(0.5, 30))
    arms = np.array([[0.8, 0.8], [0.8, -0.8]])
    panels = {
        _CURVE: _CURVE.dots(measured.lag, measured.gamma / 1000, 2.2, GREY),
        _WEIGHTS: _WEIGHTS.dots(xy[:, 0], xy[:, 1], 1, GREY)
        + _WEIGHTS.strokes(TARGET - arms, TARGET + arms, INK, 2),
        _MAP: _MAP.colour_key("0", f"{_HIGHEST_NASC:,}+"),
        _DEVIATION: _DEVIATION.colour_key("0", f"{_HIGHEST_DEVIATION}+"),
    }
    caption = (
        f"Synthetic survey. Ordinary kriging from {len(z)} samples on four transects, in m²/nmi². "
        "The area of a circle is the size of its weight: blue is positive, an orange ring is "
        f"negative, and weights below {_SMALLEST_WEIGHT} are not drawn."
    )
    return explore(caption, _SLIDERS, panels, draw)
