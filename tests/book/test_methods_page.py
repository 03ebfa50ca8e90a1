"""The examples in docs/library.md do what the page says."""

import re

import sympy as sp
from pytest import approx

from fisherylib import Model
from tools import ROOT

PAGE = (ROOT / "docs" / "library.md").read_text("utf-8")


def block(language, holding):
    blocks = re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)
    return next(text for text in blocks if holding in text)


def test_a_number_from_another_tool_is_checked(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "published").mkdir()
    (tmp_path / "published" / "ricker.toml").write_text(block("toml", "693.1"))
    names = {}
    exec(block("python", "ricker"), names)
    assert names["paper"].verdicts == {"rest": "reproduced"}


def test_the_seasonal_model_runs():
    names = {name: sp.Symbol(name) for name in "xrKEt"} | {"sp": sp, "Model": Model}
    exec(block("python", "season ="), names)
    path = names["model"].simulate({"r": 0.5, "K": 1000, "E": 3}, {"x": 900}, [0, 50])
    assert path["x"][-1] == approx(347.2024)
