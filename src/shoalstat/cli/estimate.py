"""``shoalstat estimate``: the abundance of a survey, by every method."""

from pathlib import Path
from typing import Any

import click

from shoalstat.cli._options import INPUT, OUTPUT, given, output_options, survey_options


@click.command()
@click.argument("file", type=INPUT)
@survey_options
@click.option(
    "--duplicates", type=click.Choice(["mean", "sum", "error"]),
    help="Rows at one position: average them, add them up (layers, size classes) or stop. "
    "By default a few are averaged, and many are an error.",
)  # fmt: skip
@click.option(
    "--polygon", type=INPUT, metavar="FILE",
    help="The area to estimate, as GeoJSON or a table of vertices. By default it is derived "
    "from the track.",
)  # fmt: skip
@click.option("--keep-legs", is_flag=True, help="Use the samples between transects too.")
@click.option(
    "--method", "methods", metavar="NAME", multiple=True,
    help='Run only this method, such as "block kriging". May be repeated.',
)  # fmt: skip
@click.option("--grid", type=OUTPUT, metavar="OUT.csv", help="Save the kriged map and its error.")
@click.option(
    "--cell", type=click.FloatRange(0, min_open=True), metavar="NMI",
    help="Distance between the map's nodes. By default there are about 5,000 of them.",
)  # fmt: skip
@output_options
def command(
    file: Path,
    polygon: Path | None,
    keep_legs: bool,
    methods: tuple[str, ...],
    grid: Path | None,
    cell: float | None,
    form: str,
    report: Path | None,
    overwrite: bool,
    **reading: Any,
) -> None:
    """Estimate total abundance and its precision from a survey.

    FILE is delimited text, an .xlsx workbook, an Echoview export by cells, an ICES acoustic CSV
    file or StoX NASCData. A row is printed for each method. The area is in square nautical miles,
    the total is the mean density times that area, and the cv is a fraction.
    """
    from shoalstat.cli import _output
    from shoalstat.cli.analysis.estimate import analyse
    from shoalstat.cli.report.estimate import page

    _output.check_outputs([report, grid], [file, polygon], overwrite)
    notices = _output.Notices()
    found = analyse(file, given(reading), polygon, keep_legs, methods, cell, notices)
    _output.save_results(
        grid, found.grid_frame, report, lambda: page(file, found, notices), notices
    )
    _output.print_frame(found.estimates[_output.ESTIMATE_COLUMNS], form)
