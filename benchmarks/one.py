"""Time one workload in one Python package. Arguments: module, workload, folder for the results."""

import sys
import time
from importlib import import_module
from pathlib import Path

import numpy as np
from workloads import WORKLOADS

NOT_OFFERED = 3


def main(module: str, key: str, folder: str) -> None:
    """Repeat the task for about three seconds after its first call, unless that took ten."""
    work = WORKLOADS[key]
    task = getattr(import_module(f"peers.with_{module}"), work.task, None)
    if task is None:
        sys.exit(NOT_OFFERED)
    arguments = work, *work.samples(), work.targets()
    times: list[float] = []
    while not times or (times[0] < 10 and sum(times[1:]) < 3 and len(times) < 200):
        start = time.perf_counter()
        answer = task(*arguments)
        times.append(time.perf_counter() - start)
    np.savetxt(Path(folder, "answer.txt"), np.hstack(answer))
    np.savetxt(Path(folder, "times.txt"), times)


if __name__ == "__main__":
    main(*sys.argv[1:])
