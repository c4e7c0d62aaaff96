"""Figures, in one style. Each function draws on `ax`, or on a new figure, and returns the axes."""

from shoalstat.plots.maps import grid_map, outline, track_map
from shoalstat.plots.style import COLOURS, use_style
from shoalstat.plots.variograms import variogram

__all__ = ["COLOURS", "grid_map", "outline", "track_map", "use_style", "variogram"]
