"""A student's copy, alone in a folder, runs untouched and answers back."""

import re
import shutil

import nbformat
import pytest

from fisherylib.claims.answer_key import read_key
from fisherylib.claims.files import answers_file
from fisherylib.cli.notebook_files import is_solution
from tools import NOTEBOOKS, ROOT

from ..helpers import fisherylib
from .running import run, turned_verdicts


@pytest.fixture(scope="module")
def handout(tmp_path_factory):
    folder = tmp_path_factory.mktemp("class")
    assert fisherylib("copy", ".", "--without-solutions", cwd=folder).returncode == 0
    return folder


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_it_runs_alone_and_tells_right_from_wrong(
    name, handout, tmp_path, monkeypatch, shown
):
    path = tmp_path / f"{name}.ipynb"
    shutil.copy(handout / path.name, path)
    cells = nbformat.read(path, 4).cells
    assert not any(is_solution(cell) or "# Solution" in cell.source for cell in cells)
    paper = run(path, monkeypatch)["paper"]
    assert "package's own copy" in shown[0]["text/plain"]
    assert not turned_verdicts(name, paper)

    def reply(id, answer):
        paper.answer(id, answer)
        return shown[-1]["text/plain"]

    key = read_key(answers_file(ROOT / "notebooks", name))
    asked = re.findall(r'paper\.answer\(\s*"(.+?)"', "".join(c.source for c in cells))
    assert asked == list(key) and len(asked) >= 3
    assert answers_file(handout, name).exists()
    for id, solution in key.items():
        assert reply(id, solution.answer) == "✓ Right."
        assert reply(id, 12345.6).startswith("✗") and solution.mistakes
        for hint, mistake in solution.mistakes.items():
            assert reply(id, mistake).endswith(hint)
