"""The problem of maximising discounted rent, and Pontryagin's conditions for it."""

from collections.abc import Mapping, Sequence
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
    numbers,
    parameters_of,
    substitute,
)
from .model import Model, as_expression
from .optimal import OptimalPath, optimal_path
from .steady import SteadyConditions, SteadyState


class HarvestProblem:
    """Maximise the integral of exp(-discount*t) * rent, subject to the model.

    `controls` maps each control to its (low, high). The bounds and the discount may
    hold parameters. `costates` are the symbols to use for the shadow prices, in the
    order of the states.

    A problem keeps its `model`, `rent`, `discount` and `controls`, and `costates` as a
    dict from each state to its symbol.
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
        self._bounds = _checked_bounds(controls, used)
        self.controls = tuple(controls)
        prices = costates or [
            sp.Symbol(f"lambda_{state.name}", real=True) for state in model.states
        ]
        if len(set(prices) - {*used, *model.states}) != len(model.states):
            raise FisheryError("Give `costates` one new symbol for each state.")
        self.costates = Values(zip(model.states, prices))
        self._parameters = parameters_of(
            [self.hamiltonian, self.discount, *self._bounds],
            (*model.states, *self.controls, *prices),
        )

    @cached_property
    def hamiltonian(self) -> sp.Expr:
        """In current value: the rent, plus each shadow price times its state's rate."""
        rates = self.model.rates.items()
        return self.rent + sum(self.costates[state] * rate for state, rate in rates)

    @cached_property
    def adjoint_equations(self) -> Values:
        """Each shadow price's rate of change, in current value, as a dict of rates."""
        slopes = jacobian_of([self.hamiltonian], self.model.states)
        equations = Values()
        for price, slope in zip(self.costates.values(), slopes):
            equations[price] = self.discount * price - slope
        return equations

    @cached_property
    def switching_functions(self) -> Values:
        """The Hamiltonian's derivative by each control."""
        slopes = jacobian_of([self.hamiltonian], self.controls)
        return Values(zip(self.controls, slopes))

    def steady_states(
        self, values: Numbers, *, extinct: bool = False
    ) -> list[SteadyState]:
        """The steady states of the necessary conditions, interior controls first.

        A control rests at a bound only if the Hamiltonian pushes it there. Steady
        states in which a stock is zero are left out unless `extinct` is set.
        """
        return self._steady.solve(*self._checked(values), extinct)

    def steady_state_near(self, values: Numbers, guess: Numbers) -> SteadyState:
        """The steady state, with no control at a bound, that a guess leads to.

        `guess` has the states and the controls. This is Newton's method, and is quick
        where `steady_states` has to search.
        """
        return self._steady.solve_near(*self._checked(values), guess)

    def optimal_path(
        self,
        values: Numbers,
        start: Numbers,
        horizon: float,
        *,
        end: Numbers | None = None,
        grid: Any = 400,
    ) -> OptimalPath:
        """The best path from `start` over [0, horizon], to the states in `end`.

        Controls are constant on each step of `grid`: a number of equal steps, or the
        times themselves. The solver finds a local optimum. Stocks stay non-negative,
        unless `bounds` go below zero.
        """
        known, limits = self._checked(values)
        return optimal_path(self, known, limits, start, horizon, end, grid)

    @cached_property
    def _steady(self) -> SteadyConditions:
        return SteadyConditions(self)

    @cached_property
    def _flows(self) -> System:
        expressions = [*self.model.rates.values(), self.rent]
        return System(expressions, (*self.model.states, *self.controls))

    def _checked(self, values: Numbers) -> tuple[Values, np.ndarray]:
        """The parameters' values, and a (low, high) row for each control."""
        known = Values(zip(self._parameters, numbers(values, self._parameters)))
        self._flows.check_defined([known[symbol] for symbol in self._flows.parameters])
        ends = [float(substitute(end, known)) for end in self._bounds]
        limits = np.array(ends).reshape(-1, 2)
        for control, (low, high) in zip(self.controls, limits):
            if not low < high:
                raise FisheryError(
                    f"The bounds of {control} need low < high, "
                    f"not {low:g} and {high:g}."
                )
        if evaluate(self.discount, known) < 0:
            raise FisheryError("The discount rate must not be negative.")
        return known, limits


def _checked_bounds(controls: Any, used: Sequence[sp.Symbol]) -> list[sp.Expr]:
    """The low and then the high bound of each control."""
    if not isinstance(controls, Mapping) or not controls:
        raise FisheryError(
            "The controls are a dict from each control's symbol to its (low, high)."
        )
    bounds = []
    for control, ends in controls.items():
        if control not in used:
            raise FisheryError(
                f"The control {control} must be a parameter of the model "
                "or of the rent."
            )
        if not isinstance(ends, Sequence) or len(ends) != 2:
            raise FisheryError(
                f"The bounds of {control} must be (low, high), not {ends!r}."
            )
        bounds += [as_expression(end, f"A bound of {control}") for end in ends]
    return bounds
