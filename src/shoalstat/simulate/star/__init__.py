"""The schools and the designs of the star-survey study of Doonan, Bull and Coombs (2003).

Lengths are in kilometres, and the star is centred on the origin. The study's parallel design is
`shoalstat.simulate.designs.parallel_transects`.
"""

from shoalstat.simulate.star.designs import star_design
from shoalstat.simulate.star.schools import MODELS, Aggregation, aggregation

__all__ = ["MODELS", "Aggregation", "aggregation", "star_design"]
