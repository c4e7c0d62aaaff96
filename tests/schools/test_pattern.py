import numpy as np
import pandas as pd
import pytest

from shoalstat.errors import InputError
from shoalstat.schools import Schools, Transects, find_clusters, pair_correlation


def test_rows_are_sorted_and_can_be_traced_back():
    table = pd.DataFrame({"line": ["b", "a", "b", "a"], "km": [7.0, 9.0, 1.0, 9.0]})
    schools = Schools(table["km"], table["line"], pd.Series({"a": 10, "empty": 20, "b": 10}))
    assert schools.position.tolist() == [9, 9, 1, 7]
    assert schools.to_frame().to_numpy().tolist() == table.iloc[schools.row].to_numpy().tolist()
    assert schools.intensity == 0.1


def test_labels_may_mix_numbers_and_names():
    assert Schools([1, 2], ["2b", 2], {2: 5, "2b": 5}).transect.tolist() == [0, 1]


def test_a_survey_may_meet_no_school():
    schools = Schools([], [], {"a": 10})
    assert (len(schools), schools.intensity, len(schools.to_frame())) == (0, 0, 0)


def test_schools_may_lie_on_the_very_ends():
    assert len(Schools([0, 0.1 + 0.2], [0, 0], [0.3])) == 2


def test_map_positions_follow_the_direction_sailed():
    lines = Transects.between([[0, 0], [30, 50]], [[30, 40], [0, 50]], labels=["out", "back"])
    assert Schools([25, 10], ["out", "back"], lines).xy.tolist() == [[15, 20], [20, 50]]


def test_later_changes_to_the_input_do_not_reach_the_transects():
    lengths = np.array([5.0, 6.0])
    lines = Transects(lengths)
    lengths[0] = -1
    assert lines.total_length == 11


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Schools([1, 12], ["a", "a"], {"a": 10}), "row 1 .* 12 on transect a.* 0 to 10"),
        (lambda: Schools([-1], [0], [10]), "beyond the ends"),
        (lambda: Schools([1, np.nan], [0, 0], [10]), "position is missing"),
        (lambda: Schools([1], ["1"], {1: 10}), r"no length .* '1' is not among .*\[1\]"),
        (lambda: Schools([1], [None], [10]), "no length"),
        (lambda: Schools([1, 2], [0], [10]), "one label for each of the 2"),
        (lambda: Schools([1], [0], [10]).xy, "start and end"),
        (lambda: pair_correlation(pd.DataFrame({"x": [1, 2]})), "is a DataFrame"),
        (lambda: find_clusters([1, 2], 3), "made with Schools"),
        (lambda: Transects([]), "no transects"),
        (lambda: Transects({"a": 0}), "transect a has length 0"),
        (lambda: Transects(pd.Series([1, 2], ["a", "a"])), "a is given more than one"),
        (lambda: Transects([1], start=[[0, 0]]), "both start and end"),
        (lambda: Transects([1, 2], start=[[0, 0]], end=[[1, 0]]), "there are 2 transects"),
        (lambda: Transects.between([[0, 0]], [[1, 0]], labels=["a", "b"]), "labels must name"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_labels_may_be_pairs():
    schools = Schools([1, 2], [(1, "b"), (1, "a")], {(1, "a"): 5, (1, "b"): 5})
    assert schools.position.tolist() == [2, 1]
