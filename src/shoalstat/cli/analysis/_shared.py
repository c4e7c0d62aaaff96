"""Pieces that the analyses have in common."""

import os
import re
import unicodedata
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import pandas as pd

from shoalstat._checks import Floats
from shoalstat.cli._output import Notices
from shoalstat.errors import InputError
from shoalstat.survey import Survey

T = TypeVar("T")

# How the name of a density may end, the unit of area that it means, and how many make 1 nmi².
_PER_AREA = (
    (r"km ?2|sq ?km", "km²", 1.852**2),
    (r"ha|hectare", "hectare", 185.2**2 / 100),
    (r"m ?2|sq ?m", "m²", 1852.0**2),
)


def call(function: str, path: os.PathLike[str], options: Mapping[str, Any]) -> str:
    """Write the Python that reads a file with these options."""
    plain = {k: os.fspath(v) if isinstance(v, os.PathLike) else v for k, v in options.items()}
    parts = [repr(os.fspath(path)), *(f"{name}={value!r}" for name, value in plain.items())]
    line = f"{function}({', '.join(parts)})"
    return line if len(line) < 80 else f"{function}(\n    " + ",\n    ".join(parts) + ",\n)"


def attempt(step: Callable[[], T], loss: str, notices: Notices) -> T | None:
    """Run a step that the rest can do without, and say why if the data do not allow it."""
    try:
        return step()
    except InputError as error:
        notices.warn(f"{loss}: {error}")
        return None


def check_unit_of_area(name: str, notices: Notices) -> None:
    """Warn of a density whose name says that it is not per square nautical mile."""
    text = " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", name).casefold()))
    if re.search(r"nasc|\bsa\b|\bnmi? ?2", text):
        return
    for ending, unit, count in _PER_AREA:
        if re.search(rf"(\b|per)({ending})$", text):
            notices.warn(
                f"If {name!r} is per {unit}, multiply the totals by {count:,.7g}: "
                "the areas are in square nautical miles"
            )


def positions_frame(survey: Survey, xy: Floats) -> pd.DataFrame:
    """Give points of the survey's plane in nautical miles, and in the units of its file."""
    frame = pd.DataFrame(xy, columns=["x_nmi", "y_nmi"])
    names = (
        ["longitude", "latitude"] if survey.projection else [f"{c}_{survey.units}" for c in "xy"]
    )
    frame[names] = survey.from_plane(xy)
    return frame
