"""`make site`: the saved notebooks and the docs as a static book that needs no network."""

import base64
import itertools
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from fisherylib.claims.published import load_published, published_file
from fisherylib.cli.notebook_files import (
    is_solution,
    is_solution_heading,
    read_notebook,
)
from fisherylib.display.markup import markdown

from . import NOTEBOOKS, ROOT

MANUAL = (
    "teaching",
    "new-paper",
    "command-line",
    "formats",
    "library",
    "api",
    "performance",
    "development",
)
CONTENTS = {
    "Read": [*(f"notebooks/{name}" for name in NOTEBOOKS), "docs/findings"],
    "Manual": [f"docs/{name}" for name in MANUAL],
}


def build_site(out: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch, "source")
        shutil.copytree(
            ROOT / "docs", source / "docs", ignore=shutil.ignore_patterns("site")
        )
        shutil.copytree(ROOT / "figures", source / "figures")
        shutil.copytree(
            ROOT / "notebooks",
            source / "downloads",
            ignore=shutil.ignore_patterns(".*"),
        )
        trees = [
            f"```{{toctree}}\n:hidden:\n:caption: {part}\n"
            + "\n".join(map(_entry, pages))
            + "\n```"
            for part, pages in CONTENTS.items()
        ]
        (source / "index.md").write_text(
            "\n\n".join([(ROOT / "README.md").read_text("utf-8"), *trees]), "utf-8"
        )
        (source / "notebooks").mkdir()
        for name in NOTEBOOKS:
            _stage(name, source / "notebooks")
        options = [
            "-q",
            "-W",
            "--keep-going",
            "-c",
            ROOT / "docs" / "site",
            "-d",
            Path(scratch, "doctrees"),
        ]
        subprocess.run(
            [
                sys.executable,
                "-m",
                "sphinx",
                *map(str, options),
                source,
                Path(scratch, "html"),
            ],
            check=True,
        )
        shutil.copytree(Path(scratch, "html"), out, dirs_exist_ok=True)


def _entry(page: str) -> str:
    """In the contents, a notebook goes by its paper's name."""
    folder, name = page.split("/")
    return (
        f"{load_published(published_file(ROOT / folder, name)).title} <{page}>"
        if name in NOTEBOOKS
        else page
    )


def _stage(name: str, folder: Path) -> None:
    """Write a copy for reading: with its downloads, and with solutions and plotting code folded."""
    notebook = read_notebook(ROOT / "notebooks" / f"{name}.ipynb")
    pictures = (folder / f"{name}-{number}.png" for number in itertools.count(1))
    cells = []
    for solution, group in itertools.groupby(notebook.cells, is_solution):
        run = [
            _for_reading(cell, pictures)
            for cell in group
            if not is_solution_heading(cell)
        ]
        if solution:
            run = [
                new_markdown_cell(
                    '<details class="solution"><summary>Solution</summary>'
                ),
                *run,
            ]
            run.append(new_markdown_cell("</details>"))
        cells += run
    cells[0].source += (
        f"\n\nTo run it, download {{download}}`the notebook <../downloads/{name}.ipynb>`, and put "
        f"{{download}}`its published values <../downloads/published/{name}.toml>` "
        "in a folder `published` beside it."
    )
    notebook.cells = cells
    nbformat.write(notebook, folder / f"{name}.ipynb")


def _for_reading(cell: NotebookNode, pictures: Iterator[Path]) -> NotebookNode:
    draws = cell.cell_type == "code" and bool(
        re.search(r"\b(axes|panels)\b", cell.source)
    )
    for output in cell.get("outputs", []):
        if "image/png" in output.get("data", {}):
            # As Markdown, since myst-nb drops the alt text of an image output.
            path = next(pictures)
            path.write_bytes(base64.b64decode(output.data["image/png"]))
            image = f"![{markdown(output.metadata['image/png']['alt'])}]({path.name})"
            note = "\n\n*In a running notebook, this picture has sliders.*" * (
                "explore(" in cell.source
            )
            output.data, draws = {"text/markdown": image + note}, True
    if draws:
        cell.metadata["tags"] = ["hide-input"]
    return cell


if __name__ == "__main__":
    build_site(Path(sys.argv[1]))
    print(f"The site is in {Path(sys.argv[1], 'index.html')}")
