"""One function for each route by which a printed number is judged.

No verdict is set by hand: each follows from the numbers by the rule of its route.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from shoalstat._checks import as_number, as_positive, as_values
from shoalstat.errors import InputError
from shoalstat.ledger.printed import Printed

ROUTES = ("recomputed", "resimulated", "stand-in", "input", "needs-data")
_FEWEST_STAND_INS = 40  # with fewer, a 2.5% tail holds less than one survey


@dataclass(frozen=True)
class Claim:
    """One row of the ledger. `computed` and `tolerance` are in the unit of `printed`."""

    id: str
    paper: str
    source: str
    quantity: str
    printed: str
    computed: float | None
    tolerance: float | None
    route: str
    verdict: str
    note: str

    def __post_init__(self) -> None:
        if self.verdict == "differs" and not self.note:
            raise InputError(
                f"{self.id} differs (printed {self.printed}, computed {self.computed}) "
                "and needs a note: the cause, or that it is unexplained"
            )


def _claim(
    number: Printed,
    route: str,
    note: str,
    computed: float | None = None,
    tolerance: float | None = None,
    verdict: str = "",
    check: str = "",
) -> Claim:
    key = f"{number.paper}.{number.id}" + (f"/{check}" if check else "")
    quantity = f"{number.quantity} ({number.unit})" if number.unit else number.quantity
    where = (key, number.paper, number.source, quantity)
    return Claim(*where, number.text, computed, tolerance, route, verdict, note.strip())


def _compare(
    number: Printed, route: str, computed: float, slack: float, notes: tuple[str, str], check: str
) -> Claim:
    computed = as_number(computed, f"the computed value of {number.id}")
    tolerance = number.rounding + as_positive(slack, f"the slack of {number.id}", or_zero=True)
    # The factor keeps a value that is exactly on the boundary inside it, in binary arithmetic.
    agrees = abs(computed - number.value) <= tolerance * (1 + 1e-9)
    note = notes[0] if agrees else " ".join(notes)
    return _claim(
        number, route, note, computed, tolerance, "agrees" if agrees else "differs", check
    )


def recomputed(
    number: Printed,
    computed: float,
    slack: float = 0.0,
    *,
    note: str = "",
    if_differs: str = "",
    check: str = "",
) -> Claim:
    """Judge a number that follows from other printed numbers.

    The tolerance is the number's own rounding plus `slack`, the effect of its inputs' rounding
    (see `propagate`). `if_differs` is added to the note when the verdict is ``differs``.
    `check` names a further test of a number that already has a row.
    """
    return _compare(number, "recomputed", computed, slack, (note, if_differs), check)


def resimulated(
    number: Printed,
    computed: float,
    standard_error: float,
    slack: float = 0.0,
    *,
    note: str = "",
    if_differs: str = "",
    check: str = "",
) -> Claim:
    """Judge a result of the paper's own simulation, run again.

    The tolerance is the rounding, plus three times `standard_error` (the paper's Monte Carlo error
    and ours, combined), plus any `slack` that a stated rule allows.
    """
    slack += 3 * as_positive(standard_error, f"the standard error of {number.id}", or_zero=True)
    return _compare(number, "resimulated", computed, slack, (note, if_differs), check)


def stand_in(number: Printed, draws: ArrayLike, *, note: str = "", check: str = "") -> Claim:
    """Ask whether a number, give or take its rounding, is in the central 95% of many stand-ins.

    The row shows the median as computed, and half the width of that interval as the tolerance.
    """
    values = as_values(draws, f"the stand-in values of {number.id}")
    if len(values) < _FEWEST_STAND_INS:
        raise InputError(f"{number.id} needs {_FEWEST_STAND_INS} stand-ins, not {len(values)}")
    low, median, high = map(float, np.quantile(values, [0.025, 0.5, 0.975]))
    inside = low - number.rounding <= number.value <= high + number.rounding
    note = f"Central 95% of {len(values)} stand-ins: {low:.4g} to {high:.4g}. {note}"
    verdict = "plausible" if inside else "implausible"
    return _claim(number, "stand-in", note, median, (high - low) / 2, verdict, check)


def given(number: Printed, note: str = "") -> Claim:
    """Record a number that is taken as given, or that calibrates a stand-in."""
    return _claim(number, "input", note)


def needs_data(number: Printed, note: str = "") -> Claim:
    """Record a number of which nothing can be said without the raw data."""
    return _claim(number, "needs-data", note)


def propagate(formula: Callable[..., float], *inputs: Printed) -> tuple[float, float]:
    """Return a formula's value at printed inputs, and the most that their rounding can move it.

    Every corner of the rounding box is tried. Past eight inputs, only the two corners that the
    formula's slopes point to are.

    Examples
    --------
    >>> side = Printed("side", "paper", "text", "side of a square", "3")
    >>> propagate(lambda a: a * a, side)
    (9.0, 3.25)
    """
    centre = np.array([number.value for number in inputs])
    half = np.array([number.rounding for number in inputs])
    value = float(formula(*centre))
    if len(inputs) <= 8:
        corners = np.array(list(itertools.product((-1, 1), repeat=len(inputs))))
    else:
        uphill = np.sign([formula(*(centre + step)) - value for step in np.diag(half)])
        corners = np.array([uphill, -uphill])
    moved = np.array([formula(*(centre + half * sign)) for sign in corners], float)
    if np.isnan(moved).any():
        raise InputError("the formula is undefined somewhere within the rounding of its inputs")
    return value, float(np.abs(moved - value).max())
