"""The running-line smoother (ICES, 1991, Appendix C.2)."""

import numpy as np
from numpy.typing import ArrayLike

from shoalstat._checks import Floats, as_positive, as_values
from shoalstat.abundance._running_sums import window_lines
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

    def smooth(self, y: Floats, weights: Floats, span: float, leave_out: bool = False) -> Floats:
        """Return the smooth at each sample, or with `leave_out` its prediction from the others."""
        if span not in self._windows:
            reach = len(y) * (span / 2 if span < 1 else 1) + 1e-9
            ends = self._rank - reach, self._rank + reach
            self._windows[span] = self._rank.searchsorted(ends[0]), self._rank.searchsorted(ends[1])
        return window_lines(self.knot, self._u, *self._windows[span], y, weights, leave_out)

    def best_span(self, y: Floats, weights: Floats) -> float:
        """Return the span with the least weighted squared error when each sample is left out."""

        def error(span: float) -> float:
            total = float(weights @ (y - self.smooth(y, weights, span, leave_out=True)) ** 2)
            return np.inf if np.isnan(total) else total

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
    return smoother.smooth(response, w, span)
