"""What is committed must be what a fresh run gives. `make refresh` brings it up to date."""

import csv
import json

import nbformat
import numpy as np
import pytest

from fisherylib.cli.reproduce import exit_status, reproduce
from tools import NOTEBOOKS, ROOT
from tools.tables import DOCUMENTS, with_current_tables

NUMBERED = {
    "gupta_sharma_2016": range(1, 6),
    "inshore_offshore_taxation": [2],
    "kar_chakraborty_2009": range(1, 24),
    "hailu_2024": range(1, 5),
    "primer": [],
}


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return tmp_path_factory.mktemp("out")


@pytest.fixture(scope="module", autouse=True)
def outcomes(out):
    return reproduce([], out, timeout=300)


def test_every_verdict_is_as_expected(outcomes, out):
    assert exit_status(outcomes) == 0
    report = json.loads((out / "report.json").read_text())
    assert (report["format"], {paper["paper"] for paper in report["papers"]}) == (
        1,
        set(NOTEBOOKS),
    )
    for claim in (claim for paper in report["papers"] for claim in paper["claims"]):
        assert claim["verdict"] == claim["expected"]
        assert isinstance(
            claim["computed"], float if claim["kind"] == "number" else str
        )


@pytest.mark.parametrize("name", DOCUMENTS)
def test_tables_in_the_docs_are_current(outcomes, name):
    text = (ROOT / name).read_text("utf-8")
    assert "<!-- computed:" in text and with_current_tables(text, outcomes) == text


def read_data(path):
    header, *rows = csv.reader(path.read_text("utf-8").splitlines())
    split = header.index("x")
    return [row[:split] for row in rows], np.array([row[split:] for row in rows], float)


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_figure_data_is_current(out, name):
    saved, fresh = ROOT / "figures" / name, out / "figures" / name
    files = {path.name for path in saved.iterdir()}
    assert files == {path.name for path in fresh.iterdir()}
    assert {
        f"fig{number:02d}.{kind}"
        for number in NUMBERED[name]
        for kind in ("png", "csv")
    } <= files
    for path in saved.glob("*.csv"):
        (labels, points), (new_labels, new_points) = (
            read_data(path),
            read_data(fresh / path.name),
        )
        assert labels and labels == new_labels, path.name
        # A ten-thousandth of each axis: less than a pixel, and more than solvers differ between machines.
        assert (abs(points - new_points) <= 1e-4 * abs(points).max(axis=0)).all(), (
            path.name
        )


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_running_again_changes_nothing(out, name):
    def without_pixels(path):
        notebook = nbformat.read(path, 4)
        for output in (
            output for cell in notebook.cells for output in cell.get("outputs", [])
        ):
            output.get("data", {}).pop(
                "image/png", None
            )  # Fonts render differently between machines.
        return notebook

    assert without_pixels(out / "executed" / f"{name}.ipynb") == without_pixels(
        ROOT / "notebooks" / f"{name}.ipynb"
    )
