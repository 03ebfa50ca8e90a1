"""The rest points of a harvest problem's necessary conditions."""

import itertools
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import sympy as sp

from ...errors import FisheryError
from ...symbols.system import System, jacobian_of
from ...symbols.values import Numbers, Values, evaluate, numbers, substitute
from ..newton import ROUNDS, search
from ..roots import distinct, find_roots
from .maximum import Hamiltonian

if TYPE_CHECKING:
    from .harvest import HarvestProblem

# Where a control is. The signs are those of the Hamiltonian's push.
FREE, AT_LOW, AT_HIGH = 0, -1, 1
# A scaled Hessian is flat along an eigenvalue that is zero to this many decimals.
FLAT_DECIMALS = 9
# The search for steady states that an optimal path might head for.
QUICK_STARTS = 60
QUICK_ROUNDS = 30
QUICKLY_APART = 1e-2


@dataclass(frozen=True, eq=False)
class SteadyState:
    """A rest point of the necessary conditions: `state`, `controls`, `shadow_prices`.

    `shadow_prices` is by state. `at_bound` lists the controls held at a bound.
    `hessian` is the Hamiltonian's second derivative in the controls. `second_order`
    says what the other controls do to the Hamiltonian: "maximum", "minimum", "saddle",
    or "singular" where it is flat in some direction, as it is when linear in a control.
    It is "local maximum" if the controls are the best nearby, but other admissible
    ones give a larger Hamiltonian.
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
                    found.append(self._steady_state(at, tuple(held), limits))
        return found

    def solve_near(
        self, known: Values, limits: np.ndarray, guess: Numbers
    ) -> SteadyState:
        guessed = numbers(guess, (*self._states, *self._controls), "guessed variable")
        for point in self._reached_from(known, limits, np.array([guessed]), ROUNDS):
            at = known | dict(zip(self._all_free.unknowns, point.tolist()))
            return self._steady_state(at, (), limits)
        raise FisheryError(
            "No steady state with its controls inside their bounds was found "
            "from this guess."
        )

    def around(
        self, known: Values, limits: np.ndarray, sizes: np.ndarray, controls: np.ndarray
    ) -> list[tuple[np.ndarray, np.ndarray]]:
        """A quick search, from states up to `sizes` and from rows of `controls`.

        Gives the states and controls of interior steady states with no extinct stock.
        """
        random = np.random.default_rng(0)
        states = sizes * random.random((QUICK_STARTS, len(sizes)))
        levels = random.choice(controls, QUICK_STARTS)
        guesses = np.hstack([states, levels])
        points = self._reached_from(known, limits, guesses, QUICK_ROUNDS)
        points = distinct(points[:, : guesses.shape[1]], QUICKLY_APART)
        pairs = [(point[: len(sizes)], point[len(sizes) :]) for point in points]
        return [(state, levels) for state, levels in pairs if state.all()]

    def _reached_from(
        self, known: Values, limits: np.ndarray, guesses: np.ndarray, rounds: int
    ) -> np.ndarray:
        """The solutions that Newton's method finds from rows of states and controls."""
        system, box = self._conditions((), limits)
        given = [known[symbol] for symbol in system.parameters]
        prices = slice(guesses.shape[1], None)
        starts = np.hstack([guesses, np.zeros((len(guesses), len(self._states)))])
        residuals, jacobians = system.linearise(starts, given)
        defined = np.isfinite(jacobians).all(axis=(1, 2))
        defined &= np.isfinite(residuals).all(axis=1)
        if not defined.any():
            return starts[:0]
        # The adjoint equations are linear in the shadow prices.
        inverses = np.linalg.pinv(jacobians[defined, prices, prices])
        starts[defined, prices] = -(inverses @ residuals[defined, prices, None])[..., 0]
        return search(system, given, box, starts[defined], rounds)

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

    @cached_property
    def _hamiltonian(self) -> Hamiltonian:
        terms = list(sp.Add.make_args(self._problem.rent))
        for state, rate in self._problem.model.rates.items():
            price = self._problem.costates[state]
            terms += [price * term for term in sp.Add.make_args(rate)]
        return Hamiltonian(terms, self._controls)

    def _steady_state(
        self, at: Values, at_bound: tuple[sp.Symbol, ...], limits: np.ndarray
    ) -> SteadyState:
        hessian = evaluate(self._hessian, at)
        free = [control not in at_bound for control in self._controls]
        shape = _shape(hessian[np.ix_(free, free)])
        if shape == "maximum" and self._hamiltonian.can_rise(at, limits):
            shape = "local maximum"
        prices = self._problem.costates.items()
        return SteadyState(
            state=Values({state: at[state] for state in self._states}),
            controls=Values({control: at[control] for control in self._controls}),
            shadow_prices=Values({state: at[price] for state, price in prices}),
            at_bound=at_bound,
            hessian=hessian,
            second_order=shape,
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
