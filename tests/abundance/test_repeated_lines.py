"""Transects that were sailed twice, slowly, or in parts."""

import numpy as np
import pytest

from shoalstat import InputError
from shoalstat.abundance import transect_totals

STEPS = np.arange(40.0)


def one_line(y):
    return transect_totals(np.column_stack([0 * y, y]), np.full(len(y), 2), np.zeros(len(y)))


@pytest.mark.parametrize(
    "y", [np.r_[STEPS, STEPS + 0.1], np.r_[STEPS, 20.01 + np.arange(60) / 100]]
)
def test_close_samples_do_not_turn_the_other_steps_into_gaps(y):
    assert one_line(y).total == pytest.approx(80, rel=0.01)


def test_a_real_gap_is_still_left_out():
    assert one_line(np.r_[STEPS, STEPS + 60]).length == pytest.approx(80)


def test_parts_of_one_line_are_named():
    xy = [(x, y) for x in (0, 10) for y in range(8)]
    with pytest.raises(InputError, match="lie on one line"):
        transect_totals(xy, np.ones(16), np.arange(16) // 4).spacing()
