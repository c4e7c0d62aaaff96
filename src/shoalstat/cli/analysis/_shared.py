"""Pieces that the analyses have in common."""

import os
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import pandas as pd

from shoalstat._checks import Floats
from shoalstat.cli._output import Notices
from shoalstat.errors import InputError
from shoalstat.survey import Survey

T = TypeVar("T")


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


def positions_frame(survey: Survey, xy: Floats) -> pd.DataFrame:
    """Give points of the survey's plane in nautical miles, and in the units of its file."""
    frame = pd.DataFrame(xy, columns=["x_nmi", "y_nmi"])
    names = (
        ["longitude", "latitude"] if survey.projection else [f"{c}_{survey.units}" for c in "xy"]
    )
    frame[names] = survey.from_plane(xy)
    return frame
