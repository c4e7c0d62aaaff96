"""The compiled loop behind the pair-correlation function."""

import numpy as np

from shoalstat._checks import Floats, Ints
from shoalstat._compiled import kernel


@kernel
def kernel_sums(position: Floats, bounds: Ints, lags: Floats, bandwidth: float) -> Floats:
    """Sum 1 − ((d − r)/h)² over the unordered pairs of each transect that have |d − r| < h.

    Transect t holds the sorted ``position[bounds[t]:bounds[t + 1]]``. The partners of a school form
    a window that only slides forward. The kernel is a parabola, so the window's count and first two
    moments about its centre give its sum, and time goes with the number of schools, not of pairs.
    """
    sums = np.zeros(len(lags))
    for k in range(len(lags)):
        lag = lags[k]
        for t in range(len(bounds) - 1):
            low = high = bounds[t]
            centre = first = second = 0.0
            for i in range(bounds[t], bounds[t + 1]):
                moved = position[i] + lag
                while low < bounds[t + 1] and (low <= i or position[low] - moved <= -bandwidth):
                    if low < high:
                        offset = position[low] - centre
                        first -= offset
                        second -= offset * offset
                    low += 1
                if low >= high:
                    high, first, second = low, 0.0, 0.0
                else:
                    shift = moved - centre
                    second += shift * ((high - low) * shift - 2 * first)
                    first -= (high - low) * shift
                centre = moved
                while high < bounds[t + 1] and position[high] - centre < bandwidth:
                    offset = position[high] - centre
                    first += offset
                    second += offset * offset
                    high += 1
                sums[k] += max(high - low - second / (bandwidth * bandwidth), 0.0)
    return sums
