"""Stratified estimates, against sums done by hand and against StoX."""

import io
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapefile
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from shoalstat import InputError, ShoalstatWarning, read_survey
from shoalstat.abundance import METHODS
from shoalstat.assessment import assess

CASES = Path(__file__).parents[1] / "cases"
BOXES = {"A": shapely.box(0, 0, 9, 10), "B": shapely.box(9, 0, 39, 10)}
LINES = {1.5: 80, 4.5: 100, 7.5: 120, 14: 4, 24: 10, 34: 16}


def lines(means=LINES, **columns):
    rows = [(x, y + 0.5, z * (0.5 + y % 2)) for x, z in means.items() for y in range(10)]
    return pd.DataFrame(rows, columns=["x_nmi", "y_nmi", "NASC"]).assign(**columns)


def zone(rows):
    return np.where(rows["x_nmi"] < 9, "A", "B")


def warned(result, *words):
    return any(all(word in text for word in words) for text in result.warnings)


def table(result, method="jolly-hampton"):
    return result.by_stratum.query("method == @method").set_index("stratum")


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (lines(), {"strata": BOXES}),
        (lines(stratum=zone), {"strata": {"a ": BOXES["A"], "b": BOXES["B"]}}),
        (lines(stratum=zone), {"domain": BOXES}),
        (lines(stratum=zone), {}),
        (lines(stratum=zone), {"domain": shapely.box(0, 0, 39, 10)}),
        (lines(region=zone), {"strata": "region"}),
        (lines(), {"strata": zone(lines())}),
        (lines(), {"strata": list(BOXES.values())}),
        (lines(stratum=zone, transect=np.arange(60) // 10 % 3), {"strata": BOXES}),
    ],
    ids=[
        "polygons", "both", "a named domain", "a column", "a column and a domain", "a named column",
        "labels", "unnamed polygons", "numbers that restart",
    ],
)  # fmt: skip
def test_stratified_jolly_hampton_by_hand(run, frame, options):
    result = run(frame, **options)
    found = result.comparison["jolly-hampton"]
    variances = np.array([90**2 * 400 / 3, 300**2 * 36 / 3])
    assert table(result)["total"].tolist() == pytest.approx([9000, 3000], rel=1e-4)
    assert (found.area, found.variance) == pytest.approx((390, variances.sum()), rel=1e-4)
    assert found.degrees_of_freedom == pytest.approx(4, rel=1e-4)
    assert result.recommended.total == pytest.approx(12_000, rel=0.02)
    assert len(result.survey.transects()) == 6


def test_every_method_adds_up_over_strata(run):
    result = run(CASES / "strata.csv", CASES / "strata_polygon.csv", methods=None)
    whole, parts = result.to_frame().set_index("method"), result.by_stratum
    assert list(whole.index) == [*METHODS, "recommended"]
    assert whole.loc["jolly-hampton", ["mean", "total"]].tolist() == pytest.approx([20, 36_000])
    assert whole.loc["jolly-hampton", "cv"] == pytest.approx(0.049, abs=5e-4)
    assert whole["mean"].dropna().to_numpy() == pytest.approx(20, rel=0.02)
    for method, rows in parts[parts["method"] != "recommended"].groupby("method"):
        total, error = rows["total"].to_numpy(), (rows["total"] * rows["cv"]).to_numpy()
        expected = [total.sum(), np.hypot(*error) / total.sum()]
        assert whole.loc[method, ["total", "cv"]].tolist() == pytest.approx(expected, nan_ok=True)
    assert "in sparse" in whole.loc["transitive", "note"]


@settings(max_examples=5)
@given(st.permutations(range(60)), st.floats(0.01, 100))
def test_the_order_of_rows_and_the_unit_do_not_matter(run, order, factor):
    frame = lines(stratum=zone, transect=lambda rows: rows["x_nmi"])
    moved = frame.iloc[list(order)].assign(NASC=lambda rows: rows["NASC"] * factor)
    first, second = (run(rows).to_frame() for rows in (frame, moved))
    assert second["total"].to_numpy() == pytest.approx(factor * first["total"], rel=1e-6)
    assert second["cv"].to_numpy() == pytest.approx(first["cv"], rel=1e-4)


def test_a_stratum_with_one_transect_borrows_its_cv(run):
    result = run(lines({1.5: 80, 4.5: 100, 7.5: 120, 24: 10}), strata=BOXES)
    assert table(result).loc["B", ["total", "cv"]].tolist() == pytest.approx([3000, 0.2])
    assert result.comparison["jolly-hampton"].variance == pytest.approx(90**2 * 400 / 3 + 600**2)
    assert warned(result, "one transect", ": B.")
    alone = table(result, "recommended").loc["A"]
    assert result.recommended.standard_error > alone["total"] * alone["cv"]


def test_strata_that_all_have_one_transect_are_compared_with_each_other(run):
    result = run(lines({4.5: 30, 24: 10}), strata=BOXES)
    assert table(result)["cv"].tolist() == pytest.approx([np.sqrt(200) / 20] * 2)
    assert warned(result, "one transect", "A, B")


def test_a_stratum_with_no_samples_is_unknown_and_not_zero(run):
    result = run(lines(), strata=BOXES | {"C": shapely.box(39, 0, 100, 10)})
    assert (result.recommended.area, result.domain.area) == pytest.approx((390, 390))
    assert np.isnan(table(result).loc["C", "total"])
    assert warned(result, "no transect", ": C.", "610 nmi²")
    assert all("without C" in note for note in result.to_frame()["note"])


def test_a_stratum_of_zeros_is_named_and_leaves_a_cv(run):
    result = run(lines(LINES | {14: 0, 24: 0, 34: 0}), strata=BOXES)
    assert result.comparison["jolly-hampton"].cv == pytest.approx(0.2 / np.sqrt(3))
    assert result.recommended.cv > 0
    assert warned(result, "every sample is zero: B")


def test_transects_that_cross_strata_are_cut_there(run):
    bands = {"in": shapely.box(0, 0, 39, 4), "out": shapely.box(0, 4, 39, 10)}
    rows = table(run(lines(), strata=bands))
    assert rows[["transects", "samples"]].to_numpy().tolist() == [[6, 24], [6, 36]]


def test_the_tip_of_a_transect_is_no_transect_of_the_next_stratum(run):
    rows = [(x, y / 4, x) for x in LINES for y in range(40)]
    notch = shapely.box(7, 9.6, 9, 10)
    strata = {"A": BOXES["A"] - notch, "B": BOXES["B"] | notch}
    result = run(pd.DataFrame(rows, columns=["x_nmi", "y_nmi", "NASC"]), strata=strata)
    assert table(result)[["transects", "samples"]].to_numpy().tolist() == [[3, 120], [3, 120]]


def test_scattered_stations_get_the_stratified_mean(run):
    rng = np.random.default_rng(1)
    frame = pd.DataFrame(rng.uniform(0, [39, 10, 50], (80, 3)), columns=["x_nmi", "y_nmi", "NASC"])
    by_hand = frame.groupby(zone(frame))["NASC"].agg(["mean", "sem"]).mul([90, 300], axis="rows")
    found = run(frame, strata=BOXES).comparison["arithmetic mean"]
    assert found.total == pytest.approx(by_hand["mean"].sum())
    assert found.variance == pytest.approx(np.sum(by_hand["sem"] ** 2))


def test_nothing_is_merged_or_left_out_in_silence(run):
    assert warned(run(lines(stratum=zone), strata=False), "Merged", "A, B")
    assert "merged into one" in " ".join(run(lines(), BOXES).notes)
    assert warned(run(lines(stratum=zone), strata={"A": BOXES["A"]}), "no polygon: B")
    assert warned(run(lines(stratum=zone), BOXES["A"]), "strata that are outside the area: B")
    assert warned(run(lines(), shapely.box(0, 0, 78, 10), BOXES), "50% of the area is in no")
    assert warned(run(lines(stratum=zone), strata=list(BOXES.values())), "match none")
    swapped = dict(zip("BA", BOXES.values(), strict=True))
    assert warned(run(lines(stratum=zone), strata=swapped), "outside its polygon: 30 of 30")
    holes = lines(stratum=lambda rows: np.where(rows.index < 3, None, zone(rows)))
    assert warned(run(holes), "in no stratum: 3")


def test_a_core_is_cut_out_of_its_surroundings_but_a_real_overlap_is_refused(run):
    nested = run(lines(), strata={"B": shapely.box(0, 0, 39, 10), "A": BOXES["A"]})
    assert table(nested)["area"].to_dict() == pytest.approx({"A": 90, "B": 300})
    with pytest.raises(InputError, match="counted twice"):
        run(lines(), strata=BOXES | {"B": shapely.box(5, 0, 39, 10)})


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"strata": "absent"}, "neither a file nor a column"),
        ({"strata": ["A", "B"]}, "each of the 60"),
        ({"strata": {"A": shapely.box(100, 0, 110, 10)}}, "no sample lies inside"),
        ({"model": 3}, "variogram model"),
        ({"units": "km"}, "read already"),
    ],
)
def test_bad_input(run, options, cause):
    with pytest.raises(InputError, match=cause):
        run(read_survey(lines()), **options)


def test_warnings_reach_a_caller_who_does_not_listen():
    with pytest.warns(ShoalstatWarning) as caught:
        result = assess(lines(stratum=zone), methods="jolly-hampton")
    assert tuple(str(each.message) for each in caught) == result.warnings


def test_the_real_sandeel_survey_has_stoxs_areas_and_transect_means(run, real_surveys):
    path = real_surveys / "tobis_20_depth.zip"
    with zipfile.ZipFile(path) as archive:
        areas, layers = (
            pd.read_table(io.BytesIO(archive.read(f"tobis_20_depth/output/baseline/{name}.txt")))
            for name in ("StratumArea/StratumAreaData", "MeanNASC/Data")
        )
    result = run(path)
    assert table(result)["area"].tolist() == pytest.approx(areas["Area"].tolist(), rel=2e-4)
    means = result.survey.transects().set_index("transect")["mean"].to_dict()
    assert means == pytest.approx(layers.groupby("PSU")["NASC"].sum().to_dict())
    assert table(result)["cv"].tolist() == pytest.approx([0.379, 0.334], abs=5e-4)
    found = result.comparison["jolly-hampton"]
    assert (found.mean, found.cv) == pytest.approx((39.58, 0.252), rel=1e-3)


def features(*properties):
    return [
        {"type": "Feature", "properties": each, "geometry": box.__geo_interface__}
        for each, box in zip(properties, BOXES.values(), strict=True)
    ]


def vertices(column):
    rings = [pd.DataFrame(box.exterior.coords, columns=["x", "y"]) for box in BOXES.values()]
    return pd.concat(ring.assign(**{column: name}) for ring, name in zip(rings, BOXES, strict=True))


@pytest.mark.parametrize(
    ("frame", "strata"),
    [
        (lines(), features({"name": "Survey", "zone": "A"}, {"name": "Survey", "zone": "B"})),
        (lines(), features({"Id": 0}, {"Id": 0})),
        (lines(), features({"name": ""}, {"name": ""})),
        (lines(), vertices("zone")),
        (lines(stratum=zone), {"A": BOXES["A"], "Outer": BOXES["B"]}),
        (
            lines(stratum=lambda rows: np.where(zone(rows) == "A", 2, 1)),
            features({"OBJECTID": 1, "STRAT": 2}, {"OBJECTID": 2, "STRAT": 1}),
        ),
    ],
)
def test_polygons_are_told_apart_whatever_names_them(run, frame, strata):
    assert table(run(frame, strata=strata))["total"].tolist() == pytest.approx([9000, 3000])


def test_polygons_that_become_one_stratum_are_pointed_out(run):
    result = run(lines(), strata=features({"stratum": "A"}, {"stratum": "A"}))
    assert any("same 'stratum' were merged" in note for note in result.notes)
    assert warned(result, "make only one")
    assert warned(run(lines(), strata=vertices("part")), "make only one")


@pytest.mark.parametrize("page", [None, "ANSI 1252", "88591", "System"])
def test_a_shapefiles_names_survive_its_code_page(run, tmp_path, page):
    with shapefile.Writer(tmp_path / "strata", encoding="cp1252") as writer:
        writer.field("NAME", "C")
        for name, box in zip(["Sør", "Sær"], BOXES.values(), strict=True):
            writer.shape(box.__geo_interface__)
            writer.record(name)
    if page:
        (tmp_path / "strata.cpg").write_text(page)
    found = table(run(lines(), strata=tmp_path / "strata.shp"))
    assert found["area"].to_dict() == pytest.approx({"Sør": 90, "Sær": 300})


@pytest.mark.parametrize("columns", [["WKT", "name"], ["name", "WKT"]])
def test_well_known_text_in_a_table(run, tmp_path, columns):
    shapes = {"WKT": [shapely.force_3d(box).wkt for box in BOXES.values()], "name": list(BOXES)}
    pd.DataFrame(shapes)[columns].to_csv(tmp_path / "strata.csv", index=False)
    found = table(run(lines(), strata=tmp_path / "strata.csv"))
    assert found["area"].to_dict() == pytest.approx({"A": 90, "B": 300})


def test_a_lone_transect_between_those_of_another_stratum_gets_its_strip(run):
    frame = lines(dict.fromkeys(range(0, 15, 3), 10))
    found = table(run(frame.assign(stratum=np.where(frame["x_nmi"] == 6, "core", "rest"))))
    assert found["area"].to_dict() == pytest.approx({"rest": 120, "core": 30}, rel=1e-3)


def test_a_lone_transect_without_a_polygon_is_said_to_have_a_guessed_area(run):
    frame = lines({0: 10, 3: 12, 6: 9, 9: 11, 39: 5})
    frame = frame.assign(stratum=np.where(frame["x_nmi"] == 39, "offshore", "coast"))
    assert warned(run(frame), "no width: offshore (30", "far too small")
    assert not warned(run(frame, shapely.box(-1.5, 0, 60, 10)), "no width")
    assert not warned(run(lines(stratum=zone)), "no width")


def test_advice_names_the_argument_as_well_as_the_flag(run):
    assert warned(run(lines(stratum=zone)), "--strata (strata= in Python)")


def test_a_transit_that_continues_a_transect_is_pointed_out(run):
    frame = lines(dict.fromkeys(range(0, 15, 3), 10))
    transit = pd.DataFrame({"x_nmi": 0, "y_nmi": np.arange(-19.5, 0), "NASC": 0})
    assert warned(run(pd.concat([transit, frame])), "far longer", "transit")
    assert not warned(run(frame), "far longer")


def test_a_domains_pieces_are_not_strata_because_they_are_numbered_alike(run):
    frame = lines(stratum=lambda rows: np.where(zone(rows) == "A", 2, 1))
    found = table(run(frame, features({"id": 1}, {"id": 2})))
    assert found["area"].to_dict() == pytest.approx({"2": 90, "1": 300}, rel=0.01)
