"""Echoview, ICES and StoX files: small ones written here, and real ones where they are at hand."""

import pandas as pd
import pytest
import shapely

from shoalstat import InputError, ShoalstatWarning, read_survey
from shoalstat.survey import track_domain

ECHOVIEW = """\ufeffInterval, Layer, Sv_mean, NASC, Date_M, Time_M, Lat_M, Lon_M
1, 1, -60.0, 10.5, 20240514, 06:00:00.1000, 55.00, 3.0
1, 2, -70.0, 1.5, 20240514, 06:00:00.1000, 55.00, 3.0
2, 1, -999.0, 0.0, 20240514, 06:06:00.1000, 55.02, 3.0
2, 2, 9.9e+37, 9.9e+37, 20240514, 06:06:00.1000, 55.02, 3.0
3, 1, -60.0, 10.0, 20240514, 06:12:00.1000, 999.0, 999.0
5, 2, -65.0, 4.0, 20240514, 06:24:00.1000, 55.08, 3.0
"""
ICES = """Cruise,Header,CruiseCountry,CruiseLocalID,,,,,,
Cruise,Record,XX,1,,,,,,
Data,Header,LogDistance,SampleChannelDepthUpper,LogTime,LogLatitude,LogLongitude,LogValidity,\
DataSaCategory,DataValue
Data,Record,1,10,2024-05-14 06:00,55.00,3,V,HER,2
Data,Record,1,20,2024-05-14 06:00,55.00,3,V,HER,3
Data,Record,1,20,2024-05-14 06:00,55.00,3,V,SPR,40
Data,Record,2,10,2024-05-14 06:06,55.02,3,V,SPR,50
Data,Record,3,10,2024-05-14 06:12,55.04,3,I,HER,600
Instrument,Header,InstrumentFrequency,InstrumentID,,,,,,
Instrument,Record,38,A,,,,,,
"""
STOX = """"EDSU" "Channel" "AcousticCategory" "Frequency" "NASC" "Longitude" "Latitude"
"a" NA NA 38000 NA 3 55.00
"b" "1" "HER" 38000 2.5 3 55.02
"b" "2" "HER" 38000 1 3 55.02
"c" "1" "SPR" 38000 7 3 55.04
""".replace(" ", "\t")


@pytest.fixture
def path(tmp_path):
    def write(text):
        (tmp_path / "file.txt").write_text(text, encoding="utf-8")
        return tmp_path / "file.txt"

    return write


@pytest.mark.filterwarnings("ignore::shoalstat.ShoalstatWarning")
def test_echoview_adds_layers_and_knows_its_codes(path):
    survey = read_survey(path(ECHOVIEW))
    assert survey.values.tolist() == [12, 0, 4]
    assert survey.counts["no position"] == survey.counts["a code for no data"] == 1
    assert str(survey.time[2]) == "2024-05-14T06:24:00.100"
    assert any("skips 1 interval" in note for note in survey.notes)
    assert read_survey(path(ECHOVIEW), where={"Layer": 1}).values.tolist() == [10.5, 0, 0]
    with pytest.raises(InputError, match="decibels"):
        read_survey(path(ECHOVIEW), value="Sv_mean")


def test_echoview_cells_of_one_interval_may_differ_in_position():
    cells = {"Interval": [1, 1, 2, 1], "Layer": [1, 2, 1, 1], "NASC": 99, "PRC_NASC": [1, 2, 4, 8]}
    frame = pd.DataFrame(cells | {"Lon_M": 3, "Lat_M": [55, 55.001, 55.02, 56]})
    assert read_survey(frame).values.tolist() == [3, 4, 8]
    with pytest.raises(InputError, match="count twice"):
        read_survey(pd.concat([frame, frame]))


def test_ices_keeps_an_interval_with_only_other_species_as_a_zero(path):
    with pytest.raises(InputError, match="DataSaCategory=HER"):
        read_survey(path(ICES))
    with pytest.warns(ShoalstatWarning, match="marked invalid: line 8"):
        survey = read_survey(path(ICES), where={"DataSaCategory": "HER"})
    assert survey.values.tolist() == [5, 0]
    assert survey.counts["rows"] == 5


def test_stox_reads_na_as_zero(path):
    assert read_survey(path(STOX), where={"AcousticCategory": "HER"}).values.tolist() == [0, 3.5, 0]
    both = read_survey(path(STOX), where={"AcousticCategory": ["HER", "SPR"]})
    assert both.values.tolist() == [0, 3.5, 7]


def test_real_echoview(real_formats):
    file = real_formats / "echoview_cells.csv"
    expected = pd.read_csv(file).groupby("Interval")["NASC"].sum()
    assert read_survey(file).values == pytest.approx(expected.to_numpy())
    with pytest.raises(InputError, match="no rows"):
        read_survey(real_formats / "echoview_header_only.csv")


def test_real_ices(real_formats):
    file = real_formats / "ices_acoustic.csv"
    expected = pd.read_csv(file, skiprows=18).query("DataSaCategory == 'HER'")["DataValue"].sum()
    assert read_survey(file, where={"DataSaCategory": "HER"}).values == pytest.approx([expected])


def test_real_stox(real_formats):
    survey = read_survey(real_formats / "stox_nasc.txt")
    expected = pd.read_csv(real_formats / "stox_nasc.txt", sep="\t")["NASC"].fillna(0)
    assert survey.values == pytest.approx(expected.to_numpy())
    assert survey.transect.max() == 25
    assert shapely.contains_xy(track_domain(survey), survey.xy).all()
    assert survey.spacing == pytest.approx(15, rel=0.01)
