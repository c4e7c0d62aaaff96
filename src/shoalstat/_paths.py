"""Where the book's sources, the published numbers and the caches are."""

import functools
import hashlib
import os
import sys
from importlib import metadata
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parent
_NUMERICAL_LIBRARIES = ("numpy", "scipy", "pandas", "numba", "shapely", "statsmodels", "matplotlib")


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
