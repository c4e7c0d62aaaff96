"""Weighted least-squares lines through moving windows, from running sums. Compiled."""

import numpy as np

from shoalstat._checks import Floats, Ints
from shoalstat._compiled import kernel


@kernel
def window_lines(
    knot: Ints, at: Floats, first: Ints, past: Ints, y: Floats, weights: Floats, leave_out: bool
) -> Floats:
    """Return at each sample the line through its window, the knots from `first` to before `past`.

    Sample i is at knot[i], whose covariate is at[knot[i]]. With `leave_out` it takes no part in its
    own line, which is NaN when the window holds nothing else.
    """
    running, sums, out = np.zeros((len(at) + 1, 5)), np.empty(5), np.empty(len(y))
    for i, k in enumerate(knot):
        for column, term in enumerate((1.0, at[k], at[k] ** 2, y[i], at[k] * y[i])):
            running[k + 1, column] += weights[i] * term
    for k in range(len(at)):
        for column in range(5):
            running[k + 1, column] += running[k, column]
    for i, k in enumerate(knot):
        own = weights[i] if leave_out else 0.0
        for column, term in enumerate((1.0, at[k], at[k] ** 2, y[i], at[k] * y[i])):
            sums[column] = running[past[k], column] - running[first[k], column] - own * term
        u, uu, mean, uy = sums[1] / sums[0], sums[2] / sums[0], sums[3] / sums[0], sums[4] / sums[0]
        slope = (uy - u * mean) / (uu - u * u) if uu - u * u > 1e-10 else 0.0
        out[i] = mean + slope * (at[k] - u) if sums[0] > 1e-12 * own else np.nan
    return out
