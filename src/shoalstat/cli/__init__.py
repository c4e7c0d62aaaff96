"""The ``shoalstat`` command.

Each subcommand is a module here with a click command named ``command``. These modules import the
numerical code inside their functions, so that ``--help`` answers at once.
"""

import sys
import warnings
from importlib import import_module
from typing import Any

import click

from shoalstat import __version__
from shoalstat.errors import InputError

_COMMANDS = ("estimate", "schools", "star", "examples", "verify", "data", "book", "notebooks")


def _one_line(message: object) -> str:
    return " ".join(str(message).split())


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    click.echo(f"Warning: {_one_line(message)}", err=True)


class _Group(click.Group):
    """Reports bad input as one line on standard error, with exit status 2."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with warnings.catch_warnings():
                warnings.showwarning = _show_warning
                return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except click.exceptions.NoArgsIsHelpError:
            raise
        except click.UsageError as error:
            message = error.format_message()
        except (InputError, OSError) as error:
            message = str(error)
        click.echo(f"Error: {_one_line(message)}", err=True)
        sys.exit(2)


@click.group(cls=_Group, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="shoalstat")
def main() -> None:
    """Geostatistics for acoustic fish surveys, and the book that reproduces five studies."""


for _name in _COMMANDS:
    main.add_command(import_module(f"{__name__}.{_name}").command, _name)
