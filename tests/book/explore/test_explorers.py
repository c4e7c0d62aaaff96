import base64
import io
import re
import shutil
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from PIL import Image

import shoalstat as ss
from shoalstat.book import explore
from shoalstat.book.explore import explorer, kriging
from shoalstat.book.explore.panel import Panel
from shoalstat.book.methods import fit_model, synthetic_survey

NAMES = ["kriging", "support", "threshold", "spacing"]


@pytest.fixture(scope="module")
def survey():
    return synthetic_survey()


@pytest.fixture(scope="module")
def made(survey):
    return {
        "kriging": explore.kriging_explorer(survey),
        "support": explore.support_explorer(survey),
        "threshold": explore.threshold_explorer(survey.schools),
        "spacing": explore.spacing_explorer(survey),
    }


def numbers(frame):
    return [float(n.replace(",", "")) for n in re.findall(r"\d[\d,]*(?:\.\d+)?", frame.readout)]


@pytest.mark.parametrize("name", NAMES)
def test_it_is_small_and_self_contained_and_says_that_it_is_synthetic(made, name):
    html = made[name]._repr_html_()
    assert len(html.encode()) < 700_000
    assert not re.search(r"https?:|src=|\bnan\b", re.sub(r"base64,[\w+/=]+", "", html))
    assert repr(made[name]).startswith("Synthetic survey")
    for svg in re.findall("<svg.*?</svg>", html.replace("data-changes", "")):
        assert ElementTree.fromstring(svg).get("aria-label")


def test_the_sill_changes_only_the_deviation(made):
    low, high = (made["kriging"].frames[0.15, 18, sill] for sill in (35_000, 140_000))
    assert low.marks[1:3] == high.marks[1:3] and low.marks[3] != high.marks[3]
    assert numbers(high)[1] == pytest.approx(2 * numbers(low)[1], abs=1.5)


def test_a_pure_nugget_gives_the_mean(made, survey):
    x, y = survey.xy.T
    z = survey.nasc[(abs(x - np.mean(kriging.EAST)) < 20) & (abs(y - np.mean(kriging.NORTH)) < 12)]
    estimate, deviation, weight, _ = numbers(made["kriging"].frames[1, 8, 70_000])
    assert (estimate, weight) == (round(z.mean()), round(1 / len(z), 3))
    assert deviation == round(np.sqrt(70_000 * (1 + 1 / len(z))))


def test_longer_units_keep_the_mean_and_lose_variance(made, survey):
    count, mean, variance, _ = np.transpose([numbers(f) for f in made["support"].frames.values()])
    assert (count[:-1] == 2 * count[1:]).all() and (np.diff(variance) < 0).all()
    assert set(mean) == {round(survey.nasc.mean(), 1)}


def test_clusters_and_solitary_schools_are_the_runs_between_long_gaps(made, survey):
    schools = survey.schools
    for (threshold,), frame in made["threshold"].frames.items():
        breaks = (np.diff(schools.position) > threshold) | (np.diff(schools.transect) != 0)
        sizes = np.bincount(np.append(0, breaks.cumsum()))
        assert numbers(frame)[0:3:2] == [np.sum(sizes > 1), np.sum(sizes == 1)]


def test_the_spacing_starts_at_the_survey_that_was_sailed(made, survey):
    model = fit_model(survey.xy, survey.nasc)
    cv = ss.abundance.geostatistical_mean(survey.xy, survey.nasc, survey.domain, model).cv
    assert numbers(made["spacing"].start) == pytest.approx([12, 576, 58, 10, 100 * cv], abs=0.1)


def test_a_map_has_true_aspect_and_north_at_the_top():
    panel = Panel("", "", (0, 4), (0, 2), is_map=True)
    image = ElementTree.fromstring(panel.image(np.array([[0.0], [1.0]])))
    assert float(image.get("width")) == 2 * float(image.get("height"))
    png = Image.open(io.BytesIO(base64.b64decode(image.get("href").split(",")[1]))).convert("RGB")
    assert png.getpixel((0, 0)) == matplotlib.colormaps["viridis"](1.0, bytes=True)[:3]
    corner = ElementTree.fromstring(panel.dots(0, 2, 1, "red"))[0]
    assert [float(corner.get(f"c{k}")) for k in "xy"] == [float(image.get(k)) for k in "xy"]


def test_words_stay_words():
    words = "</script><i>"
    slider, panel = (
        explorer.Slider(words, [words], "{}", words),
        Panel(words, words, (0, 1), (0, 1)),
    )
    one = explorer.explore(words, [slider], {panel: ""}, lambda _: explorer.Frame(words, [""]))
    assert "<i>" not in one._repr_html_() and one._repr_html_().count("</script>") == 2


def test_every_slider_shows_its_own_frames_in_a_browser(made):
    """The figures are added to a finished page and their scripts run again, as JupyterLab does."""
    api = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    add = "html => document.body.append(document.createRange().createContextualFragment(html))"
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=chromium, args=["--disable-gpu", "--disable-background-networking"]
        )
        page, errors = browser.new_page(viewport={"width": 360, "height": 800}), []
        page.set_default_timeout(120_000)
        page.on("pageerror", errors.append)
        for one in made.values():
            page.evaluate(add, one._repr_html_())
            root, setting = page.locator(".explorer").last, [s.start for s in one.sliders]
            for i, slider in enumerate(one.sliders):
                before = root.locator(".explorer-panels").inner_html()
                root.get_by_role("slider", name=slider.name).press("Home")
                setting[i] = slider.values[0]
                readout = root.locator(".explorer-readout").text_content()
                assert readout == one.frames[tuple(setting)].readout
                assert root.locator("label b").nth(i).text_content() == slider.labels[0]
                assert root.locator(".explorer-panels").inner_html() != before
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        assert not errors
