"""The ledger's counts, and all its rows as a table that the reader can filter."""

from collections.abc import Iterable
from dataclasses import dataclass
from importlib import resources

import jinja2
import pandas as pd

from shoalstat import ledger
from shoalstat.book.display import Table, csv_link, table
from shoalstat.ledger.output import counts_by_kind

#: How each paper is named in the book's summaries.
TITLES = {
    "simard1993": "Gulf of St Lawrence",
    "ices1991": "ICES workshop",
    "doonan2003": "Star surveys",
    "petitgas2003": "Bay of Biscay",
    "bouleau2004": "Barents Sea",
}


def _with_total(counts: pd.DataFrame) -> pd.DataFrame:
    counts = counts.rename(index=TITLES).rename_axis("Paper")
    counts.loc["All five"] = counts.sum()
    return counts.rename(columns=lambda name: name.capitalize().replace("-", " "))


def summary(claims: Iterable[ledger.Claim]) -> Table:
    """Show the verdicts on the tests of each paper's method, and count its other rows."""
    rows = list(claims)
    kinds = counts_by_kind(rows).set_index("paper")
    methods = kinds[kinds["kind"] == "method"].drop(columns="kind")
    every = ledger.counts(rows).set_index("paper")
    checked = every[methods.columns].sum(axis=1)
    others = {
        "arithmetic or repeats": checked - methods.sum(axis=1),
        "not checked": every.sum(axis=1) - checked,
    }
    return table(
        _with_total(methods.assign(**others)),
        "Rows of the ledger. The three verdicts count only tests of a paper’s method: “depends” "
        "means that a number agrees under a reading that the paper leaves open. Rows that are not "
        "checked are inputs, or need the raw data, or were only compared with synthetic stand-ins.",
    )


def other_checks(claims: Iterable[ledger.Claim]) -> Table:
    """Show the verdicts on arithmetic and on repeated numbers."""
    kinds = counts_by_kind(claims).query("kind != 'method'").drop(columns="kind")
    return table(
        _with_total(kinds.groupby("paper", sort=False).sum()),
        "Arithmetic within the tables, and numbers that restate others. These find misprints, and "
        "test no method.",
    )


def unchecked(claims: Iterable[ledger.Claim]) -> Table:
    """Show what became of the rows that could not be checked."""
    counts = ledger.counts(claims).set_index("paper")
    return table(
        _with_total(counts[["plausible", "implausible", "input", "needs-data"]]),
        "Rows that are not checked. The first two columns rest on synthetic stand-ins, and verify "
        "nothing.",
    )


@dataclass(frozen=True)
class _Html:
    html: str

    def __repr__(self) -> str:
        return "The ledger, with filters. `shoalstat verify` prints the same rows."

    def _repr_html_(self) -> str:
        return self.html


def _figures(value: float | None, count: int) -> str:
    """Round to so many significant figures, but write a large number out as a paper would."""
    if value is None:
        return ""
    return f"{value:.0f}" if 10 ** (count - 1) <= abs(value) < 1e9 else f"{value:.{count}g}"


def filterable(claims: Iterable[ledger.Claim]) -> _Html:
    """Show every claim, under menus for paper, route, verdict and kind, and a box to search in."""
    rows = list(claims)
    source = resources.files(__package__).joinpath("ledger_page.html").read_text(encoding="utf-8")
    menus = {
        field: [value for value in dict.fromkeys(getattr(row, field) for row in rows) if value]
        for field in ("paper", "route", "verdict", "kind")
    }
    download = csv_link(ledger.to_frame(rows), "ledger")
    template = jinja2.Template(source, autoescape=True, trim_blocks=True)
    html = template.render(
        rows=rows, menus=menus, titles=TITLES, download=download, figures=_figures
    )
    return _Html(html)
