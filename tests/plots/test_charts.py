import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import shoalstat as ss


@pytest.fixture(autouse=True)
def _close():
    yield
    plt.close("all")


@pytest.mark.parametrize("centre", [(-154, 57.7), (179.8, -43), (0, 0), (20, 80)])
def test_each_tick_is_at_the_degree_that_it_names(centre):
    projection = ss.survey.Projection(*centre)
    ax = ss.plots.chart(ss.plots.track_map([(-80, -60), (80, 60)]), projection)
    left, bottom = ax.get_xlim()[0], ax.get_ylim()[0]
    for k, axis in enumerate([ax.xaxis, ax.yaxis]):
        assert len(axis.get_ticklabels()) >= 2
        for at, label in zip(axis.get_ticklocs(), axis.get_ticklabels(), strict=True):
            number, side = label.get_text().split("°")
            named = -float(number) if side in ("W", "S") else float(number)
            found = projection.to_degrees([(left, at) if k else (at, bottom)])[0, k]
            assert abs((found - named + 180) % 360 - 180) < 0.01


def test_shelikof_strait_has_its_island_and_town():
    ax = ss.plots.track_map([(-80, -60), (80, 60)])
    ss.plots.chart(ax, ss.survey.Projection(-154, 57.7), names={"$5 Strait$": (-154.3, 57.9)})
    assert {"Kodiak", "$5 Strait$"} <= {text.get_text() for text in ax.texts}
    assert len(ax.patches) == 1


def test_a_plane_has_no_coast():
    survey = ss.read_survey(pd.DataFrame({"x_nmi": [0, 1, 2], "y_nmi": [0, 1, 0], "nasc": 1.0}))
    with pytest.raises(ss.InputError, match="degrees"):
        ss.plots.chart(ss.plots.track_map(survey.xy), survey)


def test_a_masked_cell_stays_blank():
    values = np.ma.masked_equal([1, -9999, 3, 4], -9999)
    ax = ss.plots.grid_map([(0, 0), (1, 0), (0, 1), (1, 1)], values)
    assert ax.collections[0].get_array().compressed().tolist() == [1, 3, 4]


def test_the_scale_bar_keeps_off_the_coloured_cells():
    xy = np.array([(x, y) for x in range(40) for y in range(40) if abs(x - y) < 8], float)
    ax = ss.plots.chart(ss.plots.grid_map(xy, xy[:, 0]), ss.survey.Projection(0, 0), towns=0)
    ax.figure.draw_without_rendering()
    bar = ax.artists[0].get_window_extent().transformed(ax.transData.inverted())
    assert bar.count_contains(xy) == 0
