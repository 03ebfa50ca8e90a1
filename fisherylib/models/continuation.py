"""Following a curve of solutions through a box, by pseudo-arclength continuation."""

from collections.abc import Sequence

import numpy as np

from ..errors import FisheryError
from ..symbols.system import System

LONGEST_STEP = 0.08
SHORTEST_STEP = 1e-9
MAX_STEPS = 5000
# The cosine of the widest turn that one step may take, about 14 degrees.
STRAIGHT_ENOUGH = 0.97


class Curve:
    """The solutions of n equations in n states and, last, one parameter.

    Points are held in scaled coordinates: the parameter runs from 0 to 1, and a state is linear up to
    its `scale` and logarithmic beyond, so that steps suit stocks of any size.
    """

    def __init__(
        self, system: System, known: Sequence[float], box: np.ndarray, scale: np.ndarray
    ) -> None:
        self.system, self.known = system, np.array(known, float)
        self._scale = np.append(scale, box[-1, 1] - box[-1, 0])
        self._start = box[-1, 0]
        self.low = self.scaled(box[:, 0])
        # A branch that runs off to infinity ends where it is 1e8 times its scale.
        self.high = np.minimum(self.scaled(box[:, 1]), np.arcsinh(1e8))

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
        """Move each point onto the curve, across its direction. Gives points, tangents and orientations.

        An orientation is 0 where that failed. Its sign changes where two curves cross.
        """
        targets = np.zeros((*points.shape, 2))
        targets[..., -1, 1] = 1
        for _ in range(8):
            values, jacobians = self.linearise(points)
            bordered = np.concatenate([jacobians, directions[..., None, :]], axis=-2)
            targets[..., :-1, 0] = values
            orientation = np.linalg.slogdet(bordered)[0]
            bordered[orientation == 0] = np.eye(points.shape[-1])
            solution = np.linalg.solve(bordered, targets)
            points = points - solution[..., 0]
            settled = abs(solution[..., 0]).max(axis=-1) < 1e-9
            if settled.all():
                break
        tangents = solution[..., 1] / np.sqrt(
            (solution[..., 1] ** 2).sum(axis=-1, keepdims=True)
        )
        return points, tangents, np.where(settled, orientation, 0)

    def through(self, seed: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
        """The points and tangents of the curve through `seed`; None if it is singular there."""
        jacobian = self.linearise(seed)[1]
        if not np.isfinite(jacobian).all():
            return None
        direction = np.linalg.svd(
            jacobian / np.maximum(abs(jacobian).max(axis=1, keepdims=True), 1e-300)
        )[2][-1]
        seed, tangent, orientation = self.correct(
            seed, direction if direction[-1] >= 0 else -direction
        )
        if not orientation:
            return None
        ahead, closed = self._follow(seed, tangent, float(orientation))
        behind = [] if closed else self._follow(seed, -tangent, -float(orientation))[0]
        nodes = (
            [(point, -back) for point, back in reversed(behind)]
            + [(seed, tangent)]
            + ahead
        )
        return (
            (np.array([p for p, _ in nodes]), np.array([t for _, t in nodes]))
            if len(nodes) > 1
            else None
        )

    def _follow(
        self, seed: np.ndarray, tangent: np.ndarray, orientation: float
    ) -> tuple[list, bool]:
        """The nodes from `seed` to the side of the box, and whether they came back to it instead."""
        point, step = seed, LONGEST_STEP / 2
        nodes: list[tuple[np.ndarray, np.ndarray]] = []
        for _ in range(MAX_STEPS):
            moving = abs(tangent) > 1e-7
            room = (
                (np.where(tangent > 0, self.high, self.low) - point)[moving]
                / tangent[moving]
            ).min()
            if room < 1e-6:
                # The side may be singular (an extinction), so the last stretch is extrapolated.
                end = np.clip(point + room * tangent, self.low, self.high)
                return nodes + [(end, tangent)] * bool(room > 1e-12), False
            length = min(step, 0.98 * room)
            guess = point + length * tangent
            new, new_tangent, new_orientation = self.correct(guess, tangent)
            inside = (new > self.low - 1e-9).all() and (new < self.high + 1e-9).all()
            smooth = (
                new_tangent @ tangent > STRAIGHT_ENOUGH
                and abs(new - guess).max() < 0.2 * length
            )
            # A long step that flips the orientation may have jumped to another curve; a short one has
            # crossed one. A turn that no step is short enough for is a kink in the rates.
            trusted = (smooth or length < 1e-7) and (
                new_orientation == orientation or length < 1e-4
            )
            if not (new_orientation and inside and trusted):
                step = length / 4
                if step < SHORTEST_STEP:
                    return nodes, False
                continue
            to_seed = seed - point
            if (
                0 < to_seed @ tangent <= length
                and to_seed @ to_seed < 1.03 * (to_seed @ tangent) ** 2
            ):
                back, back_tangent, _ = self.correct(
                    point + (to_seed @ tangent) * tangent, tangent
                )
                if abs(back - seed).max() < 1e-7:
                    return [*nodes, (seed, back_tangent)], True
            point, tangent, orientation = new, new_tangent, float(new_orientation)
            nodes.append((point, tangent))
            step = min(3 * length, LONGEST_STEP)
        raise FisheryError(
            f"A branch did not end within {MAX_STEPS} steps. Sweep a narrower range."
        )

    def refined(
        self, points: np.ndarray, tangents: np.ndarray, spacing: float
    ) -> tuple[np.ndarray, np.ndarray]:
        """The same curve, with points added until they are no further apart than `spacing`."""
        chords = np.diff(points, axis=0)
        lengths = np.linalg.norm(chords, axis=1)
        pieces = np.ceil(lengths / spacing).astype(int)
        segment = np.repeat(np.arange(len(chords)), pieces)
        share = (
            np.arange(len(segment)) - (np.cumsum(pieces) - pieces)[segment]
        ) / pieces[segment]
        guesses = points[segment] + share[:, None] * chords[segment]
        filled, directions, found = self.correct(
            guesses, (chords / lengths[:, None])[segment]
        )
        old = share == 0
        filled[old], directions[old] = points[:-1], tangents[:-1]
        keep = old | (found != 0)
        return np.vstack([filled[keep], points[-1]]), np.vstack(
            [directions[keep], tangents[-1]]
        )

    def contains(self, points: np.ndarray, seeds: np.ndarray) -> np.ndarray:
        """Which seeds lie on the curve that `points` traces."""
        chords = np.diff(points, axis=0)
        squares = (chords**2).sum(axis=1)
        offsets = seeds[:, None, :] - points[:-1]
        shares = np.clip((offsets * chords).sum(axis=2) / squares, 0, 1)
        nearest = (
            ((offsets - shares[:, :, None] * chords) ** 2).sum(axis=2).argmin(axis=1)
        )
        feet = (
            points[nearest]
            + shares[np.arange(len(seeds)), nearest, None] * chords[nearest]
        )
        landed = self.correct(feet, (chords / np.sqrt(squares)[:, None])[nearest])[0]
        return (abs(landed - seeds).max(axis=1) < 1e-6) | (
            abs(feet - seeds).max(axis=1) < 1e-6
        )
