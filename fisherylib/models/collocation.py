"""A control problem as a nonlinear programme: Radau collocation, solved by IPOPT."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import casadi as ca
import numpy as np

from ..errors import FisheryError
from ..symbols.system import System
from ..symbols.values import compile_function
from .integrate import integrate

NODES = ca.collocation_points(3, "radau")
MAX_ITERATIONS = 500
TOLERANCE = 1e-9
ROUGH_TOLERANCE = 1e-6
FUNCTIONS = {
    name: getattr(ca, name)
    for name in ("exp", "log", "sqrt", "sin", "cos", "tan", "tanh", "atan", "erf")
}
FUNCTIONS |= {
    "Abs": ca.fabs,
    "Max": lambda *terms: ca.mmax(ca.vertcat(*terms)),
    "Min": lambda *terms: ca.mmin(ca.vertcat(*terms)),
    "pi": np.pi,
    "E": np.e,
}


def solve_control_problem(
    flows: System,
    discount: float,
    box: np.ndarray,
    start: Sequence[float],
    end: Mapping[int, float],
    times: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, float]:
    """Rows of states then controls, rows of shadow prices, and the present value.

    `flows` holds the rates and then the rent, in the states and then the controls.
    `box` has their bounds.
    """
    size, steps, widths = len(start), len(times) - 1, np.diff(times)
    limits = box[size:]
    node_times = np.append(0, times[:-1, None] + widths[:, None] * np.array(NODES))
    states, controls, worth = _first_guess(flows, discount, box, start, node_times)
    # The solver works in units of the first guess, to suit stocks of any size.
    units = np.append(abs(states).max(axis=0), abs(controls))
    units[units == 0] = 1
    step = _one_step(flows, discount, units, size)

    # Column k holds step k's controls and its states at the nodes. The last is its end.
    unknowns = ca.MX.sym("w", len(limits) + size * len(NODES), steps)
    beginnings = ca.horzcat(ca.DM(start / units[:size]), unknowns[-size:, :-1])
    defects, rents = step.map(steps)(
        beginnings, unknowns, times[None, :-1], widths[None, :]
    )
    guess = np.hstack(
        [
            np.tile(controls / units[size:], (steps, 1)),
            (states[1:] / units[:size]).reshape(steps, -1),
        ]
    )
    scaled = box / units[:, None]
    low, high = (
        np.tile(side, (steps, 1))
        for side in np.vstack([scaled[size:], *[scaled[:size]] * len(NODES)]).T
    )
    for index, target in end.items():
        low[-1, index - size] = high[-1, index - size] = target / units[index]

    weight = steps / worth
    ipopt = {
        "print_level": 0,
        "sb": "yes",
        "tol": TOLERANCE,
        "max_iter": MAX_ITERATIONS,
        "bound_relax_factor": 0,
    }
    ipopt |= {"mu_strategy": "adaptive"}
    programme: Any = {
        "x": ca.vec(unknowns),
        "f": -weight * ca.sum2(rents),
        "g": ca.vec(defects),
    }
    options: Any = {
        "ipopt": ipopt,
        "print_time": False,
        "show_eval_warnings": False,
        "calc_lam_p": False,
    }
    solver = ca.nlpsol("harvest", "ipopt", programme, options)
    solution = solver(x0=guess.ravel(), lbx=low.ravel(), ubx=high.ravel(), lbg=0, ubg=0)
    if not solver.stats()["success"]:
        status = solver.stats()["return_status"].replace("_", " ").lower()
        advice = (
            "The end state may be out of reach."
            if end
            else "The value may be unbounded."
        )
        raise FisheryError(
            f"The optimal path did not converge (IPOPT: {status}). {advice}"
        )

    solved = np.array(solution["x"]).reshape(steps, -1)
    path = np.vstack([start, solved[:, -size:] * units[:size]])
    policy = solved[[*range(steps), -1], : len(limits)] * units[size:]
    # A step's multipliers give the value of one more unit of stock at its beginning.
    multipliers = np.array(solution["lam_g"]).reshape(steps, len(NODES), size)
    slopes, _, weights = (np.array(matrix) for matrix in ca.collocation_coeff(NODES))
    present = np.vstack(
        [
            np.einsum("j,kjs->ks", -slopes[0], multipliers),
            multipliers[-1, -1] / weights[-1],
        ]
    )
    prices = present / weight / units[:size] * np.exp(discount * times)[:, None]
    return np.hstack([path, policy]).T, prices.T, -float(solution["f"]) / weight


def _one_step(
    flows: System, discount: float, units: np.ndarray, size: int
) -> ca.Function:
    """From a step's first state, unknowns, time and width to its defects and rent."""
    function = compile_function(flows.expressions, flows.unknowns, [FUNCTIONS])
    first, controls = ca.SX.sym("x", size), ca.SX.sym("u", len(units) - size)
    nodes, time, width = (
        ca.SX.sym("n", size, len(NODES)),
        ca.SX.sym("t"),
        ca.SX.sym("h"),
    )
    try:
        points = [
            ca.vertsplit(ca.vertcat(nodes[:, j], controls) * units)
            for j in range(len(NODES))
        ]
        flow = ca.horzcat(*(ca.vertcat(*function(*point)) for point in points))
    except (NameError, RuntimeError) as error:
        known = ", ".join(FUNCTIONS)
        raise FisheryError(
            f"An optimal path takes powers and {known}, and no other function."
        ) from error
    slopes, _, weights = ca.collocation_coeff(NODES)
    defects = (
        ca.horzcat(first, nodes) @ slopes
        - width * ca.diag(1 / units[:size]) @ flow[:-1, :]
    )
    rent = (
        width
        * (flow[-1, :] * ca.exp(-discount * (time + width * ca.DM(NODES).T)))
        @ weights
    )
    return ca.Function(
        "step",
        [first, ca.vertcat(controls, ca.vec(nodes)), time, width],
        [ca.vec(defects), rent],
    )


def _first_guess(
    flows: System,
    discount: float,
    box: np.ndarray,
    start: Sequence[float],
    times: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, float]:
    """The path and levels of the best constant control, and the size of its value."""
    size = len(start)
    limits = box[size:]
    dynamics = System(flows.expressions[:-1], flows.unknowns[:size])
    low = np.where(
        np.isfinite(limits[:, 0]), limits[:, 0], np.minimum(limits[:, 1], 0) - 1
    )
    span = np.where(np.isfinite(limits[:, 1]), limits[:, 1] - low, 100 * max(1, *start))
    shares = (0.7, 0.4, 0.2, 0.05, 0.01, 1e-3, 1e-5)
    mixed = (
        itertools.product(shares, repeat=len(limits))
        if len(limits) < 3
        else ((s,) for s in shares)
    )
    trials, problem = [], "The stock turns negative or the rent is undefined."
    for share in mixed:
        controls = low + np.array(share) * span
        level = dict(zip(flows.unknowns[size:], controls.tolist()))
        try:
            states = integrate(
                dynamics,
                [level[symbol] for symbol in dynamics.parameters],
                start,
                times,
                ROUGH_TOLERANCE,
            )
        except FisheryError as error:
            problem = str(error)
            continue
        rent = flows.linearise(
            np.hstack([states, np.tile(controls, (len(times), 1))]), []
        )[0][:, -1]
        rent = rent * np.exp(-discount * times)
        if np.isfinite(rent).all() and (states > box[:size, 0] - TOLERANCE).all():
            trials.append(
                (
                    np.trapezoid(rent, times),
                    states,
                    controls,
                    np.trapezoid(abs(rent), times) or 1,
                )
            )
    if not trials:
        raise FisheryError(
            "The optimal path did not converge: no constant control can start it. "
            + problem
        )
    return max(trials, key=lambda trial: trial[0])[1:]
