"""A cluster process whose parents follow a regional trend."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from shoalstat._checks import Bools, Floats, Ints, Seed, as_count, as_generator, as_positive
from shoalstat._result import Result
from shoalstat.errors import InputError, NoVariationError, TooLargeError
from shoalstat.schools.pattern import Schools, Transects, as_transects, check_schools
from shoalstat.schools.processes import Matern, offspring
from shoalstat.schools.smoothing import MOST_POSITIONS, LogisticLoess, logistic_loess


@dataclass(frozen=True, eq=False)
class TwoStage(Result):
    """One parent in each of the units most likely to hold a cluster, and schools around each.

    Attributes
    ----------
    matern : Matern
        Gives the number of parents, and the size and radius of their clusters.
    transect, start, end, count : ndarray
        Each unit's transect (counting from 0), its ends along it, and its number of schools.
    surface : LogisticLoess
        The probability that each unit holds a cluster.
    selected : ndarray
        Whether each unit gets a parent.
    """

    matern: Matern
    transects: Transects
    transect: Ints
    start: Floats
    end: Floats
    count: Ints
    surface: LogisticLoess
    selected: Bools

    @property
    def xy(self) -> Floats:
        """The map positions of the units' centres."""
        return self.transects.locate(self.transect, (self.start + self.end) / 2)

    @property
    def probability_threshold(self) -> float:
        """The lowest probability among the units that get a parent."""
        return float(self.surface.probability[self.selected].min())

    @property
    def explained_deviance(self) -> float:
        """The share of the deviance of presence and absence that the surface explains."""
        return self.surface.explained_deviance

    def simulate(
        self, transects: Transects | Mapping[Any, float] | ArrayLike | None = None, *, rng: Seed
    ) -> Schools:
        """Return one survey of the transects that the process was fitted on.

        Schools that fall beyond a transect's ends are not seen, and no parent lies there, so the
        intensity is a little under ρμ.
        """
        lines = self.transects if transects is None else as_transects(transects)
        if not np.array_equal(lines.length, self.transects.length):
            raise InputError("a two-stage process runs only on the transects it was fitted on")
        generator = as_generator(rng)
        centre = generator.uniform(self.start[self.selected], self.end[self.selected])
        line = self.transect[self.selected]
        return offspring(self.matern, self.transects, line, centre, generator)

    def to_frame(self) -> pd.DataFrame:
        """Return one row a unit."""
        units = {"start": self.start, "end": self.end, "schools": self.count}
        frame = pd.DataFrame({"transect": self.transects.labels[self.transect], **units})
        return frame.join(self.surface.to_frame()).assign(selected=self.selected)

    def _headline(self) -> str:
        return (
            f"Parents in {self.selected.sum()} of {len(self.selected)} units, where the "
            f"probability is {self.probability_threshold:.2f} or more; the surface explains "
            f"{self.explained_deviance:.1%} of the deviance"
        )


def fit_two_stage(
    schools: Schools,
    matern: Matern,
    *,
    unit_length: float = 10.0,
    span: float = 0.25,
    min_schools: int = 2,
) -> TwoStage:
    """Fit the two-stage process of Petitgas (2003).

    Transects are cut into units, and a unit with at least `min_schools` schools is said to hold a
    cluster. `logistic_loess` smooths that over the map. The probability threshold is then set so
    that ρL units reach it, to the nearest whole number, where L is the distance searched.

    Parameters
    ----------
    schools : Schools
        On transects whose `start` and `end` are known.
    matern : Matern
        Supplies ρ, μ and R, usually from `Matern.from_clusters`.
    unit_length : float
        About the length of a cluster; the paper's is 10 km. What is left at the end of a transect
        is a unit of its own if it is at least half as long, and otherwise joins the last unit.
    span : float
        The share of the units in each loess neighbourhood.
    min_schools : int

    Examples
    --------
    >>> west = np.column_stack([np.zeros(20), 18.0 * np.arange(20)])
    >>> lines = Transects.between(west, west + [60, 0])
    >>> process = Matern(0.05, 20, 4)
    >>> int(fit_two_stage(process.simulate(lines, rng=1), process).selected.sum())
    60
    """
    check_schools(schools)
    if not isinstance(matern, Matern):
        raise InputError(
            f"matern must be a Matern (see Matern.from_clusters), not a {type(matern).__name__}"
        )
    lines, step = schools.transects, as_positive(unit_length, "unit_length")
    pieces = np.maximum(np.floor(lines.length / step + 0.5), 1)
    if pieces.sum() > MOST_POSITIONS:
        raise TooLargeError(
            f"units of length {step:g} number {pieces.sum():,.0f}, and the limit is "
            f"{MOST_POSITIONS:,}; use a longer unit_length, or fit each region alone"
        )
    per_line = pieces.astype(np.int64)
    first = np.cumsum(per_line) - per_line
    line = np.repeat(np.arange(len(lines)), per_line)
    start = (np.arange(len(line)) - first[line]) * step
    end = start + step
    end[first + per_line - 1] = lines.length
    centres = lines.locate(line, (start + end) / 2)

    place = np.minimum(schools.position // step, per_line[schools.transect] - 1).astype(np.int64)
    count = np.bincount(first[schools.transect] + place, minlength=len(line))
    present = count >= as_count(min_schools, "min_schools")
    if present.all() or not present.any():
        raise NoVariationError(
            f"{'every' if present.all() else 'no'} unit of length {step:g} holds {min_schools} or "
            "more schools, so there is no trend to fit; change unit_length or min_schools"
        )
    parents = round(matern.cluster_intensity * lines.total_length)
    if not 1 <= parents <= len(line):
        raise InputError(
            f"the cluster intensity calls for {parents} parents, but {len(line)} units of length "
            f"{step:g} can hold only 1 to {len(line)}; change unit_length or the intensity"
        )
    surface = logistic_loess(centres, present, span=span)
    selected = np.zeros(len(line), bool)
    # Units of equal probability are ranked by their number of schools.
    selected[np.lexsort((count, surface.logit))[-parents:]] = True
    return TwoStage(matern, lines, line, start, end, count, surface, selected)
