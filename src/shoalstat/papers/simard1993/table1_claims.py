"""The ledger's rows for Table 1: each derived value, from the printed row that it derives from."""

from shoalstat.ledger import Claim, Printed, given, propagate, recomputed
from shoalstat.papers.simard1993.printed import PRINTED, UNIT
from shoalstat.variogram import Model, Spherical, chart_rule, punctual_model

#: A chart is taken to be readable to a fiftieth of its scale, which is the punctual sill.
CHART_READING = 0.02

_FITTED, _POINT = "t1.truncated.60.fitted.", "t1.truncated.0.derived."


def _structure(support: int, sill: float, reach: float) -> Model:
    """Derive a punctual structure from a 60 m one, or any other from a punctual one."""
    part = Spherical(sill, reach)
    return chart_rule(part, support / 1000) if support else punctual_model(part, UNIT)


def _sill(number: Printed, support: int, which: str) -> Claim:
    source = _POINT if support else _FITTED
    inputs = PRINTED[f"{source}sill{which}"], PRINTED[f"{source}range{which}"]
    value, slack = propagate(lambda c, a: _structure(support, c, a).sill, *inputs)
    cause = "The authors read a chart, and this is further off than our allowance for that."
    if support:
        reach = PRINTED[f"{_FITTED}range{which}"]
        other = _structure(support, inputs[0].value, reach.value).sill
        cause += (
            f" Entering the chart with the 60 m range of {reach.text} km, in place of the punctual"
            f" range, gives {other:.2f}; we tried this after seeing the gap."
        )
    origin = "printed punctual row" if support else "fitted 60 m row"
    slack += CHART_READING * (inputs[0].value if support else value)
    note = f"Chart rule, from the {origin}."
    return recomputed(number, value, slack, note=note, if_differs=cause)


def _range(number: Printed, support: int, which: str) -> Claim:
    source, change = (_POINT, support / 1000) if support else (_FITTED, -UNIT)
    return recomputed(
        number,
        *propagate(lambda reach: reach + change, PRINTED[f"{source}range{which}"]),
        note="A range grows by the length of the unit.",
        if_differs="As printed in our copy; the other ranges follow the rule, so probably a slip.",
    )


def table1_claims() -> list[Claim]:
    """Return a row for each cell."""
    rows = []
    for cell in PRINTED.table("table1").itertuples():
        number, support, which = PRINTED[cell.id], int(cell.support), cell.parameter[-1]
        if cell.origin == "fitted":
            calibrates = " It calibrates the stand-in." * cell.id.startswith(_FITTED)
            unused = " It has no range in our copy, and we leave it out of the model."
            orphan = cell.id == "t1.truncated.1920.fitted.sill1"
            rows.append(given(number, f"Fitted by hand.{calibrates}{unused * orphan}"))
        elif cell.parameter == "nugget":
            nugget, share = PRINTED[_FITTED + "nugget"], 1000 * UNIT / support
            note = "The 60 m nugget, in inverse proportion to the length of the unit."
            rows.append(
                recomputed(number, nugget.value * share, nugget.rounding * share, note=note)
            )
        elif cell.parameter.startswith("sill"):
            rows.append(_sill(number, support, which))
        else:
            rows.append(_range(number, support, which))
    return rows
