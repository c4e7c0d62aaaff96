"""Every cell of the table of conventions, against what the package in its column really does."""

import math
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import shoalstat as ss
from shoalstat.book.methods import conventions
from shoalstat.variogram.bridge import import_skgstat

TABLE = conventions()
EDGES = np.arange(0.0, 25, 3)


def on_a_line(x, z):
    return np.column_stack([x, np.zeros(len(x))]), np.array(z, float)


def fan(bearings):
    """Isolated pairs of unit length, each with its bearing as its value of γ."""
    start = np.column_stack([100.0 * np.arange(len(bearings)), np.zeros(len(bearings))])
    step = np.column_stack([np.sin(np.radians(bearings)), np.cos(np.radians(bearings))])
    return np.vstack([start, start + step]), np.append(0 * bearings, np.sqrt(2 * bearings))


def field():
    xy = np.random.default_rng(1).uniform(0, 50, (150, 2))
    return xy, ss.simulate.gaussian_field(xy, ss.Nugget(0.5) + ss.Spherical(1, 12), rng=2, waves=99)


DATA = {
    "line": on_a_line([0, 2, 5], [0, 1, 5]),
    "short": on_a_line([0, 0.2, 0.9, 4], [0, 1, 5, 2]),
    "gap": on_a_line([0, 1, 2, 3], [1, np.nan, 4, 9]),
    "fan": fan(np.array([5, 15, 30, 60, 120, 150])),
    "field": field(),
}
ROOTS = np.mean(np.sqrt([1, 4, 5])) ** 4 / 2
WEIGHTS = ("equal", "N", "N/h²")

#: What each probe must give, if the words in a cell are true.
MEANING = {
    "Sill": {"partial": 5},
    "Spherical length a": {"the range": 0.6875},
    "Exponential": {"1 − exp(−h/a)": 1 - math.exp(-1 / 3), "1 − exp(−3h/a)": 1 - math.exp(-1)},
    "Gaussian": {"1 − exp(−h²/a²)": 1 - math.exp(-1 / 9), "1 − exp(−4h²/a²)": 1 - math.exp(-4 / 9)},
    "γ at distance 0": {"0": 0, "the nugget": 1},
    "Pair on a class edge": {"lower class": 1, "upper class": 2},
    "Distance of a class": {"mean of its pairs": 10 / 3, "its upper edge": 6},
    "Longest lag below 1": {"a distance": 1, "a share of the longest pair": 3},
    "Direction": {"clockwise from north": 30, "clockwise from east": 120},
    "Angular tolerance": {"either side": 2, "the full angle": 1},
    "Cressie's correction": {
        "0.457 + 0.494/N": ROOTS / (0.457 + 0.494 / 3),
        "adds 0.045/N²": ROOTS / (0.457 + 0.494 / 3 + 0.045 / 9),
    },
    "Default fitting weights": {name: [name == other for other in WEIGHTS] for name in WEIGHTS},
    "Nugget is fitted": {"if in the form": [1, 0], "if use_nugget=True": [1, 0]},
    "A missing value": {"an error": -1, "NaN in its classes": [1, 1, 0]},
    "Kriging at a sample": {"the sample's value": 1, "not exact with a nugget": 0},
}


def weights_behind(nugget, sill, reach, lag, gamma, pairs):
    """Say which weightings give this nugget and sill, by linear least squares at this range."""
    r = np.minimum(lag / reach, 1)
    basis = np.column_stack([np.ones(len(r)), 1.5 * r - 0.5 * r**3])
    return [
        np.allclose(np.linalg.lstsq(basis * w[:, None], gamma * w)[0], [nugget, sill], rtol=1e-3)
        for w in np.sqrt([np.ones(len(r)), pairs, pairs / lag**2])
    ]


def probe_shoalstat(_):
    def measure(name, edges, **options):
        return ss.experimental_variogram(*DATA[name], edges, **options)

    model, measured = ss.Nugget(1) + ss.Spherical(4, 10), measure("field", EDGES)
    fitted, without = (ss.fit_variogram(measured, f).model for f in (model, ss.Spherical(4, 10)))
    part, (xy, z) = fitted.structures[1], DATA["field"]
    try:
        missing = np.isnan(measure("gap", [0, 1.5, 2.5, 3.5]).gamma)
    except ss.InputError:
        missing = -1
    return {
        "Sill": model(100),
        "Spherical length a": ss.Spherical(1, 10)(5),
        "Exponential": ss.Exponential(1, 6)(2),
        "Gaussian": ss.Gaussian(1, 6)(2),
        "γ at distance 0": model(0),
        "Pair on a class edge": measure("line", [0, 2, 4]).pairs[-1],
        "Distance of a class": measure("line", [0, 6]).lag,
        "Longest lag below 1": measure("short", [0, 0.5]).pairs,
        "Direction": measure("fan", [0, 2], bearing=30, tolerance=2).gamma,
        "Angular tolerance": measure("fan", [0, 2], bearing=0, tolerance=20).pairs,
        "Cressie's correction": measure("line", [0, 6], estimator="cressie").gamma,
        "Default fitting weights": weights_behind(
            fitted.nugget, part.sill, part.range, measured.lag, measured.gamma, measured.pairs
        ),
        "Nugget is fitted": [fitted.nugget > 0, without.nugget > 0],
        "A missing value": missing,
        "Kriging at a sample": abs(ss.krige(xy, z, xy[:1], fitted).estimate - z[0]) < 1e-8,
    }


def probe_skgstat(_):
    skgstat = import_skgstat()

    def measure(name, **options):
        return skgstat.Variogram(*DATA[name], fit_method=None, **options)

    def towards(azimuth, tolerance):
        manual = {"fit_method": "manual", "fit_range": 1, "fit_sill": 1}
        return skgstat.DirectionalVariogram(
            *DATA["fan"], azimuth=azimuth, tolerance=tolerance, bin_func=[2.0], **manual
        )

    models, (xy, z) = skgstat.models, DATA["field"]
    fitted = skgstat.Variogram(xy, z, bin_func=EDGES[1:], use_nugget=True)
    without = skgstat.Variogram(xy, z, bin_func=EDGES[1:])
    reach, sill, nugget = fitted.parameters
    kriged = skgstat.OrdinaryKriging(fitted, min_points=2).transform(xy[:1, 0], xy[:1, 1])
    return {
        "Sill": models.spherical(100.0, 10.0, 4.0, 1.0),
        "Spherical length a": models.spherical(5.0, 10.0, 1.0, 0.0),
        "Exponential": models.exponential(2.0, 6.0, 1.0, 0.0),
        "Gaussian": models.gaussian(2.0, 6.0, 1.0, 0.0),
        "γ at distance 0": models.spherical(0.0, 10.0, 4.0, 1.0),
        "Pair on a class edge": measure("line", bin_func=[2, 4]).bin_count[-1],
        "Distance of a class": measure("line", bin_func=[6]).get_empirical()[0],
        "Longest lag below 1": measure("short", maxlag=0.5).bin_count.sum(),
        "Direction": towards(30, 4).experimental,
        "Angular tolerance": towards(-90, 20).bin_count,
        "Cressie's correction": measure("line", bin_func=[6], estimator="cressie").experimental,
        "Default fitting weights": weights_behind(
            nugget, sill, reach, EDGES[1:], fitted.experimental, fitted.bin_count
        ),
        "Nugget is fitted": [nugget > 0, without.parameters[2] > 0],
        "A missing value": np.isnan(measure("gap", bin_func=[1.5, 2.5, 3.5]).experimental),
        "Kriging at a sample": not abs(kriged[0] - z[0]) >= 1e-8,
    }


def probe_gstat(folder):
    if not shutil.which("Rscript"):
        pytest.skip("R is not installed")
    for name, (xy, z) in DATA.items():
        frame = pd.DataFrame({"x": xy[:, 0], "y": xy[:, 1], "z": z})
        frame.to_csv(folder / f"{name}.csv", index=False)
    script = Path(__file__).with_name("gstat_conventions.R")
    run = subprocess.run(["Rscript", script, folder], capture_output=True, text=True)
    if run.returncode and "library(gstat)" in run.stderr:
        pytest.skip("R has no gstat")
    assert run.returncode == 0, run.stderr
    lines = (line.split(": ") for line in run.stdout.splitlines())
    found = {name: np.array(numbers.split(), float) for name, numbers in lines}
    fit = found["fit"]
    return found | {
        "γ at distance 0": found["zero"],
        "Default fitting weights": weights_behind(*fit[:3], *fit[3:].reshape(3, -1)),
    }


PROBES = {"shoalstat": probe_shoalstat, "scikit-gstat": probe_skgstat, "R gstat": probe_gstat}


@pytest.fixture(scope="module", params=TABLE.columns)
def probed(request, tmp_path_factory):
    return request.param, PROBES[request.param](tmp_path_factory.mktemp("probe"))


@pytest.mark.parametrize("convention", TABLE.index)
def test_the_package_does_what_the_table_says(probed, convention):
    package, found = probed
    expected = MEANING[convention][TABLE.loc[convention, package]]
    assert np.ravel(found[convention]).astype(float) == pytest.approx(np.ravel(expected) * 1.0)
