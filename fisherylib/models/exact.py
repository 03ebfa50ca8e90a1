"""Every real solution of rational equations, by Gröbner bases in exact arithmetic."""

import itertools
import math
import operator
import random
from collections.abc import Sequence
from typing import Any

import flint
import sympy as sp

from ..symbols.rational import Polynomial, TooLarge, quotient
from ..symbols.system import System
from ..symbols.values import fraction, undefined

MAX_UNKNOWNS = 10
MAX_CASES = 1024
MAX_SOLUTIONS = 81
# Over all cases, the sum of the squares of their numbers of complex solutions.
MAX_WORK = 15_000
# Polynomials in a basis, terms in one of them, and bits in a coefficient.
BASIS_LIMITS = (150, 400, 8000)

Monomial = tuple[int, ...]


def is_rational(system: System, known: Sequence[float]) -> bool:
    """Whether no unknown stands under a root, an exponential or the like. x**n is rational for a whole n."""
    point = dict(zip(system.parameters, known))
    return all(
        part.is_Pow
        and not part.exp.has(*system.unknowns)
        and float(part.exp.xreplace(point)).is_integer()
        for part in system.irrational_parts
    )


def solve_exactly(
    system: System, known: Sequence[float], nonzero: int
) -> tuple[list[list[float]], bool]:
    """The isolated real solutions with the first `nonzero` unknowns not zero, and if there is a continuum."""
    size = len(system.unknowns)
    # The last variable is spare: setting it to 1/denominator removes points where an equation is undefined.
    ring = flint.fmpq_mpoly_ctx.get(("u", size + 1), "degrevlex")
    numerators, poles = _clear_denominators(system, known, ring)
    poles += [unknown for unknown in ring.gens()[:nonzero] if unknown not in poles]
    choices = [
        _factors(numerator) if numerator else [numerator] for numerator in numerators
    ]
    choices = [
        [factor for factor in factors if factor not in poles] for factors in choices
    ]
    if size > MAX_UNKNOWNS or math.prod(map(len, choices)) > MAX_CASES:
        raise TooLarge
    *unknowns, spare = ring.gens()
    finite, continuum, work = [], False, 0
    for case in itertools.product(*choices):
        basis = _groebner([*case, spare], ring)
        if not _is_finite(basis) and poles:
            basis = _groebner([*case, spare * math.prod(poles) - 1], ring)
        if _is_finite(basis):
            finite.append(basis)
            work += len(_standard_monomials(basis)) ** 2
        else:
            continuum = True
        if work > MAX_WORK:
            raise TooLarge
    return [
        row for basis in finite for row in _real_solutions(basis, unknowns, poles, ring)
    ], continuum


def _factors(polynomial: Polynomial) -> list[Polynomial]:
    return [factor for factor, _ in polynomial.factor()[1]]


def _clear_denominators(
    system: System, known: Sequence[float], ring: Any
) -> tuple[list, list]:
    """Each equation's numerator, and the irreducible polynomials that must not vanish."""
    point = dict(zip(system.parameters, known))
    variables = dict(zip(system.unknowns, ring.gens()))
    whole = {
        part: part.base ** int(part.exp.xreplace(point))
        for part in system.irrational_parts
    }
    equations = sp.Tuple(*system.expressions).xreplace(whole)

    def leaf(node: sp.Expr) -> Polynomial:
        if node in variables:
            return variables[node]
        value = fraction(float(point[node] if node.is_Symbol else node.xreplace(point)))
        return ring.constant(flint.fmpq(value.numerator, value.denominator))

    try:
        numerators = [quotient(equation, ring, leaf)[0] for equation in equations]
    except (ArithmeticError, TypeError):
        raise undefined(equations, point, "the model") from None
    divisors = {
        part.base
        for part in equations.atoms(sp.Pow)
        if part.exp.is_Integer and part.exp.p < 0
    }
    poles = {
        str(f): f
        for divisor in divisors
        for f in _factors(quotient(divisor, ring, leaf)[0])
    }
    return numerators, [poles[name] for name in sorted(poles)]


def _groebner(polynomials: Sequence[Polynomial], ring: Any) -> list[Polynomial]:
    integers = flint.fmpz_mpoly_ctx.get(ring.names(), "degrevlex")
    cleared = []
    for polynomial in filter(None, polynomials):
        multiple = math.lcm(*(int(c.q) for c in polynomial.coeffs()))
        cleared.append(
            integers.from_dict({m: (c * multiple).p for m, c in polynomial.terms()})
        )
    ideal: Any = flint.fmpz_mpoly_vec(cleared, integers)
    basis, finished = ideal.buchberger_naive(limits=BASIS_LIMITS)
    if not finished:
        raise TooLarge
    return [
        ring.from_dict(polynomial.to_dict()) for polynomial in basis.autoreduction()
    ]


def _is_finite(basis: Sequence[Polynomial]) -> bool:
    """Solutions are finitely many when each variable has a pure power among the leading monomials."""
    leading = [polynomial.monomial(0) for polynomial in basis]
    return all(any(m[i] == sum(m) for m in leading) for i in range(len(leading[0])))


def _standard_monomials(basis: Sequence[Polynomial]) -> list[Monomial]:
    """The monomials that the basis cannot reduce: one for each complex solution."""
    leading = [tuple(map(int, polynomial.monomial(0))) for polynomial in basis]
    found: list[Monomial] = []
    pending = [(0,) * len(leading[0])]
    while pending:
        monomial = pending.pop()
        if monomial not in found and not any(
            all(map(int.__le__, lead, monomial)) for lead in leading
        ):
            found.append(monomial)
            pending += [
                (*monomial[:i], power + 1, *monomial[i + 1 :])
                for i, power in enumerate(monomial)
            ]
        if len(found) > MAX_SOLUTIONS:
            raise TooLarge
    return found


def _real_solutions(
    basis: list, unknowns: list, poles: list, ring: Any
) -> list[list[float]]:
    """Write each unknown in terms of one number t that tells the solutions apart, and solve for t."""
    monomials = _standard_monomials(basis)
    if not monomials:
        return []

    def columns(polynomials: Sequence[Polynomial]) -> Any:
        remainders = [_remainder(polynomial, basis) for polynomial in polynomials]
        return flint.fmpq_mat(
            [[remainder[m] for remainder in remainders] for m in monomials]
        )

    def multiplication(polynomial: Polynomial) -> Any:
        return columns([polynomial * ring.term(exp_vec=m) for m in monomials])

    for weight in itertools.count(2):
        by_t = multiplication(
            sum(weight**i * unknown for i, unknown in enumerate(unknowns))
        )
        characteristic = by_t.charpoly()
        factors = characteristic.factor()[1]
        if all(power == 1 for _, power in factors):
            break
        if weight == 2:
            # Multiple solutions become simple ones once each variable's own polynomial is square-free.
            own = [
                (v, math.prod(f for f, _ in multiplication(v).charpoly().factor()[1]))
                for v in ring.gens()
            ]
            simple = [
                sum(c * v**i for i, c in enumerate(polynomial.coeffs()))
                for v, polynomial in own
            ]
            radical = _groebner(basis + simple, ring)
            if len(_standard_monomials(radical)) < len(monomials):
                return _real_solutions(radical, unknowns, poles, ring)

    denominator, *numerators = _quotients_in_t(
        by_t, characteristic, columns([ring.constant(1), *unknowns, *poles])
    )
    solutions: list[list[float]] = []
    for factor, _ in factors:
        # What is zero at one root of an irreducible factor is zero at all of them, and exactly so.
        nonzero = [numerator * bool(numerator % factor) for numerator in numerators]
        if all(nonzero[len(unknowns) :]):
            solutions += _at_real_roots(nonzero[: len(unknowns)], denominator, factor)
    return solutions


def _quotients_in_t(
    by_t: Any, characteristic: Polynomial, vectors: Any
) -> list[Polynomial]:
    """For each column, a polynomial in t whose ratio to the first is that column's value at each solution.

    This is a rational univariate representation. Its coefficients are far shorter than those of plain polynomials.
    """
    size = by_t.nrows()
    for seed in itertools.count():
        row = flint.fmpq_mat([random.Random(seed).choices(range(1, 100), k=size)])
        moments = [
            (r * vectors).entries()
            for r in itertools.accumulate([row] + [by_t] * (size - 1), operator.mul)
        ]
        polynomials = [
            (flint.fmpq_poly(list(m[::-1])) * characteristic).right_shift(size)
            for m in zip(*moments)
        ]
        if polynomials[0].gcd(characteristic).degree() == 0:
            break
    return polynomials


def _remainder(polynomial: Polynomial, basis: Sequence[Polynomial]) -> Polynomial:
    previous = None
    while polynomial != previous:
        previous = polynomial
        for divisor in basis:
            polynomial = polynomial % divisor
    return polynomial


def _at_real_roots(
    numerators: Sequence[Polynomial], denominator: Polynomial, factor: Polynomial
) -> list[list[float]]:
    """Interval arithmetic, with more bits until every value is right to the last bit of a float."""

    def at(polynomial: Polynomial, root: Any) -> Any:
        return flint.arb_poly(polynomial.numer())(root) / polynomial.denom()

    bits = 128
    while True:
        with flint.ctx.workprec(bits):
            roots = [
                root.real for root, _ in factor.complex_roots() if root.imag.is_zero()
            ]
            rows = [
                [
                    at(numerator, root) / at(denominator, root)
                    for numerator in numerators
                ]
                for root in roots
            ]
        if all(value.rel_accuracy_bits() > 60 for row in rows for value in row):
            return [[float(value) for value in row] for row in rows]
        bits *= 2
