"""Columns, units, mixtures, missing values and repeated positions."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod

from shoalstat import InputError, ShoalstatWarning, read_survey
from shoalstat.errors import DuplicatePositionError
from shoalstat.survey import Projection


def track(count=12, **columns):
    base = {"lon": -4.0, "lat": 47 + np.arange(count) / 60, "NASC": np.arange(count, dtype=float)}
    return pd.DataFrame(base | columns)


def distance(lon, lat):
    xy = read_survey(pd.DataFrame({"lon": lon, "lat": lat, "NASC": 1})).xy
    return np.linalg.norm(xy[1] - xy[0])


def test_one_degree_east_at_sixty_north():
    assert distance([5, 6], 60) == pytest.approx(30.13, abs=0.01)


@pytest.mark.parametrize("lon", [[179.9, -179.9], [179.9, 180.1]])
def test_across_the_date_line(lon):
    assert distance(lon, -44) == pytest.approx(8.66, abs=0.01)


@given(st.floats(-180, 180), st.floats(-85, 85), st.floats(0, 360), st.floats(1, 500))
def test_distances_match_the_geodesic_and_positions_come_back(lon, lat, bearing, miles):
    far_lon, far_lat, _ = Geod(ellps="WGS84").fwd(lon, lat, bearing, miles * 1852)
    plane = Projection.around([lon, far_lon], [lat, far_lat])
    xy = plane.to_xy([lon, far_lon], [lat, far_lat])
    assert np.linalg.norm(xy[1] - xy[0]) == pytest.approx(miles, rel=1e-3)
    np.testing.assert_allclose(plane.to_xy(*plane.to_degrees(xy).T), xy, atol=1e-5)


def test_latitude_999_is_refused_unless_it_is_a_named_code():
    frame = track(3, lat=[47, 999, 47.1])
    with pytest.raises(InputError, match=r"'999.0' in row 1: a latitude is from.*--missing"):
        read_survey(frame)
    with pytest.raises(InputError, match="latitude must be from"):
        Projection(0, 0).to_xy([0], [999])
    with pytest.warns(ShoalstatWarning, match="1 row with no position"):
        assert len(read_survey(frame, missing=999)) == 2


def test_two_surveys_can_share_a_plane():
    first = read_survey(track())
    second = read_survey(track().tail(2), projection=first.projection)
    np.testing.assert_array_equal(second.xy, first.xy[-2:])


def test_a_far_position_is_pointed_out():
    assert "row 11" in read_survey(track(lat=[*range(40, 51), -50])).notes[0]


@pytest.mark.parametrize(
    ("names", "options", "miles"),
    [
        (["x_km", "y_km"], {}, 1000),
        (["Easting (m)", "Northing (m)"], {}, 1),
        (["x", "y"], {"units": "nmi"}, 1852),
        (["a", "b"], {"units": "m", "x": "A", "y": "B"}, 1),
    ],
)
def test_planar_units(names, options, miles):
    frame = pd.DataFrame([[0, 0, 1], [1852, 0, 2]], columns=[*names, "z"])
    survey = read_survey(frame, **options)
    assert survey.xy[1].tolist() == pytest.approx([miles, 0])
    assert survey.from_plane(survey.xy)[1, 0] == pytest.approx(1852)
    np.testing.assert_allclose(survey.to_plane([1852, 0]), survey.xy[1:])


def test_bare_x_and_y_are_degrees_only_at_the_speed_of_a_ship():
    frame = track().rename(columns={"lon": "x", "lat": "y"})
    sailed = frame.assign(time=pd.date_range("2024-05-14", periods=12, freq="6min"))
    assert "degrees, which gives the ship 10 knots" in read_survey(sailed).notes[0]
    for doubtful in (frame, sailed.assign(y=np.arange(12))):
        with pytest.raises(InputError, match=r"could be degrees or planar.*--units"):
            read_survey(doubtful)
    with pytest.raises(InputError, match=r"unit is not stated.*--units"):
        read_survey(frame.assign(x=500_000))


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (track(density=1.0), {}, r"'NASC', 'density'.*--value"),
        (track(a=1).rename(columns={"NASC": "b"}), {}, r"'b', 'a'.*--value"),
        (track().rename(columns={"NASC": "depth"}), {}, "--value"),
        (track(), {"value": "sa"}, "no column 'sa'; the columns are 'lon', 'lat', 'NASC'"),
        (track(Latitude=47.0), {}, r"'lat', 'Latitude'.*--y"),
        (track().drop(columns="lon"), {}, "--x"),
        (track(), {"x": "lat", "y": "lon", "units": "degrees"}, "is a latitude"),
        (track(species=["HER", "SPR"] * 6), {}, r"several species.*species=HER"),
        (track(Year=[2020, 2021] * 6), {}, r"several years.*Year=2020"),
        (track(date=["2020-05-01", "2021-05-01"] * 6), {}, r"several years.*year=2020"),
        (track(frequency=[38, 120] * 6), {}, "several frequencies"),
        (track(sp="HER"), {"where": {"sp": "COD"}}, "no row has sp = COD.*'HER'"),
        (track(a=[1, 2] * 6, b=[2, 1] * 6), {"where": {"a": 1, "b": 1}}, "at once"),
        (track(NASC=-60.0), {}, "negative.*decibels"),
        (track(NASC=["1"] * 11 + ["<0.1"]), {}, r"'<0.1' in row 11.*--missing"),
        (track(NASC=np.nan), {}, "no rows are left"),
        (track(), {"duplicates": "first"}, "duplicates must be one of"),
        (track(), {"time": "NASC"}, "holds no dates"),
    ],
)
def test_each_doubt_names_its_cause_and_its_option(frame, options, message):
    with pytest.raises(InputError, match=message):
        read_survey(frame, **options)


def test_where_chooses_rows():
    frame = track(Species=["HER", "SPR", "her"] * 4, date=["2020-05-01", "2021-05-01"] * 6)
    survey = read_survey(frame, where={"species": "Her", "year": 2020.0})
    assert survey.values.tolist() == [0, 2, 6, 8]
    assert "Only other species have a row at 2 positions" in survey.notes[0]
    both = read_survey(frame, where={"species": ["HER", "SPR"], "year": ["2020", "2021"]})
    assert len(both) == 12


def test_a_survey_may_run_over_the_new_year():
    assert len(read_survey(track(date=["2020-12-31", "2021-01-01"] * 6))) == 12


def test_every_row_is_accounted_for_and_zeros_are_data():
    frame = track(NASC=[0, np.nan, -999, 9.9e37, "lost", 0, 1, 2, 3, 4, 5, 7], leg=[1] * 11 + [2])
    frame.loc[6, ["lon", "lat"]] = 999
    frame.loc[7, ["lon", "lat"]] = 0
    frame.loc[9, "lat"] = frame.loc[8, "lat"]
    with pytest.warns(ShoalstatWarning) as caught:
        survey = read_survey(frame, missing="lost", where={"leg": 1})
    assert len(caught) == 4
    assert survey.values.tolist() == [0, 0, 3.5, 5]
    assert {fate: count for fate, count in survey.counts.items() if count} == {
        "rows": 12,
        "not selected": 1,
        "no position": 2,
        "no value": 2,
        "a code for no data": 2,
        "averaged": 1,
        "samples": 4,
    }
    assert "Left out 2 rows with no position: rows 6, 7." in survey.notes


def test_a_survey_at_the_origin_keeps_it():
    assert len(read_survey(track(lon=0.0, lat=np.arange(12) / 60))) == 12


def test_a_largest_value_like_a_code_is_kept_and_pointed_out():
    survey = read_survey(track(3, NASC=[1, 9999, 2]))
    assert survey.values.max() == 9999
    assert "--missing 9999" in survey.notes[0]


def test_repeated_positions():
    frame = pd.DataFrame({"x_nmi": [0, 0, 1], "y_nmi": 0, "z": [1, 3, 5]})
    for rule, values in (("mean", [2, 5]), ("sum", [4, 5]), ("keep", [1, 3, 5])):
        assert read_survey(frame, duplicates=rule).values.tolist() == values
    with pytest.raises(DuplicatePositionError, match="rows 0, 1"):
        read_survey(frame, duplicates="error")
    with pytest.raises(DuplicatePositionError, match=r"--duplicates sum.*size classes"):
        read_survey(pd.concat([frame] * 3))


def test_the_callers_frame_is_left_alone():
    frame = track(NASC=[-999.0] + [1.0] * 11).set_index("lat")
    before = frame.copy()
    with pytest.warns(ShoalstatWarning):
        read_survey(frame).values[:] = 7
    pd.testing.assert_frame_equal(frame, before)


def test_transect_labels_keep_their_spelling(tmp_path):
    labels = ["1.1"] * 3 + ["1.10"] * 3 + ["North A", "north\u00a0a", " North A"] + [None] * 3
    track(Transect=labels).to_csv(tmp_path / "a.csv", index=False)
    survey = read_survey(tmp_path / "a.csv")
    assert survey.transect.tolist() == ["1.1"] * 3 + ["1.10"] * 3 + ["North A"] * 6
    assert survey.between.tolist() == [False] * 9 + [True] * 3
    assert set(read_survey(tmp_path / "a.csv", transect=False).transect) == {1}


def test_select_column_and_display():
    survey = read_survey(
        track(depth=np.arange(12) * 10).rename(columns={"NASC": "<b>NASC"}), value="<b>NASC"
    )
    deep = survey.select(survey.column("Depth") > 85)
    assert deep.column("depth").tolist() == [90, 100, 110]
    assert deep.counts["not selected"] == 9
    assert list(deep.to_frame()) == ["x_nmi", "y_nmi", "longitude", "latitude", "transect", "value"]
    assert "<b>" not in survey._repr_html_()
    assert repr(survey).startswith("12 samples of <b>NASC on 1 transect")
    for keep in ([0, 1], np.zeros(12, bool)):
        with pytest.raises(InputError):
            survey.select(keep)
