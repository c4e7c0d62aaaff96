"""Where the book's sources, the published numbers and the caches are."""

import functools
import hashlib
import os
import shutil
import sys
import time
from importlib import metadata
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parent
_STALE_SECONDS = 7 * 24 * 3600
_NUMERICAL_LIBRARIES = ("numpy", "scipy", "pandas", "numba", "shapely", "matplotlib")


def project_root() -> Path:
    """Return the folder that holds ``book`` and ``data``: the checkout, or the wheel's copy."""
    bundled = PACKAGE / "_project"
    return bundled if bundled.is_dir() else PACKAGE.parents[1]


def cache_root() -> Path:
    """Return the folder named by SHOALSTAT_CACHE, or else the user's cache folder."""
    named = os.environ.get("SHOALSTAT_CACHE")
    return Path(named).resolve() if named else platformdirs.user_cache_path("shoalstat")


@functools.cache
def fingerprint() -> str:
    """Hash the source, the data and the numerical libraries' versions.

    Cached results are filed under this hash, so that none outlives a change to any of them.
    """
    versions = [sys.version_info[:2], *map(metadata.version, _NUMERICAL_LIBRARIES)]
    digest = hashlib.sha256(repr(versions).encode())
    for root in (PACKAGE, project_root() / "data"):
        for path in sorted(root.rglob("*")):
            relative = path.relative_to(root)
            if path.is_file() and not {"__pycache__", "_project"} & set(relative.parts):
                digest.update(relative.as_posix().encode() + b"\0" + path.read_bytes())
    return digest.hexdigest()[:16]


def results_cache() -> Path:
    """Return the folder for results of the present source and data.

    Making it clears away those of other versions that have not been written to for a week.
    """
    folder = cache_root() / "results" / fingerprint()
    if not folder.is_dir():
        folder.mkdir(parents=True, exist_ok=True)
        for other in folder.parent.iterdir():
            if time.time() - other.stat().st_mtime > _STALE_SECONDS:
                shutil.rmtree(other, ignore_errors=True)
    return folder
