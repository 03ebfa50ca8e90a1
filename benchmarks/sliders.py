"""From a key press on a slider to the new picture, in JupyterLab and on the site."""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import Page

from tools.browser import CHROMIUM, chromium, jupyter_lab, run_all, scroll_to

from .timing import Result

MOVES = 30
SETTLE = 300  # Milliseconds between moves.
TARGET_AGAINST_INTERACT = 0.4
SITE_LIMIT = 0.05  # Seconds.
SITE_DRAWING = 3  # Seconds in which to draw its positions.
SET_UP = """
import ipywidgets, numpy as np, sympy as sp
from matplotlib import pyplot as plt
from fisherylib import Model, explore
x, y, E = sp.symbols("x y E")
model = Model({x: 0.9 * x * (1 - x / 100) - 0.3 * x + 0.4 * y - 0.01 * E * x,
               y: 0.5 * y * (1 - y / 100) + 0.3 * x - 0.4 * y})
def draw(axes, values):
    path = model.simulate(values, {x: 50, y: 50}, np.linspace(0, 30, 151))
    axes.plot(path.times, path[x], label="x, fishing ground")
    axes.plot(path.times, path[y], "-.", label="y, reserve")
    axes.set(xlabel="Time t", ylabel="Biomass", xlim=(0, 30), ylim=(0, 120))
"""
OURS = 'explore(draw, {E: 50}, {E: ("effort", 0, 200, 2)}, alt="Two stocks.")'
BASELINE = """
@ipywidgets.interact(effort=ipywidgets.FloatSlider(50, min=0, max=200, step=2))
def redraw(effort):
    figure, axes = plt.subplots(figsize=(6.4, 3.8), dpi=100)
    draw(axes, {E: effort})
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2)
    plt.show()
"""
# Timed in the page, from the key until a picture with a new source is decoded.
MOVE = """handle => new Promise(resolve => {
    const cell = handle.closest('.jp-Cell'), old = cell.querySelector('img').src;
    const began = performance.now();
    const watcher = new MutationObserver(() => {
        const picture = cell.querySelector('img');
        if (picture && picture.src && picture.src !== old) {
            watcher.disconnect();
            picture.decode().then(() => resolve(performance.now() - began));
        }
    });
    watcher.observe(cell, {subtree: true, childList: true, attributes: true});
    const key = {key: 'ArrowRight', bubbles: true};
    handle.dispatchEvent(new KeyboardEvent('keydown', key));
})"""
# Reading a pixel makes the browser finish painting.
MOVE_ON_SITE = """slider => {
    const began = performance.now();
    slider.stepUp();
    slider.dispatchEvent(new Event('input', {bubbles: true}));
    slider.form.querySelector('canvas').getContext('2d').getImageData(0, 0, 1, 1);
    return performance.now() - began;
}"""


def _delay(page: Page, source: str) -> float:
    scroll_to(page, source)
    cell = page.locator(".jp-Cell", has_text=source)
    cell.locator("img").wait_for()
    page.wait_for_timeout(SETTLE)
    return cell.locator(".noUi-handle").evaluate(MOVE) / 1000


def measure() -> Iterator[Result]:
    if not CHROMIUM:
        print("Sliders were not measured: chromium is not on the PATH.")
        return
    yield _in_jupyterlab()
    yield _on_the_site()


def _in_jupyterlab() -> Result:
    with tempfile.TemporaryDirectory() as scratch:
        notebook = new_notebook(
            cells=[new_code_cell(source.strip()) for source in (SET_UP, OURS, BASELINE)]
        )
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(notebook, Path(scratch, "sliders.ipynb"))
        with jupyter_lab(Path(scratch)) as url, chromium() as browser:
            page = browser.new_page(viewport={"width": 1200, "height": 1800})
            run_all(page, url.format("sliders.ipynb"))
            delays = [
                (_delay(page, "explore(draw"), _delay(page, "def redraw"))
                for _ in range(MOVES)
            ]
    ours, baseline = map(statistics.median, zip(*delays))
    work = "Slider to picture, against `interact`"
    return Result(work, ours, baseline, TARGET_AGAINST_INTERACT)


def _on_the_site() -> Result:
    """The same explorer, in the player that the site uses."""
    names: dict[str, Any] = {}
    exec(SET_UP, names)
    with tempfile.TemporaryDirectory() as scratch, chromium() as browser:
        path = Path(scratch, "explorer.html")
        eval(OURS, names).save_html(path, seconds=SITE_DRAWING)
        page = browser.new_page()
        page.goto(path.as_uri())
        slider = page.locator(".explorer.ready input")
        slider.press("Home")
        delays = [slider.evaluate(MOVE_ON_SITE) / 1000 for _ in range(MOVES)]
    work = "Slider to picture on the site, against 50 ms"
    return Result(work, statistics.median(delays), SITE_LIMIT, 1)
