"""What a command prints and saves: results on standard output, all else on standard error."""

import itertools
import json
import math
import os
import threading
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import click
import pandas as pd

from shoalstat._files import csv_text, write_whole
from shoalstat.errors import InputError, ShoalstatWarning

ESTIMATE_COLUMNS = ["method", "mean", "area", "total", "cv", "note"]
_SECONDS_BETWEEN_SIGNS_OF_LIFE = 5.0


def printable(text: object) -> str:
    """Put text on one line, without control characters that a terminal would act on."""
    return "".join(c if c.isprintable() else "?" for c in " ".join(str(text).split()))


@dataclass
class Notices:
    """Prints notices as they arise, and keeps them for the report."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def note(self, *texts: str) -> None:
        for text in texts:
            if text not in self.warnings:
                self.notes.append(text)
                click.echo(f"Note: {printable(text)}", err=True)

    def warn(self, *texts: str) -> None:
        for text in texts:
            sentence = text[:1].upper() + text[1:] + ("" if text.endswith(".") else ".")
            if sentence not in self.warnings:
                self.warnings.append(sentence)
                click.echo(f"Warning: {printable(sentence)}", err=True)

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Run one step, taking in its warnings, and saying so every few seconds if it is slow."""
        done = threading.Event()

        def tick() -> None:
            for count in itertools.count(1):
                if done.wait(_SECONDS_BETWEEN_SIGNS_OF_LIFE):
                    return
                click.echo(f"{name}: {count * _SECONDS_BETWEEN_SIGNS_OF_LIFE:.0f} s", err=True)

        ticker = threading.Thread(target=tick, daemon=True)
        ticker.start()
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", ShoalstatWarning)
                yield
        finally:
            done.set()
            ticker.join()
        self.warn(*(str(warning.message) for warning in caught))


def check_outputs(
    outputs: Iterable[Path | None], inputs: Iterable[Path | None], overwrite: bool
) -> None:
    """Refuse, before any work is done, files that cannot or should not be written."""
    paths = [path for path in outputs if path is not None]
    if len({path.resolve() for path in paths}) < len(paths):
        raise InputError("two outputs have the same file name")
    for path in paths:
        if path.exists():
            if any(source is not None and path.samefile(source) for source in inputs):
                raise InputError(f"{path} is an input, and will not be overwritten")
            if not path.is_file():
                raise InputError(f"{path} is not an ordinary file")
            if not overwrite:
                raise InputError(f"{path} already exists; give --overwrite to replace it")
        if not path.parent.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {path.parent}")
        if not os.access(path.parent, os.W_OK):
            raise InputError(f"cannot write {path}: the folder is read-only")


def save(files: Mapping[Path, str | bytes]) -> None:
    """Write finished contents, each file whole or not at all."""
    for path, content in files.items():
        write_whole(path, content)
        click.echo(f"Wrote {printable(path)}", err=True)


def save_results(
    table: Path | None,
    frame: Callable[[], pd.DataFrame],
    report: Path | None,
    page: Callable[[], str],
    notices: Notices,
) -> None:
    """Make the table and the report that were asked for, and write them once both are ready."""
    files = {}
    if table:
        files[table] = csv_text(frame())
    if report:
        with notices.stage("Drawing the report"):
            files[report] = page()
    save(files)


def rounded(cell: object) -> str:
    """Show a number to four significant figures, or whole if it is large. NaN is a dash."""
    if not isinstance(cell, int | float):
        return printable(cell)
    if math.isnan(cell):
        return "-"
    return f"{cell:,.0f}" if 1000 <= abs(cell) < 1e15 else f"{cell:z.4g}"


def print_frame(frame: pd.DataFrame, form: str) -> None:
    """Print a table for the eye, or unrounded as CSV or JSON."""
    if form == "csv":
        click.echo(csv_text(frame).encode(), nl=False)
    elif form == "json":
        rows = frame.astype(object).where(frame.notna(), None).to_dict("records")
        click.echo(json.dumps(rows, indent=1))
    else:
        columns = []
        for name, cells in frame.items():
            texts = [str(name), *map(rounded, cells.tolist())]
            pad = str.rjust if pd.api.types.is_numeric_dtype(cells) else str.ljust
            columns.append([pad(text, max(map(len, texts))) for text in texts])
        for row in zip(*columns, strict=True):
            click.echo("  ".join(row).rstrip())
