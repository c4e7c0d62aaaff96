from types import SimpleNamespace

import numpy as np
import pytest
import shapely

from shoalstat import Nugget, Spherical
from shoalstat.abundance import domain_grid
from shoalstat.simulate import gaussian_field
from shoalstat.simulate.designs import parallel_transects


@pytest.fixture(scope="session")
def survey():
    """Ten transects over a square, through a patchy field with many zeros."""
    sea = shapely.box(0, 0, 100, 100)
    design = parallel_transects(sea, 10, interval=5)
    field = gaussian_field(design.xy, Nugget(0.1) + Spherical(1, range=30), rng=1)
    z = 50 * np.maximum(field - np.quantile(field, 0.6), 0) ** 2
    grid = domain_grid(sea, nodes=900)
    return SimpleNamespace(sea=sea, grid=grid, xy=design.xy, z=z, transect=design.transect)
