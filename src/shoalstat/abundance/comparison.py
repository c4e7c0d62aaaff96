"""Every estimator on one survey, with the same samples and the same domain."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import shapely
from numpy.typing import ArrayLike

from shoalstat._checks import Bools, Floats, as_labels, check_choice
from shoalstat._progress import progress as show_progress
from shoalstat._result import Result
from shoalstat.abundance._samples import as_lengths, as_samples
from shoalstat.abundance.automatic import AutomaticVariogram, automatic_variogram, describe
from shoalstat.abundance.box_cox import stratified_box_cox
from shoalstat.abundance.classical import arithmetic_mean, jolly_hampton, systematic_trend
from shoalstat.abundance.estimate import Estimate, join_notes, without_variation
from shoalstat.abundance.gam_inference import additive_model
from shoalstat.abundance.geostatistical import block_kriging, geostatistical_mean
from shoalstat.abundance.glm import gamma_glm
from shoalstat.abundance.grid import Grid, as_grid, locate, polygon_of, refuse_empty
from shoalstat.abundance.one_dimension import one_dimensional, transitive
from shoalstat.abundance.row_column import point_kriging
from shoalstat.abundance.spline import spline_surface
from shoalstat.abundance.transects import TransectTotals, transect_totals
from shoalstat.errors import InputError
from shoalstat.variogram.models import Model, check_model

T = TypeVar("T")
Method = Callable[..., Estimate]


def _noted(estimate: Estimate, *notes: str) -> Estimate:
    return replace(estimate, note=join_notes(estimate.note, *notes))


@dataclass(frozen=True, eq=False)
class _Inputs:
    """One survey, and the ways in which the estimators take it."""

    xy: Floats
    z: Floats
    labels: np.ndarray | None
    domain: shapely.Geometry | Grid
    model: Model | None
    length: Floats | None

    @cached_property
    def area(self) -> float:
        return float(self.domain.area)

    @cached_property
    def grid(self) -> Grid:
        return as_grid(self.domain, len(self.z))

    @cached_property
    def variogram(self) -> AutomaticVariogram:
        return automatic_variogram(self.xy, self.z, length=self.length)

    @cached_property
    def lines(self) -> tuple[TransectTotals, str]:
        if self.labels is None or (off := pd.isna(self.labels)).all():
            raise InputError("the samples are not on labelled transects")
        note = f"samples on no transect, left out: {off.sum()}" if off.any() else ""
        length = None if self.length is None else self.length[~off]
        return transect_totals(self.xy[~off], self.z[~off], self.labels[~off], length=length), note

    def values(self, method: Method, **options: Any) -> Estimate:
        return method(self.z, self.area, **{"length": self.length} | options)

    def samples(self, method: Method, **options: Any) -> Estimate:
        return method(self.xy, self.z, self.domain, **{"length": self.length} | options)

    def samples_and_model(self, method: Method, **options: Any) -> Estimate:
        model = options.pop("model", self.model)
        if model is not None or np.ptp(self.z) == 0:
            return self.samples(method, model=model, **options)
        estimate = self.samples(method, model=self.variogram.model, **options)
        return _noted(estimate, describe(self.variogram))

    def densities(self, method: Method, **options: Any) -> Estimate:
        lines, note = self.lines
        return _noted(method(lines.density, lines.length, self.area, **options), note)

    def totals(self, method: Method, **options: Any) -> Estimate:
        lines, note = self.lines
        spacing = options.pop("spacing") if "spacing" in options else lines.spacing()
        estimate = method(lines.total, spacing, **{"area": spacing * lines.length.sum()} | options)
        ratio = estimate.area / self.area
        cover = f"the transects' strips cover {ratio:.0%} of the domain's area"
        return _noted(estimate, note, cover if abs(ratio - 1) > 0.05 else "")

    def totals_and_nugget(self, method: Method, **options: Any) -> Estimate:
        return self.totals(method, **{"least_nugget": self.lines[0].nugget} | options)


_TABLE: dict[str, tuple[Callable[..., Estimate], Method]] = {
    "arithmetic mean": (_Inputs.values, arithmetic_mean),
    "jolly-hampton": (_Inputs.densities, jolly_hampton),
    "systematic trend": (_Inputs.totals, systematic_trend),
    "box-cox": (_Inputs.samples, stratified_box_cox),
    "gamma glm": (_Inputs.samples, gamma_glm),
    "additive model": (_Inputs.samples, additive_model),
    "spline": (_Inputs.samples, spline_surface),
    "geostatistical mean": (_Inputs.samples_and_model, geostatistical_mean),
    "block kriging": (_Inputs.samples_and_model, block_kriging),
    "point kriging": (_Inputs.samples, point_kriging),
    "one-dimensional": (_Inputs.totals_and_nugget, one_dimensional),
    "transitive": (_Inputs.totals_and_nugget, transitive),
}

#: The names of the methods that `compare` runs.
METHODS = tuple(_TABLE)


def _if_possible(compute: Callable[[], T]) -> T | None:
    try:
        return compute()
    except InputError:
        return None


@dataclass(frozen=True, eq=False)
class Comparison(Result):
    """The estimates of one survey. Get one by its name, as in ``comparison["block kriging"]``.

    Attributes
    ----------
    estimates : tuple of Estimate
        One a method. Where a method could not apply, the numbers are NaN and the note says why.
    inside : ndarray of bool
        Which samples are in the domain, and so were used.
    """

    estimates: tuple[Estimate, ...]
    inside: Bools
    _inputs: _Inputs

    def __getitem__(self, method: str) -> Estimate:
        return {estimate.method: estimate for estimate in self.estimates}[method]

    def __repr__(self) -> str:
        numbers = self.to_frame().drop(columns="note")
        return numbers.to_string(index=False, float_format="{:.4g}".format)

    @property
    def grid(self) -> Grid:
        """The domain, and nodes on which to map it."""
        return self._inputs.grid

    @property
    def variogram(self) -> AutomaticVariogram | None:
        """The automatic variogram of the samples and its fit, or None if they have none."""
        return _if_possible(lambda: self._inputs.variogram)

    @property
    def model(self) -> Model | None:
        """The model that was given, or else the automatic one, or None."""
        return self._inputs.model or _if_possible(lambda: self._inputs.variogram.model)

    @property
    def transects(self) -> TransectTotals | None:
        """The transects' totals, or None if the samples are not on transects."""
        return _if_possible(lambda: self._inputs.lines[0])

    def to_frame(self) -> pd.DataFrame:
        """Return a row a method: mean, area, total, cv, interval, equation and note."""
        return pd.DataFrame([estimate.to_dict() for estimate in self.estimates])


def compare(
    xy: ArrayLike,
    z: ArrayLike,
    transect: ArrayLike | None,
    domain: shapely.Geometry | Grid,
    *,
    model: Model | None = None,
    methods: Iterable[str] | None = None,
    options: Mapping[str, Mapping[str, Any]] | None = None,
    progress: bool = False,
    length: ArrayLike | None = None,
    keep_outside: bool = False,
) -> Comparison:
    """Run the ICES workshop's (1991) estimators on one survey, each with its automatic choices.

    A method that cannot apply gets a row with the reason, and does not stop the others. The
    report's equations 8.1 and 8.2 give CVs of different things, so compare only like with like. The
    three methods on transect totals cover the transects' strips, whose area may differ from the
    domain's.

    Parameters
    ----------
    xy, z : array_like
        The samples' positions and densities. Those outside the domain are left out, and counted.
    transect : array_like or None
        A label for each sample; None or NaN marks one that is on no transect.
    domain : shapely polygon or Grid
        The area to estimate.
    model : Model, optional
        The variogram of the densities, for the geostatistical mean and block kriging. By default
        `automatic_variogram` gives it. The other methods' variograms are of other variables.
    methods : list of str, optional
        Some of `METHODS`; by default all.
    options : dict, optional
        Further arguments for some methods, as in ``{"box-cox": {"size": 30}}``. A ``"spacing"``
        for a method on transect totals replaces the measured one, and skips the check on it.
    progress : bool
        Show a progress bar after two seconds.
    length : array_like, optional
        Each sample's interval length, in the unit of `xy`. Averages are weighted by it, and in
        kriging a sample's nugget is in inverse proportion to it.
    keep_outside : bool
        Use the samples outside the domain too, as when a design has assigned them to it.

    Examples
    --------
    >>> xy = [(x, y + 0.5) for x in (5, 15, 25) for y in range(20)]
    >>> z, lines = [x + y for x, y in xy], [x for x, y in xy]
    >>> comparison = compare(xy, z, lines, shapely.box(0, 0, 30, 20))
    >>> round(comparison["block kriging"].total)
    15000
    >>> comparison["one-dimensional"].note
    'not applicable: fitting a variogram to transect totals needs at least 5 transects, not 3'
    """
    points, values = as_samples(xy, z)
    names = METHODS if methods is None else [methods] if isinstance(methods, str) else [*methods]
    options = options or {}
    for name in [*names, *options]:
        check_choice(name, "each method", METHODS)
    if model is not None:
        check_model(model)
    labels = None if transect is None else as_labels(transect, "transect", len(values))
    inside = (locate(points, [polygon_of(domain)]) >= 0) | keep_outside
    refuse_empty(inside)
    labels = None if labels is None else labels[inside]
    lengths = None if length is None else as_lengths(length, len(values))[inside]
    inputs = _Inputs(points[inside], values[inside], labels, domain, model, lengths)
    outside = "" if inside.all() else f"samples outside the domain, left out: {np.sum(~inside)}"

    def run(name: str) -> Estimate:
        adapt, method = _TABLE[name]
        try:
            estimate = adapt(inputs, method, **options.get(name, {}))
        except InputError as reason:
            return Estimate(name, note=f"not applicable: {reason}")
        if model is None and np.ptp(inputs.z) == 0:
            estimate = without_variation(name, estimate.total, estimate.area)
        return _noted(estimate, outside)

    steps = show_progress(names, "Methods", len(names)) if progress else names
    return Comparison(tuple(map(run, steps)), inside, inputs)
