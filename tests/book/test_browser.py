import shutil

from playwright.sync_api import expect

from fisherylib.cli.notebook_files import is_solution, read_notebook
from tools import ROOT
from tools.browser import jupyter_lab, run_all, scroll_to


def test_after_run_all_in_jupyterlab_sliders_work_and_solutions_stay_folded(
    tmp_path, browser
):
    folder = shutil.copytree(ROOT / "notebooks", tmp_path / "notebooks")
    cells = read_notebook(folder / "primer.ipynb").cells
    _, explanation, *_ = filter(is_solution, cells)
    opening = explanation.source.partition(".")[0]
    with jupyter_lab(folder) as url, browser.new_page() as page:
        run_all(page, url.format("primer.ipynb"))
        scroll_to(page, "explore(")
        explorer = page.locator(".widget-vbox").first
        picture = explorer.locator("img")
        sentence = explorer.locator(".widget-html-content")
        expect(sentence).not_to_be_empty()
        words, pixels = sentence.inner_text(), picture.screenshot()
        first = picture.get_attribute("src")
        for _ in range(10):
            explorer.locator(".noUi-handle").first.press("ArrowRight")
        expect(sentence).not_to_have_text(words)
        expect(picture).not_to_have_attribute("src", first)
        assert picture.screenshot() != pixels
        explorer.get_by_role("button", name="Reset").click()
        expect(sentence).to_have_text(words)

        scroll_to(page, "### Exercise 1")
        solution = page.get_by_role("paragraph").filter(has_text=opening)
        expect(page.get_by_role("heading", name="Exercise 1")).to_be_visible()
        expect(solution).to_be_hidden()
        page.get_by_role("button", name="cells hidden").first.click()
        expect(solution).to_be_visible()
    assert not list(tmp_path.rglob("*.png"))
