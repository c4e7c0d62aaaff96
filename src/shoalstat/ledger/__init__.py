"""The ledger: what each printed number rests on, and whether it holds."""

from shoalstat.ledger.claims import (
    Claim,
    given,
    needs_data,
    propagate,
    recomputed,
    resimulated,
    stand_in,
)
from shoalstat.ledger.output import counts, to_frame
from shoalstat.ledger.printed import Printed, Published, published

__all__ = [
    "Claim",
    "Printed",
    "Published",
    "counts",
    "given",
    "needs_data",
    "propagate",
    "published",
    "recomputed",
    "resimulated",
    "stand_in",
    "to_frame",
]
