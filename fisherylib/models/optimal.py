"""The optimal path of a harvest problem."""

from typing import TYPE_CHECKING, Any

import numpy as np

from ..errors import FisheryError
from ..symbols.system import System
from ..symbols.values import Numbers, Values, evaluate, finite, numbers, substitute
from .integrate import checked_times
from .model import Trajectory

if TYPE_CHECKING:
    from .harvest import HarvestProblem

# The discount rate times the horizon: where exp overflows, and where nothing is left.
MOST_DISCOUNTING = 500
NOTHING_LEFT = 30


class OptimalPath(Trajectory):
    """Arrays of each state and control at `times`, and the present `value`.

    A control holds from its time to the next. `shadow_prices` has an array for each
    state, in current value.
    """

    value: float
    shadow_prices: Values


def optimal_path(
    problem: "HarvestProblem",
    known: Values,
    limits: np.ndarray,
    start: Numbers,
    horizon: float,
    end: Numbers | None,
    grid: Any,
) -> OptimalPath:
    from .collocation import solve_control_problem

    model = problem.model
    times = _checked_grid(grid, horizon)
    discount = evaluate(problem.discount, known)
    if discount * horizon > MOST_DISCOUNTING:
        raise FisheryError(
            f"Discounting leaves nothing after t = {NOTHING_LEFT / discount:.3g}. "
            "Use a shorter horizon."
        )
    ends = {}
    for state, target in (end or {}).items():
        if state not in model.rates:
            raise FisheryError(f"The end state names {state}, which is not a state.")
        index = Values(zip(model.states, range(len(model.states))))[state]
        ends[index] = finite(target, f"The end of {state}")
    variables = (*model.states, *problem.controls)
    flows = [*model.rates.values(), problem.rent]
    system = System([substitute(flow, known, variables) for flow in flows], variables)
    stocks = [(min(low, 0), np.inf) for low, _ in model.bounds.values()]
    first = numbers(start, model.states, "starting state")
    columns, prices, value = solve_control_problem(
        system, discount, np.vstack([stocks, limits]), first, ends, times
    )
    path = OptimalPath(zip(variables, columns))
    path.times = times
    path.value = value
    path.shadow_prices = Values(zip(model.states, prices))
    return path


def _checked_grid(grid: Any, horizon: float) -> np.ndarray:
    if finite(horizon, "The horizon") <= 0:
        raise FisheryError(f"The horizon must be positive, not {horizon}.")
    if np.ndim(grid) == 0:
        grid = np.linspace(0, horizon, max(int(grid), 0) + 1)
    times = checked_times(grid)
    if times[0] != 0 or not np.isclose(times[-1], horizon):
        raise FisheryError("The grid must run from 0 to the horizon.")
    return times
