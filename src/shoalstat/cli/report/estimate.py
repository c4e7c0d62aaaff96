"""The report on a survey's abundance, in the four phases of the 1991 ICES workshop."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.colors import PowerNorm
from matplotlib.figure import Figure

from shoalstat import plots
from shoalstat.cli._output import Notices
from shoalstat.cli.analysis.estimate import SurveyAnalysis
from shoalstat.cli.report._page import Block, estimate_blocks, listing, picture, render
from shoalstat.cli.report._track import map_layout, track_picture
from shoalstat.kriging import CrossValidation, Kriged


def _explore(found: SurveyAnalysis) -> list[Block]:
    survey, z = found.survey, found.survey.values
    summary = {
        "Samples": len(z),
        "Zeros": int(np.sum(z == 0)),
        "Mean": z.mean(),
        "Median": np.median(z),
        "Standard deviation": z.std(),
        "Largest": z.max(),
        "Interval (nmi)": survey.interval,
        "Spacing (nmi)": survey.spacing,
    }
    blocks: list[Block] = [
        track_picture(survey, found.left_out, found.domain),
        listing(pd.DataFrame([summary]), f"The samples of {survey.name} that were used."),
    ]
    if survey.transect is not None and not survey.between.all():
        table = survey.transects().drop(columns=["x", "y"]).round({"bearing": 1})
        table = table.astype({"transect": str})
        table.columns = ["Transect", "Samples", "Mean", "Length (nmi)", "Bearing (°)"]
        blocks.append(listing(table, "Every transect", folded=True))
    return blocks


def _choose(found: SurveyAnalysis) -> list[Block]:
    if found.comparison is None:
        return ["No variogram was fitted, because there is no area to estimate."]
    variogram = found.comparison.variogram
    if variogram is None:
        return ["These samples have no variogram."]

    def draw(figure: Figure) -> None:
        whole, near = figure.subplots(1, 2, sharey=True)
        lag = variogram.experimental.lag
        plots.variogram(variogram.experimental, variogram.model, ax=whole)
        start = 1.05 * lag[: max(3, len(lag) // 2)].max()
        plots.variogram(variogram.experimental, variogram.model, max_lag=start, ax=near)
        whole.axhline(found.survey.values.var(), color="0.4", linestyle=":")
        near.set_ylabel("")

    return [
        picture(
            draw,
            3.2,
            "The experimental variogram and its model, in full and at short distances.",
            "The variogram and its fit, with the short distances enlarged on the right. The dotted "
            "line is the samples' variance. The fit near the origin matters most to the CV.",
        ),
        f"The model was fitted by fixed rules, the same in all directions: {variogram.model!r}. "
        "It serves the geostatistical mean, block kriging and the map.",
    ]


def _map(found: SurveyAnalysis, kriged: Kriged) -> Block:
    layout, height = map_layout(kriged.xy)
    name = found.survey.name[:30]

    def draw(figure: Figure) -> None:
        density, error = figure.subplots(*layout, sharex=True, sharey=True)
        root = PowerNorm(0.5, vmin=0, vmax=max(kriged.estimate.max(), 1e-300))
        plots.grid_map(kriged.xy, kriged.estimate, label=name, norm=root, ax=density)
        spread = np.sqrt(kriged.variance)
        plots.grid_map(kriged.xy, spread, label="Standard deviation", cmap="magma", ax=error)
        for ax in (density, error):
            plots.outline(found.domain, ax=ax).label_outer()

    return picture(
        draw,
        height,
        "Maps of the kriged density and of its standard deviation.",
        "The kriged density, on a square-root scale, and its error. The error depends on the "
        "distance to the track and not on the density, so it is too small in dense places.",
    )


def _evaluate(validation: CrossValidation, name: str) -> list[Block]:
    observed, error, score = validation.observed, validation.error, validation.standardised

    def draw(figure: Figure) -> None:
        left, right = figure.subplots(1, 2)
        left.plot(validation.estimate, observed, ".", markersize=3, alpha=0.5)
        left.axline((0, 0), slope=1, color="0.3", linewidth=0.8)
        left.set(xlabel=f"Kriged {name}", ylabel=f"Observed {name}")
        edges = np.linspace(-5, 5, 41)
        right.hist(np.clip(score, -5, 5), edges, density=True)
        right.plot(edges, np.exp(-(edges**2) / 2) / np.sqrt(2 * np.pi))
        right.set(xlabel="Error over its standard deviation", ylabel="Probability density")

    scores = {
        "Mean error": error.mean(),
        "Root mean squared error": np.sqrt(np.mean(error**2)),
        "Predicted by the model": np.sqrt(validation.variance.mean()),
        "Share within the 95% interval": np.mean(np.abs(score) <= 1.96),
    }
    return [
        picture(
            draw,
            3.2,
            "Observed against kriged values, and a histogram of the standardised errors.",
            "Each sample, kriged from the others. The curve is the normal distribution; skewed "
            "densities give a sharper peak and longer tails. The end bars hold all errors past ±5.",
        ),
        listing(
            pd.DataFrame([scores]),
            "A sample's nearest neighbours are on its own transect, so this tests the model at "
            "short distances, and says little about the gaps between transects.",
        ),
    ]


def page(file: Path, found: SurveyAnalysis, notices: Notices) -> str:
    """Return the report as HTML."""
    name = found.survey.name[:30]
    sections = {
        "1. Explore: the track and the samples": _explore(found),
        "2. Choose: the variogram": _choose(found),
        "3. Estimate: the total and the map": estimate_blocks(found.estimates, name),
    }
    if found.kriged is not None and found.validation is not None:
        sections["3. Estimate: the total and the map"].append(_map(found, found.kriged))
        sections["4. Evaluate: cross-validation"] = _evaluate(found.validation, name)
    return render("Survey estimate", file, sections, notices, found.code)
