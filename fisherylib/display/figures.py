"""One look for every figure, and showing a figure with its caption."""

import base64
import io
import math
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.rcsetup import cycler
from PIL import Image

from ..symbols.values import Numbers, Values, evaluate

# Okabe and Ito's palette, which stays distinct under the common kinds of colour blindness.
PALETTE = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
# Each colour has its own dashes, so that curves can be told apart in grey too.
DASHES = ["-", "-.", "--", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (8, 2)), (0, (1, 3))]
STYLE: Any = {
    "axes.prop_cycle": cycler(color=PALETTE, linestyle=DASHES),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10,
    "axes.titleweight": "bold",
    "axes.titley": 1.0,
    "axes.formatter.useoffset": False,
    "font.size": 10,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
}
BIFURCATION_MARKERS = {
    "fold": "s",
    "hopf": "o",
    "transcritical": "D",
    "pitchfork": "^",
    "border": "X",
}
# Margins in inches. They are fixed because a layout engine draws each figure twice.
LEFT, RIGHT, BOTTOM, LINE = 0.8, 0.2, 0.55, 0.2


def subplots(panels: int = 1, **options: Any) -> tuple[Figure, Any]:
    """A figure and its axes in the suite's style, two panels to a row. `options` go to each axes."""
    mpl.rcParams.update(STYLE)
    rows, columns = math.ceil(panels / 2), min(panels, 2)
    width, height = 4.2 + 2.2 * columns, 1 + 2.8 * rows + ("projection" in options)
    figure = Figure(figsize=(width, height), dpi=100)
    FigureCanvasAgg(figure)
    panel_width = (width - RIGHT) / columns - LEFT
    margins = {
        "left": LEFT / width,
        "right": 1 - RIGHT / width,
        "bottom": BOTTOM / height,
    }
    grid = figure.add_gridspec(
        rows, columns, wspace=LEFT / panel_width, hspace=0.3, **margins
    )
    axes = [figure.add_subplot(grid[index], **options) for index in range(panels)]
    return figure, axes if panels > 1 else axes[0]


def plot_branches(
    axes: Any,
    sweep: Any,
    quantity: Any,
    values: Numbers | None = None,
    *,
    stable_only: bool = False,
    **style: Any,
) -> None:
    """Plot a state, or any expression, along a sweep: solid where stable, dashed where not.

    `values` gives the expression's other parameters. Bifurcations are marked, unless `stable_only` is set.
    """
    label, known = style.pop("label", str(quantity)), Values(values or {})
    named = False
    for branch in sweep.branches:
        heights = (
            evaluate(quantity, known | branch.state | {sweep.parameter: branch.values})
            + 0 * branch.values
        )
        # A stretch is stable if either end is, since the bifurcation that ends it is not.
        solid = branch.stable[:-1] | branch.stable[1:]
        edges = [0, *(np.flatnonzero(np.diff(solid)) + 1), len(solid)]
        for first, last in zip(edges, edges[1:]):
            stable, piece = solid[first], slice(first, last + 1)
            if stable or not stable_only:
                look = (
                    {"linestyle": style.get("linestyle", "-")}
                    if stable
                    else {"linestyle": "--", "linewidth": 1.0}
                )
                name = (
                    f"_{label} (unstable)"
                    if not stable
                    else f"_{label}"
                    if named
                    else label
                )
                (line,) = axes.plot(
                    branch.values[piece], heights[piece], **style | look, label=name
                )
                style["color"], named = line.get_color(), named or stable
    for point in [] if stable_only else sweep.bifurcations:
        name = point.kind.capitalize()
        name = f"_{name}" if name in axes.get_legend_handles_labels()[1] else name
        height = evaluate(
            quantity, known | point.state | {sweep.parameter: point.value}
        )
        axes.plot(
            point.value,
            height,
            BIFURCATION_MARKERS[point.kind],
            color="black",
            ms=4,
            zorder=3,
            label=name,
        )


def add_legends(figure: Figure) -> None:
    """Put each panel's legend above it, where it hides no data. Panels with the same labels share one."""
    labelled = {axes: axes.get_legend_handles_labels()[1] for axes in figure.axes}
    shared = all(labels == labelled[figure.axes[0]] for labels in labelled.values())
    tallest = 0
    for axes, labels in labelled.items():
        rows = 0
        if (
            len(labels) > 1
            and not axes.get_legend()
            and not (shared and axes is not figure.axes[0])
        ):
            inches = figure.get_figwidth() * (
                0.85 if shared else axes.get_position().width
            )
            rows = next(
                (n for n in range(1, len(labels)) if _legend_width(labels, n) < inches),
                len(labels),
            )
            layout = {
                "borderaxespad": 0,
                "handlelength": 2.2,
                "columnspacing": 1.2,
                "handletextpad": 0.5,
            }
            axes.legend(
                loc="lower left",
                bbox_to_anchor=(0, 1),
                ncols=math.ceil(len(labels) / rows),
                **layout,
            )
        tallest = max(tallest, rows)
    titled = [axes for axes in figure.axes if axes.get_title("left")]
    for axes in titled:
        axes.set_title(axes.get_title("left"), loc="left", pad=6 + 72 * LINE * tallest)
    if figure.get_layout_engine() is None:
        figure.subplots_adjust(
            top=1 - (0.15 + LINE * (tallest + bool(titled))) / figure.get_figheight()
        )


def _legend_width(labels: list[str], rows: int) -> float:
    columns = np.array_split(
        [len(label) for label in labels], math.ceil(len(labels) / rows)
    )
    return sum(0.45 + 0.066 * column.max() for column in columns)


def to_png(canvas: FigureCanvasAgg, compression: int = 3) -> bytes:
    buffer = io.BytesIO()
    Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(
        buffer, "png", compress_level=compression
    )
    return buffer.getvalue()


def image_bundle(png: bytes, alt: str) -> tuple[dict[str, Any], dict[str, Any]]:
    """A picture's data and metadata as notebook output."""
    return {"image/png": base64.b64encode(png).decode(), "text/plain": alt}, {
        "image/png": {"alt": alt}
    }
