"""Compiling kernels with numba, and running them on every core."""

import functools
import hashlib
import inspect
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
def _cache_folder(sources: tuple[str, ...]) -> str:
    digest = hashlib.sha256(b"".join(Path(source).read_bytes() for source in sources))
    folder = cache_root() / "kernels" / digest.hexdigest()[:16]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return ""
    return str(folder)


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function on first use, and keep the machine code in the user's cache folder.

    Numba notices a change to a kernel's own file but not to the kernels that it imports, so the
    folder is named after all of those files. With no writable cache, every run compiles.
    """
    imported = [item.py_func for item in function.__globals__.values() if hasattr(item, "py_func")]
    sources = {__file__, *map(inspect.getfile, [function, *imported])}
    folder = _cache_folder(tuple(sorted(sources)))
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
