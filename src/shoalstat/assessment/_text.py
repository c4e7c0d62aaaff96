"""Numbers, tables and calls as text, for the screen and the reports."""

import math
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from shoalstat.abundance.estimate import VARIANCE_KINDS
from shoalstat.survey import Survey

#: The columns that ``estimate`` and ``star`` give as CSV and JSON.
ESTIMATE_COLUMNS = ["method", "mean", "area", "total", "cv", "note", "lower", "upper"]
_IN_PYTHON = {
    "polygon": "domain=",
    "keep-legs": "keep_legs=True",
    "ignore-strata": "strata=False",
    "find-transects": "transect=False",
}


def flag(name: str) -> str:
    """Name an option of the command, and the argument of `assess` that does the same."""
    return f"--{name} ({_IN_PYTHON.get(name, f'{name}=')} in Python)"


def printable(text: object) -> str:
    """Put text on one line, without control characters that a terminal would act on."""
    return "".join(c if c.isprintable() else "?" for c in " ".join(str(text).split()))


def rounded(cell: object) -> str:
    """Show a number to four significant figures, or whole if it is large. NaN is a dash."""
    if not isinstance(cell, int | float):
        return printable(cell)
    if math.isnan(cell):
        return "-"
    return f"{cell:,.0f}" if 1000 <= abs(cell) < 1e15 else f"{cell:z.4g}"


def listed(names: Iterable[object], most: int = 8) -> str:
    """Join some names, shortening a long list."""
    texts = list(map(str, names))
    return ", ".join(texts[:most]) + (f" and {len(texts) - most} more" if texts[most:] else "")


def table_text(frame: pd.DataFrame) -> str:
    """Lay out a table in rounded, aligned columns."""
    columns = []
    for name, cells in frame.items():
        texts = [str(name), *map(rounded, cells.tolist())]
        pad = str.rjust if pd.api.types.is_numeric_dtype(cells) else str.ljust
        columns.append([pad(text, max(map(len, texts))) for text in texts])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def for_the_eye(estimates: pd.DataFrame) -> pd.DataFrame:
    """Put the recommended rows first, the kind of variance in words, and the notes last."""
    shown = estimates.assign(kind=estimates["equation"].map(VARIANCE_KINDS))
    shown = shown.sort_values("method", key=lambda name: name != "recommended", kind="stable")
    columns = ["stratum", "method", "mean", "area", "total", "cv", "lower", "upper", "kind", "note"]
    return shown[[name for name in columns if name in shown]].reset_index(drop=True)


def in_words(shown: pd.DataFrame) -> pd.DataFrame:
    """Head such a table in words, with each interval in one column and without the notes."""
    limits = [f"{rounded(a)} to {rounded(b)}" for a, b in shown[["lower", "upper"]].to_numpy()]
    table = shown.assign(
        cv=shown["cv"].map("{:.1%}".format).where(shown["cv"].notna(), "-"),
        lower=np.where(shown["lower"].notna(), limits, "-"),
        kind=shown["kind"].str.removesuffix(" variance"),
    ).drop(columns=["upper", "note"])
    words = {"area": "Area (nmi²)", "cv": "CV", "lower": "95% interval", "kind": "Variance"}
    return table.rename(columns=lambda column: words.get(column, column.capitalize()))


def quantity(survey: Survey, width: int | None = None) -> str:
    """Name a survey's values, with their unit if the file states one."""
    name, unit = survey.name[:width], survey.value_unit[:width]
    return f"{name} ({unit})" if unit not in survey.name else name


def call(function: str, source: object, options: Mapping[str, Any]) -> str:
    """Write the Python for a call. A table or a geometry appears as a variable."""

    def written(value: Any, name: str) -> str:
        if isinstance(value, os.PathLike):
            return repr(os.fspath(value))
        if isinstance(value, list | tuple):
            items = [written(item, name) for item in value]
            return name if name in items else f"[{', '.join(items)}]"
        plain = isinstance(value, str | int | float) or name == "where"
        return repr(value) if plain else name

    parts = [written(source, "survey"), *(f"{k}={written(v, k)}" for k, v in options.items())]
    line = f"{function}({', '.join(parts)})"
    return line if len(line) < 80 else f"{function}(\n    " + ",\n    ".join(parts) + ",\n)"
