import csv
import html
import re

import numpy as np
import pytest
import sympy as sp
from markdown_it import MarkdownIt

from fisherylib import FisheryError, explore, show, subplots, table
from fisherylib.claims.figures import publish_figure
from fisherylib.display.markup import html_text, wrapped

TEXTS = [
    "<script>alert(1)</script>",
    "a | b *c* _d_ `e` [f](g) ![h](i) &amp; # ~~j~~",
    r"costs $5 and $10, \(k\)",
    r"$\href{javascript:alert(1)}{x}$",
    '$\\text{" onclick="x}$',
]


@pytest.mark.parametrize("text", TEXTS)
def test_text_stays_text_in_a_table_and_a_page(shown, text):
    table([{"Heading": text}])
    (cell,) = re.findall(
        r"<td[^>]*>(.*?)</td>",
        MarkdownIt().enable("table").render(shown[0]["text/markdown"]),
    )
    for rendered in (re.sub("</?span>", "", cell), html_text(text)):
        assert "<" not in rendered and html.unescape(rendered) == text


def test_mathematics_in_text_is_typeset_and_cannot_hold_tags():
    assert "<mi>&#x003C3;</mi>" in html_text(r"the rate $\sigma_1$")
    assert "<b>" not in html_text(r"$\text{<b>}$")


def test_show_puts_gains_before_losses(shown):
    q, beta = sp.symbols("q beta")
    show({"D": 1 - q * beta})
    assert shown[0]["text/markdown"] == r"$$D = 1 - \beta q$$"


def test_a_long_equation_is_broken_into_lines_and_loses_nothing():
    latex = sp.latex(sp.Symbol("k") * sum(sp.symbols("a0:60")) + 1)
    lines = wrapped(latex)
    assert lines.count(r"\\") >= 3
    assert re.findall(r"a_\{\d+\}|\+", lines) == re.findall(r"a_\{\d+\}|\+", latex)


def test_a_figure_is_saved_with_its_data_only_when_recording(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    figure, axes = subplots(xlabel="=1+1", ylabel="Stock, t")
    axes.plot([0, 1], [-2.5, 3], label="@rate")
    publish_figure(3, figure, "Caption.", "Alt.")
    assert not list(tmp_path.iterdir())
    monkeypatch.setenv("FISHERYLIB_RECORD", str(tmp_path))
    publish_figure(3, figure, "Caption.", "Alt.")
    assert (tmp_path / "fig03.png").read_bytes().startswith(b"\x89PNG")
    assert list(csv.reader((tmp_path / "fig03.csv").read_text().splitlines())) == [
        ["panel", "series", "piece", "x_label", "y_label", "x", "y"],
        ["1", "'@rate", "1", "'=1+1", "Stock, t", "0", "-2.5"],
        ["1", "'@rate", "1", "'=1+1", "Stock, t", "1", "3"],
    ]


@pytest.mark.parametrize(
    ("name", "alt", "label", "message"),
    [("../a", "Alt", "x", "named"), (1, "", "x", "alt"), (1, "Alt", "", "labels")],
)
def test_an_incomplete_figure_is_refused(name, alt, label, message):
    with pytest.raises(FisheryError, match=message):
        publish_figure(name, subplots(xlabel=label, ylabel=label)[0], "Caption.", alt)


def draw(axes, values):
    if values["tau_1"] > 8:
        raise FisheryError("No <fish> here.")
    axes.plot([0, 1], [0, 1 / (values["tau_1"] - 1)], label="One")
    axes.plot([0, 1], [values["E"], 0], label="Two")
    axes.set(xlabel="x", ylabel="y", **{"ylim": (0, 2)} if values["E"] < 2 else {})
    return f"Tax {values['tau_1']:g}."


def explorer(**values):
    return explore(
        draw,
        {"tau_1": 3, "E": 1} | values,
        {"tau_1": ("tax", 0, 10), "E": ("effort", 0, 9)},
        alt="Lines.",
    )


@pytest.mark.parametrize(
    "move", [{"tau_1": 5}, {"E": 7}], ids=["same axes", "new axes"]
)
def test_a_redrawn_picture_equals_a_fresh_one_and_reset_restores_the_first(move):
    moved, untouched = explorer(), explorer()
    for name, value in move.items():
        moved.sliders[name].value = value
    assert (
        moved.picture.value == explorer(**move).picture.value != untouched.picture.value
    )
    moved.reset()
    assert (moved.picture.value, moved.sentence) == (untouched.picture.value, "Tax 3.")


@pytest.mark.parametrize(
    ("tax", "sentence"), [(9, "No <fish> here."), (1, "The picture could not be drawn")]
)
def test_a_sentence_replaces_a_picture_that_cannot_be_drawn(tax, sentence):
    widget = explorer()
    widget.sliders["tau_1"].value = tax
    assert (
        widget.sentence.startswith(sentence)
        and widget.picture.layout.visibility == "hidden"
    )
    widget.sliders["tau_1"].value = 2
    assert widget.picture.layout.visibility == "visible"


def test_an_explorer_may_start_with_a_sentence_but_not_with_a_mistake():
    assert explorer(tau_1=9)._repr_mimebundle_()[0]["text/plain"] == "No <fish> here."
    with pytest.raises(ZeroDivisionError):
        explorer(tau_1=1)


def test_sliders_are_labelled_and_there_is_a_still_picture():
    widget = explorer()
    assert widget.sliders["tau_1"].description == "τ₁, tax"
    assert explorer(E=12).sliders["E"].max == 12
    assert {"image/png", "application/vnd.jupyter.widget-view+json"} < set(
        widget._repr_mimebundle_()[0]
    )


@pytest.mark.parametrize("start", [np.nan, None])
def test_a_slider_needs_a_starting_value(start):
    with pytest.raises(FisheryError, match="tau_1"):
        explorer(tau_1=start)
