"""Each kind of tampering must fail both `fisherylib reproduce` and nbval."""

import shutil
import subprocess
import sys

import pytest

from tools import ROOT

from ..helpers import fisherylib, report

NAME = "gupta_sharma_2016"
NOTEBOOK, PUBLISHED = f"{NAME}.ipynb", f"published/{NAME}.toml"


@pytest.mark.parametrize(
    ("file", "old", "new", "claim", "verdict"),
    [
        (PUBLISHED, '"62.3954"', '"62.3957"', "x-4.12", "refuted"),
        (PUBLISHED, "r = 0.9", "r = 0.9001", "x-4.12", "refuted"),
        (
            PUBLISHED,
            "r*s^2/(K*L^2*sigma_1^2)",
            "r*s^2/(K*L*sigma_1^2)",
            "cubic-a",
            "corrected",
        ),
        (NOTEBOOK, "net_entry - catch", "net_entry + catch", "model-x", "corrected"),
        (
            NOTEBOOK,
            r"paper.formula(\"dulac\", divergence)",
            "pass",
            "dulac",
            "unchecked",
        ),
    ],
    ids=[
        "printed digit",
        "parameter",
        "printed formula",
        "sign in the model",
        "deleted check",
    ],
)
def test_tampering_fails_the_run(tmp_path, file, old, new, claim, verdict):
    shutil.copytree(ROOT / "notebooks", tmp_path, dirs_exist_ok=True)
    text = (tmp_path / file).read_text("utf-8")
    assert old in text
    (tmp_path / file).write_text(text.replace(old, new, 1), "utf-8")

    assert fisherylib("reproduce", NOTEBOOK, cwd=tmp_path).returncode == 1
    claims = report(tmp_path)[NAME]["claims"]
    assert {entry["id"]: entry["verdict"] for entry in claims}[claim] == verdict
    nbval = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env"]
    nbval += ["-x", "-q", NOTEBOOK]
    run = subprocess.run(nbval, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 1 and "1 failed" in run.stdout and " passed" in run.stdout
