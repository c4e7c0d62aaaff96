import numpy as np
import pytest

from shoalstat import InputError, ledger


def printed(text):
    return ledger.Printed("x", "paper", "Table 1", "a quantity", text)


@pytest.mark.parametrize(
    ("text", "rounding"), [("12", 0.5), ("12.10", 0.005), ("-0.00", 0.005), ("2.3e3", 50)]
)
def test_rounding_follows_the_printed_digits(text, rounding):
    assert printed(text).rounding == rounding


@pytest.mark.parametrize(
    ("computed", "slack", "verdict"),
    [(1.85, 0, "agrees"), (1.851, 0, "differs"), (1.7, 0.05, "agrees"), (1.69, 0.05, "differs")],
)
def test_recomputed_allows_rounding_and_slack(computed, slack, verdict):
    claim = ledger.recomputed(printed("1.8"), computed, slack, if_differs="Unexplained.")
    assert (claim.verdict, bool(claim.note)) == (verdict, verdict == "differs")


def test_resimulated_allows_three_standard_errors():
    claims = [ledger.resimulated(printed("1.0"), x, 0.1, note="n") for x in (1.34, 1.36)]
    assert [claim.verdict for claim in claims] == ["agrees", "differs"]


def test_a_difference_needs_a_note_and_a_number():
    with pytest.raises(InputError, match="needs a note"):
        ledger.recomputed(printed("1.8"), 3)
    with pytest.raises(InputError, match="finite"):
        ledger.recomputed(printed("1.8"), np.nan, note="n")


def test_stand_ins_are_judged_on_their_central_95_percent():
    claims = [ledger.stand_in(printed(text), np.arange(1001)) for text in ("26", "24", "976")]
    assert [claim.verdict for claim in claims] == ["plausible", "implausible", "implausible"]
    with pytest.raises(InputError, match="40 stand-ins"):
        ledger.stand_in(printed("1"), range(10))


@pytest.mark.parametrize("terms", [3, 12])
def test_rounding_errors_of_a_sum_add_up(terms):
    found = ledger.propagate(lambda first, *rest: sum(rest) - first, *[printed("2.0")] * terms)
    assert found == pytest.approx((2 * (terms - 2), 0.05 * terms))


def test_counts_keep_stand_ins_apart_from_what_is_verified():
    rows = [ledger.recomputed(printed("1"), 1), ledger.stand_in(printed("9"), range(50))]
    counted = ledger.counts([*rows, ledger.given(printed("1"))]).iloc[0]
    assert counted.tolist() == ["paper", 1, 0, 1, 0, 1, 0]


def test_a_published_file_is_checked(tmp_path):
    (tmp_path / "t.csv").write_text("id,source,quantity,printed,unit\na,T,q,12%,\n")
    with pytest.raises(InputError, match="bare number"):
        ledger.Published(tmp_path)
    (tmp_path / "t.csv").write_text("id,source,quantity,printed,unit\na,T,q,1,\na,T,q,2,\n")
    with pytest.raises(InputError, match="repeats"):
        ledger.Published(tmp_path)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: printed(12.1), "as text"),
        (lambda: ledger.resimulated(printed("1"), 1, -0.1, 1), "standard error"),
        (lambda: ledger.propagate(lambda a: a if a < 3.2 else np.nan, printed("3")), "undefined"),
        (lambda: ledger.counts([], by="year"), "by must be"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
