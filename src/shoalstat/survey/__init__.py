"""Reading survey files, projection, transects and domains."""

from shoalstat.survey.domain import read_polygon, track_domain
from shoalstat.survey.projection import Projection
from shoalstat.survey.reading import read_survey
from shoalstat.survey.samples import Survey
from shoalstat.survey.transects import find_transects

__all__ = ["Projection", "Survey", "find_transects", "read_polygon", "read_survey", "track_domain"]
