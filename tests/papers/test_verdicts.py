"""The ledger is complete, and no verdict changes unnoticed.

After a deliberate change, record a paper's verdicts again, and read the difference:

    python tests/papers/test_verdicts.py simard1993
"""

import sys
from pathlib import Path

import pytest

from shoalstat import ledger
from shoalstat.papers import PAPERS, claims

pytestmark = [pytest.mark.ledger, pytest.mark.parametrize("paper", PAPERS)]


def record(paper):
    return Path(__file__).parent / paper / "verdicts.csv"


def verdicts(paper):
    frame = ledger.to_frame(claims(paper))[["id", "route", "verdict"]]
    return frame.sort_values("id").to_csv(index=False, lineterminator="\n")


def test_every_published_value_has_a_row(paper):
    ids = [claim.id for claim in claims(paper)]
    assert len(ids) == len(set(ids))
    assert {key for key in ids if "/" not in key} == {
        f"{paper}.{k}" for k in ledger.published(paper)
    }


def test_no_input_is_also_stand_in_evidence(paper):
    rows = claims(paper)
    inputs = {row.id for row in rows if row.route == "input"}
    assert not inputs & {row.id.split("/")[0] for row in rows if row.route == "stand-in"}


def test_verdicts_are_as_recorded(paper):
    recorded = record(paper).read_text(encoding="utf-8").splitlines()
    assert set(verdicts(paper).splitlines()) ^ set(recorded) == set()


if __name__ == "__main__":
    for key in sys.argv[1:]:
        record(key).write_text(verdicts(key), encoding="utf-8")
