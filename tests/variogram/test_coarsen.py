"""Averaging samples into longer units."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from shoalstat import InputError, ShoalstatWarning
from shoalstat.variogram import coarsen


def test_units_stay_within_a_transect_even_when_rows_are_interleaved():
    units = coarsen([0, 10, 1, 11], [1, 100, 3, 300], 2, transect=["b", "a", "b", "a"])
    assert units.values.tolist() == [2, 200]
    assert units.transect.tolist() == ["b", "a"]
    assert units.unit.tolist() == [0, 1, 0, 1]
    assert units.average([4, 0, 6, 2]).tolist() == [5, 1]


def test_leftovers_are_warned_of_and_counted():
    with pytest.warns(ShoalstatWarning, match="2 of 5 samples"):
        units = coarsen(range(5), [1, 2, 3, 50, 70], 3)
    assert (units.values.tolist(), units.leftovers) == ([2], 2)
    assert units.unit.tolist() == [0, 0, 0, -1, -1]
    assert "2 left out" in units._repr_html_()


def test_a_gap_ends_a_unit():
    units = coarsen([0, 1, 2, 9, 10], [1, 3, 5, 7, 9], 2, max_gap=1, leftovers="keep")
    assert units.values.tolist() == [2, 5, 8]
    assert (units.counts.tolist(), units.leftovers) == ([2, 1, 2], 1)


def test_lengths_weight_values_and_positions():
    units = coarsen([[0, 0.5], [0, 2.5]], [8, 4], 2, lengths=[1, 3])
    assert (units.values.tolist(), units.xy.tolist()) == ([5], [[0, 2]])


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 3), min_size=1, max_size=40), st.integers(1, 6))
def test_keeping_leftovers_conserves_each_transects_sum(labels, factor):
    z = np.random.default_rng(0).exponential(size=len(labels))
    units = coarsen(range(len(z)), z, factor, transect=labels, leftovers="keep")
    assert np.bincount(units.transect, units.values * units.counts) == pytest.approx(
        np.bincount(labels, z)
    )
    assert units.leftovers == np.sum(np.bincount(labels) % factor)


@pytest.mark.parametrize(
    ("z", "options", "cause"),
    [
        ([1, 2, 3], {"factor": 4}, "longest unbroken run has 3"),
        ([1, 2, 3], {"factor": 1.5}, "whole number"),
        ([1, np.nan, 3], {"factor": 1}, "row 1"),
        ([1, 2, 3], {"factor": 1, "lengths": [1, 0, 1]}, "above zero"),
        ([1, 2, 3], {"factor": 1, "leftovers": "ignore"}, "one of"),
    ],
)
def test_bad_input_is_refused(z, options, cause):
    with pytest.raises(InputError, match=cause):
        coarsen([0, 1, 2], z, **options)
