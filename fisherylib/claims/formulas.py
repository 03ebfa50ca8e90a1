"""Comparing a printed formula with a derived one."""

import ast
import operator
import random
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import sympy as sp

from ..display.typeset import latex
from ..errors import FisheryError
from ..symbols.names import canonical, spelled_out
from ..symbols.rational import factored
from ..symbols.values import fraction
from .checks import Check
from .notation import is_number, parse_formula, to_latex
from .published import Claim

POINTS = 24
DIGITS = 50
_OPERATIONS: dict[Any, Any] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Eq: sp.Eq,
    ast.Lt: sp.Lt,
    ast.LtE: sp.Le,
    ast.Gt: sp.Gt,
    ast.GtE: sp.Ge,
}
_FUNCTIONS = {
    "sqrt": sp.sqrt,
    "exp": sp.exp,
    "log": sp.log,
    "ln": sp.log,
    "abs": sp.Abs,
    "min": sp.Min,
    "max": sp.Max,
}


@dataclass(frozen=True)
class Comparison:
    """`differences` holds printed minus derived for each entry that differs, by its (row, column) from 1."""

    differences: dict[tuple[int, int], sp.Expr]
    method: str


def symbol_named(word: str) -> sp.Symbol:
    """The positive symbol for a name in a published-values file, where x* is written `x_star`."""
    return sp.Symbol(spelled_out(word).replace("_star", "^*"), positive=True)


def to_sympy(tree: ast.expr, symbols: Iterable[sp.Symbol] = ()) -> Any:
    """A parsed formula in terms of `symbols`. Any other name becomes a positive symbol."""
    known = {canonical(symbol.name): symbol for symbol in symbols}

    def convert(node: ast.expr) -> Any:
        match node:
            case ast.Name(word) if is_number(word):
                return sp.Rational(word)
            case ast.Name(word):
                return known.setdefault(canonical(word), symbol_named(word))
            case ast.UnaryOp(sign, part):
                return _OPERATIONS[type(sign)](convert(part))
            case ast.BinOp(left, ast.Pow(), right):
                return _power(convert(left), convert(right))
            case ast.BinOp(left, sign, right):
                return _OPERATIONS[type(sign)](convert(left), convert(right))
            case ast.Compare(left, [relation], [right]):
                return _OPERATIONS[type(relation)](
                    convert(left), convert(right), evaluate=False
                )
            case ast.Call(ast.Name(name), parts):
                return _FUNCTIONS[name](*map(convert, parts))
            case ast.List(entries):
                return [convert(entry) for entry in entries]

    result = convert(tree)
    return sp.ImmutableMatrix(result) if isinstance(result, list) else result


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    bits = max(
        (max(abs(n.p), n.q).bit_length() for n in base.atoms(sp.Rational)), default=1
    )
    if exponent.is_Rational and abs(exponent) * bits > 10_000:
        raise FisheryError("A power in the printed formula is too large to work out.")
    return base**exponent


def compare(printed: Any, derived: Any) -> Comparison:
    """Equations may differ by a factor of one sign, and inequalities by a positive factor."""
    derived = derived.xreplace(
        {f: sp.Rational(fraction(float(f))) for f in derived.atoms(sp.Float)}
    )
    if _form(printed) != _form(derived):
        raise FisheryError(
            f"The printed formula is {_form(printed)}, and the derived one is {_form(derived)}."
        )
    if printed.is_Matrix:
        pairs = {
            (i + 1, j + 1): (printed[i, j], derived[i, j])
            for i in range(printed.rows)
            for j in range(printed.cols)
        }
    elif printed.is_Relational:
        gaps = [
            side.lhs - side.rhs if side.is_Equality else side.gts - side.lts
            for side in (printed, derived)
        ]
        ratio = factored(gaps[0] / gaps[1])
        if ratio.is_positive or (printed.is_Equality and ratio.is_negative):
            return Comparison({}, "symbolically")
        pairs = {(1, 1): (gaps[0], gaps[1])}
    else:
        pairs = {(1, 1): (printed, derived)}

    differences, method = {}, "symbolically"
    for place, (one, other) in pairs.items():
        difference = factored(one - other)
        if difference != 0 and not difference.is_rational_function():
            if (
                sp.count_ops(difference) < 60
                and _same_at_random_points(one, other)
                and sp.simplify(difference) == 0
            ):
                continue
            method = f"at {POINTS} seeded random points, to {DIGITS} digits"
            if _same_at_random_points(one, other):
                continue
        if difference != 0 and not (difference.is_number and difference.equals(0)):
            differences[place] = _in_groups(difference)
    return Comparison(differences, method)


def _in_groups(difference: sp.Expr) -> sp.Expr:
    """The terms with exponentials and the like apart from the others, where that is shorter."""
    top, bottom = sp.fraction(difference)
    groups = sp.sift(
        sp.Add.make_args(top), lambda term: term.has(sp.Function), binary=True
    )
    return min(
        difference,
        sum(factored(sp.Add(*terms) / bottom) for terms in groups),
        key=sp.count_ops,
    )


def _form(formula: Any) -> str:
    if formula.is_Matrix:
        return f"a {formula.rows} by {formula.cols} matrix"
    if formula.is_Relational:
        return {
            "==": "an equation",
            "<": "a strict inequality",
            ">": "a strict inequality",
        }.get(formula.rel_op, "a weak inequality")
    return (
        "an expression"
        if isinstance(formula, sp.Expr)
        else f"just {formula} (try evaluate=False)"
    )


def _same_at_random_points(one: sp.Expr, other: sp.Expr) -> bool:
    generator = random.Random(0)
    symbols = sorted(one.free_symbols | other.free_symbols, key=str)
    tried = 0
    for _ in range(20 * POINTS):
        point = {}
        for symbol in symbols:
            sign = (
                1
                if symbol.is_nonnegative
                else -1
                if symbol.is_nonpositive
                else generator.choice((1, -1))
            )
            point[symbol] = sp.Float(sign * 10 ** generator.uniform(-2, 2), DIGITS + 20)
        a, b = (sp.N(side.xreplace(point), DIGITS + 20) for side in (one, other))
        if a.is_real and b.is_real:
            if abs(a - b) > sp.Float(10) ** -DIGITS * max(
                abs(a), abs(b), sp.Float("1e-10")
            ):
                return False
            if (tried := tried + 1) == POINTS:
                return True
    raise FisheryError(
        "The two formulas cannot be compared: they are real at too few points."
    )


def check_formula(claim: Claim, derived: Any, evidence: str) -> Check:
    try:
        if isinstance(derived, list):
            derived = sp.ImmutableMatrix(derived)
        derived = sp.sympify(derived, strict=True)
    except sp.SympifyError as error:
        raise FisheryError(str(error)) from None
    tree = parse_formula(claim.printed)
    comparison = compare(to_sympy(tree, derived.free_symbols), derived)
    left = f"{claim.defines} = " if claim.defines else ""
    equations = {"Printed": left + to_latex(tree)}
    if comparison.differences:
        equations["Derived"] = left + latex(derived)
    for place, difference in comparison.differences.items():
        entry = f", entry {place}" if derived.is_Matrix else ""
        equations[f"Printed minus derived{entry}"] = latex(difference)
    verdict = "corrected" if comparison.differences else "reproduced"
    evidence = f"Compared {comparison.method}. {evidence}".strip()
    return Check(claim, verdict, str(derived), "", evidence, equations)
