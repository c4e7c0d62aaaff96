"""Running the chapters' code, and keeping the outputs until something that they rest on changes."""

import ast
import hashlib
import json
import multiprocessing
import os
import tempfile
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import joblib
import nbformat

from shoalstat import _paths
from shoalstat._files import write_whole
from shoalstat._reach import sources
from shoalstat.datasets import data_folder
from shoalstat.errors import InputError
from shoalstat.papers import PAPERS
from shoalstat.site import _jobs
from shoalstat.site.pages import Page, code_cells

_MOST_AT_ONCE = 8
_MOST_SECONDS = 1800
# The longest go first. The star study has kernels of its own, so it leaves the shared ones to be
# compiled once, by the other.
_PAPERS_IN_ORDER = dict.fromkeys(["ices1991", "doonan2003", *PAPERS])


def _in_a_process(what: str, job: Callable[..., None], *arguments: Any) -> None:
    """Do a job in a new process, which has the libraries loaded already where it can be forked."""
    context: Any = multiprocessing.get_context("spawn" if os.name == "nt" else "forkserver")
    context.set_forkserver_preload(["shoalstat.site._warm"])
    settings = {"SHOALSTAT_CACHE": str(_paths.cache_root()), "SHOALSTAT_DATA": str(data_folder())}
    process = context.Process(target=_jobs.do, args=(job, settings, *arguments))
    process.start()
    process.join(_MOST_SECONDS)
    if process.exitcode != 0:
        process.kill()
        raise InputError(f"{what} failed or did not finish: see the error above")


class Run:
    """One run of a page's code: of all its cells, or of those that need no real survey."""

    def __init__(self, page: Page, data: bool) -> None:
        self.page = page
        self.skipped = frozenset() if data else page.data_cells
        self._cells = [c for c in code_cells(page.notebook()) if c.id not in self.skipped]
        # A page may read a JSON file that shares its name.
        companion = _paths.project_root() / f"{page.name}.json"
        beside = companion.read_text(encoding="utf-8") if companion.exists() else ""
        self.code = json.dumps([beside, *(cell.source for cell in self._cells)])
        digest = hashlib.sha256(self.code.encode()).hexdigest()[:16]
        self._file = f"{Path(page.name).name}-{digest}.json"
        self.outputs = self._stored() if self._cells else []

    def _stored(self) -> list[Any] | None:
        with suppress(OSError, ValueError):
            stored = json.loads(_paths.read_result(self._file))
            if stored["fingerprint"] == sources().fingerprint(stored["modules"], self.code):
                return list(stored["outputs"])
        return None

    def execute(self) -> None:
        """Run the cells in a process of their own, and store their outputs."""
        before, cells = sources(), [cell.source for cell in self._cells]
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "run.json")
            _in_a_process(f"a cell of {self.page.name}.md", _jobs.page, cells, file)
            run = json.loads(file.read_text(encoding="utf-8"))
        self.outputs = run["outputs"]
        if not before.edited():
            run["fingerprint"] = before.fingerprint(run["modules"], self.code)
            write_whole(_paths.results_cache() / self._file, json.dumps(run))

    @property
    def papers(self) -> list[str]:
        """The papers whose experiments the page may use: those that it names, or else all."""
        named = [key for key in PAPERS if key in self.code]
        return named or (list(PAPERS) if "papers" in self.code else [])

    def notebook(self) -> nbformat.NotebookNode:
        """Return the page with its present prose and the outputs of the cells that were run."""
        notebook = self.page.notebook()
        cells = [cell for cell in code_cells(notebook) if cell.id not in self.skipped]
        for cell, outputs in zip(cells, self.outputs or [], strict=True):
            cell.outputs = nbformat.from_dict(outputs)
        return notebook

    def numbers(self) -> dict[str, str]:
        """Return what the cells gave to `quote`, by name."""
        return {
            output["metadata"]["scrapbook"]["name"]: ast.literal_eval(*output["data"].values())
            for cell in self.outputs or []
            for output in cell
            if "scrapbook" in output.get("metadata", {})
        }


def run_pages(pages: list[Page], data: bool, report: Callable[[str], None]) -> list[Run]:
    """Run the pages whose outputs are not stored, each after the experiments that it shares."""

    def timed(name: str, work: Callable[[], None], after: Iterable[Future[str]] = ()) -> str:
        for job in after:
            job.result()
        start = time.perf_counter()
        work()
        return f"Ran {name} in {time.perf_counter() - start:.0f} s"

    runs = [Run(page, data) for page in pages]
    pending = [run for run in runs if run.outputs is None]
    # Those that wait for nothing go first, and then the longest, so that the cores end together.
    pending.sort(key=lambda run: (len(run.papers), -len(run.code)))
    pool, papers = ThreadPoolExecutor(min(_MOST_AT_ONCE, joblib.cpu_count())), {}
    try:
        for key in (key for key in _PAPERS_IN_ORDER if any(key in run.papers for run in pending)):
            name = f"the experiments of {key}"
            papers[key] = pool.submit(timed, name, partial(_in_a_process, name, _jobs.paper, key))
        jobs = [
            pool.submit(timed, run.page.name, run.execute, [papers[key] for key in run.papers])
            for run in pending
        ]
        for job in as_completed([*papers.values(), *jobs]):
            report(job.result())
    finally:
        pool.shutdown(cancel_futures=True)
    return runs
