"""The five reproductions: each subpackage has a paper's stand-in, experiments and claims.

`claims` and `PAPERS` are public. The subpackages serve the book, and change with it.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from shoalstat.errors import InputError

if TYPE_CHECKING:
    from shoalstat.ledger import Claim

PAPERS = ("simard1993", "ices1991", "doonan2003", "petitgas2003", "bouleau2004")

__all__ = ["PAPERS", "claims"]


def claims(paper: str | None = None) -> list["Claim"]:
    """Return the ledger's rows for one paper, or for all, running any experiment not yet cached."""
    if paper is None:
        return [claim for key in PAPERS for claim in claims(key)]
    if paper not in PAPERS:
        raise InputError(f"paper must be one of {', '.join(PAPERS)}, not {paper!r}")
    return list(import_module(f"{__name__}.{paper}.claims").claims())
