import numpy as np
import pytest

from shoalstat.abundance.star import Star
from shoalstat.errors import DuplicatePositionError, InputError

S = [-1.5, -0.5, 0.5, 1.5]
XY = [(x, 0) for x in S] + [(0, y) for y in S]
Z = [0, 1, 3, 0, 0, 4, 2, 0]
LABELS = list("aaaabbbb")


def lines(bearings, offsets, along=S, centre=(0, 0)):
    turn, side = np.radians(bearings)[:, None], np.array(offsets)[:, None]
    east = along * np.sin(turn) + side * np.cos(turn)
    north = along * np.cos(turn) - side * np.sin(turn)
    xy = np.column_stack([east.ravel(), north.ravel()]) + centre
    return xy, np.zeros(len(xy)), np.repeat(np.arange(len(turn)), len(along))


def test_centre_and_bearings_are_found_far_from_the_origin():
    along = np.array([-900.0, -100, 50, 400, 1700])
    star = Star.from_sections(*lines([10, 215, 100], [0, 0, 0], along, (5e5, 6e6)))
    assert star.centre == pytest.approx([5e5, 6e6], abs=1e-5)
    assert star.bearing == pytest.approx([10, 35, 100])
    assert np.degrees(star.sector) == pytest.approx([57.5, 45, 77.5])
    assert "centre inferred" in star.notes[0]


def test_three_lines_round_an_equilateral_triangle_are_centred_on_it():
    star = Star.from_sections(*lines([0, 60, 120], [0.2, -0.2, 0.2]))
    assert star.centre == pytest.approx([0, 0], abs=1e-9)
    assert star.offset == pytest.approx([0.2, -0.2, 0.2])


def test_transects_on_one_bearing_share_its_sector():
    star = Star.from_sections(*lines([0, 180, 0, 90], [0, 0, 0, 0]), centre=(0, 0))
    assert np.degrees(star.sector) == pytest.approx([30, 30, 30, 90])


def test_sections_reach_half_way_to_their_neighbours():
    star = Star.from_sections(*lines([0, 90], [0, 0], np.array([-2.0, 0, 1])))
    assert star.start[:3] == pytest.approx([-3, -1, 0.5])
    assert star.end[:3] == pytest.approx([-1, 0.5, 1.5])
    assert star.to_frame()["length"].tolist() == pytest.approx([4.5, 4.5])


def test_repeated_positions_are_named_or_averaged():
    table = [*XY, (0.5, 0)], [*Z, 7], [*LABELS, "a"]
    with pytest.raises(DuplicatePositionError, match="rows 2, 8"):
        Star.from_sections(*table)
    star = Star.from_sections(*table, centre=(0, 0), duplicates="mean")
    assert star.density.tolist() == [0, 1, 5, 0, 0, 4, 2, 0]
    assert star.notes == ("repeated positions averaged: 1",)


def test_a_transect_that_ends_in_fish_and_a_long_gap_are_noted():
    assert "school: b" in Star.from_sections(XY, [*Z[:7], 1], LABELS).notes[-1]
    assert "edge was not seen" in Star.from_sections(XY, np.ones(8), LABELS).notes[-1]
    along = np.r_[np.arange(-20.0, -10), np.arange(10)]
    assert "gaps" in Star.from_sections(*lines([0, 90], [0, 0], along)).notes[-1]


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((XY, [np.nan, *Z[1:]], LABELS), {}, "density is missing"),
        ((XY, [-999, *Z[1:]], LABELS), {}, "negative in row 0"),
        ((XY, Z[1:], LABELS), {}, "7 rows"),
        ((XY, Z, ["a"] * 8), {}, "two transects"),
        ((XY, Z, [*LABELS[:7], "c"]), {}, "transect c needs"),
        ((XY, Z, [*LABELS[:7], None]), {}, "transect is missing"),
        ((XY, Z, list("abbaabba")), {}, "not straight"),
        ((XY, Z, list("aaccbbbb")), {}, "transect a lies on one side"),
        ((XY, Z, LABELS), {"centre": (9, 0)}, "check the centre"),
        ((XY, Z, LABELS), {"mark": Z}, "true or false"),
        (lines([40, 41], [0, 1]), {}, "parallel"),
        (lines(np.arange(1001), np.zeros(1001)), {}, "up to 1,000 transects"),
    ],
)
def test_bad_input_names_its_cause(arguments, options, message):
    with pytest.raises(InputError, match=message):
        Star.from_sections(*arguments, **options)


def test_negative_densities_are_kept_on_request():
    star = Star.from_sections(XY, [0, -1, *Z[2:]], LABELS, negative="keep")
    assert (star.density[1], star.mark[1]) == (-1, True)


def test_labels_stay_text_in_a_notebook():
    star = Star.from_sections(XY, np.ones(8), ["<b>"] * 4 + ["x"] * 4)
    assert "<b>" not in star._repr_html_()
