"""The chapter's longer tables."""

import numpy as np
import pandas as pd

from shoalstat.papers.bouleau2004.stand_in import YEARS, survey

_FOLLOWS = {
    "echo": "the echo at the station",
    "regions": "only its large-scale part",
    "shifted": "the echo further on",
}


def stand_ins() -> pd.DataFrame:
    """Return how each year's stand-in is built."""
    rows = [
        {
            "Year": str(year),
            "Hauls": one.hauls,
            "Records": len(survey(year).echo),
            "Catch": one.group,
            "True α": one.alpha if one.follows == "echo" else np.nan,
            "The catch follows": _FOLLOWS[one.follows],
        }
        for year, one in YEARS.items()
    ]
    return pd.DataFrame(rows)


def _cells(truth: pd.DataFrame) -> "pd.api.typing.DataFrameGroupBy":
    return truth.rename(columns={"place": "Place", "skew": "Skew"}).groupby(
        ["Place", "Skew"], sort=False
    )


def calibration(truth: pd.DataFrame) -> pd.DataFrame:
    """Return the stated variances against the true model's, and against the errors made."""
    cells = _cells(
        truth.assign(
            six=truth["equation_6"] / truth["ideal_cokriging"],
            seven=truth["equation_7"] / truth["ideal_cokriging"],
            made=truth["cokriging"] / truth["equation_7"],
        )
    )
    columns = {
        "Equation 6 / true model": cells["six"].median(),
        "Equation 7 / true model": cells["seven"].median(),
        "Errors made / equation 7": cells["made"].median(),
        "10th percentile": cells["made"].quantile(0.1),
        "90th percentile": cells["made"].quantile(0.9),
    }
    return pd.DataFrame(columns).sort_index(level="Place", sort_remaining=False)


def coverage(truth: pd.DataFrame) -> pd.DataFrame:
    """Return the share of true catches within 1.96 standard deviations of the estimate."""
    names = {
        "covered": "All points",
        "covered_poorest": "Lowest half of estimates",
        "covered_richest": "Highest tenth",
    }
    shares = _cells(truth)[list(names)].mean().rename(columns=names)
    return shares.sort_index(level="Place", sort_remaining=False)
