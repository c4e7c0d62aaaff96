"""The built site, served on loopback and read in headless Chromium. Run by `make test-site`."""

import functools
import os
import re
import shutil
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

from shoalstat.site.numbers import computed_numbers, recorded_numbers
from shoalstat.site.pages import pages

pytestmark = pytest.mark.site
PAGES = pages()


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def site():
    if not os.environ.get("SHOALSTAT_SITE"):
        pytest.skip("SHOALSTAT_SITE does not name a built site; `make test-site` sets it")
    return Path(os.environ["SHOALSTAT_SITE"]).resolve()


@pytest.fixture(scope="module")
def origin(site):
    with ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Quiet, directory=site)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser(site):
    from playwright.sync_api import sync_playwright

    program = os.environ.get("CHROMIUM") or shutil.which("chromium")
    assert program, "put chromium on the PATH, or name a browser in CHROMIUM"
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
        yield playwright.chromium.launch(executable_path=program, args=flags)


@pytest.fixture
def visit(browser, origin):
    """Open a page, and fail afterwards on any error, missing file or outside request."""
    tab, faults = browser.new_page(viewport={"width": 1400, "height": 900}), []

    def refuse(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    tab.route(lambda url: not url.startswith(origin), refuse)
    tab.on("pageerror", lambda error: faults.append(str(error)))
    tab.on(
        "console",
        lambda line: line.type == "error" and faults.append(f"{line.text} {line.location}"),
    )

    def open_page(address):
        tab.goto(origin + address)
        tab.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        return tab

    yield open_page
    tab.close()
    assert faults == []


@functools.cache
def text_of(path):
    return path.read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, visit, site, origin):
    tab = visit(f"{page.name}.html")
    assert (
        tab.locator("article .math").count() == tab.locator("article .math mjx-container").count()
    )
    assert tab.locator("mjx-merror").all_text_contents() == []
    images = tab.eval_on_selector_all("article img", "all => all.map(i => [i.naturalWidth, i.alt])")
    assert all(width > 0 and alt and "_images/" not in alt for width, alt in images)
    for link in set(tab.eval_on_selector_all("a[href]", "all => all.map(a => a.href)")):
        if link.startswith(origin):
            address = urlsplit(link)
            target = text_of(site / unquote(address.path).lstrip("/"))
            assert not address.fragment or f'id="{unquote(address.fragment)}"' in target, link
    assert tab.locator("a[download]", has_text="as a notebook").count() == bool(page.number)
    assert tab.locator(".search-button-field:visible").count() == 1
    tab.set_viewport_size({"width": 1300, "height": 900})
    cut_off = "all => all.filter(t => t.scrollWidth > t.clientWidth + 2).map(t => t.innerText)"
    assert tab.eval_on_selector_all(".result-scroll", cut_off) == []
    tab.set_viewport_size({"width": 390, "height": 800})
    assert tab.evaluate("document.documentElement.scrollWidth") <= 390


def test_the_recorded_numbers_are_those_of_the_book(site, real_surveys):
    """If not, run `make numbers`. Another processor may round a last digit the other way."""

    def rough(text):
        figures = [float(n.replace(",", "")) for n in re.findall(r"\d[\d,]*\.?\d*", text)]
        return re.sub(r"[\d,.]+", "", text), figures

    recorded, computed = recorded_numbers(), computed_numbers()
    assert {k: set(v) for k, v in recorded.items()} == {k: set(v) for k, v in computed.items()}
    for page, numbers in computed.items():
        for name, text in numbers.items():
            words, figures = rough(text)
            assert rough(recorded[page][name]) == (words, pytest.approx(figures, rel=0.01)), name


def test_the_reference_summarises_each_module_and_links_to_its_source(visit):
    tab = visit("book/reference/api/abundance.html")
    assert tab.locator("table.autosummary td").first.inner_text().strip() == "recommended"
    entry = tab.locator("dl:has(> dt[id$='GAM.partial_residuals']) > dd").inner_text()
    assert entry.strip().startswith("What each smoother sees") and "Type" not in entry
    tab.locator("dt[id$='.jolly_hampton'] a:has(.viewcode-link)").click()
    assert tab.locator(":target").inner_text().startswith("def jolly_hampton")


def test_our_figures_in_an_audit_cannot_be_taken_for_the_papers(visit):
    tab = visit("book/audit/biscay.html")
    number = tab.locator("#fig-biscay-closed-form .caption-number").inner_text().strip()
    assert re.fullmatch(r"Figure A\.\d+", number)
    assert (
        tab.locator("p > a[href='#fig-biscay-closed-form']:has(.std-numref)").inner_text() == number
    )


def test_search_finds_kriging(visit):
    tab = visit("search.html?q=kriging")
    tab.wait_for_selector("ul.search a[href*='methods/kriging']")
    assert tab.locator("ul.search li").count() > 0


def test_the_ledger_filters(visit):
    tab = visit("book/papers/ledger.html")
    chosen, before = "", tab.locator("#ledger tbody tr").count()
    for menu, value in {"paper": "simard1993", "route": "recomputed", "verdict": "differs"}.items():
        tab.select_option(f"#ledger select[name={menu}]", value)
        chosen += f"[data-{menu}={value}]"
        shown = tab.locator("#ledger tbody tr:not([hidden])").count()
        assert 0 < shown == tab.locator(f"#ledger tr{chosen}").count() < before
        before = shown
    assert tab.locator("#ledger tbody tr:visible").count() == shown


def test_a_table_downloads_as_csv(visit):
    tab = visit("book/index.html")
    with tab.expect_download() as download:
        tab.get_by_text("Download CSV").first.click()
    assert Path(download.value.path()).read_text(encoding="utf-8-sig").startswith("Paper,Agrees,")


def test_every_slider_changes_its_figure(visit):
    explorers = 0
    for page in (page for page in PAGES if "explore" in page.text and "/methods/" in page.name):
        for explorer in visit(f"{page.name}.html").locator(".explorer").all():
            explorers += 1
            for slider in explorer.locator("input[type=range]").all():
                slider.press("Home")
                before = explorer.inner_text(), explorer.screenshot()
                slider.press("End")
                assert explorer.inner_text() != before[0] and explorer.screenshot() != before[1]
    assert explorers >= 3
