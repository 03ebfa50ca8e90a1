"""Executing one notebook in a fresh kernel of this Python, and collecting what it checked."""

import contextlib
import os
import re
import sys
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from ..claims import record
from ..claims.checks import Check
from ..claims.published import Claim, load_published, published_file
from .notebook_files import read_notebook, tidy


class _ThisPython(AsyncKernelManager):
    """Ignores the kernels that the user has registered."""

    @property
    def kernel_spec(self) -> KernelSpec:
        argv = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
        return KernelSpec(
            argv=[*argv, "--HistoryManager.enabled=False"], language="python"
        )


@dataclass
class Outcome:
    """What one notebook gave. `figures` has each one's file stem, title, caption and alt text."""

    name: str
    title: str
    citation: str = ""
    checks: list[Check] = field(default_factory=list)
    figures: list[dict[str, str]] = field(default_factory=list)
    error: str = ""
    unusable_input: bool = False
    seconds: float = 0.0

    @property
    def status(self) -> str:
        if self.error:
            return "failed"
        if not self.checks:
            return "no claims"
        return (
            "as expected"
            if all(check.as_expected for check in self.checks)
            else "not as expected"
        )


class Run:
    """Reads a notebook and its published values at once, so that bad input stops before any kernel starts."""

    def __init__(self, path: Path) -> None:
        self.path, self.name = path, path.stem
        self.notebook = read_notebook(path)
        values = published_file(path.parent, self.name)
        self._published = load_published(values) if values.exists() else None
        self.cells_done = 0
        self._manager: _ThisPython | None = None
        self.stopped = False

    def execute(self, folder: Path, timeout: float) -> Outcome:
        """Run every cell, with the figures going to `folder`. A failure is in the outcome, not raised."""
        began = time.perf_counter()
        for cell in self.notebook.cells:
            if cell.cell_type == "code":
                cell.outputs, cell.execution_count = [], None
        with tempfile.TemporaryDirectory(prefix="fl") as scratch:
            error, unusable_input = self._execute(folder, Path(scratch), timeout)
        tidy(self.notebook)
        outcome = self._collect(record.recorded(folder))
        outcome.error, outcome.unusable_input = error, unusable_input
        outcome.seconds = time.perf_counter() - began
        return outcome

    def stop(self) -> None:
        """Kill the kernel, from any thread."""
        self.stopped = True
        self._kill()

    def _kill(self) -> None:
        if process := getattr(
            getattr(self._manager, "provisioner", None), "process", None
        ):
            with contextlib.suppress(OSError):
                process.kill()

    def _execute(self, folder: Path, scratch: Path, timeout: float) -> tuple[str, bool]:
        # Sockets in a private folder: no port to race for, and none open to other users.
        address = (
            {"transport": "ipc", "ip": str(scratch / "k")} if os.name == "posix" else {}
        )
        self._manager = _ThisPython(
            connection_file=str(scratch / "kernel.json"), **address
        )
        client = NotebookClient(
            self.notebook,
            km=self._manager,
            timeout_func=lambda cell: timeout,
            shutdown_kernel="immediate",
            store_widget_state=False,
            record_timing=False,
            on_cell_start=self._on_cell_start,
        )
        client.log.disabled = True
        # One thread each, as the kernels share the cores; no start-up files from the user's IPython profile.
        environment = os.environ | {
            record.VARIABLE: str(folder),
            "IPYTHONDIR": str(scratch),
        }
        environment |= {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        try:
            with (scratch / "kernel.log").open("wb") as log:
                client.execute(
                    cwd=str(self.path.parent),
                    env=environment,
                    stdout=log,
                    stderr=log,
                    cleanup_kc=True,
                )
        except CellExecutionError as error:
            cause = re.sub(r"\x1b\[[\d;]*m", "", f"{error.ename}: {error.evalue}")
            return f"{self._cell()} raised {cause}", error.ename == "InputError"
        except CellTimeoutError:
            return (
                f"{self._cell()} ran past the limit of {timeout:g} s. Raise it with --timeout.",
                False,
            )
        except DeadKernelError:
            return (
                f"{self._cell()} ended with the kernel dead. It may have run out of memory.",
                False,
            )
        except (RuntimeError, OSError) as error:
            return f"The kernel did not start: {error}", False
        finally:
            self._kill()
        self.cells_done = len(self.notebook.cells)
        return "", False

    def _on_cell_start(self, cell: Any, cell_index: int) -> None:
        self.cells_done = cell_index
        if self.stopped:
            raise DeadKernelError

    def _cell(self) -> str:
        first_line = (
            self.notebook.cells[self.cells_done].source.strip().partition("\n")[0]
        )
        return f"Cell {self.cells_done + 1} (`{first_line[:70]}`)"

    def _collect(self, events: list[dict[str, Any]]) -> Outcome:
        outcome = Outcome(self.name, self.name)
        checks: dict[tuple[str, str], Check] = {}
        if self._published:
            outcome.title, outcome.citation = (
                self._published.title,
                self._published.citation,
            )
            checks = {
                (self.name, id): Check(claim)
                for id, claim in self._published.claims.items()
            }
        figures = {}
        for event in events:
            kind, name = event.pop("event"), event.pop("name", "")
            if kind == "figure":
                figures[event["stem"]] = event
            elif kind == "paper":
                outcome.title, outcome.citation = event["title"], event["citation"]
                for claim in event["claims"]:
                    checks.setdefault((name, claim["id"]), Check(Claim(**claim)))
            elif kind == "check":
                check = Check(**event | {"claim": Claim(**event["claim"]), "also": ()})
                key = name, check.claim.id
                checks[key] = checks[key].followed_by(check)
        outcome.checks, outcome.figures = list(checks.values()), list(figures.values())
        return outcome
