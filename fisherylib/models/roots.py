"""The solutions of a system inside a box: exactly where possible, otherwise by a search."""

import warnings
from collections.abc import Sequence

import numpy as np

from ..errors import FisheryError, SearchWarning
from ..symbols.rational import TooLarge
from ..symbols.system import System
from .exact import is_rational, solve_exactly

STARTS = 1500
# Where a search looks along a side of the box that has no end.
DECADES = (-4, 7)


def find_roots(
    system: System, known: Sequence[float], box: np.ndarray, what: str, nonzero: int = 0
) -> tuple[np.ndarray, bool]:
    """The solutions as sorted rows, and whether they are exact.

    `box` has a (low, high) row for each unknown. The first `nonzero` unknowns may not be zero.
    """
    system.check_defined(known)
    if not is_rational(system, known):
        return _isolated(system, known, box, what, nonzero), False
    try:
        solutions, continuum = solve_exactly(system, known, nonzero)
    except TooLarge:
        message = f"Too large to solve exactly: the {what} come from a search, which may miss some."
        warnings.warn(message, SearchWarning, stacklevel=3)
        return _isolated(system, known, box, what, nonzero), False
    points = np.array(solutions).reshape(-1, len(box))
    points = distinct(
        points[((points >= box[:, 0]) & (points <= box[:, 1])).all(axis=1)], 1e-14
    )
    if continuum:
        # The continuum may lie outside the box. If so, an isolated solution can still hide in its case.
        points = distinct(
            np.vstack([points, _isolated(system, known, box, what, nonzero)]), 1e-5
        )
    return points, not continuum


def distinct(points: np.ndarray, tolerance: float) -> np.ndarray:
    """The rows that differ by more than a relative tolerance, sorted; the first of each kind is kept."""
    kept = []
    while len(points):
        kept.append(points[0])
        points = points[
            (abs(points - points[0]) > tolerance * abs(points[0])).any(axis=1)
        ]
    kept.sort(key=lambda row: [float(f"{value:.9g}") for value in row])
    return np.array(kept).reshape(-1, points.shape[1])


def _isolated(
    system: System, known: Sequence[float], box: np.ndarray, what: str, nonzero: int
) -> np.ndarray:
    points = distinct(search(system, known, box, random_starts(box, STARTS)), 1e-5)
    points = points[points[:, :nonzero].all(axis=1)]
    jacobians = (
        system.linearise(points, known)[1] * np.maximum(abs(points), 1e-12)[:, None, :]
    )
    jacobians = np.nan_to_num(jacobians, posinf=0, neginf=0)
    for axis in (2, 1):
        jacobians /= np.maximum(abs(jacobians).max(axis=axis, keepdims=True), 1e-300)
    singular = points[np.linalg.svd(jacobians, compute_uv=False)[:, -1] < 1e-9]
    if len(distinct(singular, 1e-2)) > 5:
        middle = singular[len(singular) // 2]
        example = ", ".join(
            f"{unknown} = {value:.4g}"
            for unknown, value in zip(system.unknowns, middle)
        )
        raise FisheryError(
            f"The {what} are not isolated: a line or surface of them passes through {example}."
        )
    return points


def random_starts(box: np.ndarray, count: int) -> np.ndarray:
    """Seeded points in the box, spread evenly or by decades, and some on its lower faces."""
    random = np.random.default_rng(0)
    low, high = box.T
    shape = (count, len(box))
    # Unknowns often share a scale, so half of the starts keep theirs within a decade or two of each other.
    shared = random.uniform(*DECADES, (count, 1)) + random.uniform(-1, 1, shape)
    far = 10 ** np.where(
        random.random((count, 1)) < 0.5, shared, random.uniform(*DECADES, shape)
    )
    share = np.where(
        random.random(shape) < 0.75,
        random.random(shape),
        10 ** random.uniform(-7, 0, shape),
    )
    with np.errstate(invalid="ignore"):
        starts = low + np.where(np.isfinite(high), share * (high - low), far)
    starts = np.where(
        random.random(shape) < random.choice([0, 0, 0.2, 0.6], (count, 1)), low, starts
    )
    return np.where(np.isfinite(low), starts, far * random.choice([-1, 1], shape))


def search(
    system: System,
    known: Sequence[float],
    box: np.ndarray,
    starts: np.ndarray,
    rounds: int = 80,
) -> np.ndarray:
    """The solutions that Newton's method reaches from `starts` without leaving the box, best first."""
    low, high = box.T
    floor = 1e-9 * np.minimum(high - low, 1)
    points, active = starts.copy(), np.arange(len(starts))
    last_move = np.full(len(points), np.inf)
    with np.errstate(all="ignore"):
        for _ in range(rounds):
            here = points[active]
            scale = np.sqrt((abs(here) + floor) * (abs(here) + 1e6 * floor))
            step = _newton_step(*system.linearise(here, known), scale)
            # A step through a side of the box goes most of the way to it instead.
            there = np.clip(
                here + step,
                np.fmax(here + 0.99 * (low - here), low),
                here + 0.99 * (high - here),
            )
            points[active] = there
            last_move[active] = (abs(step) / (abs(there) + floor)).max(axis=1)
            active = active[
                (last_move[active] > 1e-13)
                & (abs(there - here) > 1e-9 * floor).any(axis=1)
            ]
            if not len(active):
                break
        points = points[last_move < 1e-6]
        values, jacobians = system.linearise(points, known)
        # Beside a pole the steps are small too, and at a minimum of |value| they can be zero.
        reach = (abs(jacobians) * (abs(points) + floor)[:, None, :]).sum(axis=2)
        typical = np.median(
            np.nan_to_num(abs(system.linearise(starts, known)[0])), axis=0
        )
        solved = abs(values) <= np.minimum(
            1e-6 * reach + 1e-14 * np.minimum(typical, 1), 1e-7 * typical
        )
        order = np.argsort(abs(values).sum(axis=1), kind="stable")
    points = points[order][(solved | (abs(values) <= 1e-15 * reach))[order].all(axis=1)]
    return np.where(abs(points) < 1e-4 * floor, 0.0, points)


def _newton_step(
    values: np.ndarray, jacobians: np.ndarray, scale: np.ndarray
) -> np.ndarray:
    """The shortest step that solves the linearised equations, also where they are singular."""
    scaled = jacobians * scale[:, None, :]
    rows = np.maximum(abs(scaled).max(axis=2), 1e-300)
    scaled /= rows[:, :, None]
    defined = np.isfinite(scaled).all(axis=(1, 2))
    scaled[~defined] = 0
    normal = scaled @ scaled.mT + 1e-14 * np.eye(values.shape[1])
    step = (
        -(scaled.mT @ np.linalg.solve(normal, (values / rows)[:, :, None]))[:, :, 0]
        * scale
    )
    return np.where(defined[:, None], step, np.nan)
