"""Tables of schools."""

import numpy as np
import pandas as pd
import pytest

from shoalstat import InputError, ShoalstatWarning
from shoalstat.survey import read_schools

SCHOOLS = pd.DataFrame({"transect": list("aab"), "position_km": [1.0, 5.0, 2.0]})
LENGTHS = pd.DataFrame({"transect": list("abc"), "length_km": [10, 8, 6]})
ENDS = pd.DataFrame(
    {"transect": list("ab"), "start_lon": [0, 1], "start_lat": 60, "end_lon": [0, 1], "end_lat": 61}
)


def test_lengths_in_the_same_table_or_in_another():
    joined = SCHOOLS.merge(LENGTHS, how="right")
    for found in (read_schools(joined), read_schools(SCHOOLS, transects=LENGTHS)):
        assert found.position.tolist() == [1, 5, 2]
        assert found.lengths.to_dict() == {"a": 10, "b": 8, "c": 6}
        assert found.notes == ("Counted 1 transect with no schools as searched.",)


def test_units_are_converted():
    found = read_schools(SCHOOLS.assign(transect_length_nmi=10, length_m=[5, 9, 2]))
    assert (found.units, found.lengths["a"]) == ("km", pytest.approx(18.52))
    assert read_schools(SCHOOLS, transects=LENGTHS, units="m").position[0] == pytest.approx(1000)


def test_choosing_a_species_keeps_the_transects_searched():
    frame = SCHOOLS.assign(length=10, species=["ANE", "ANE", "PIL"])
    with pytest.raises(InputError, match="several species"):
        read_schools(frame)
    found = read_schools(frame, where={"species": "ANE"})
    assert (len(found.position), found.lengths.sum()) == (2, 20)


def test_where_applies_to_the_transects_too():
    lengths = pd.concat([LENGTHS.assign(year=2020), LENGTHS.assign(year=2021, length_km=99)])
    found = read_schools(SCHOOLS.assign(year=2020), transects=lengths, where={"year": 2020})
    assert found.lengths.sum() == 24


def test_a_school_with_no_position_is_counted():
    with pytest.warns(ShoalstatWarning, match="1 row with no position: row 1"):
        found = read_schools(SCHOOLS.assign(position_km=[1, -999, 2]), transects=LENGTHS)
    assert len(found.to_frame()) == 2


@pytest.mark.parametrize("labels", [{}, {"transect": ["b", "a"]}])
def test_schools_by_longitude_and_latitude(labels):
    frame = pd.DataFrame({"lon": [1.001, 0], "lat": [60.5, 60.25]} | labels)
    found = read_schools(frame, transects=ENDS)
    assert found.transect.tolist() == ["b", "a"]
    # A degree of latitude is 111.42 km here.
    assert found.position == pytest.approx(111.42 * np.array([0.5, 0.25]), rel=1e-3)


@pytest.mark.parametrize(
    ("frame", "transects", "cause"),
    [
        (SCHOOLS, None, "lengths are needed"),
        (SCHOOLS.assign(length=[10, 11, 8]), None, "row 1: an earlier row gives"),
        (SCHOOLS.assign(length=3), None, "row 1: that is beyond the end"),
        (SCHOOLS.assign(length=0), None, "above zero"),
        (SCHOOLS.assign(position_km=-1), LENGTHS, "negative"),
        (SCHOOLS, LENGTHS.head(1), "'b', in row 2, has no length"),
        (SCHOOLS.assign(transect=["a", None, "b"]), LENGTHS, "needs a transect"),
        (SCHOOLS.drop(columns="position_km"), None, "--position"),
        (pd.DataFrame({"lon": [0], "lat": 60.5}), LENGTHS, "start_lon"),
        (pd.DataFrame({"lon": [0.5], "lat": 60.5}), ENDS, "not on its transect"),
    ],
)
def test_bad_tables(frame, transects, cause):
    with pytest.raises(InputError, match=cause):
        read_schools(frame, transects=transects)
