import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from shoalstat import InputError
from shoalstat.abundance import transect_totals
from shoalstat.simulate.designs import parallel_transects, zigzag_transects

SEA = shapely.Point(0, 0).buffer(50) - shapely.box(-20, -15, 20, 15)


@given(st.integers(0, 179))
def test_shuffled_samples_give_back_the_design(bearing):
    design = parallel_transects(SEA, 11, interval=1, bearing=bearing)
    rows = np.random.default_rng(1).permutation(len(design.xy))
    lines = transect_totals(design.xy[rows], design.transect[rows], design.transect[rows])
    assert lines.label.tolist() == list(range(len(design.lines)))
    assert (lines.bearing, lines.spacing()) == pytest.approx((bearing, 11), abs=1e-6)
    assert lines.density == pytest.approx(lines.label)
    assert lines.length.sum() == pytest.approx(design.length.sum(), rel=0.01)


def test_a_stopped_ship_does_not_count_twice():
    lines = transect_totals([(0, 0), (0, 1), (0, 1), (0, 2)], [1, 10, 20, 1], ["a"] * 4)
    assert (lines.total[0], lines.length[0]) == (17, 3)


def test_given_lengths_are_used():
    lines = transect_totals([(0, 0), (0, 1), (5, 0)], [1, 2, 3], [1, 1, 2], length=[1, 4, 2])
    assert lines.to_frame().total.tolist() == [9, 6]


def test_uneven_spacing_names_the_transects():
    xy = [(x, y) for x in (0, 10, 20, 40) for y in range(3)]
    with pytest.raises(InputError, match=r"not evenly spaced: c and d are 20 apart.* of 10"):
        transect_totals(xy, np.ones(12), np.repeat(list("abcd"), 3)).spacing()


def test_a_zigzag_has_no_spacing():
    design = zigzag_transects(shapely.box(0, 0, 60, 20), 6, interval=1)
    with pytest.raises(InputError, match=r"not parallel.*27°"):
        transect_totals(design.xy, design.length, design.transect).spacing()
