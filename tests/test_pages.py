"""The HTML pages, in a real browser."""

import os
import re
import shutil

import pytest
from playwright.sync_api import sync_playwright
from support import EXAMPLES

from lngdensity.verify import verify

BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
)
pytestmark = pytest.mark.skipif(
    not BROWSER and not os.environ.get("CI"), reason="needs chromium on PATH"
)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=BROWSER)


def opened(browser, path):
    """The page, offline, after making sure that it asked for nothing else and raised nothing."""
    page, events = browser.new_page(offline=True), []
    page.on("request", lambda request: events.append(request.url))
    page.on("console", events.append)
    page.on("pageerror", events.append)
    page.goto(path.as_uri())
    assert events == [path.as_uri()]
    return page


def test_verification_page(cli, browser, tmp_path):
    assert cli("verify", "--html", tmp_path / "report.html").status == 0
    page = opened(browser, tmp_path / "report.html")
    assert page.inner_text("#verdict").startswith("PASSED")
    assert page.locator("#verdict").bounding_box()["y"] < 150
    assert page.locator("section tbody tr").count() == sum(len(c.rows) for c in verify().checks)
    assert page.locator("#appendix_a_ecs svg circle.printed").count() == 220
    assert "FITTED" in page.inner_text("#appendix_a_cell")
    assert page.inner_text("#appendix_a_ecs tbody").count("(inferred)") == 111
    assert "gfortran" in page.inner_text("body")
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 703, "height": 1000})  # A4 between its margins
    assert page.evaluate("document.documentElement.scrollWidth") <= 703


def test_calculation_sheet(cli, browser, tmp_path):
    name = "<img src=x onerror=alert(1)><script>document.title='x'</script> & \"{{ 1 }}\""
    path = tmp_path / "sheet.html"
    text = cli(
        "cargo", EXAMPLES / "certificate.csv", "-m", "erkm", "--name", name, "--html", path
    ).out
    page = opened(browser, path)
    assert page.inner_text("h1") == name
    assert page.locator("img, script").count() == 0
    assert re.search(r"Mass +([\d,]+)", text)[1] in page.inner_text("body")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == 1
