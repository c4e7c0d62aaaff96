import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shoalstat import InputError
from shoalstat.survey import acoustics as a


@given(st.floats(1e-4, 10), st.floats(-70, -20), st.floats(1, 200))
def test_the_five_equations_return_the_fish_that_were_put_in(per_m3, ts, thickness):
    sigma = a.cross_section(ts)
    sv = a.volume_backscattering_from_density(per_m3, sigma)
    s_A = a.nasc(a.area_backscattering([sv, 0], thickness))
    assert a.number_density(s_A, sigma) == pytest.approx(per_m3 * thickness * 1852**2)
    assert a.to_decibels(sv) == pytest.approx(ts + 10 * np.log10(per_m3), abs=1e-9)


def test_counting_scatterers_agrees_with_their_density():
    counted = a.volume_backscattering([0.001, 0.002, 0.006], volume=50)
    assert counted == pytest.approx(a.volume_backscattering_from_density(3 / 50, 0.003))


def test_each_ping_is_integrated_over_its_own_layers():
    assert a.area_backscattering([[1, 2], [3, 4]], [10, 5]).tolist() == [20, 50]


def test_cross_sections_are_averaged_and_not_lengths():
    sigma = a.mean_cross_section([10, 30], b20=-70)
    assert sigma == pytest.approx(4 * np.pi * 1e-7 * (10**2 + 30**2) / 2)
    assert a.biomass_density([0, sigma * 1000], sigma, weight=0.2) == pytest.approx([0, 200])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: a.area_backscattering([-60, -55], 1), "decibels"),
        (lambda: a.number_density(100, 0), "above zero"),
        (lambda: a.number_density([1, 2, 3], [1, 2]), "do not match"),
        (lambda: a.nasc([1, np.nan]), "missing"),
        (lambda: a.mean_cross_section([10], -70, frequencies=[0]), "no fish"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
