"""Random cosine waves whose sum has a given variogram: the spectral method.

A wave √2 cos(k·x + φ) with a uniform phase has covariance E cos(k·h), so drawing k from the
spectrum of a covariance gives that covariance exactly. Many waves add up to a Gaussian field.
"""

import functools
import math
from typing import NamedTuple

import numpy as np
from scipy import integrate, special

from shoalstat._checks import Floats
from shoalstat._compiled import kernel
from shoalstat.variogram.models import Exponential, Linear, Spherical, Structure

_PLASTIC = 1.324717957244746  # steps of 1/ρ and 1/ρ² spread points evenly over a square
_LINEAR_BAND = (1e-2, 1e5)  # frequencies of a linear model, over the extent of the field


class Waves(NamedTuple):
    """Frequencies (3, m) and phases in turns, and amplitudes."""

    frequency: Floats
    phase: Floats
    amplitude: Floats


@functools.cache
def _spherical_spectrum() -> tuple[Floats, Floats]:
    """Tabulate the distribution of |k|·range/2, whose density is proportional to j₁²."""
    x = np.linspace(0, 100 * np.pi, 40_000)
    return x, integrate.cumulative_trapezoid(
        special.spherical_jn(1, x) ** 2, x, initial=0
    ) * 6 / np.pi


def _wavenumbers(part: Structure, u: Floats) -> Floats:
    """Return the quantiles u of |k| in three dimensions, for a unit range or scale."""
    if isinstance(part, Spherical):
        x, cumulative = _spherical_spectrum()
        return 2 * np.where(u < cumulative[-1], np.interp(u, cumulative, x), 3 / (np.pi * (1 - u)))
    if isinstance(part, Exponential):  # with k = tan(t/2), the distribution is (t − sin t)/π
        t = np.linspace(0, np.pi, 4000)
        return np.tan(np.interp(u, (t - np.sin(t)) / np.pi, t) / 2)
    return 2 * np.sqrt(special.gammaincinv(1.5, u))


def draw_waves(
    part: Structure, dimensions: int, extent: float, count: int, rng: np.random.Generator
) -> Waves:
    """Draw waves for one structure, with wavenumbers and directions spread evenly."""
    index = np.arange(count)
    u = (index + rng.random(count)) / count
    height = 2 * ((index / _PLASTIC + rng.random()) % 1) - 1
    angle = 2 * np.pi * (index / _PLASTIC**2 + rng.random())
    flat = np.sqrt(1 - height**2)
    direction = np.array([flat * np.cos(angle), flat * np.sin(angle), height])
    if isinstance(
        part, Linear
    ):  # |h| = (4/π) ∫ E(1 − cos k·h) / |k|² d|k|, sampled evenly in log |k|
        span = math.log(_LINEAR_BAND[1] / _LINEAR_BAND[0])
        k = _LINEAR_BAND[0] * np.exp(span * u) * min(part._lengths) / extent
        power = part.slope * 4 / np.pi * span / k
    else:
        k, power = _wavenumbers(part, u), np.full(count, part.sill)
    a = part._axes(dimensions)
    to_ranges = np.array([[a[0], a[1], 0], [a[2], a[3], 0], [0, 0, a[4]]])
    frequency = to_ranges.T @ (direction * k) / (2 * np.pi)
    return Waves(frequency, rng.random(count), np.sqrt(2 * power / count))


@kernel
def sum_waves(frequency: Floats, phase: Floats, amplitude: Floats, points: Floats) -> Floats:
    """Add up the waves at points in the (3, n) layout.

    A polynomial, good to 1e-8, replaces the library's cosine, which cannot be vectorised.
    """
    out = np.empty(points.shape[1])
    east, north, up = frequency[0], frequency[1], frequency[2]
    for i in range(len(out)):
        x, y, z, total = points[0, i], points[1, i], points[2, i], 0.0
        for j in range(len(phase)):
            turns = east[j] * x + north[j] * y + up[j] * z + phase[j]
            s = (math.pi * (turns - np.rint(turns))) ** 2
            tail = 1 / 40320 - s * (1 / 3628800 - s * (1 / 479001600))
            half_angle = 1 - s * (1 / 2 - s * (1 / 24 - s * (1 / 720 - s * tail)))
            total += amplitude[j] * (2 * half_angle * half_angle - 1)
        out[i] = total
    return out
