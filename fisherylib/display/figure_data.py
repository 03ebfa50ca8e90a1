"""A figure's plotted data as CSV, read back from the figure itself so that the two cannot differ."""

import csv
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure

from .markup import csv_text


def write_csv(figure: Figure, path: Path) -> None:
    """One row for each point of each line, marker and filled outline."""
    names = "xyz" if any(axes.name == "3d" for axes in figure.axes) else "xy"
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(
            ["panel", "series", "piece", *(f"{name}_label" for name in names), *names]
        )
        for panel, axes in enumerate(figure.axes, 1):
            labels = [
                csv_text(getattr(axes, f"get_{name}label", str)()) for name in names
            ]
            for piece, (label, points) in enumerate(_pieces(axes), 1):
                series = (
                    "" if label.startswith("_child") else csv_text(label.lstrip("_"))
                )
                rows = (points[np.isfinite(points).all(axis=1)] + 0.0).tolist()
                writer.writerows(
                    [panel, series, piece, *labels, *(f"{v:.7g}" for v in row)]
                    for row in rows
                )


def _pieces(axes: Any) -> Iterator[tuple[str, np.ndarray]]:
    def in_data_units(artist: Any, points: np.ndarray) -> np.ndarray:
        # A rule from axhline or axvline is half in the panel's own coordinates.
        return (artist.get_transform() - axes.transData).transform(points)

    for line in axes.lines:
        points = (
            np.transpose(line.get_data_3d())
            if axes.name == "3d"
            else in_data_units(line, line.get_xydata())
        )
        yield str(line.get_label()), np.asarray(points, float)
    for patch in axes.patches:
        yield patch.get_label() or "", in_data_units(patch, patch.get_path().vertices)
    for collection in axes.collections:
        if isinstance(collection, PathCollection):
            yield (
                str(collection.get_label()),
                np.asarray(collection.get_offsets(), float),
            )
        else:
            yield from (
                (str(collection.get_label()), outline.vertices)
                for outline in collection.get_paths()
            )
