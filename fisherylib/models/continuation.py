"""Following a curve of solutions through a box, by pseudo-arclength continuation."""

from collections.abc import Sequence

import numpy as np

from ..errors import FisheryError
from ..symbols.system import System
from .newton import rows_scaled

# Lengths and distances are in scaled coordinates, where the parameter's range is 1.
LONGEST_STEP = 0.08
SHORTEST_STEP = 1e-9
MAX_STEPS = 5000
STEP_GROWTH = 3
STEP_CUT = 4
# The cosine of the widest turn that one step may take, about 14 degrees.
STRAIGHT_ENOUGH = 0.97
# The most that a correction may move a point, as a share of the step.
LARGEST_CORRECTION = 0.2
# A step this short may flip the orientation: it has crossed a curve, not jumped to one.
CROSSING_STEP = 1e-4
# A turn that even this step is too long for is a kink in the rates.
KINK_STEP = 1e-7
CORRECTIONS = 8
CONVERGED = 1e-9
# A branch that runs off to infinity ends where it is this many times its scale.
INFINITY = 1e8
# A coordinate with a smaller share of the tangent does not move towards a side.
NOT_MOVING = 1e-7
# A step goes at most this share of the way to a side of the box.
TOWARDS_A_SIDE = 0.98
# Distances from a side: close enough to extrapolate, on it, and outside by rounding.
NEAR_A_SIDE = 1e-6
ON_A_SIDE = 1e-12
OUTSIDE_BY_ROUNDING = 1e-9
# A loop closes if its seed is dead ahead (a squared secant) and the curve lands on it.
DEAD_AHEAD = 1.03
BACK_AT_THE_SEED = 1e-7
ON_THE_CURVE = 1e-6

# A point of a curve, and the tangent there.
Node = tuple[np.ndarray, np.ndarray]


class Curve:
    """The solutions of n equations in n states and, last, one parameter.

    Points are held in scaled coordinates: the parameter runs from 0 to 1, and a state
    is linear up to its `scale` and logarithmic beyond, so that steps suit any stock.
    """

    def __init__(
        self, system: System, known: Sequence[float], box: np.ndarray, scale: np.ndarray
    ) -> None:
        self.system = system
        self.known = np.array(known, float)
        self._start, stop = box[-1]
        self._scale = np.append(scale, stop - self._start)
        self.low = self.scaled(box[:, 0])
        self.high = np.minimum(self.scaled(box[:, 1]), np.arcsinh(INFINITY))

    def scaled(self, points: np.ndarray) -> np.ndarray:
        result = np.arcsinh(points / self._scale)
        result[..., -1] = (points[..., -1] - self._start) / self._scale[-1]
        return result

    def unscaled(self, points: np.ndarray) -> np.ndarray:
        result = np.sinh(points) * self._scale
        result[..., -1] = self._start + points[..., -1] * self._scale[-1]
        return result

    def linearise(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        values, jacobians = self.system.linearise(self.unscaled(points), self.known)
        stretch = np.cosh(points) * self._scale
        stretch[..., -1] = self._scale[-1]
        return values, jacobians * stretch[..., None, :]

    def correct(
        self, points: np.ndarray, directions: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Move each point onto the curve, across its direction.

        Gives points, tangents and orientations. An orientation is 0 where that failed.
        Its sign changes where two curves cross.
        """
        # One solve gives the correction, in column 0, and the tangent, in column 1.
        targets = np.zeros((*points.shape, 2))
        targets[..., -1, 1] = 1
        for _ in range(CORRECTIONS):
            values, jacobians = self.linearise(points)
            bordered = np.concatenate([jacobians, directions[..., None, :]], axis=-2)
            targets[..., :-1, 0] = values
            orientation = np.linalg.slogdet(bordered)[0]
            bordered[orientation == 0] = np.eye(points.shape[-1])
            solution = np.linalg.solve(bordered, targets)
            points = points - solution[..., 0]
            settled = abs(solution[..., 0]).max(axis=-1) < CONVERGED
            if settled.all():
                break
        tangents = solution[..., 1]
        tangents = tangents / np.sqrt((tangents**2).sum(axis=-1, keepdims=True))
        return points, tangents, np.where(settled, orientation, 0)

    def through(self, seed: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
        """The points and tangents of the curve through a seed, unless singular."""
        jacobian = self.linearise(seed)[1]
        if not np.isfinite(jacobian).all():
            return None
        direction = np.linalg.svd(rows_scaled(jacobian))[2][-1]
        if direction[-1] < 0:
            direction = -direction
        seed, tangent, orientation = self.correct(seed, direction)
        if not orientation:
            return None
        ahead, closed = self._follow(seed, tangent, float(orientation))
        behind = [] if closed else self._follow(seed, -tangent, -float(orientation))[0]
        nodes = [(point, -back) for point, back in reversed(behind)]
        nodes += [(seed, tangent), *ahead]
        if len(nodes) == 1:
            return None
        points, tangents = zip(*nodes)
        return np.array(points), np.array(tangents)

    def _follow(
        self, seed: np.ndarray, tangent: np.ndarray, orientation: float
    ) -> tuple[list[Node], bool]:
        """The nodes from `seed` onwards, and whether they came back to it."""
        point, step = seed, LONGEST_STEP / 2
        nodes: list[Node] = []
        for _ in range(MAX_STEPS):
            room = self._room(point, tangent)
            if room < NEAR_A_SIDE:
                # The side may be singular (an extinction), so it is not solved for.
                if room > ON_A_SIDE:
                    end = np.clip(point + room * tangent, self.low, self.high)
                    nodes.append((end, tangent))
                return nodes, False
            length = min(step, TOWARDS_A_SIDE * room)
            stepped = self._step(point, tangent, orientation, length)
            if stepped is None:
                step = length / STEP_CUT
                if step < SHORTEST_STEP:
                    return nodes, False
                continue
            if closing := self._return_to(seed, point, tangent, length):
                return [*nodes, closing], True
            point, tangent, orientation = stepped
            nodes.append((point, tangent))
            step = min(STEP_GROWTH * length, LONGEST_STEP)
        raise FisheryError(
            f"A branch did not end within {MAX_STEPS} steps. Sweep a narrower range."
        )

    def _room(self, point: np.ndarray, tangent: np.ndarray) -> float:
        """How far the tangent runs before it leaves the box."""
        moving = abs(tangent) > NOT_MOVING
        gaps = np.where(tangent > 0, self.high, self.low) - point
        return (gaps[moving] / tangent[moving]).min()

    def _is_inside(self, point: np.ndarray) -> bool:
        outside = np.maximum(self.low - point, point - self.high)
        return bool(outside.max() < OUTSIDE_BY_ROUNDING)

    def _step(
        self, point: np.ndarray, tangent: np.ndarray, orientation: float, length: float
    ) -> tuple[np.ndarray, np.ndarray, float] | None:
        """The next point, tangent and orientation; None if the step is too long."""
        guess = point + length * tangent
        new, new_tangent, new_orientation = self.correct(guess, tangent)
        if not new_orientation or not self._is_inside(new):
            return None
        straight = new_tangent @ tangent > STRAIGHT_ENOUGH
        close = abs(new - guess).max() < LARGEST_CORRECTION * length
        if not (straight and close) and length >= KINK_STEP:
            return None
        if new_orientation != orientation and length >= CROSSING_STEP:
            return None
        return new, new_tangent, float(new_orientation)

    def _return_to(
        self, seed: np.ndarray, point: np.ndarray, tangent: np.ndarray, length: float
    ) -> Node | None:
        """The node at `seed`, if a step of this length from `point` passes it."""
        to_seed = seed - point
        ahead = to_seed @ tangent
        if 0 < ahead <= length and to_seed @ to_seed < DEAD_AHEAD * ahead**2:
            back, back_tangent, _ = self.correct(point + ahead * tangent, tangent)
            if abs(back - seed).max() < BACK_AT_THE_SEED:
                return seed, back_tangent
        return None

    def refined(
        self, points: np.ndarray, tangents: np.ndarray, spacing: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """The same curve, with points added until they are within `spacing`."""
        chords = np.diff(points, axis=0)
        lengths = np.linalg.norm(chords, axis=1)
        pieces = np.ceil(lengths / spacing).astype(int)
        segment = np.repeat(np.arange(len(chords)), pieces)
        first_piece = np.cumsum(pieces) - pieces
        share = (np.arange(len(segment)) - first_piece[segment]) / pieces[segment]

        guesses = points[segment] + share[:, None] * chords[segment]
        along = chords / lengths[:, None]
        filled, directions, found = self.correct(guesses, along[segment])
        old = share == 0
        filled[old], directions[old] = points[:-1], tangents[:-1]
        keep = old | (found != 0)
        all_points = np.vstack([filled[keep], points[-1]])
        return all_points, np.vstack([directions[keep], tangents[-1]])

    def contains(self, points: np.ndarray, seeds: np.ndarray) -> np.ndarray:
        """Which seeds lie on the curve that `points` traces."""
        chords = np.diff(points, axis=0)
        squares = (chords**2).sum(axis=1)
        offsets = seeds[:, None, :] - points[:-1]
        shares = np.clip((offsets * chords).sum(axis=2) / squares, 0, 1)
        distances = ((offsets - shares[:, :, None] * chords) ** 2).sum(axis=2)
        nearest = distances.argmin(axis=1)
        share = shares[np.arange(len(seeds)), nearest, None]
        feet = points[nearest] + share * chords[nearest]

        along = chords / np.sqrt(squares)[:, None]
        landed = self.correct(feet, along[nearest])[0]
        on_the_chord = abs(feet - seeds).max(axis=1) < ON_THE_CURVE
        return on_the_chord | (abs(landed - seeds).max(axis=1) < ON_THE_CURVE)
