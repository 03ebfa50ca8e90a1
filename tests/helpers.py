import json
import subprocess
import sys

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

COMMAND = [sys.executable, "-m", "fisherylib"]


def fisherylib(*arguments, cwd, **options):
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        cwd=cwd,
        capture_output=True,
        text=True,
        **options,
    )


def claim(id="a", expected="reproduced", **printed):
    fields = {
        "id": id,
        "where": "Table 1",
        "expected": expected,
        "reason": "Because.",
    } | (printed or {"number": "1.50"})
    return "[[claim]]\n" + "".join(
        f"{key} = {json.dumps(value)}\n" for key, value in fields.items()
    )


def write_published(folder, name, *parts, version=1):
    path = folder / "published" / f"{name}.toml"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"format = {version}\n" + "".join(parts), "utf-8")
    return path


def write_notebook(folder, name, *sources):
    path = folder / f"{name}.ipynb"
    nbformat.write(
        new_notebook(cells=[new_code_cell(source) for source in sources]), path
    )
    return path


def write_passing(folder, name, *more):
    write_published(folder, name, claim())
    return write_notebook(
        folder,
        name,
        f"from fisherylib import Paper\npaper = Paper({name!r})",
        "paper.number('a', 1.5)",
        *more,
    )


def report(folder):
    papers = json.loads((folder / "build" / "report.json").read_text())["papers"]
    return {paper["paper"]: paper for paper in papers}
