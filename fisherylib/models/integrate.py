"""Trajectories by LSODA, which switches method by itself when a system turns stiff."""

import warnings
from collections.abc import Sequence

import numpy as np
from scipy.integrate import ODEintWarning, odeint

from ..errors import FisheryError
from ..symbols.system import System
from ..symbols.values import undefined

MAX_STEPS = 500_000
# The share of its starting size below which a state's error is absolute.
ABSOLUTE_SHARE = 1e-6
# How many absolute tolerances rounding may carry a dying stock below zero.
OVERSHOOT = 1e3
JUST_INSIDE = 1e-100
BLOW_UP_FACTOR = 1e12


def checked_times(times: object) -> np.ndarray:
    grid = np.asarray(times, float)
    if (
        grid.ndim != 1
        or len(grid) < 2
        or not np.isfinite(grid).all()
        or (grid[1:] <= grid[:-1]).any()
    ):
        raise FisheryError(
            "The times must be two or more finite numbers, in rising order."
        )
    return grid


def integrate(
    system: System,
    known: Sequence[float],
    start: Sequence[float],
    times: np.ndarray,
    rtol: float,
) -> np.ndarray:
    """The states at `times`, one row for each."""
    function = system.scalar
    # Each state has its own tolerance, so that 400,000 does not drown 0.4.
    sizes = [min(abs(value), 1) or 1 for value in start]
    atol = [rtol * ABSOLUTE_SHARE * size for size in sizes]

    def rates(state: np.ndarray, time: float) -> list[float]:
        try:
            return function(*state.tolist(), *known)
        except (ArithmeticError, ValueError):
            return rates_at_the_edge(state, time)

    def rates_at_the_edge(state: np.ndarray, time: float) -> list[float]:
        # A dying stock can overshoot zero, where sqrt(x) or y/x has no value.
        inside = [
            JUST_INSIDE if -OVERSHOOT * a < v <= 0 and time > times[0] else v
            for v, a in zip(state.tolist(), atol)
        ]
        try:
            return [float(rate) for rate in function(*inside, *known)]
        except OverflowError:
            raise failure(state, time, "The solution blows up.") from None
        except (ArithmeticError, ValueError, TypeError):
            raise failure(state, time) from None

    def failure(state: np.ndarray, time: float, cause: str = "") -> FisheryError:
        if not abs(state).max() < BLOW_UP_FACTOR * max(1, *map(abs, start)):
            cause = "The solution blows up."
        cause = cause or str(
            undefined(
                system.expressions,
                dict(zip(system.symbols, [*state, *known])),
                "the model",
            )
        )
        return FisheryError(f"The integration failed near t = {time:.6g}. {cause}")

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ODEintWarning)
        options = {"rtol": rtol, "atol": atol, "mxstep": MAX_STEPS, "full_output": True}
        try:
            states, info = odeint(rates, start, times, **options)
        except TypeError:
            # A negative number to a fractional power is complex in Python.
            # Only the slow path looks for that.
            states, info = odeint(rates_at_the_edge, start, times, **options)
    if info["message"] != "Integration successful." or not np.isfinite(states).all():
        row = np.argmin(
            (info["tcur"] >= times[1:]) & np.isfinite(states[1:]).all(axis=1)
        )
        cause = (
            "The solution blows up or changes too fast to follow. "
            f"LSODA says: {info['message']}"
        )
        raise failure(states[row + 1], info["tcur"][row], cause)
    return states
