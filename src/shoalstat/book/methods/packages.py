"""Where three variogram packages mean different things by the same word."""

import pandas as pd

PACKAGES = ("shoalstat", "scikit-gstat", "R gstat")

# The tests run each cell of each row in the package that it describes.
_ROWS = {
    "Sill": ("partial", "partial", "partial"),
    "Spherical length a": ("the range", "the range", "the range"),
    "Exponential": ("1 − exp(−h/a)", "1 − exp(−3h/a)", "1 − exp(−h/a)"),
    "Gaussian": ("1 − exp(−h²/a²)", "1 − exp(−4h²/a²)", "1 − exp(−h²/a²)"),
    "γ at distance 0": ("0", "the nugget", "0"),
    "Pair on a class edge": ("lower class", "upper class", "lower class"),
    "Distance of a class": ("mean of its pairs", "its upper edge", "mean of its pairs"),
    "Longest lag below 1": ("a distance", "a share of the longest pair", "a distance"),
    "Direction": ("clockwise from north", "clockwise from east", "clockwise from north"),
    "Angular tolerance": ("either side", "the full angle", "either side"),
    "Cressie's correction": ("0.457 + 0.494/N", "adds 0.045/N²", "0.457 + 0.494/N"),
    "Default fitting weights": ("N/h²", "equal", "N/h²"),
    "Nugget is fitted": ("if in the form", "if use_nugget=True", "if in the form"),
    "A missing value": ("an error", "NaN in its classes", "an error"),
    "Kriging at a sample": ("the sample's value", "not exact with a nugget", "the sample's value"),
}


def conventions() -> pd.DataFrame:
    """Return a row for each convention, and a column for each package."""
    frame = pd.DataFrame.from_dict(_ROWS, orient="index", columns=list(PACKAGES))
    return frame.rename_axis("Convention")
