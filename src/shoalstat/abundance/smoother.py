"""The running-line smoother (ICES, 1991, Appendix C.2)."""

import numpy as np
from numpy.typing import ArrayLike

from shoalstat._checks import Floats, as_positive, as_values
from shoalstat.errors import InputError

#: The spans among which Appendix C chooses.
SPANS = (0.3, 0.4, 0.5, 0.6, 0.7, 1.0)


def as_span(span: float) -> float:
    """Return a fraction above 0 and at most 1."""
    if (fraction := as_positive(span, "span")) > 1:
        raise InputError(f"span is a fraction of the samples, at most 1, not {span}")
    return fraction


class RunningLine:
    """The smoother for one covariate, which is sorted once and then smooths many responses."""

    def __init__(self, x: Floats) -> None:
        self.knots, self.knot, count = np.unique(x, return_inverse=True, return_counts=True)
        self._u = (self.knots - x.mean()) / (np.ptp(x) or 1.0)
        self._rank = count.cumsum() - count / 2
        self._windows: dict[float, tuple[np.ndarray, np.ndarray]] = {}

    def _sums(self, y: Floats, weights: Floats, span: float) -> Floats:
        """Return Σw, Σwu, Σwu², Σwy and Σwuy over each knot's window."""
        if span not in self._windows:
            reach = len(y) * (span / 2 if span < 1 else 1) + 1e-9
            ends = self._rank - reach, self._rank + reach
            self._windows[span] = self._rank.searchsorted(ends[0]), self._rank.searchsorted(ends[1])
        first, past = self._windows[span]
        w, wy, u = np.bincount(self.knot, weights), np.bincount(self.knot, weights * y), self._u
        running = np.zeros((5, len(u) + 1))
        np.cumsum([w, w * u, w * u * u, wy, wy * u], axis=1, out=running[:, 1:])
        return running.take(past, axis=1) - running.take(first, axis=1)

    @staticmethod
    def _line(sums: Floats, at: Floats) -> Floats:
        u, uu, y, uy = sums[1:] / sums[0]
        spread = uu - u * u
        slope = (uy - u * y) / np.where(spread > 1e-10, spread, np.inf)
        return np.asarray(y + slope * (at - u))

    def smooth(self, y: Floats, weights: Floats, span: float) -> Floats:
        """Return the smooth at each knot."""
        return self._line(self._sums(y, weights, span), self._u)

    def best_span(self, y: Floats, weights: Floats) -> float:
        """Return the span with the least weighted squared error when each sample is left out."""
        u = self._u[self.knot]
        own = weights * np.array([np.ones_like(u), u, u * u, y, u * y])

        def error(span: float) -> float:
            others = self._sums(y, weights, span).take(self.knot, axis=1) - own
            if (others[0] <= 1e-12 * weights).any():
                return np.inf
            return float(weights @ (y - self._line(others, u)) ** 2)

        return min(reversed(SPANS), key=error)


def running_line(
    x: ArrayLike, y: ArrayLike, span: float | None = None, *, weights: ArrayLike | None = None
) -> Floats:
    """Smooth y on x by a least-squares line through each sample's neighbours.

    The neighbours are the nearest in rank, half of `span` × n on each side, and fewer near the
    ends. Samples with equal x enter or leave together. A span of 1 is one line through all the
    data. By default the span is the one of 0.3, 0.4, 0.5, 0.6, 0.7 and 1 that best predicts each
    sample from the others (ICES, 1991, Appendix C.2).

    Examples
    --------
    >>> running_line([1, 2, 3, 4, 5], [0, 3, 0, 3, 0], span=0.5).round(6).tolist()[1:4]
    [1.0, 2.0, 1.0]
    """
    covariate = as_values(x, "x")
    n = len(covariate)
    if n == 0:
        raise InputError("x is empty")
    response = as_values(y, "y", n)
    w = np.ones(n) if weights is None else as_values(weights, "weights", n)
    if (w <= 0).any():
        raise InputError("weights must be above zero")
    smoother = RunningLine(covariate)
    span = smoother.best_span(response, w) if span is None else as_span(span)
    return smoother.smooth(response, w, span)[smoother.knot]
