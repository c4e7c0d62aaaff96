"""The report's numbers, and the one rule by which its arithmetic is checked."""

from collections.abc import Callable, Sequence

import pandas as pd

from shoalstat import ledger

NUMBERS = ledger.published("ices1991")


def value(key: str) -> float:
    """Return the printed number with this id.

    Examples
    --------
    >>> value("herring.spacing")
    4.54
    """
    return NUMBERS[key].value


def follows(
    key: str, formula: Callable[..., float], inputs: Sequence[str], note: str, **options: str
) -> ledger.Claim:
    """Judge a number by a formula of other printed numbers, allowing for their rounding.

    Counts are exact, so they belong in the formula and not among the inputs.
    """
    computed, slack = ledger.propagate(formula, *(NUMBERS[name] for name in inputs))
    return ledger.recomputed(NUMBERS[key], computed, slack, note=note, **options)


def results(*data_sets: int) -> pd.DataFrame:
    """Return the printed results for some data sets as text, with a row for each method."""
    cells = NUMBERS.table("comparisons").astype({"data_set": int})
    cells = cells[cells["data_set"].isin(data_sets)]
    headings = {
        "density": "Density",
        "cv": "CV",
        "area": "Area",
        "total": "Abundance",
        "error": "From truth",
    }
    rows: dict[tuple[int, str], dict[str, object]] = {}
    for cell in cells.to_dict("records"):
        method = cell["name"] + (f" ({cell['method']})" if len(cell["method"]) <= 2 else "")
        row = {"Data set": cell["data_set"], "Method": method}
        rows.setdefault((cell["data_set"], method), row)
        unit = f" ({cell['unit']})" if cell["unit"] else ""
        rows[cell["data_set"], method][headings[cell["statistic"]] + unit] = cell["printed"]
    frame = pd.DataFrame(rows.values())
    order = ["Data set"] * (len(data_sets) > 1) + ["Method"]
    return frame[order + [name for h in headings.values() for name in frame if name.startswith(h)]]
