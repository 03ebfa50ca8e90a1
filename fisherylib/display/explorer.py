"""Sliders that redraw one figure."""

import html
import math
from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as widgets
from matplotlib.backends.backend_agg import FigureCanvasAgg

from ..errors import FisheryError
from ..symbols.names import GREEK
from ..symbols.values import Numbers, Values, finite, name_of
from .figures import add_legends, image_bundle, subplots, to_png

_LETTERS = {name: letter for letter, name in GREEK.items()}
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")

Draw = Callable[[Any, Values], str | None]


def explore(
    draw: Draw,
    values: Numbers,
    sliders: Mapping[Any, tuple],
    *,
    alt: str,
    panels: int = 1,
) -> "Explorer":
    """Sliders over a picture. End a cell with it; without a kernel it shows as the first picture.

    `sliders` maps a parameter to (meaning, low, high) or (meaning, low, high, step), and each starts at
    its entry in `values`. `draw(axes, values)` plots, and may return a sentence to show. If it raises
    FisheryError, the message replaces the picture. With fixed axis limits it redraws several times faster.
    """
    return Explorer(draw, values, sliders, alt, panels)


class Explorer:
    """`sliders` holds the widgets by parameter, `picture` the image widget and `sentence` the text shown."""

    def __init__(
        self,
        draw: Draw,
        values: Numbers,
        sliders: Mapping[Any, tuple],
        alt: str,
        panels: int,
    ) -> None:
        self._draw, self._values, self._alt = draw, Values(values), alt
        self._figure, self._axes = subplots(panels)
        self._canvas = FigureCanvasAgg(self._figure)
        self._frame: Any = None
        self._background: Any = None
        self._resetting = False
        self.sliders = Values(
            {
                key: _slider(key, self._values.get(key), *spec)
                for key, spec in sliders.items()
            }
        )
        self.picture = widgets.Image(format="png", layout={"max_width": "100%"})
        self.picture.layout.width = f"{self._figure.bbox.width:.0f}px"
        self.sentence = ""
        self._caption = widgets.HTML()
        button = widgets.Button(description="Reset")
        button.on_click(lambda _: self.reset())
        self._box = widgets.VBox(
            [*self.sliders.values(), button, self.picture, self._caption]
        )
        self._show()  # Unguarded, so that a mistake in `draw` fails the cell.
        for slider in self.sliders.values():
            # The browser holds back all but its latest value while the kernel is busy, so frames never queue.
            slider.observe(lambda _: self._update(), "value")

    def reset(self) -> None:
        """Put every slider back, and redraw once."""
        self._resetting = True
        for key, slider in self.sliders.items():
            slider.value = self._values[key]
        self._resetting = False
        self._update()

    def _update(self) -> None:
        if self._resetting:
            return
        try:
            self._show()
        except Exception as error:  # A traceback from a widget would go unseen, and leave the old picture.
            self._say(
                f"The picture could not be drawn ({type(error).__name__}: {error}).",
                "hidden",
            )

    def _show(self) -> None:
        try:
            self._say(self._render(), "visible")
        except FisheryError as error:
            self._say(str(error), "hidden")

    def _say(self, sentence: str, visibility: str) -> None:
        self.picture.layout.visibility = visibility
        self.sentence = sentence
        self._caption.value = html.escape(sentence)

    def _render(self) -> str:
        for axes in self._figure.axes:
            for artist in [*_data_artists(axes), *filter(None, [axes.get_legend()])]:
                artist.remove()
            axes.containers.clear()
            axes.set_prop_cycle(None)
            axes.relim()
            axes.set_autoscale_on(True)
        sentence = self._draw(
            self._axes, self._values | {k: s.value for k, s in self.sliders.items()}
        )
        data = [artist for axes in self._figure.axes for artist in _data_artists(axes)]
        # Axes, ticks and legends cost most of a frame, so they are drawn again only when they change.
        if (
            frame := [_surroundings(axes) for axes in self._figure.axes]
        ) != self._frame:
            add_legends(self._figure)
            for artist in data:
                artist.set_animated(True)
            self._canvas.draw()
            self._frame, self._background = (
                frame,
                self._canvas.copy_from_bbox(self._figure.bbox),
            )
        self._canvas.restore_region(self._background)
        for artist in sorted(data, key=lambda artist: artist.get_zorder()):
            self._figure.draw_artist(artist)
        self.picture.value = to_png(self._canvas, compression=1)
        return sentence or ""

    def _repr_mimebundle_(
        self, **options: Any
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        data, metadata = image_bundle(
            bytes(self.picture.value), f"{self._alt} {self.sentence}".strip()
        )
        if self.picture.layout.visibility == "hidden":
            data, metadata = {"text/plain": self.sentence}, {}
        return self._box._repr_mimebundle_(**options) | data, metadata


def _data_artists(axes: Any) -> list[Any]:
    return [*axes.lines, *axes.collections, *axes.patches, *axes.texts, *axes.images]


def _surroundings(axes: Any) -> tuple:
    handles, labels = axes.get_legend_handles_labels()
    colours = [str(getattr(handle, "get_color", str)()) for handle in handles]
    titles = axes.get_xlabel(), axes.get_ylabel(), axes.get_title("left")
    own_legend = (
        axes.get_legend() and object()
    )  # One made by `draw` may sit anywhere, so never matches.
    return axes.get_xlim(), axes.get_ylim(), titles, labels, colours, own_legend


def _slider(
    key: Any,
    start: Any,
    meaning: str,
    low: float,
    high: float,
    step: float | None = None,
) -> Any:
    name = name_of(key)
    start = finite(start, f"The starting value of {name}")
    if not low < high:
        raise FisheryError(
            f"The slider for {name} needs low < high, not {low} and {high}."
        )
    low, high = (
        min(low, start),
        max(high, start),
    )  # A reader may have changed the parameter.
    step = step or 10.0 ** math.floor(math.log10((high - low) / 40))
    stem, _, subscript = name.partition("_")
    symbol = _LETTERS.get(stem, stem) + (
        subscript.translate(_SUBSCRIPTS) if subscript.isdigit() else _ + subscript
    )
    return widgets.FloatSlider(
        start,
        min=low,
        max=high,
        step=step,
        description=f"{symbol}, {meaning}",
        readout_format=f".{max(0, -math.floor(math.log10(step)))}f",
        style={"description_width": "16em"},
        layout={"width": "40em", "max_width": "100%"},
    )
