"""Compiling kernels with numba, and running them on every core."""

import functools
import hashlib
import inspect
import re
import sys
import tempfile
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import numba

from shoalstat._paths import cache_root

T = TypeVar("T")
R = TypeVar("R")

# Sums may be reordered and fused, which lets loops use vector instructions. NaN keeps its meaning.
_FAST_MATH = {"reassoc", "contract", "nsz"}


@functools.cache
def _cache_folder(source: str) -> str:
    text = Path(source).read_bytes()
    digest = hashlib.sha256(text)
    for name in re.findall(rb"^from ([\w.]+) import", text, re.MULTILINE):
        if imported := getattr(sys.modules[name.decode()], "__file__", None):
            digest.update(Path(imported).read_bytes())
    folder = cache_root() / "kernels" / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return ""
    return str(folder)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function on first use, and keep the machine code in the user's cache folder.

    Numba notices a change to a kernel's own file but not to the kernels and constants that it
    imports, so the folder is named after their files too. With no writable cache, every run
    compiles.
    """
    folder = _cache_folder(inspect.getfile(function))
    config: Any = numba.config
    before, config.CACHE_DIR = config.CACHE_DIR, folder
    try:
        options: dict[str, Any] = {"nogil": True, "fastmath": _FAST_MATH, "error_model": "numpy"}
        return numba.njit(cache=bool(folder), **options)(function)
    finally:
        config.CACHE_DIR = before


def in_threads(task: Callable[[T], R], pieces: Iterable[T]) -> list[R]:
    """Run `task` on each piece, on NUMBA_NUM_THREADS threads, and return the results in order."""
    todo = list(pieces)
    config: Any = numba.config
    threads = min(len(todo), config.NUMBA_NUM_THREADS)
    if threads <= 1:
        return [task(piece) for piece in todo]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(task, todo))
