import itertools
import json
import re
import sys

import nbformat
import pytest

from fisherylib.cli.notebook_files import is_solution
from fisherylib.display.explorer import Explorer
from tools import NOTEBOOKS, ROOT

pytestmark = pytest.mark.parametrize("name", NOTEBOOKS)


def cells(name, kind=None):
    notebook = nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", 4)
    return [cell for cell in notebook.cells if kind in (None, cell.cell_type)]


def test_nbval_sees_every_cell(name):
    code = cells(name, "code")
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    markers = json.dumps([(cell.source, cell.metadata) for cell in code])
    assert not re.search(
        "nbval|raises-exception|skip-execution", markers, re.IGNORECASE
    )
    assert not [
        out
        for cell in code
        for out in cell.outputs
        if "stderr" in out.values() or "error" in out.values()
    ]
    assert not re.search(r"site-packages|ipykernel_|model_id", json.dumps(code))


def test_each_exercise_has_a_folded_worked_solution(name):
    everything = cells(name)
    starts = [
        i for i, cell in enumerate(everything) if cell.source.startswith("### Exercise")
    ]
    assert len(starts) >= 4
    for number, start in enumerate(starts, 1):
        assert everything[start].source.startswith(f"### Exercise {number}\n")
        solution = list(itertools.takewhile(is_solution, everything[start + 1 :]))
        assert any(cell.get("outputs") for cell in solution)
        assert (
            solution[0].source == "#### Solution"
            and solution[0].metadata["jp-MarkdownHeadingCollapsed"]
        )


def test_without_fisherylib_the_first_cell_says_how_to_install_it(name, monkeypatch):
    monkeypatch.setitem(sys.modules, "fisherylib", None)
    with pytest.raises(ModuleNotFoundError, match="pip install"):
        exec(cells(name, "code")[0].source, {})


def test_explorers_work_at_every_corner_after_the_last_cell(name, monkeypatch):
    monkeypatch.chdir(ROOT / "notebooks")
    explorers, namespace = [], {}

    def explore(draw, values, sliders, *, alt, panels=1):
        explorers.append(Explorer(draw, values, sliders, alt, panels))

    monkeypatch.setattr("fisherylib.display.explorer.explore", explore)
    for cell in cells(name, "code"):
        exec(cell.source, namespace)
    assert len(explorers) >= (1 if name == "primer" else 2)
    for explorer in explorers:
        first = explorer.picture.value, explorer.sentence
        pictures = set()
        for corner in itertools.product(
            *((slider.min, slider.max) for slider in explorer.sliders.values())
        ):
            for slider, value in zip(explorer.sliders.values(), corner):
                slider.value = value
            assert (
                explorer.sentence.endswith(".")
                and "could not be drawn" not in explorer.sentence
            )
            assert explorer.picture.layout.visibility == "visible", explorer.sentence
            pictures.add(bytes(explorer.picture.value))
        assert len(pictures) > 2
        explorer.reset()
        assert (explorer.picture.value, explorer.sentence) == first
