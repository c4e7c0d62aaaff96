"""Every estimator on one star."""

from collections.abc import Callable
from functools import partial

from shoalstat.abundance.estimate import Estimate
from shoalstat.abundance.star.geometry import Star
from shoalstat.abundance.star.sectors import polar
from shoalstat.abundance.star.simple import basic, naive
from shoalstat.abundance.star.transitive import polar_transitive
from shoalstat.abundance.star.two_stage import two_stage_kriging
from shoalstat.errors import InputError

_METHODS: dict[str, Callable[[Star], Estimate]] = {
    "naive": naive,
    "basic": basic,
    "polar": polar,
    "polar, transitive": polar_transitive,
    "polar, true distance": partial(polar, distance="true"),
    "two-stage kriging": two_stage_kriging,
}


def compare(star: Star) -> list[Estimate]:
    """Apply every star estimator, with its defaults.

    A method that cannot be applied does not stop the others: its numbers are NaN, and its note
    gives the reason.

    Examples
    --------
    >>> s = [-1.5, -0.5, 0.5, 1.5]
    >>> xy = [(x, 0) for x in s] + [(0, y) for y in s]
    >>> star = Star.from_sections(xy, [0, 1, 1, 0] * 2, list("aaaabbbb"))
    >>> [(estimate.method, round(estimate.total, 2)) for estimate in compare(star)[:3]]
    [('naive', 6.28), ('basic', 3.14), ('polar', 3.14)]
    """
    estimates = []
    for method, estimator in _METHODS.items():
        try:
            estimates.append(estimator(star))
        except InputError as error:
            estimates.append(Estimate(method, note=str(error)))
    return estimates
