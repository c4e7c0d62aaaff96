"""Reading survey files, projection, transects, domains and acoustic units."""

from shoalstat.survey import acoustics
from shoalstat.survey.domain import read_polygon, track_domain
from shoalstat.survey.examples import example_path
from shoalstat.survey.projection import Projection
from shoalstat.survey.reading import read_survey
from shoalstat.survey.samples import Survey
from shoalstat.survey.school_table import SchoolTable, read_schools
from shoalstat.survey.transects import find_transects

__all__ = [
    "Projection",
    "SchoolTable",
    "Survey",
    "acoustics",
    "example_path",
    "find_transects",
    "read_polygon",
    "read_schools",
    "read_survey",
    "track_domain",
]
