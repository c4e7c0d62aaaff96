"""Point kriging about a trend in rows and columns (ICES, 1991, section 5, application 1)."""

import numpy as np
import shapely
from numpy.typing import ArrayLike

from shoalstat._checks import Floats, check_choice
from shoalstat.abundance._back_transform import POWERS, name_power, normal_moment_terms
from shoalstat.abundance._samples import as_effort, as_samples, pool, refuse_negative
from shoalstat.abundance._trend import Trend
from shoalstat.abundance.estimate import Estimate, join_notes, without_variation
from shoalstat.abundance.geostatistical import model_and_note
from shoalstat.abundance.grid import Grid, as_sea
from shoalstat.errors import InputError
from shoalstat.kriging import Nearest
from shoalstat.kriging._mean import NODES_A_SAMPLE, integrated_variance, local_kriging
from shoalstat.kriging._setup import set_up, with_nugget
from shoalstat.kriging._system import Solution
from shoalstat.variogram import Model
from shoalstat.variogram._gamma import columns
from shoalstat.variogram._integrals import Integrals
from shoalstat.variogram._nodes import Nodes, integrate


def _transform(values: Floats, power: float) -> Floats:
    check_choice(power, "power", POWERS)
    if power != 1:
        refuse_negative(values, "a root or a logarithm")
    if power == 0 and not values.all():
        raise InputError("zeros have no logarithm; use a root, such as power=0.5")
    return values**power if power else np.log(values)


def _smoothing(kriged: Solution, places: Floats, nodes: Floats, model: Model) -> Floats:
    """Return Var Y − Var Y* at each node, which is Σ Σ λ_i λ_j γ_ij, or 2 Σ λ_i γ_i0 − σ²_K.

    The kriging variance itself is larger, by the error of the local mean. Transforming back with
    that would overstate the density wherever the neighbours are close together and far away.
    """
    assert kriged.weights is not None
    weights = kriged.weights.tocoo()
    gamma = model._arrays(2).at(columns(places[weights.col] - nodes[weights.row]))
    # A node was kriged as a block, whose variance lacks the nugget that a point has.
    variance = kriged.variance + model.nugget
    return 2 * np.bincount(weights.row, weights.data * gamma, len(nodes)) - variance


def _back_transform(mean: Floats, variance: Floats, power: float) -> tuple[Floats, Floats]:
    """Return the expected density if its transform is normal, and the slope of that in `mean`."""
    if power == 0:
        return (np.exp(mean + variance / 2),) * 2

    def moment(order: int) -> Floats:
        terms = enumerate(normal_moment_terms(order))
        return np.sum([c * mean ** (order - 2 * j) * variance**j for j, c in terms], axis=0)

    root = round(1 / power)
    return moment(root), root * moment(root - 1)


def point_kriging(
    xy: ArrayLike,
    z: ArrayLike,
    domain: shapely.Geometry | Grid,
    model: Model | None = None,
    *,
    cells: tuple[int, int] | None = (4, 4),
    bearing: float = 0.0,
    power: float = 1.0,
    neighbours: int = 8,
    length: ArrayLike | None = None,
) -> Estimate:
    """Estimate abundance by kriging a map about a trend in rows and columns.

    An unbalanced analysis of variance fits a row effect and a column effect to the cells of a box
    around the samples. Its residuals are kriged at each node, and the trend is added back. The
    total is then a weighted sum of the samples. Its variance (ICES, 1991, equation 5.4) allows for
    the correlation between the nodes' errors and for the error of the fitted effects. Residuals
    vary less than the field does, so a variogram fitted to them makes the variance rather low.

    Parameters
    ----------
    xy, z : array_like
        The samples' positions and densities.
    domain : shapely polygon or Grid
        The area to add up.
    model : Model, optional
        The variogram of the residuals, after any transformation. By default `automatic_variogram`.
    cells : (int, int) or None
        The number of columns across `bearing`, and of rows along it. None removes no trend. The
        borders are moved to lie midway between the samples on either side.
    bearing : float
        The direction of the columns, such as that of the coast, in degrees clockwise from north.
    power : {1, 1/2, 1/3, 1/4, 1/6, 0}
        Krige this power of the density, or with 0 its logarithm. Each node is transformed back as
        the mean of a normal variable, with the variance that kriging has smoothed away. The
        variance of the total is then a first-order approximation.
    neighbours : int
        How many samples each node is kriged from.
    length : array_like, optional
        Each sample's interval length, by which it is weighted.

    Examples
    --------
    >>> from shoalstat import Nugget
    >>> xy = [(x, y) for x in (1, 2, 3, 9) for y in (1, 4, 6, 9)]
    >>> z = [8 if x > 5 else 2 for x, y in xy]
    >>> sea = shapely.box(0, 0, 10, 10)
    >>> round(point_kriging(xy, z, sea, Nugget(1.0), cells=(2, 2)).mean, 1)
    4.4
    """
    points, values = as_samples(xy, z)
    sea, transformed = as_sea(domain, points), _transform(values, power)
    pools = pool(points, None, as_effort(length, len(values)))
    if model is None and np.ptp(values) == 0:
        return without_variation("point kriging", values[0] * sea.area, sea.area)
    places, y = pools.mean(points), pools.mean(transformed)
    trend = Trend(places, pools.weight, cells or (1, 1), bearing)
    level = trend.fit(y)
    fitted = level[trend.sampled]
    model, note = model_and_note(points, transformed - fitted[pools.member], pools.effort, model)
    noise, near = pools.noise(model.nugget), Nearest(neighbours)
    noisy = with_nugget(model, noise.mean())
    krige_nodes = local_kriging(set_up(places, y - fitted, noisy, near, None, None, "error", noise))

    def surface(nodes: Nodes) -> tuple[Floats, tuple[Floats, Floats]]:
        """Return the map, and how its mean depends on the nodes and on the samples."""
        cell, density = trend.cell(nodes.xy), np.empty(len(nodes.xy))
        shares, local = np.array([nodes.share, nodes.share * nodes.sign]), np.zeros((2, len(y)))
        for rows, kriged in krige_nodes(nodes.xy):
            density[rows] = level[cell[rows]] + kriged.estimate
            if power != 1:
                lost = _smoothing(kriged, places, nodes.xy[rows], model)
                density[rows], slope = _back_transform(density[rows], lost, power)
                shares[:, rows] *= slope
            local += shares[:, rows] @ kriged.weights
        weights = [trend.weights(cell, *both) for both in zip(shares, local, strict=True)]
        return density, (shares, np.array(weights))

    least = max(4000, NODES_A_SAMPLE * len(y))
    nodes, density, (shares, weights) = integrate(sea, places, pools.mean(values), surface, least)
    slope, at = shares[0].sum(), places
    weights /= slope
    if power != 1:
        # The nodes count unequally. Their departures from equal shares join the samples' weights.
        departures = [nodes.share, nodes.share * nodes.sign] - shares / slope
        at, weights = np.vstack([places, nodes.xy]), np.hstack([weights, departures])
        noise = np.append(noise, np.zeros(len(nodes.xy)))
    means = Integrals(model._arrays(2), sea, at, rough=power != 1)
    return Estimate(
        "point kriging",
        total=sea.area * float(nodes.share @ density),
        area=sea.area,
        variance=(sea.area * slope) ** 2 * integrated_variance(means, noise, *weights),
        equation="8.1",
        note=join_notes(
            f"trend in {cells[0]} columns and {cells[1]} rows" if cells else "",
            name_power(power) if power != 1 else "",
            note,
            pools.note,
        ),
    )
