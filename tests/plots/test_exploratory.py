import numpy as np
import pytest
import shapely
from matplotlib.figure import Figure

from shoalstat import InputError
from shoalstat.plots import exploratory

XY = np.array([(0, 0), (0, 1), (0, 2), (10, 2), (10, 1), (10, 0)], float)
LINE = [1, 1, 1, 2, 2, 2]


@pytest.fixture
def ax():
    return Figure().subplots()


@pytest.mark.parametrize("transect", [LINE, None])
def test_bars_point_east_whichever_way_the_ship_heads(ax, transect):
    z = np.array([1, 2, -4, 4, 0, 2])
    exploratory.track_bars(XY, z, transect, size=2, ax=ax)
    bars = np.array(ax.collections[-1].get_segments())
    assert bars[:, 1] - bars[:, 0] == pytest.approx(np.column_stack([z / 2, 0 * z]))


def test_the_area_of_a_rectangle_is_proportional_to_its_fish(ax):
    exploratory.track_rectangles(XY, [1, 2, 4, 4, 0, 2], LINE, size=4, label="t", ax=ax)
    areas = [shapely.Polygon(path.vertices).area for path in ax.collections[-1].get_paths()]
    assert areas == pytest.approx([1, 2, 4, 4, 0, 2])
    assert ax.get_title("right") == "Widest rectangle: 4 t"


def test_profiles_hang_from_the_track_with_the_surface_on_top(ax):
    exploratory.depth_profiles(XY, [[0, 6]] * 6, every=3, size=2, ax=ax)
    paths = ax.collections[-1].get_paths()
    assert len(paths) == 2
    assert shapely.Polygon(paths[1].vertices).buffer(0).equals(shapely.box(10, 0, 12, 1))


def test_distance_sailed_leaves_out_the_crossings(ax):
    exploratory.along_track(XY, np.arange(6), LINE, ax=ax)
    assert [bar[0, 0] for bar in ax.collections[0].get_segments()] == [0, 1, 2, 2, 3, 4]


def test_bad_input_is_named(ax):
    with pytest.raises(InputError, match="no direction"):
        exploratory.track_bars([(0, 0), (0, 0)], [1, 2], ax=ax)
    with pytest.raises(InputError, match="a column a layer"):
        exploratory.depth_profiles(XY, np.ones(6), ax=ax)
