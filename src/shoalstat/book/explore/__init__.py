"""Figures with sliders, which need neither a kernel nor a network.

Every frame is computed here, with the package's own functions. The page's script only swaps them.
"""

from shoalstat.book.explore.clusters import threshold_explorer
from shoalstat.book.explore.kriging import kriging_explorer
from shoalstat.book.explore.spacing import spacing_explorer
from shoalstat.book.explore.support import support_explorer

__all__ = ["kriging_explorer", "spacing_explorer", "support_explorer", "threshold_explorer"]
