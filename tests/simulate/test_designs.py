import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from shoalstat import InputError
from shoalstat.simulate import monte_carlo
from shoalstat.simulate.designs import parallel_transects, random_transects, zigzag_transects

SEA = shapely.Polygon([(0, 0), (100, 0), (70, 60), (10, 50)]) - shapely.box(40, 20, 60, 30)


@given(st.floats(-360, 360))
def test_parallel_transects_keep_their_spacing_and_stay_at_sea(bearing):
    design = parallel_transects(SEA, 7, interval=2, bearing=bearing)
    across = design.xy @ [np.cos(np.radians(bearing)), -np.sin(np.radians(bearing))]
    assert across - across[0] == pytest.approx(7 * design.transect, abs=1e-9)
    assert shapely.dwithin(SEA, shapely.points(design.xy), 1e-9).all()
    assert np.bincount(design.transect, design.length) == pytest.approx(
        shapely.length(design.lines)
    )


@pytest.mark.parametrize(
    "lay_out",
    [
        lambda rng: parallel_transects(SEA, 20, interval=9, rng=rng),
        lambda rng: random_transects(SEA, 5, interval=9, rng=rng),
        lambda rng: random_transects(SEA, 5, interval=9, stratified=True, rng=rng),
    ],
)
def test_random_designs_estimate_the_area_without_bias(lay_out):
    study = monte_carlo(lambda rng: 20 * lay_out(rng).length.sum(), 150, rng=1, workers=1)
    assert abs(np.mean(study.values) - SEA.area) < 3 * np.std(study.values) / np.sqrt(150)


def test_a_zigzag_is_one_unbroken_track():
    design = zigzag_transects(shapely.box(0, 0, 40, 30), 4, interval=1, bearing=90)
    assert design.length.sum() == pytest.approx(4 * np.hypot(40, 7.5))
    assert np.hypot(*np.diff(design.xy, axis=0).T).max() < 1.05
    assert design.to_frame().transect.unique().tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("domain", "spacing", "interval", "message"),
    [
        ([(0, 0), (1, 1)], 1, 1, "shapely polygon"),
        (shapely.Polygon([(0, 0), (1, 1), (1, 0), (0, 1)]), 1, 1, "Self-intersection"),
        (shapely.box(0, 0, 1, 1) | shapely.box(9, 0, 10, 1), 50, 1, "no transect crosses"),
        (SEA, 0, 1, "above zero"),
        (SEA, 1e-9, 1, "at most"),
        (SEA, 10, 1e-9, "more than"),
    ],
)
def test_bad_input_is_named(domain, spacing, interval, message):
    with pytest.raises(InputError, match=message):
        parallel_transects(domain, spacing, interval=interval)
