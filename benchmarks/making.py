"""The make targets, in a fresh clone with empty caches."""

import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from tools import ROOT

from .timing import Result


def measure() -> Iterator[Result]:
    with tempfile.TemporaryDirectory() as scratch:
        clone = Path(scratch, "clone")
        subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
        caches = ("XDG_CACHE_HOME", "UV_CACHE_DIR", "PIP_CACHE_DIR", "MPLCONFIGDIR")
        environment = os.environ | {name: str(Path(scratch, name)) for name in caches}
        environment.pop("PYTHONPATH", None)

        def make(target: str) -> float:
            began = time.perf_counter()
            finished = subprocess.run(
                ["make", target],
                cwd=clone,
                env=environment,
                capture_output=True,
                text=True,
            )
            if finished.returncode:
                raise RuntimeError(finished.stdout + finished.stderr)
            return time.perf_counter() - began

        first, second = make("reproduce"), make("reproduce")
        yield Result("The first `make reproduce`, against the second", first, second, 3)
        make(".venv/has-test")
        make(".venv/has-site")
        test, between = make("test"), make("reproduce")
        site, last = make("site"), make("reproduce")
        # A machine's speed drifts, so the baseline is timed before, between and after.
        reproduce = statistics.median([second, between, last])
        yield Result("`make test`, against `make reproduce`", test, reproduce, 12)
        yield Result("`make site`, against `make reproduce`", site, reproduce, None)
