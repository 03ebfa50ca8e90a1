"""The command line: the whole suite against its floor, and --help."""

import resource
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from tools import NOTEBOOKS, ROOT

from .timing import Result, medians

FISHERYLIB = str(Path(sys.executable).with_name("fisherylib"))
FLOOR = """
import io
import ipywidgets, numpy, scipy.integrate, scipy.optimize, sympy
from matplotlib.figure import Figure
for number in range({figures}):
    figure = Figure(figsize=(6.4, 3.8), dpi=100)
    axes = figure.subplots()
    axes.plot(numpy.sin(numpy.linspace(0, 6, 200)))
    axes.set(xlabel="x", ylabel="y")
    figure.savefig(io.BytesIO(), format="png")
"""


def _run(*command: str | Path, status: int = 0) -> None:
    finished = subprocess.run(command, capture_output=True, text=True)
    if finished.returncode != status or ": failed" in finished.stdout:
        raise RuntimeError(finished.stdout + finished.stderr)


def measure() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as scratch:
        floors = [Path(scratch, f"{name}.ipynb") for name in NOTEBOOKS]
        for path in floors:
            saved = nbformat.read(ROOT / "notebooks" / path.name, 4)
            figures = sum(
                "image/png" in o.get("data", {})
                for c in saved.cells
                for o in c.get("outputs", [])
            )
            # Padded to the same length, so that the notebooks start in the same order.
            cells = [new_code_cell(FLOOR.format(figures=figures))] + [
                new_code_cell() for _ in saved.cells
            ]
            nbformat.write(new_notebook(cells=cells), path)
        ours, floor = medians(
            lambda: _run(FISHERYLIB, "reproduce", "--out", Path(scratch, "ours")),
            lambda: _run(
                FISHERYLIB,
                "reproduce",
                *floors,
                "--out",
                Path(scratch, "floor"),
                status=1,
            ),
            repeats=3,
        )
    yield Result("`fisherylib reproduce`, against the floor", ours, floor, 2.5)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / (
        2**30 if sys.platform == "darwin" else 2**20
    )
    yield Result("Largest kernel's peak memory, against 1 GB", peak, 1, 1, "GB")
    ours, sympy = medians(
        lambda: _run(FISHERYLIB, "--help"),
        lambda: _run(sys.executable, "-c", "import sympy"),
        repeats=7,
    )
    yield Result("`fisherylib --help`, against importing sympy", ours, sympy, 1)
