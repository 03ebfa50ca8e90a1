"""Showing a paper's figure with its caption, and saving it for the report."""

import re

from IPython.display import display
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from ..display.figure_data import write_csv
from ..display.figures import add_legends, image_bundle, to_png
from ..display.markup import markdown
from ..display.typeset import output
from ..errors import FisheryError
from .record import record, record_folder


def publish_figure(name: int | str, figure: Figure, caption: str, alt: str) -> None:
    """Show the figure; under `fisherylib reproduce`, also save it with its data."""
    stem = f"fig{name:02d}" if isinstance(name, int) else name
    if not re.fullmatch(r"\w[\w-]*", stem):
        raise FisheryError(
            f"A figure is named by a number, or by letters, digits, - and _, not {name!r}."
        )
    if not (caption.strip() and alt.strip()):
        raise FisheryError(f"Figure {name} needs a caption and alt text.")
    if not (
        any(a.get_xlabel() for a in figure.axes)
        and any(a.get_ylabel() for a in figure.axes)
    ):
        raise FisheryError(f"Figure {name} needs labels on its axes.")
    add_legends(figure)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    png = to_png(canvas)
    title = f"Figure {name}" if isinstance(name, int) else "Our figure"
    if folder := record_folder():
        (folder / f"{stem}.png").write_bytes(png)
        write_csv(figure, folder / f"{stem}.csv")
        record("figure", stem=stem, title=title, caption=caption, alt=alt)
    data, metadata = image_bundle(png, alt)
    display(data, metadata=metadata, raw=True)
    output(f"**{title}.** {markdown(caption)}", f"{title}. {caption}")
