"""One computation of each experiment, shared by the ledger, the chapters and the tests."""

import functools
import inspect
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import ParamSpec, TypeVar

import joblib

from shoalstat import _paths
from shoalstat._files import write_whole

P = ParamSpec("P")
R = TypeVar("R")


def experiment(function: Callable[P, R]) -> Callable[P, R]:
    """Keep a seeded function's result on disk until the source or the data change."""
    signature = inspect.signature(function)

    @functools.wraps(function)
    def cached(*args: P.args, **kwargs: P.kwargs) -> R:
        call = signature.bind(*args, **kwargs)
        call.apply_defaults()
        name = f"{function.__module__}.{function.__name__}-{joblib.hash(call.arguments)}.pickle"
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            return pickle.loads((_paths.results_cache() / name).read_bytes())
        result = function(*args, **kwargs)
        with suppress(OSError):  # an unwritable cache costs time, and nothing else
            write_whole(_paths.results_cache() / name, pickle.dumps(result))
        return result

    return cached
