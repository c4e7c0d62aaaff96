"""The sea that a survey covers, and the directions across and along its transects."""

import numpy as np
import shapely

from shoalstat._checks import Floats
from shoalstat.errors import InputError


def as_polygon(domain: object) -> shapely.Geometry:
    """Return a valid polygon or multipolygon that has an area."""
    if not isinstance(domain, shapely.Polygon | shapely.MultiPolygon):
        raise InputError(f"the domain must be a shapely polygon, not {type(domain).__name__}")
    if not domain.is_valid:
        raise InputError(f"the domain is not a valid polygon: {shapely.is_valid_reason(domain)}")
    if not domain.area > 0:
        raise InputError("the domain has no area")
    return domain


def survey_axes(bearing: float) -> Floats:
    """Return two rows: the unit vectors across (to the right of) and along a bearing."""
    cos, sin = np.round([np.cos(np.radians(bearing)), np.sin(np.radians(bearing))], 15)
    return np.array([[cos, -sin], [sin, cos]])
