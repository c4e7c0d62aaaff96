"""What every page's source must have."""

import re

import nbformat
import pytest

from shoalstat._paths import project_root
from shoalstat._reach import sources
from shoalstat.site.build import page_file
from shoalstat.site.execute import Run
from shoalstat.site.pages import QUOTATION, Page, figure_of, pages

PAGES = pages()
CHAPTERS = [page for page in PAGES if page.number]


def test_every_page_is_in_the_table_of_contents():
    files = set((project_root() / "book").rglob("*.md"))
    assert files == {project_root() / f"{page.name}.md" for page in PAGES}


@pytest.mark.parametrize("page", CHAPTERS, ids=lambda page: page.name)
def test_a_chapter_has_three_exercises_with_solutions(page):
    exercises = re.findall(r"^:label: *(ex-\S+)", page.text, re.MULTILINE)
    assert len(exercises) >= 3
    assert exercises == re.findall(r"\{solution(?:-start)?\} *(\S+)", page.text)


def test_every_figure_has_a_caption_and_alt_text():
    for cell in (cell for page in PAGES if page.has_code for cell in page.notebook().cells):
        if figure_of(cell):
            assert figure_of(cell)["caption"] and cell.metadata["mystnb"]["image"]["alt"], (
                cell.source
            )


def test_a_page_that_reads_the_real_surveys_says_so():
    for page in PAGES:
        if page.has_code:
            code = (cell for cell in page.notebook().cells if cell.cell_type == "code")
            reading = {cell.id for cell in code if re.search(r"\bdatasets\.\w+\(", cell.source)}
            assert reading <= page.data_cells, page.name


def test_no_page_calls_a_variance_by_its_equation_number():
    for page in CHAPTERS:
        assert not re.findall(r"(?i)(?:an|the) 8\.[12]\b|8\.[12] (?:variance|CV)", page.text)


PARTLY = """---
jupytext:
  text_representation: {extension: .md, format_name: myst}
kernelspec: {display_name: Python 3, language: python, name: python3}
---

# Title

```{code-cell} ipython3
from shoalstat.book import quote
quote(here=6 * 7)
print("one", "line")
```

```{code-cell} ipython3
:tags: [needs-data]
quote(there=1 / 0)
```

Both {glue:text}`here` and {glue:text}`there`.
"""


def test_without_the_data_the_other_cells_run_and_are_kept(tmp_path, monkeypatch):
    monkeypatch.setenv("SHOALSTAT_CACHE", str(tmp_path))
    page = Page("book/partly", PARTLY)
    run = Run(page, data=False)
    assert run.outputs is None
    run.execute()
    assert Run(Page(page.name, PARTLY + "More prose."), data=False).numbers() == {"here": "42"}
    cells = nbformat.reads(page_file(run).decode(), 4).cells
    assert "shoalstat data fetch" in cells[0].source and "1 / 0" in cells[2].source
    assert cells[1].outputs[-1].text == "one line\n"
    assert QUOTATION.findall(cells[-1].source) == ["here"] and "[…]" in cells[-1].source
    assert Run(page, data=True).outputs is None
    monkeypatch.setitem(sources()._files, "cli/verify.py", b"")
    assert Run(page, data=False).outputs is not None
    monkeypatch.setitem(sources()._files, "book/display.py", b"")
    assert Run(page, data=False).outputs is None


def test_a_figure_is_drawn_only_to_measure_it_and_to_save_it(tmp_path, monkeypatch):
    monkeypatch.setenv("SHOALSTAT_CACHE", str(tmp_path))
    figure = (
        "import matplotlib.pyplot as plt\n"
        "draws, canvas = [], plt.subplots()[0].canvas\n"
        "_ = canvas.mpl_connect('draw_event', draws.append)"
    )
    text = PARTLY.replace('print("one", "line")', figure).replace("1 / 0", "len(draws)")
    run = Run(Page("book/drawn", text), data=True)
    run.execute()
    assert "image/png" in run.outputs[0][-1]["data"]
    assert run.numbers()["there"] == "2"
