"""Units, labels and empty cells that could be misread without anyone noticing."""

import numpy as np
import pandas as pd
import pytest

from shoalstat import InputError, ShoalstatWarning
from shoalstat.survey import read_schools, read_survey

LINES = pd.DataFrame(
    [(5.0 * line, y, line, 1.0 + y) for line in range(6) for y in range(15)],
    columns=["x_nmi", "y_nmi", "transect", "NASC"],
)


def renamed(x, y):
    return LINES.rename(columns={"x_nmi": x, "y_nmi": y})


@pytest.mark.parametrize(
    ("ending", "units"),
    [("km", "km"), (" (kilometres)", "km"), (" (n.mi.)", "nmi"), (" [nautical miles]", "nmi")],
)
def test_spellings_of_units(ending, units):
    assert read_survey(renamed(f"X{ending}", f"Y{ending}")).units == units


def test_units_that_contradict_each_other():
    for units in (None, "km"):
        with pytest.raises(InputError, match="different units"):
            read_survey(renamed("x_km", "y_m"), units=units)
    with pytest.warns(ShoalstatWarning, match="read as m, as asked"):
        assert read_survey(LINES, units="m").units == "m"


@pytest.mark.parametrize("name", ["distanceKm", "along_track_km", "x_km"])
def test_school_distances_keep_their_own_unit(name):
    found = read_schools(pd.DataFrame({"transect": 1, name: [1, 2], "length_nmi": 10}))
    assert (found.units, found.lengths.sum()) == ("km", pytest.approx(18.52))


def test_a_planar_position_is_not_a_distance_along_the_transect():
    with pytest.raises(InputError, match="--position"):
        read_schools(LINES.assign(length=99))


def test_labels_that_are_not_one_line():
    stray = LINES.assign(x_nmi=LINES["x_nmi"].mask(LINES.index == 7, 300))
    for frame in (LINES.assign(transect=LINES["transect"] % 3), LINES.assign(transect=1), stray):
        with pytest.warns(ShoalstatWarning, match="not on one straight line"):
            read_survey(frame)
    assert not read_survey(LINES.assign(x_nmi=LINES["x_nmi"] + np.sin(LINES["y_nmi"]))).notes


def test_empty_cells_that_may_be_zeros():
    with pytest.warns(ShoalstatWarning, match="no value"):
        survey = read_survey(LINES.assign(NASC=LINES["NASC"].where(LINES["NASC"] > 3)))
    assert "no zeros" in survey.notes[-1]


def test_several_cruises_are_pointed_out():
    (note,) = read_survey(LINES.assign(Cruise=LINES["transect"] // 3)).notes
    assert '--where "Cruise=0"' in note
