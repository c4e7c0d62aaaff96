"""Building the site.

The chapters are run first, and Jupyter Book is given a copy of the book with their outputs.
That copy stays in the cache, so that Sphinx reads again only the pages that changed.
"""

import hashlib
import shutil
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import yaml

from shoalstat import _paths, datasets
from shoalstat._reach import sources
from shoalstat.errors import InputError
from shoalstat.site.execute import Run, run_pages
from shoalstat.site.notebooks import file_name, notebooks
from shoalstat.site.numbers import Numbers, recorded_numbers
from shoalstat.site.pages import DATA_NOTICE, QUOTATION, Page, figure_of, pages, tags, under_title
from shoalstat.site.source import write_sources

_MARKER = ".shoalstat-site"
# Sphinx makes millions of small objects, and would spend a third of its time in Python's searches
# for garbage among them. Its parallel jobs gain too little here to be worth turning on.
_JUPYTER_BOOK = """
import atexit, gc
gc.set_threshold(500_000, 10, 100)
atexit.register(gc.freeze)
from jupyter_book.cli.main import main
main()
"""


def _mark_gaps(notebook: nbformat.NotebookNode, run: Run) -> None:
    """Keep the text and code of the cells that were not run, and put a notice under the title."""
    skipped = [cell for cell in notebook.cells if cell.id in run.skipped]
    figures = [figure["name"] for figure in map(figure_of, skipped) if "name" in figure]
    numbers = run.numbers()
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = QUOTATION.sub(lambda m: m[0] if m[1] in numbers else "[…]", cell.source)
            for name in figures:
                cell.source = cell.source.replace(f"{{numref}}`{name}`", "[figure]")
        elif cell in skipped and "hide-input" in tags(cell):
            cell.metadata.tags.remove("hide-input")
    notice = (
        "```{admonition} Built without the data\n:class: warning\n"
        f"{DATA_NOTICE} Then build the book again. Until then the figures and tables from those "
        "surveys are missing, and […] stands for each of their numbers.\n```"
    )
    notebook.cells[0].source = under_title(notebook.cells[0].source, notice)


def page_file(run: Run) -> bytes:
    """Return a page that has been run, as the notebook that Jupyter Book reads."""
    notebook = run.notebook()
    if run.skipped:
        _mark_gaps(notebook, run)
    if run.page.number:
        name = file_name(run.page)
        link = f'<a download href="../../notebooks/{name}">Download this chapter as a notebook</a>'
        offer = f'<p class="notebook-link">{link}</p>'
        notebook.cells[0].source = under_title(notebook.cells[0].source, offer)
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    return nbformat.writes(notebook).encode()


def fixed_files() -> dict[str, bytes]:
    """Return the settings, and the book's files that are not pages, by their paths."""
    root = _paths.project_root()
    config = yaml.safe_load((root / "_config.yml").read_text(encoding="utf-8"))
    config["execute"]["execute_notebooks"] = "off"
    paths = [root / "_toc.yml", *(root / "book").rglob("*.*")]
    return {"_config.yml": yaml.safe_dump(config).encode()} | {
        path.relative_to(root).as_posix(): path.read_bytes()
        for path in paths
        if path.is_file() and path.suffix not in (".md", ".ipynb")
    }


def _sources(book: list[Page], report: Callable[[str], None]) -> tuple[dict[str, bytes], Numbers]:
    """Return every file that Jupyter Book needs, and the numbers that the chapters quote."""
    data = datasets.available()
    if not data:
        report("The cells on real surveys will not be run: get them with `shoalstat data fetch`")
    runs = run_pages([page for page in book if page.has_code], data, report)
    files = fixed_files() | {f"{run.page.name}.ipynb": page_file(run) for run in runs}
    files |= {f"{page.name}.md": page.text.encode() for page in book if not page.has_code}
    numbers = recorded_numbers() | {run.page.name: run.numbers() for run in runs if not run.skipped}
    return files, numbers


def _stage(files: dict[str, bytes], folder: Path) -> None:
    """Make a folder hold these files, leaving untouched those that it has already."""
    wanted = {folder / name: content for name, content in files.items()}
    if any(path.is_file() and path not in wanted for path in (folder / "book").rglob("*")):
        shutil.rmtree(folder)
    for path, content in wanted.items():
        if not path.exists() or path.read_bytes() != content:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)


def _jupyter_book(staged: Path) -> None:
    options = ["--warningiserror", "--keep-going", "-q"]
    command = [sys.executable, "-c", _JUPYTER_BOOK, "build", str(staged), *options]
    if subprocess.run(command, stdout=subprocess.DEVNULL).returncode:
        shutil.rmtree(staged)  # or else Sphinx would skip the faulty pages next time, and pass
        raise InputError("the book did not build: see the warnings above")


def build(destination: Path, report: Callable[[str], None]) -> None:
    """Build the site into a folder that is new, empty, or holds an earlier build.

    Any warning fails the build, and leaves the folder as it was.
    """
    if destination.exists() and any(destination.iterdir()) and not (destination / _MARKER).exists():
        raise InputError(
            f"{destination} has files that are not from an earlier build; name a new folder"
        )
    checkout = hashlib.sha256(bytes(_paths.project_root())).hexdigest()[:16]
    extension = sources().fingerprint(["shoalstat.site._sphinx"])
    staged = _paths.results_cache() / f"site-{checkout}-{extension}"
    book = pages()
    files, numbers = _sources(book, report)
    _stage(files, staged)
    staged.touch()
    with ThreadPoolExecutor(1) as pool:
        export = pool.submit(notebooks, solutions=True, book=book, numbers=numbers)
        _jupyter_book(staged)
    offered = export.result()
    shutil.copytree(staged / "_build" / "html", destination, dirs_exist_ok=True)
    write_sources(destination)
    (destination / "notebooks").mkdir(exist_ok=True)
    for name, text in offered.items():
        (destination / "notebooks" / name).write_text(text, encoding="utf-8")
    (destination / _MARKER).touch()
    (destination / ".nojekyll").touch()
