"""Each kind of tampering must fail both `fisherylib reproduce` and nbval."""

import re
import shutil
import subprocess
import sys

import nbformat
import pytest

from tools import ROOT

from ..helpers import fisherylib, report
from .running import code_cells

NAME = "gupta_sharma_2016"
NOTEBOOK, PUBLISHED = f"{NAME}.ipynb", f"published/{NAME}.toml"
# Each is a file, a text, its replacement, and the claim that must get this verdict.
PRINTED_DIGIT = PUBLISHED, '"62.3954"', '"62.3957"', "x-4.12", "refuted"
PARAMETER = PUBLISHED, "sigma_1 = 0.1", "sigma_1 = 0.1001", "x-4.13", "refuted"
PRINTED_FORMULA = PUBLISHED, "K*L^2*sigma_1^2", "K*L*sigma_1^2", "cubic-a", "corrected"
DELETED_CHECK = NOTEBOOK, r"paper.formula(\"dulac\"", "(0", "dulac", "unchecked"
SIGN = NOTEBOOK, "net_entry - catch", "net_entry + catch", "model-x", "corrected"


def is_figure(output):
    """A figure's picture, which has a width unlike an explorer's, or its caption."""
    text = output.get("data", {}).get("text/plain", "")
    picture = output.get("metadata", {}).get("image/png", {})
    return "width" in picture or text.startswith(("Figure ", "Our figure"))


def skip_figures(path):
    """They take a third of a run, and neither tool compares their pixels."""
    notebook = nbformat.read(path, 4)
    setup, *others = (cell for cell in notebook.cells if cell.cell_type == "code")
    setup.source += "\npaper.figure = lambda *arguments, **options: None"
    for cell in others:
        cell.outputs = [output for output in cell.outputs if not is_figure(output)]
    nbformat.write(notebook, path)


# The first four touch different claims, so they share a run.
@pytest.mark.parametrize(
    "tamperings",
    [(PRINTED_DIGIT, PARAMETER, PRINTED_FORMULA, DELETED_CHECK), (SIGN,)],
    ids=["the paper and the checks", "the model"],
)
def test_tampering_fails_the_run(tmp_path, tamperings):
    shutil.copytree(ROOT / "notebooks", tmp_path, dirs_exist_ok=True)
    skip_figures(tmp_path / NOTEBOOK)
    for file, old, new, _, _ in tamperings:
        text = (tmp_path / file).read_text("utf-8")
        assert old in text
        (tmp_path / file).write_text(text.replace(old, new, 1), "utf-8")

    assert fisherylib("reproduce", NOTEBOOK, cwd=tmp_path).returncode == 1
    claims = report(tmp_path)[NAME]["claims"]
    verdicts = {entry["id"]: entry["verdict"] for entry in claims}
    nbval = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-q"]
    nbval += ["-x", NOTEBOOK] if len(tamperings) == 1 else [NOTEBOOK]
    run = subprocess.run(nbval, cwd=tmp_path, capture_output=True, text=True)
    failed = re.findall(r"^FAILED \S+::Cell (\d+)", run.stdout, re.MULTILINE)
    cells = code_cells(ROOT / "notebooks" / NOTEBOOK)
    failed_code = "".join(cells[int(number)].source for number in failed)
    assert run.returncode == 1 and len(failed) < len(cells) / 4
    for *_, claim, verdict in tamperings:
        assert verdicts[claim] == verdict
        assert f'"{claim}"' in failed_code
