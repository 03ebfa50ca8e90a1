"""The rest points of a harvest problem's necessary conditions."""

import itertools
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp

from ..errors import FisheryError
from ..symbols.system import System, jacobian_of
from ..symbols.values import Numbers, Values, evaluate, numbers, substitute
from .newton import search
from .roots import find_roots

if TYPE_CHECKING:
    from .harvest import HarvestProblem

# Where a control is. The signs are those of the Hamiltonian's push.
FREE, AT_LOW, AT_HIGH = 0, -1, 1
# A scaled Hessian is flat along an eigenvalue that is zero to this many decimals.
FLAT_DECIMALS = 9


@dataclass(frozen=True, eq=False)
class SteadyState:
    """A rest point of the necessary conditions: `state`, `controls`, `shadow_prices`.

    `shadow_prices` is by state. `at_bound` lists the controls held at a bound.
    `hessian` is the Hamiltonian's second derivative in the controls. `second_order`
    says what the other controls do to the Hamiltonian: "maximum", "minimum", "saddle",
    or "singular" where it is flat in some direction, as it is when linear in a control.
    """

    state: Values
    controls: Values
    shadow_prices: Values
    at_bound: tuple[sp.Symbol, ...]
    hessian: np.ndarray
    second_order: str


class SteadyConditions:
    """The equations of a problem's steady states.

    `known` has the parameters' values, and `limits` a (low, high) row for each control.
    """

    def __init__(self, problem: "HarvestProblem") -> None:
        self._problem = problem
        self._states = problem.model.states
        self._controls = problem.controls
        equations = [
            *problem.model.rates.values(),
            *problem.switching_functions.values(),
            *problem.adjoint_equations.values(),
        ]
        unknowns = (*self._states, *self._controls, *problem.costates.values())
        self._all_free = System(equations, unknowns)
        self._cases: dict[tuple[sp.Symbol, ...], System] = {}

    def solve(
        self, known: Values, limits: np.ndarray, extinct: bool
    ) -> list[SteadyState]:
        cases = itertools.product((FREE, AT_LOW, AT_HIGH), repeat=len(limits))
        found = []
        for sides in sorted(cases, key=np.count_nonzero):
            held = {}
            for control, (low, high), side in zip(
                self._controls, limits.tolist(), sides
            ):
                if side != FREE:
                    held[control] = low if side == AT_LOW else high
            for point in self._rest_points(known, held, limits, extinct):
                at = known | point
                if self._is_pushed_to(sides, at):
                    found.append(self._steady_state(at, tuple(held)))
        return found

    def solve_near(
        self, known: Values, limits: np.ndarray, guess: Numbers
    ) -> SteadyState:
        system, box = self._conditions((), limits)
        given = [known[symbol] for symbol in system.parameters]
        guessed = numbers(guess, (*self._states, *self._controls), "guessed variable")
        start = np.append(guessed, np.zeros(len(self._states)))
        residuals, jacobian = system.linearise(start, given)
        if np.isfinite(residuals).all() and np.isfinite(jacobian).all():
            # The adjoint equations are linear in the shadow prices.
            prices = slice(len(guessed), None)
            fit = np.linalg.lstsq(jacobian[prices, prices], -residuals[prices])
            start[prices] = fit[0]
            for point in search(system, given, box, start[None]):
                at = known | dict(zip(system.unknowns, point.tolist()))
                return self._steady_state(at, ())
        raise FisheryError(
            "No steady state with its controls inside their bounds was found "
            "from this guess."
        )

    def _is_pushed_to(self, sides: tuple[int, ...], at: Values) -> bool:
        slopes = self._problem.switching_functions.values()
        pushes = [side * evaluate(slope, at) for side, slope in zip(sides, slopes)]
        return all(push > 0 for push, side in zip(pushes, sides) if side != FREE)

    def _rest_points(
        self, known: Values, held: dict, limits: np.ndarray, extinct: bool
    ) -> list[dict]:
        """Solve the conditions with the controls in `held` fixed, and the rest free."""
        slopes = self._problem.switching_functions.values()
        try:
            substitute(sp.Tuple(self._problem.hamiltonian, *slopes), known | held)
        except FisheryError:
            # The bound is infinite, or the problem is undefined there, as 1/E is at 0.
            return []
        system, box = self._conditions(tuple(held), limits)
        given = numbers(known | held, system.parameters)
        alive = 0 if extinct else len(self._states)
        points, _ = find_roots(system, given, box, "steady states", alive)
        return [dict(zip(system.unknowns, point.tolist())) | held for point in points]

    def _conditions(
        self, held: tuple[sp.Symbol, ...], limits: np.ndarray
    ) -> tuple[System, np.ndarray]:
        """The equations with the controls in `held` as parameters, and their box."""
        free = [control not in held for control in self._controls]
        if held not in self._cases:
            each_state = [True] * len(self._states)
            self._cases[held] = self._all_free.part(each_state + free + each_state)
        any_price = [(-np.inf, np.inf)] * len(self._states)
        box = np.vstack([*self._problem.model.bounds.values(), limits[free], any_price])
        return self._cases[held], box

    @cached_property
    def _hessian(self) -> sp.ImmutableMatrix:
        slopes = list(self._problem.switching_functions.values())
        return jacobian_of(slopes, self._controls)

    def _steady_state(self, at: Values, at_bound: tuple[sp.Symbol, ...]) -> SteadyState:
        hessian = evaluate(self._hessian, at)
        free = [control not in at_bound for control in self._controls]
        prices = self._problem.costates.items()
        return SteadyState(
            state=Values({state: at[state] for state in self._states}),
            controls=Values({control: at[control] for control in self._controls}),
            shadow_prices=Values({state: at[price] for state, price in prices}),
            at_bound=at_bound,
            hessian=hessian,
            second_order=_shape(hessian[np.ix_(free, free)]),
        )


def _shape(hessian: np.ndarray) -> str:
    # Scaled to a unit diagonal, so that the controls' units do not decide what is flat.
    diagonal = abs(np.diag(hessian))
    units = np.sqrt(np.where(diagonal == 0, 1, diagonal))
    eigenvalues = np.linalg.eigvalsh(hessian / np.outer(units, units))
    signs = set(np.sign(eigenvalues.round(FLAT_DECIMALS)))
    if 1 in signs:
        return "saddle" if -1 in signs else "minimum"
    return "singular" if 0 in signs else "maximum"
