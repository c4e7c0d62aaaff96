"""Acoustic units, from echoes to numbers and biomass of fish.

Equation numbers are those of the ICES workshop report (1991, section 1.3). Its cross section σ is
the spherical one, 4π times the backscattering cross section σ_bs of later texts.
"""

import numpy as np
from numpy.typing import ArrayLike

from shoalstat._checks import Floats, as_finite, as_number, as_positive, as_values
from shoalstat.errors import InputError

__all__ = [
    "area_backscattering",
    "biomass_density",
    "cross_section",
    "from_decibels",
    "mean_cross_section",
    "nasc",
    "number_density",
    "target_strength",
    "to_decibels",
    "volume_backscattering",
    "volume_backscattering_from_density",
]

METRES_PER_NAUTICAL_MILE = 1852.0


def _amounts(data: ArrayLike, name: str, *, or_zero: bool = True) -> Floats:
    array = as_finite(data, name)
    if (array < 0).any():
        raise InputError(f"{name} must not be negative; convert decibels to linear units first")
    if not or_zero and (array == 0).any():
        raise InputError(f"{name} must be above zero")
    return array


def _matching(**arrays: Floats) -> tuple[Floats, ...]:
    try:
        return np.broadcast_arrays(*arrays.values())
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"the shapes do not match: {shapes}") from None


def from_decibels(level: ArrayLike) -> Floats:
    """Return 10^(level/10). Average echoes in these linear units, never in decibels.

    Examples
    --------
    >>> from_decibels([-10, 20]).tolist()
    [0.1, 100.0]
    """
    return 10 ** (as_finite(level, "level") / 10)


def to_decibels(value: ArrayLike) -> Floats:
    """Return 10 log₁₀(value), for values above zero.

    Examples
    --------
    >>> float(to_decibels(1e-6))
    -60.0
    """
    return 10 * np.log10(_amounts(value, "value", or_zero=False))


def volume_backscattering(cross_sections: ArrayLike, volume: float) -> float:
    """Return s_v = Σ σ_j / (4π V) in m⁻¹, for scatterers of σ_j m² in V m³ (equation 1.1).

    Examples
    --------
    >>> round(volume_backscattering([np.pi, 3 * np.pi], volume=100), 6)
    0.01
    """
    total = _amounts(cross_sections, "cross_sections").sum()
    return float(total / (4 * np.pi * as_positive(volume, "volume")))


def volume_backscattering_from_density(density: ArrayLike, cross_section: ArrayLike) -> Floats:
    """Return s_v = ρ σ̄ / 4π in m⁻¹, for ρ fish per m³ of mean cross section σ̄ m² (equation 1.2).

    Examples
    --------
    >>> float(volume_backscattering_from_density(0.02, 2 * np.pi))
    0.01
    """
    rho, sigma = _matching(
        density=_amounts(density, "density"), cross_section=_amounts(cross_section, "cross_section")
    )
    return rho * sigma / (4 * np.pi)


def area_backscattering(sv: ArrayLike, thickness: ArrayLike) -> Floats:
    """Return s_a = ∫ s_v dz, which has no unit (equation 1.3).

    The last axis of `sv` (in m⁻¹) runs over depth layers, and `thickness` is theirs, in metres.

    Examples
    --------
    >>> float(area_backscattering([0.25, 0.5], thickness=10))
    7.5
    """
    layers, depth = _matching(
        sv=np.atleast_1d(_amounts(sv, "sv")), thickness=_amounts(thickness, "thickness")
    )
    return (layers * depth).sum(axis=-1)


def nasc(sa: ArrayLike) -> Floats:
    """Return s_A = 4π 1852² s_a, the nautical area scattering coefficient in m²/nmi² (1.4).

    Examples
    --------
    >>> round(float(nasc(1e-5)))
    431
    """
    return 4 * np.pi * METRES_PER_NAUTICAL_MILE**2 * _amounts(sa, "sa")


def target_strength(length: ArrayLike, b20: float, *, slope: float = 20.0) -> Floats:
    """Return TS = slope × log₁₀(length) + b20, in dB re 1 m², for lengths in centimetres.

    Examples
    --------
    >>> float(target_strength(10, b20=-71))
    -51.0
    """
    size = np.log10(_amounts(length, "length", or_zero=False))
    return as_number(slope, "slope") * size + as_number(b20, "b20")


def cross_section(ts: ArrayLike) -> Floats:
    """Return σ = 4π 10^(TS/10) in m², for a target strength in dB re 1 m².

    Examples
    --------
    >>> round(float(cross_section(-40)), 6)
    0.001257
    """
    return 4 * np.pi * from_decibels(as_finite(ts, "ts"))


def mean_cross_section(
    lengths: ArrayLike, b20: float, *, frequencies: ArrayLike | None = None, slope: float = 20.0
) -> float:
    """Return σ̄ in m² for a sample of fish, with `frequencies` of them at each length.

    The mean is taken over cross sections. That of a fish of the mean length would be too small.

    Examples
    --------
    >>> round(mean_cross_section([10, 30], b20=-70, frequencies=[3, 1]), 6)
    0.000377
    """
    sigma = cross_section(target_strength(as_values(lengths, "lengths"), b20, slope=slope))
    counts = np.ones(len(sigma)) if frequencies is None else frequencies
    counts = _amounts(as_values(counts, "frequencies", len(sigma)), "frequencies")
    if not counts.any():
        raise InputError("the length sample holds no fish")
    return float(np.average(sigma, weights=counts))


def number_density(nasc: ArrayLike, cross_section: ArrayLike) -> Floats:
    """Return ρ_A = s_A / σ̄, in fish per nmi² (equation 1.5).

    Examples
    --------
    >>> float(number_density(500, cross_section=0.001))
    500000.0
    """
    echo, sigma = _matching(
        nasc=_amounts(nasc, "nasc"),
        cross_section=_amounts(cross_section, "cross_section", or_zero=False),
    )
    return echo / sigma


def biomass_density(nasc: ArrayLike, cross_section: ArrayLike, weight: ArrayLike) -> Floats:
    """Return ρ_A times the mean `weight` of a fish: biomass per nmi², in the unit of `weight`.

    Examples
    --------
    >>> float(biomass_density(500, cross_section=0.001, weight=0.25))
    125000.0
    """
    fish, mass = _matching(
        nasc=number_density(nasc, cross_section), weight=_amounts(weight, "weight", or_zero=False)
    )
    return fish * mass
