"""`fisherylib copy` and `fisherylib new`: notebooks for someone to work in. Neither overwrites a file."""

import re
import shlex
from pathlib import Path

import nbformat

from ..claims.published import published_file
from ..errors import InputError
from .notebook_files import BUNDLED, bundled_notebooks, is_solution, read_notebook

TEMPLATES = Path(__file__).parent / "templates"


def _create(path: Path, content: bytes) -> bool:
    """Write a new file. False if something is there already."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() or path.is_symlink():
            return False
        with path.open("xb") as file:
            try:
                file.write(content)
                file.flush()
            except BaseException:
                path.unlink()  # Half a file would be kept next time, as someone's work.
                raise
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    return True


def copy(folder: Path, without_solutions: bool) -> None:
    files = {}
    for name, path in bundled_notebooks().items():
        notebook = read_notebook(path)
        notebook.cells = [
            cell
            for cell in notebook.cells
            if not (without_solutions and is_solution(cell))
        ]
        files[folder / path.name] = f"{nbformat.writes(notebook)}\n".encode()
        files[published_file(folder, name)] = published_file(BUNDLED, name).read_bytes()
    kept = [path for path, content in files.items() if not _create(path, content)]
    for path in kept:
        same = path.is_file() and path.read_bytes() == files[path]
        print(
            f"Kept {path}: it exists already"
            + ("." if same else ", and differs from the file to be copied.")
        )
    print(
        f"Copied {len(files) - len(kept)} of {len(files)} files to {folder}. Start with primer.ipynb."
    )


def new(name: str) -> None:
    """`name` may start with a folder."""
    target = Path(name.removesuffix(".ipynb") + ".ipynb")
    if not re.fullmatch(r"\w[\w .-]*", target.stem):
        raise InputError(
            f"{name!r} is no name for a notebook. Use letters, digits, spaces, dots, - and _."
        )
    notebook = read_notebook(TEMPLATES / "starter.ipynb")
    for cell in notebook.cells:
        cell.source = cell.source.replace("NAME", target.stem)
    files = {
        target: f"{nbformat.writes(notebook)}\n".encode(),
        published_file(target.parent, target.stem): (
            TEMPLATES / "starter.toml"
        ).read_bytes(),
    }
    if taken := [str(path) for path in files if path.exists() or path.is_symlink()]:
        raise InputError(
            f"Nothing was written: {' and '.join(taken)} would be overwritten."
        )
    for path, content in files.items():
        _create(path, content)
        print(f"Wrote {path}")
    print(f"Check it with: fisherylib reproduce {shlex.quote(str(target))}")
