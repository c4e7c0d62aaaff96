"""Run every case of cases.json through the public API, and compare with R's values."""

import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import shoalstat as ss
from shoalstat.kriging import cokriging

FOLDER = Path(os.environ.get("SHOALSTAT_REFERENCE") or Path(__file__).parent)
CASES = json.loads((FOLDER / "cases.json").read_text(encoding="utf-8"))["cases"]
FAMILIES = {"spherical": ss.Spherical, "exponential": ss.Exponential, "gaussian": ss.Gaussian}


def read(name):
    return pd.read_csv(FOLDER / name)


def model_of(spec):
    model = ss.Nugget(spec["nugget"])
    for s in spec["structures"]:
        lengths = s["range_major"], s["range_minor"], s["azimuth_deg"], s.get("range_vertical")
        model += FAMILIES[s["type"]](s["sill"], *lengths)
    return model


def options_of(case, data, targets=None):
    options, spec = {"mean": case.get("known_mean")}, case["neighbourhood"]
    if spec["type"] == "nearest":
        options["neighbourhood"] = ss.Nearest(spec["k"])
    elif spec["type"] == "per_transect":
        options["neighbourhood"] = ss.PerTransect(data["transect"], spec["k"], spec["transects"])
    terms = case["drift"][1:]
    if "x" in terms:
        options["drift"] = ss.PolynomialDrift(2 if "x*x" in terms else 1)
    elif terms:
        options["drift"] = ss.ExternalDrift(
            data[terms], None if targets is None else targets[terms]
        )
    return options


def estimates(result):
    return {"estimate": result.estimate, "variance": result.variance}


def variogram(case):
    data, options = read(case["data"]), {}
    if case["direction"]:
        options["bearing"] = case["direction"]["azimuth_deg"]
        options["tolerance"] = case["direction"]["half_angle_deg"]
    if case["estimator"] == "cross":
        options["other"] = data[case["value2"]]
    else:
        options["estimator"] = case["estimator"]
    found = ss.experimental_variogram(
        data[["x", "y"]], data[case["value"]], case["bin_edges"], **options
    )
    return {"n_pairs": found.pairs, "mean_distance": found.lag, "gamma": found.gamma}


def kriging(case):
    data, targets, axes = read(case["data"]), read(case["targets"]), case["coordinates"]
    arguments = data[axes], data[case["value"]], targets[axes], model_of(case["model"])
    options = options_of(case, data, targets)
    if case.get("block"):
        options["block"] = ss.Block(case["block"]["size"], case["block"]["points_per_axis"])
    if case.get("indicator_above") is not None:
        return estimates(
            ss.krige_indicator(*arguments, threshold=case["indicator_above"], **options)
        )
    return estimates(ss.krige(*arguments, **options))


def polygon_mean(case):
    data, axes = read(case["data"]), case["coordinates"]
    nodes, model = read(case["points"])[axes], model_of(case["model"])
    return estimates(
        ss.krige_mean(data[axes], data[case["value"]], nodes, model, **options_of(case, data))
    )


def leave_one_out(case):
    data = read(case["data"])
    arguments = data[case["coordinates"]], data[case["value"]], model_of(case["model"])
    return estimates(ss.cross_validate(*arguments, **options_of(case, data)))


def cokriging_arguments(case):
    arguments, axes = [], case["coordinates"]
    for spec in (case["primary"], case["auxiliary"]):
        data = read(spec["data"])
        arguments += [data[axes], data[spec["value"]]]
    model = cokriging.MarkovModel(
        case["alpha"], model_of(case["model_A"]), model_of(case["model_R"])
    )
    return *arguments, read(case["targets"])[axes], model


def full_cokriging(case):
    return estimates(cokriging.cokrige(*cokriging_arguments(case)))


def two_krigings(case):
    return estimates(cokriging.markov_cokrige(*cokriging_arguments(case)))


def glm(case):
    data = read(case["data"])
    fit = ss.abundance.fit_gamma_glm(data[["x", "y"]], data[case["value"]])
    found = {"dispersion": fit.dispersion, "deviance": fit.deviance}
    for term, coefficient, error in zip(
        case["terms"], fit.coefficients, fit.standard_errors, strict=True
    ):
        found |= {f"coef_{term}": coefficient, f"se_{term}": error}
    predicted = fit.predict(read(case["targets"])[["x", "y"]])
    return found | {f"pred_{i}": value for i, value in enumerate(predicted, start=1)}


def box_cox(case):
    return {"lambda": ss.abundance.box_cox_power(read(case["data"])[case["value"]]).power}


def loess(case):
    data, axes = read(case["data"]), case["coordinates"]
    arguments = data[axes], data[case["value"]], read(case["targets"])[axes]
    return {"estimate": ss.schools.loess(*arguments, span=case["span"], degree=case["degree"])}


def weibull(case):
    fit = ss.schools.fit_weibull(read(case["data"])[case["value"]])
    return {"shape": fit.shape, "scale": fit.scale, "b": fit.b, "rss": fit.rss}


def kolmogorov(case):
    test = ss.schools.exponential_test(read(case["data"])[case["value"]])
    return {"D": test.d, "D_plus": test.d_plus, "D_minus": test.d_minus}


ROUTES = {
    "cokriging": [full_cokriging, two_krigings],
    "glm": [glm],
    "box_cox": [box_cox],
    "loess": [loess],
    "weibull_cdf": [weibull],
    "ks": [kolmogorov],
    "variogram": [variogram],
    "kriging": [kriging],
    "polygon_mean": [polygon_mean],
    "leave_one_out": [leave_one_out],
}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_agrees_with_r(case):
    expected, tolerance = read(case["expected"]), case["tolerance"]
    for route in ROUTES[case["kind"]]:
        found = route(case)
        if list(expected.columns) == ["name", "value"]:
            for name, value in expected.itertuples(index=False):
                assert found[name] == pytest.approx(value, rel=tolerance, abs=0), name
        else:
            for column, values in found.items():
                wanted = pytest.approx(expected[column].to_numpy(), rel=tolerance, abs=tolerance)
                assert np.atleast_1d(values) == wanted, column
