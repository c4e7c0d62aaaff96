"""The small synthetic files that come with the package."""

from pathlib import Path

from shoalstat._checks import check_choice
from shoalstat._paths import project_root


def example_path(name: str) -> Path:
    """Return the path of "survey.csv", "survey-area.geojson", "schools.csv" or "star.csv".

    All four are simulated. ``shoalstat examples`` copies them to a folder, with their description.

    Examples
    --------
    >>> example_path("survey.csv").is_file()
    True
    """
    check_choice(name, "name", ("survey.csv", "survey-area.geojson", "schools.csv", "star.csv"))
    return project_root() / "data" / "examples" / name
