"""Equilibrium branches along a parameter, with their stability and bifurcations."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from ..symbols.system import System
from ..symbols.values import Values
from .continuation import Curve
from .roots import random_starts, search

# Where in the range the first equilibria are taken: uneven, to miss the round values that are special.
FIRST_PROBES = (0.00013, 0.2371, 0.5137, 0.7713, 0.99987)


@dataclass(frozen=True, eq=False)
class Branch:
    """A curve of equilibria: arrays of the parameter's `values`, of each `state`, and of `stable` flags.

    Points are in order along the curve, so `values` turns back at a fold.
    """

    values: np.ndarray
    state: Values
    stable: np.ndarray


@dataclass(frozen=True, eq=False)
class Bifurcation:
    """The parameter's `value`, the `state` and the `kind`: "fold", "hopf" or "transcritical".

    Any point where two branches meet, a pitchfork too, is called transcritical.
    """

    value: float
    state: Values
    kind: str


@dataclass(frozen=True, eq=False)
class Sweep:
    """The swept `parameter`, its `branches`, and the `bifurcations` by rising value."""

    parameter: sp.Symbol
    branches: list[Branch]
    bifurcations: list[Bifurcation]

    def only(self, wanted: Callable[[Values], Any]) -> "Sweep":
        """The branches on which `wanted(state)` holds somewhere, and the bifurcations at which it holds."""
        branches = [branch for branch in self.branches if np.any(wanted(branch.state))]
        return Sweep(
            self.parameter,
            branches,
            [point for point in self.bifurcations if wanted(point.state)],
        )


Event = tuple[np.ndarray, str]


def sweep(
    system: System,
    known: Sequence[float],
    box: np.ndarray,
    equilibria_at: Callable[[float], np.ndarray],
    points: int,
) -> Sweep:
    """`system` has the parameter as its last unknown, and `box` has its range as the last row."""
    low, high = box[-1]

    def seeds_at(shares: Sequence[float]) -> np.ndarray:
        levels = [float(low + share * (high - low)) for share in shares]
        rows = [[*state, level] for level in levels for state in equilibria_at(level)]
        return np.array(rows).reshape(-1, len(box))

    probes = list(FIRST_PROBES)
    # A closed loop can lie between two probes; a search with the parameter free is drawn to it.
    seeds = np.vstack(
        [
            seeds_at(probes),
            search(system, known, box, random_starts(box, 60), rounds=25),
        ]
    )
    scale = [np.quantile(abs(v[v != 0]), 0.75) if v.any() else 1 for v in seeds.T[:-1]]
    curve = Curve(system, known, box, np.array(scale))
    traces: list[np.ndarray] = []
    events: list[Event] = []
    with np.errstate(all="ignore"):
        while len(seeds):
            seeds = curve.scaled(seeds)
            for trace in traces:
                seeds = seeds[~curve.contains(trace, seeds)]
            while len(seeds):
                nodes, seeds = curve.through(seeds[0]), seeds[1:]
                if nodes is not None:
                    trace, found = _with_events(
                        curve, *curve.refined(*nodes, 1 / points)
                    )
                    traces.append(trace)
                    events += found
                    seeds = seeds[~curve.contains(trace, seeds)]
            # A branch that lives only between two crossings shows up half way between them.
            marks = sorted(
                {
                    0,
                    1,
                    *(
                        round(point[-1], 7)
                        for point, kind in events
                        if kind == "transcritical"
                    ),
                }
            )
            gaps = [
                (a + b) / 2
                for a, b in itertools.pairwise(marks)
                if not any(a < p < b for p in probes)
            ]
            probes += gaps
            seeds = seeds_at(gaps)
        return _result(curve, traces, events + _meetings(traces))


def _spectra(curve: Curve, points: np.ndarray) -> np.ndarray:
    """The eigenvalues by rising real part; NaN where the model is undefined."""
    jacobians = curve.system.linearise(curve.unscaled(points), curve.known)[1][..., :-1]
    defined = np.isfinite(jacobians).all(axis=(-2, -1))[..., None]
    return np.where(
        defined,
        np.sort(np.linalg.eigvals(np.where(defined[..., None], jacobians, 0))),
        np.nan,
    )


def _signs(spectra: np.ndarray) -> np.ndarray:
    """The signs of the real parts, 0 within rounding."""
    definite = abs(spectra.real) > 1e-13 * abs(spectra).max(axis=-1, keepdims=True)
    return np.where(definite, np.sign(spectra.real), 0)


def _with_events(
    curve: Curve, points: np.ndarray, tangents: np.ndarray
) -> tuple[np.ndarray, list[Event]]:
    """Find where an eigenvalue crosses the imaginary axis, and add those points to the curve."""
    signs = _signs(_spectra(curve, points))
    if not np.array_equal(points[0], points[-1]):
        signs[[0, -1]] = 0  # The ends are extrapolated, and often singular.
    found: dict[tuple[int, str], np.ndarray] = {}
    for rank, column in enumerate(signs.T):
        definite = np.flatnonzero(column)
        for change in np.flatnonzero(np.diff(column[definite])):
            i, j = definite[change], definite[change + 1]
            if event := _locate(
                curve,
                points[i],
                points[j],
                rank,
                tangents[i, -1] * tangents[j, -1] <= 0,
            ):
                found[i + 1, event[1]] = event[0]
    events = [(point, kind) for (_, kind), point in found.items()]
    if found:
        points = np.insert(
            points, [index for index, _ in found], list(found.values()), axis=0
        )
    return points[
        np.append(True, abs(np.diff(points, axis=0)).max(axis=1) > 1e-14)
    ], events


def _locate(
    curve: Curve, before: np.ndarray, after: np.ndarray, rank: int, turns: bool
) -> Event | None:
    from scipy.optimize import brentq

    chord = after - before

    def at(share: float) -> np.ndarray:
        point, _, found = curve.correct(
            before + share * chord, chord / np.linalg.norm(chord)
        )
        return point if found else before + share * chord

    def growth(share: float) -> float:
        return float(np.nan_to_num(_spectra(curve, at(share))[rank].real))

    ends = growth(0), growth(1)
    if ends[0] * ends[1] > 0:
        return None
    point = at(brentq(growth, 0, 1, xtol=1e-13, disp=False))
    eigenvalue = _spectra(curve, point)[rank]
    if not abs(eigenvalue.real) < 0.1 * max(map(abs, ends)):
        return None  # The sign changed across a pole or a kink, not through zero.
    if abs(eigenvalue.imag) > 1e-7 * abs(_spectra(curve, point)).max():
        return point, "hopf"
    return (point, "fold") if turns else (_crossing_near(curve, point), "transcritical")


def _crossing_near(curve: Curve, point: np.ndarray) -> np.ndarray:
    """Polish a crossing, where the equations are singular, with an extended system that is regular there."""
    from scipy.optimize import root

    size = len(point)

    def extended(unknowns: np.ndarray) -> np.ndarray:
        values, jacobian = curve.linearise(unknowns[:size])
        null, slack = unknowns[size:-1], unknowns[-1]
        return np.concatenate(
            [values + slack * null, null @ jacobian, [null @ null - 1]]
        )

    null = np.linalg.svd(curve.linearise(point)[1])[0][:, -1]
    # Shifted by 1, since the solver's difference steps are relative and an extinct stock is 0.
    shifted = root(
        lambda u: extended(u - 1), np.concatenate([point, null, [0]]) + 1, tol=1e-13
    ).x
    polished = shifted[:size] - 1
    return polished if abs(polished - point).max() < 1e-5 else point


def _meetings(traces: Sequence[np.ndarray]) -> list[Event]:
    """Branches that end at one point inside the range cross there, even if the rates are undefined at it."""
    ends = [[trace[0], trace[-1]] for trace in traces]
    return [
        (a, "transcritical")
        for first, second in itertools.combinations(ends, 2)
        for a, b in itertools.product(first, second)
        if abs(a - b).max() < 1e-7 and 1e-6 < a[-1] < 1 - 1e-6
    ]


def _result(
    curve: Curve, traces: Sequence[np.ndarray], events: Sequence[Event]
) -> Sweep:
    *states, parameter = curve.system.unknowns

    def natural(points: np.ndarray) -> np.ndarray:
        return curve.unscaled(
            np.clip(np.where(abs(points) < 1e-11, 0, points), curve.low, curve.high)
        )

    unique: list[Event] = []
    for point, kind in sorted(events, key=lambda event: event[1] != "transcritical"):
        if not any(abs(point - other).max() < 1e-6 for other, _ in unique):
            unique.append((point, kind))
    branches = []
    for trace in traces:
        stable = _signs(_spectra(curve, trace)).max(axis=1) < 0
        stable[[0, -1]] = stable[[1, -2]]
        for point, _ in unique:
            here = abs(trace - point).max(axis=1) < 1e-7
            trace[here], stable[here] = point, False
        new = np.append(True, np.diff(trace, axis=0).any(axis=1))
        *columns, levels = natural(trace[new]).T
        branches.append(Branch(levels, Values(zip(states, columns)), stable[new]))
    located = sorted(
        ((natural(point).tolist(), kind) for point, kind in unique),
        key=lambda e: e[0][::-1],
    )
    return Sweep(
        parameter,
        branches,
        [Bifurcation(p[-1], Values(zip(states, p)), kind) for p, kind in located],
    )
