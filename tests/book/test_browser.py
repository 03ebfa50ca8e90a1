import re
import shutil

import pytest
from playwright.sync_api import expect

from tools import NOTEBOOKS, ROOT
from tools.browser import CHROMIUM, chromium, jupyter_lab, run_all, scroll_to
from tools.site import CONTENTS, build_site

PAGES = ["index", *(page for pages in CONTENTS.values() for page in pages)]
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    build_site(folder)
    return folder


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("chromium is not on the PATH")
    with chromium() as browser:
        yield browser


@pytest.fixture
def page(browser):
    page = browser.new_page()
    yield page
    page.close()


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_the_site_offers_each_notebook_unchanged(site, name):
    links = re.findall(
        r'href="([^"]*_downloads/[^"]*)"',
        (site / "notebooks" / f"{name}.html").read_text("utf-8"),
    )
    originals = (
        ROOT / "notebooks" / f"{name}.ipynb",
        ROOT / "notebooks" / "published" / f"{name}.toml",
    )
    assert [(site / "notebooks" / link).read_bytes() for link in links] == [
        path.read_bytes() for path in originals
    ]


@pytest.mark.parametrize("name", PAGES)
def test_a_page_is_typeset_whole_and_offline_at_phone_width(site, page, name):
    trouble = []
    page.route(
        re.compile("^https?:"),
        lambda route: (trouble.append(route.request.url), route.abort()),
    )
    page.on("requestfailed", lambda request: trouble.append(request.url))
    page.set_viewport_size({"width": 375, "height": 800})
    page.goto((site / f"{name}.html").as_uri())
    page.evaluate("async () => { await window.MathJax?.startup?.promise }")
    page.evaluate(
        "document.querySelectorAll('article details').forEach(fold => fold.open = true)"
    )
    assert page.locator("mjx-merror, mjx-mtext[style*='color: red']").count() == 0
    assert (
        page.locator(".math").count() == page.locator(".math > mjx-container").count()
    )
    assert page.evaluate(
        "[...document.images].every(image => image.naturalWidth > 0 && image.alt)"
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    page.evaluate(
        "document.querySelectorAll('pre, code, mjx-container').forEach(node => node.remove())"
    )
    assert not re.findall(
        r".{0,30}(?:\$|\\[a-zA-Z(\[]|&#\d).{0,30}", page.locator("article").inner_text()
    )
    assert not trouble


def test_solutions_and_plotting_code_start_folded(site, page):
    page.goto((site / "notebooks" / "primer.html").as_uri())
    solution = page.get_by_text("The stock halves.")
    expect(solution).to_be_hidden()
    expect(page.locator("pre", has_text="def draw_fleet")).to_be_hidden()
    page.locator("details.solution > summary").first.click()
    expect(solution).to_be_visible()


def test_search(site, page):
    page.goto((site / "search.html").as_uri() + "?q=Dulac")
    expect(
        page.locator("#search-results a[href*='gupta_sharma_2016']").first
    ).to_be_visible()


def test_after_run_all_in_jupyterlab_sliders_work_and_solutions_stay_folded(
    tmp_path, page
):
    folder = shutil.copytree(ROOT / "notebooks", tmp_path / "notebooks")
    with jupyter_lab(folder) as url:
        run_all(page, url.format("inshore_offshore_taxation.ipynb"))
        scroll_to(page, "explore(draw_taxes")
        explorer = page.locator(".widget-vbox", has_text="τ₁, inshore tax")
        picture = explorer.locator("img")
        expect(explorer).to_contain_text("Fishing: inshore and offshore")
        first, pixels = picture.get_attribute("src"), picture.screenshot()
        for _ in range(10):
            explorer.locator(".noUi-handle").first.press("ArrowRight")
        expect(explorer).to_contain_text("Fishing: offshore.")
        expect(picture).not_to_have_attribute("src", first)
        assert picture.screenshot() != pixels
        explorer.get_by_role("button", name="Reset").click()
        expect(explorer).to_contain_text("Fishing: inshore and offshore")
        scroll_to(page, "### Exercise 1")
        expect(
            page.get_by_role("paragraph").filter(has_text="A quick check")
        ).to_be_visible()
        expect(
            page.get_by_role("paragraph").filter(
                has_text="The offshore fleet breaks even"
            )
        ).to_be_hidden()
        page.get_by_role("button", name="cells hidden").first.click()
        expect(
            page.get_by_role("paragraph").filter(
                has_text="The offshore fleet breaks even"
            )
        ).to_be_visible()
    assert not list(tmp_path.rglob("*.png"))
