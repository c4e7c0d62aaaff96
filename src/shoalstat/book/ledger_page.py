"""The whole ledger as a table that the reader can filter."""

from collections.abc import Iterable
from dataclasses import dataclass
from importlib import resources

import jinja2

from shoalstat import ledger
from shoalstat.book.display import Table, csv_link, table

#: How each paper is named in the book's summaries.
TITLES = {
    "simard1993": "Gulf of St Lawrence",
    "ices1991": "ICES workshop",
    "doonan2003": "Star surveys",
    "petitgas2003": "Bay of Biscay",
    "bouleau2004": "Barents Sea",
}


def summary(claims: Iterable[ledger.Claim]) -> Table:
    """Show the number of rows with each outcome, for each paper and in all."""
    counts = ledger.counts(claims).set_index("paper").rename(index=TITLES)
    counts.loc["All five"] = counts.sum()
    counts = counts.rename(columns=lambda name: name.capitalize().replace("-", " "))
    return table(
        counts.rename_axis("Paper"),
        "Rows of the ledger. Only “agrees” and “differs” are checks of a paper; “plausible” and "
        "“implausible” rest on synthetic stand-ins. The star surveys’ counts rest on choices that "
        "we made after seeing the paper’s tables.",
    )


@dataclass(frozen=True)
class _Html:
    html: str

    def __repr__(self) -> str:
        return "The ledger, with filters. `shoalstat verify` prints the same rows."

    def _repr_html_(self) -> str:
        return self.html


def filterable(claims: Iterable[ledger.Claim]) -> _Html:
    """Show every claim, under menus for paper, route and verdict and a box to search in."""
    rows = list(claims)
    source = resources.files(__package__).joinpath("ledger_page.html").read_text(encoding="utf-8")
    menus = {
        field: [value for value in dict.fromkeys(getattr(row, field) for row in rows) if value]
        for field in ("paper", "route", "verdict")
    }
    download = csv_link(ledger.to_frame(rows), "ledger")
    template = jinja2.Template(source, autoescape=True, trim_blocks=True)
    return _Html(template.render(rows=rows, menus=menus, titles=TITLES, download=download))
