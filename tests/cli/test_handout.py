import os
import re
import subprocess
import sys

from tools import NOTEBOOKS, ROOT

from ..helpers import fisherylib, report, write_notebook


def blocks(language):
    guide = (ROOT / "docs" / "new-paper.md").read_text("utf-8")
    return re.findall(rf"```{language}\n(.*?)```", guide, re.DOTALL)


def test_the_guides_seasonal_example_says_what_the_guide_does(tmp_path):
    (_, code), (_, said) = blocks("python"), blocks("text")
    write_notebook(tmp_path, "seasonal", code)
    (tmp_path / "seasonal.toml").write_text(blocks("toml")[-1], "utf-8")
    run = fisherylib("reproduce", "seasonal.ipynb", cwd=tmp_path)
    assert run.returncode == 0 and said in run.stdout


def test_copy_and_new_never_overwrite(tmp_path):
    mine = tmp_path / "primer.ipynb"
    mine.write_text("my work")
    assert "Kept primer.ipynb" in fisherylib("copy", ".", cwd=tmp_path).stdout
    assert (tmp_path / "hailu_2024.ipynb").read_bytes() == (
        ROOT / "notebooks" / "hailu_2024.ipynb"
    ).read_bytes()
    assert fisherylib("new", "primer", cwd=tmp_path).returncode == 2
    assert mine.read_text() == "my work"


def test_a_name_that_would_break_the_notebook_is_refused(tmp_path):
    assert fisherylib("new", 'a"b', cwd=tmp_path).returncode == 2
    assert not list(tmp_path.iterdir())


def test_the_guide_works_from_a_wheel_in_an_empty_folder(tmp_path):
    def python(*arguments, cwd=tmp_path):
        path = str(tmp_path / "installed")  # Found before the editable install.
        command = [sys.executable, *map(str, arguments)]
        return subprocess.run(
            command,
            cwd=cwd,
            env=os.environ | {"PYTHONPATH": path},
            capture_output=True,
            text=True,
        )

    assert (
        python(
            "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT
        ).returncode
        == 0
    )
    assert (
        python("-m", "zipfile", "-e", *tmp_path.glob("*.whl"), "installed").returncode
        == 0
    )
    bundled = python(
        "-c",
        "from fisherylib.cli.notebook_files import *\n"
        "print(*bundled_notebooks().values())",
    ).stdout
    assert bundled.count(str(tmp_path / "installed")) == len(NOTEBOOKS)

    assert python("-m", "fisherylib", "new", "grazing").returncode == 0
    assert (
        python("-m", "fisherylib", "reproduce", "grazing.ipynb", "primer").returncode
        == 0
    )

    published, explained, _ = blocks("toml")
    write_notebook(tmp_path, "grazing", blocks("python")[0])
    (tmp_path / "published" / "grazing.toml").write_text(published)
    first = python("-m", "fisherylib", "reproduce", "grazing.ipynb")
    assert first.returncode == 1 and blocks("text")[0] in first.stdout
    (tmp_path / "published" / "grazing.toml").write_text(
        published.removesuffix('expected = "reproduced"\n') + explained
    )
    assert python("-m", "fisherylib", "reproduce", "grazing.ipynb").returncode == 0
    assert abs(report(tmp_path)["grazing"]["claims"][0]["computed"] - 0.2604365) < 1e-7
