"""The situations of the report's section 9.2, as fields whose abundance is known.

The report describes them in words only, so every number here is our choice. As on most acoustic
surveys, the samples lie much closer along the transects than the transects do to each other.
"""

import functools
from dataclasses import dataclass

import numpy as np
import shapely

from shoalstat._checks import Seed, check_choice
from shoalstat.papers.ices1991.fields import NORMAL_QUANTILES, Raster, StandIn, pings, skewed
from shoalstat.simulate import gaussian_grid
from shoalstat.simulate.designs import parallel_transects, random_transects, zigzag_transects
from shoalstat.variogram import Spherical

DOMAIN = shapely.box(0, 0, 120, 20)
TRANSECTS, SPACING, INTERVAL = 12, 10.0, 1.0
DESIGNS = ("systematic", "random", "zigzag")


@dataclass(frozen=True)
class Situation:
    """A kind of fish distribution. Lengths are in nautical miles.

    Attributes
    ----------
    range : float
        The range of the underlying normal field.
    power, spread, zeros : float
        The distribution of the density, as in `skewed`.
    body : (float, float), optional
        The half-axes of one aggregation, outside which there are no fish.
    drift : float
        The speed of the fish, as a share of the speed at which the survey advances.
    design : str
        The survey that is made of it.
    """

    range: float
    power: float = 0.0
    spread: float = 1.2
    zeros: float = 0.2
    body: tuple[float, float] | None = None
    drift: float = 0.0
    design: str = "systematic"

    @property
    def expected_total(self) -> float:
        """The abundance averaged over all possible fields, for a stock that fills the region."""
        if self.body is not None:
            return np.nan
        return DOMAIN.area * skewed(NORMAL_QUANTILES, self.power, self.spread, self.zeros).mean()


SITUATIONS = {
    "large scale": Situation(range=6 * SPACING),
    "comparable scale": Situation(range=1.5 * SPACING),
    "small scale": Situation(range=0.3 * SPACING),
    "one aggregation": Situation(5, power=0.5, spread=1, zeros=0, body=(60, 10), design="zigzag"),
    "migration": Situation(30, power=0.5, spread=1, zeros=0, body=(45, 10), drift=0.2),
}


@functools.cache
def _raster() -> Raster:
    return Raster.over(DOMAIN, INTERVAL / 2)


def survey_of(situation: Situation, *, rng: Seed) -> StandIn:
    """Draw a field of this kind, and survey it. Systematic transects have a random start.

    Examples
    --------
    >>> len(survey_of(SITUATIONS["large scale"], rng=1).values)
    240
    """
    check_choice(situation.design, "design", DESIGNS)
    rng, raster = np.random.default_rng(rng), _raster()
    latent = gaussian_grid(raster.x, raster.y, Spherical(1.0, range=situation.range), rng=rng)
    density = skewed(latent, situation.power, situation.spread, situation.zeros)
    middle = np.array(DOMAIN.centroid.coords[0])
    if situation.body is not None:
        east, north = (raster.x - middle[0]) / situation.body[0], raster.y - middle[1]
        density *= np.maximum(1 - east**2 - (north[:, None] / situation.body[1]) ** 2, 0)
    if situation.design == "zigzag":
        design = zigzag_transects(DOMAIN, TRANSECTS, interval=INTERVAL)
    elif situation.design == "random":
        design = random_transects(DOMAIN, TRANSECTS, interval=INTERVAL, rng=rng)
    else:
        design = parallel_transects(DOMAIN, SPACING, interval=INTERVAL, rng=rng)
    # `density` is the stock at mid-survey. The ship works eastwards, so east stands for time.
    points = pings(design, 2)
    points[..., 0] -= situation.drift * (points[..., 0] - middle[0])
    values = raster.at(density, points).mean(axis=1)
    return StandIn(design.xy, values, design.transect, raster, density)
