"""Drawing an explorer at as many positions as its budget allows."""

import base64
import itertools
import json
import math
import random
import time
import zlib
from collections.abc import Callable
from dataclasses import dataclass

from ...errors import FisheryError
from ..figures import add_legends
from ..gutter import find_gutter
from ..scene import Scene, excuse
from ..sliders import choose_stops
from ..stage import Stage
from .outlines import COARSE
from .recorder import Recorder

MOST_BYTES = 1_500_000
# Beyond this, even the ends and starts of the sliders take too long to draw.
MOST_CORNERS = 3**7
TRIALS = 12  # Frames that are drawn to learn what a frame costs.
SPARE = 0.9  # The share of the bytes to aim for, after too many frames were drawn.

Position = tuple[float, ...]
# Its sentence, and its marks; or None for them, if the sentence replaces the picture.
Frame = tuple[str, list[int] | None]


@dataclass(frozen=True)
class Film:
    """`packed` has a frame for each combination of `stops`, the last one fastest.

    `mistakes` has the sentence of each frame at which `draw` failed by accident.
    """

    stops: list[list[float]]
    packed: str
    size: tuple[int, int]
    gutter: int | None
    first_sentence: str
    mistakes: list[str]


def shoot(
    scene: Scene,
    seconds: float,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Film:
    """Draw for about `seconds` of processor time. With 0, only ends and starts."""
    sliders = list(scene.sliders.values())
    fewest = _count(choose_stops(sliders, 0))
    if fewest > MOST_CORNERS:
        raise FisheryError(
            f"{len(sliders)} sliders have too many positions to draw beforehand: "
            f"{fewest} at the least, where the limit is {MOST_CORNERS}. Use fewer."
        )
    camera = _Camera(scene)
    start = tuple(slider.start for slider in sliders)
    first_sentence, _ = camera.frame(start)
    allowed = _affordable(camera, start, seconds) if seconds > 0 else 0
    while True:
        stops = choose_stops(sliders, allowed)
        positions = list(itertools.product(*stops))
        for done, position in enumerate(positions, 1):
            camera.frame(position)
            progress(done, len(positions))
        packed = camera.pack(positions)
        if len(packed) <= MOST_BYTES or len(positions) == fewest:
            break
        allowed = SPARE * len(positions) * MOST_BYTES / len(packed)
    width, height = camera.recorder.width, camera.recorder.height
    gutter = find_gutter(camera.recorder.inked, height)
    mistakes = [camera.frame(each)[0] for each in positions if each in camera.failed]
    return Film(stops, packed, (width, height), gutter, first_sentence, mistakes)


def _affordable(camera: "_Camera", start: Position, seconds: float) -> float:
    """How many frames fit the time and the bytes, to judge by a few."""
    finest = [list(each.refinements())[-1] for each in camera.scene.sliders.values()]
    chance = random.Random(0)
    trials = [tuple(map(chance.choice, finest)) for _ in range(TRIALS)]
    costs = []
    for position in trials:
        began = time.process_time()
        camera.frame(position)
        costs.append(time.process_time() - began)
    # The slowest may have paid for fonts or for compiling, which happen once.
    each_takes = sum(sorted(costs)[:-1]) / (TRIALS - 1)
    shared = len(camera.pack([start]))
    each_adds = (len(camera.pack([start, *trials])) - shared) / TRIALS
    by_time = seconds / each_takes if each_takes else math.inf
    return min(by_time, (MOST_BYTES - shared) / max(each_adds, 1))


def _count(stops: list[list[float]]) -> int:
    return math.prod(map(len, stops))


class _Camera:
    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self._stage = Stage(scene.panels)
        self.recorder = Recorder(self._stage.figure)
        self._frames: dict[Position, Frame] = {}
        self.failed: set[Position] = set()

    def frame(self, position: Position) -> Frame:
        if position not in self._frames:
            try:
                sentence = self.scene.plot(self._stage.clear(), position)
                add_legends(self._stage.figure)
                if not self.recorder.inked.any():  # `draw` may have set the size.
                    self.recorder = Recorder(self._stage.figure)
                frame: Frame = sentence, self.recorder.record(self._stage.figure)
            except Exception as error:  # As in a kernel, where it is a sentence too.
                frame = excuse(error), None
                if not isinstance(error, FisheryError):
                    self.failed.add(position)
            self._frames[position] = frame
        return self._frames[position]

    def pack(self, positions: list[Position]) -> str:
        """These frames and the pieces that they use, as compressed JSON in base 64."""
        frames = [self._frames[position] for position in positions]
        marks = {mark for _, marks in frames for mark in marks or ()}
        pieces = self.recorder.pieces_for(marks)
        film = {"units": COARSE, "pieces": pieces, "frames": frames}
        text = json.dumps(film, separators=(",", ":"))
        return base64.b64encode(zlib.compress(text.encode())).decode()
