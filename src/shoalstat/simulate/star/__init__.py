"""The schools and the designs of the star-survey study of Doonan, Bull and Coombs (2003).

Lengths are in kilometres, and the star is centred on the origin.
"""

from shoalstat.simulate.star.designs import Sections, parallel_design, star_design
from shoalstat.simulate.star.schools import MODELS, Aggregation, aggregation

__all__ = ["MODELS", "Aggregation", "Sections", "aggregation", "parallel_design", "star_design"]
