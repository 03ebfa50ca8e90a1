"""Maximising discounted rent: Pontryagin's conditions, their steady states and the optimal path."""

import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import sympy as sp

from ..errors import FisheryError
from ..symbols.system import System, jacobian_of
from ..symbols.values import (
    Numbers,
    Values,
    evaluate,
    finite,
    numbers,
    parameters_of,
    substitute,
)
from .integrate import checked_times
from .model import Model, Trajectory, as_expression
from .roots import find_roots, search


@dataclass(frozen=True, eq=False)
class SteadyState:
    """A rest point of the necessary conditions: `state`, `controls`, and `shadow_prices` by state.

    `at_bound` lists the controls held at a bound. `hessian` is the Hamiltonian's second derivative in the
    controls. `second_order` says what the other controls do to the Hamiltonian: "maximum", "minimum",
    "saddle", or "singular" where it is flat in some direction, as it is when linear in a control.
    """

    state: Values
    controls: Values
    shadow_prices: Values
    at_bound: tuple[sp.Symbol, ...]
    hessian: np.ndarray
    second_order: str


class OptimalPath(Trajectory):
    """Arrays of each state and control at `times`, and the present `value`.

    A control holds from its time to the next. `shadow_prices` has an array for each state, in current value.
    """

    value: float
    shadow_prices: Values


class HarvestProblem:
    """Maximise the integral of exp(-discount*t) * rent, subject to the model.

    `controls` maps each control to its (low, high). The bounds and the discount may hold parameters.
    `costates` are the symbols to use for the shadow prices, in the order of the states. A problem keeps its
    `model`, `rent`, `discount` and `controls`, and `costates` as a dict from each state to its symbol.
    """

    def __init__(
        self,
        model: Model,
        rent: Any,
        controls: Mapping[sp.Symbol, tuple[Any, Any]],
        discount: Any,
        *,
        costates: Sequence[sp.Symbol] | None = None,
    ) -> None:
        self.model = model
        self.rent = as_expression(rent, "The rent")
        self.discount = as_expression(discount, "The discount rate")
        used = parameters_of([self.rent, *model.rates.values()], model.states)
        if not isinstance(controls, Mapping) or not controls:
            raise FisheryError(
                "The controls are a dict from each control's symbol to its (low, high)."
            )
        for control, ends in controls.items():
            if control not in used:
                raise FisheryError(
                    f"The control {control} must be a parameter of the model or of the rent."
                )
            if not isinstance(ends, Sequence) or len(ends) != 2:
                raise FisheryError(
                    f"The bounds of {control} must be (low, high), not {ends!r}."
                )
        self.controls = tuple(controls)
        self._bounds = [
            as_expression(end, f"A bound of {u}")
            for u, ends in controls.items()
            for end in ends
        ]
        prices = costates or [
            sp.Symbol(f"lambda_{state.name}", real=True) for state in model.states
        ]
        if len(set(prices) - {*used, *model.states}) != len(model.states):
            raise FisheryError("Give `costates` one new symbol for each state.")
        self.costates = Values(zip(model.states, prices))
        self._unknowns = (*model.states, *self.controls, *prices)
        self._parameters = parameters_of(
            [self.hamiltonian, self.discount, *self._bounds], self._unknowns
        )
        self._cases: dict[tuple[sp.Symbol, ...], System] = {}

    @cached_property
    def hamiltonian(self) -> sp.Expr:
        """The current-value Hamiltonian: rent, plus each shadow price times its state's rate."""
        return self.rent + sum(
            self.costates[state] * rate for state, rate in self.model.rates.items()
        )

    @cached_property
    def adjoint_equations(self) -> Values:
        """Each shadow price's rate of change, in current value, as a dict like a model's rates."""
        slopes = jacobian_of([self.hamiltonian], self.model.states)
        return Values(
            {
                price: self.discount * price - h
                for price, h in zip(self.costates.values(), slopes)
            }
        )

    @cached_property
    def switching_functions(self) -> Values:
        """The Hamiltonian's derivative by each control."""
        return Values(
            zip(self.controls, jacobian_of([self.hamiltonian], self.controls))
        )

    def steady_states(
        self, values: Numbers, *, extinct: bool = False
    ) -> list[SteadyState]:
        """The steady states of the necessary conditions, those with no control at a bound first.

        A control rests at a bound only if the Hamiltonian pushes it there. Steady states in which a
        stock is zero are left out unless `extinct` is set.
        """
        known, limits = self._checked(values)
        found: list[SteadyState] = []
        # Each control is free (0), at its lower bound (-1) or at its upper bound (1).
        for sides in sorted(
            itertools.product((0, -1, 1), repeat=len(limits)), key=np.count_nonzero
        ):
            held = {
                u: ends[side > 0]
                for u, ends, side in zip(self.controls, limits.tolist(), sides)
                if side
            }
            for point in self._rest_points(known, held, limits, extinct):
                at = known | point
                pushes = [
                    side * evaluate(h, at)
                    for side, h in zip(sides, self.switching_functions.values())
                ]
                if all(push > 0 for push, side in zip(pushes, sides) if side):
                    found.append(self._steady_state(at, tuple(held)))
        return found

    def steady_state_near(self, values: Numbers, guess: Numbers) -> SteadyState:
        """The steady state with no control at a bound that Newton's method reaches from a guess.

        `guess` has the states and the controls. This is quick where `steady_states` has to search.
        """
        known, limits = self._checked(values)
        system, box = self._conditions((), limits)
        given = [known[symbol] for symbol in system.parameters]
        size = len(self.model.states)
        start = np.array(
            numbers(guess, system.unknowns[:-size], "guessed variable") + [0] * size
        )
        # The conditions are linear in the shadow prices, so least squares supplies a guess for them.
        residuals, jacobian = system.linearise(start, given)
        if np.isfinite(residuals).all() and np.isfinite(jacobian).all():
            start[-size:] = np.linalg.lstsq(
                jacobian[-size:, -size:], -residuals[-size:]
            )[0]
            for point in search(system, given, box, start[None]):
                return self._steady_state(
                    known | dict(zip(system.unknowns, point.tolist())), ()
                )
        raise FisheryError(
            "No steady state with its controls inside their bounds was found from this guess."
        )

    def optimal_path(
        self,
        values: Numbers,
        start: Numbers,
        horizon: float,
        *,
        end: Numbers | None = None,
        grid: Any = 400,
    ) -> OptimalPath:
        """The best path from `start` over [0, horizon], ending with the states in `end` if given.

        Controls are constant on each step of `grid`: a number of equal steps, or the times themselves.
        The solver finds a local optimum. Stocks stay non-negative, unless `bounds` go below zero.
        """
        from .collocation import solve_control_problem

        known, limits = self._checked(values)
        if finite(horizon, "The horizon") <= 0:
            raise FisheryError(f"The horizon must be positive, not {horizon}.")
        times = checked_times(
            np.linspace(0, horizon, max(int(grid), 0) + 1)
            if np.ndim(grid) == 0
            else grid
        )
        if times[0] != 0 or not np.isclose(times[-1], horizon):
            raise FisheryError("The grid must run from 0 to the horizon.")
        discount = evaluate(self.discount, known)
        if discount * horizon > 500:
            raise FisheryError(
                f"Discounting leaves nothing after t = {30 / discount:.3g}. Use a shorter horizon."
            )
        states = self.model.states
        if strangers := [str(key) for key in end or {} if key not in self.model.rates]:
            raise FisheryError(
                f"The end state names {', '.join(strangers)}, which is not a state."
            )
        ends = {
            i: finite(v, f"The end of {s}")
            for i, s in enumerate(states)
            if (v := Values(end or {}).get(s)) is not None
        }
        variables = (*states, *self.controls)
        flows = [
            substitute(e, known, variables)
            for e in (*self.model.rates.values(), self.rent)
        ]
        columns, prices, value = solve_control_problem(
            System(flows, variables),
            discount,
            np.vstack(
                [
                    [(min(low, 0), np.inf) for low, _ in self.model.bounds.values()],
                    limits,
                ]
            ),
            numbers(start, states, "starting state"),
            ends,
            times,
        )
        path = OptimalPath(zip(variables, columns))
        path.times, path.value, path.shadow_prices = (
            times,
            value,
            Values(zip(states, prices)),
        )
        return path

    def _checked(self, values: Numbers) -> tuple[Values, np.ndarray]:
        """The parameters' values, and a (low, high) row for each control."""
        known = Values(zip(self._parameters, numbers(values, self._parameters)))
        self._all_conditions.check_defined(
            [known[symbol] for symbol in self._all_conditions.parameters]
        )
        limits = np.array(
            [
                float(substitute(end, known) if end.free_symbols else end)
                for end in self._bounds
            ]
        ).reshape(-1, 2)
        for control, (low, high) in zip(self.controls, limits):
            if not low < high:
                raise FisheryError(
                    f"The bounds of {control} need low < high, not {low:g} and {high:g}."
                )
        if evaluate(self.discount, known) < 0:
            raise FisheryError("The discount rate must not be negative.")
        return known, limits

    def _rest_points(
        self, known: Values, held: dict, limits: np.ndarray, extinct: bool
    ) -> list[dict]:
        """Solve the necessary conditions with the controls in `held` fixed and the others free."""
        try:
            substitute(
                sp.Tuple(self.hamiltonian, *self.switching_functions.values()),
                known | held,
            )
        except FisheryError:
            return []  # The bound is infinite, or the problem is undefined there, as 1/E is at 0.
        system, box = self._conditions(tuple(held), limits)
        given = numbers(known | held, system.parameters)
        points = find_roots(
            system,
            given,
            box,
            "steady states",
            0 if extinct else len(self.model.states),
        )[0]
        return [dict(zip(system.unknowns, point.tolist())) | held for point in points]

    def _conditions(
        self, held: tuple[sp.Symbol, ...], limits: np.ndarray
    ) -> tuple[System, np.ndarray]:
        """The equations of a steady state with the controls in `held` as parameters, and their box."""
        free = [control not in held for control in self.controls]
        system = self._all_conditions
        if held not in self._cases:
            size = len(self.model.states)
            self._cases[held] = system.part([True] * size + free + [True] * size)
        prices = [(-np.inf, np.inf)] * len(self.costates)
        return self._cases[held], np.vstack(
            [*self.model.bounds.values(), limits[free], prices]
        )

    @cached_property
    def _all_conditions(self) -> System:
        equations = (self.model.rates, self.switching_functions, self.adjoint_equations)
        return System(
            [equation for group in equations for equation in group.values()],
            self._unknowns,
        )

    @cached_property
    def _hessian(self) -> sp.ImmutableMatrix:
        return jacobian_of(list(self.switching_functions.values()), self.controls)

    def _steady_state(self, at: Values, at_bound: tuple[sp.Symbol, ...]) -> SteadyState:
        hessian = evaluate(self._hessian, at)
        free = [control not in at_bound for control in self.controls]
        block = hessian[np.ix_(free, free)]
        # Scaled to a unit diagonal, so that the controls' units do not decide what counts as flat.
        units = np.sqrt(np.where(np.diag(block) == 0, 1, abs(np.diag(block))))
        signs = set(
            np.sign(np.linalg.eigvalsh(block / np.outer(units, units)).round(9))
        )
        if 1 in signs:
            second_order = "saddle" if -1 in signs else "minimum"
        else:
            second_order = "singular" if 0 in signs else "maximum"
        return SteadyState(
            Values({state: at[state] for state in self.model.states}),
            Values({control: at[control] for control in self.controls}),
            Values({state: at[price] for state, price in self.costates.items()}),
            at_bound,
            hessian,
            second_order,
        )
