"""``shoalstat verify``: print the ledger."""

import click

from shoalstat.papers import PAPERS, claims


@click.command()
@click.option("--paper", type=click.Choice(PAPERS), help="Check one paper only.")
@click.option(
    "--format", "form", type=click.Choice(["table", "csv", "json"]), default="table",
    show_default=True, help="Form of the output.",
)  # fmt: skip
def command(paper: str | None, form: str) -> None:
    """Check the papers' printed numbers, and print the ledger.

    The first run repeats the simulations, which takes minutes; later runs use the cached results.
    A disagreement is a finding, so the exit status is 0 whatever the verdicts.
    """
    from shoalstat import ledger
    from shoalstat._files import csv_text

    rows = claims(paper)
    frame = ledger.to_frame(rows)
    if form == "csv":
        click.echo(csv_text(frame).encode(), nl=False)
    elif form == "json":
        click.echo(frame.to_json(orient="records", indent=1, double_precision=15))
    else:
        shown = frame[["id", "printed", "computed", "tolerance", "route", "verdict"]]
        click.echo(shown.to_string(index=False, na_rep="", float_format="{:.4g}".format))
        click.echo("\n" + ledger.counts(rows).to_string(index=False))
        click.echo("\nStand-in verdicts verify nothing. --format csv adds sources and notes.")
