"""Writing files whole or not at all, and tables that a spreadsheet opens safely."""

import os
import re
import uuid
from pathlib import Path

import pandas as pd

_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?%?")


def write_whole(path: Path, content: str | bytes) -> None:
    """Write through a temporary file, so that a failure leaves nothing half-written."""
    partial = path.with_name(f".{path.name}.{uuid.uuid4().hex}.part")
    try:
        partial.write_bytes(content.encode() if isinstance(content, str) else content)
        os.replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)


def _as_text(cell: object) -> object:
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky and not _NUMBER.fullmatch(str(cell)) else cell


def csv_text(frame: pd.DataFrame) -> str:
    """Return a table as CSV, with an apostrophe before text that would be run as a formula."""
    safe = frame.astype(object).map(_as_text).rename(columns=_as_text)
    return safe.to_csv(index=False, lineterminator="\n")
