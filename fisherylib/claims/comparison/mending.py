"""Finding the one local change that makes a printed formula right."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import flint
import sympy as sp
from flint import arb

from ...errors import FisheryError
from ..notation.tree import FUNCTIONS, Node
from .algebra import Translator, exact
from .balls import (
    BALL_FUNCTIONS,
    UNDEFINED,
    CannotEvaluate,
    Point,
    evaluator,
    gap,
    sign,
    working_precision,
)
from .compare import compare, links
from .edits import FAULTS, Edit, edits_at, rewritten
from .equations import over_the_reals, solutions
from .sampling import Sampler

# An edit is tried at a few points, and compared in full only if it fits there.
TRIAL_POINTS = 3
MOST_COMPARISONS = 12
MOST_NODES = 600
SMALL_NUMBERS = range(2, 13)


@dataclass(frozen=True)
class Mend:
    """What kind of thing is wrong, and the formula before and after, with it marked."""

    fault: str
    printed: Node
    corrected: Node


def mend(tree: Node, derived: Any, translate: Translator) -> Mend | None:
    """The likeliest single change to an expression or a relation, if one will do."""
    if tree.size > MOST_NODES:
        return None
    try:
        with working_precision():
            fitting = list(_fitting_edits(tree, derived, translate))
    except CannotEvaluate:
        return None
    fitting.sort(key=lambda edits: _rank(edits[0]))
    for edits in fitting[:MOST_COMPARISONS]:
        new = {edit.old: edit.new for edit in edits}
        try:
            if not compare(translate(rewritten(tree, new.get)), derived).same:
                continue
        except FisheryError:
            continue
        fault = edits[0].fault
        before = {old: Node("marked", (old,), fault) for old in new}
        after = {old: Node("marked", (node,), fault) for old, node in new.items()}
        if dropped := edits[0].dropped:
            before, after = {dropped: Node("marked", (dropped,), fault)}, new
        marked = (rewritten(tree, marks.get) for marks in (before, after))
        return Mend(fault, *marked)
    return None


def _rank(edit: Edit) -> tuple[int, int, int]:
    """The likeliest fault, then the simplest result, then the smallest box."""
    return FAULTS.index(edit.fault), edit.new.size - edit.old.size, edit.old.size


def _fitting_edits(
    tree: Node, derived: Any, translate: Translator
) -> Iterator[list[Edit]]:
    trials = [
        _Trial(point, target, translate)
        for point, target in _targets(translate(tree), derived, tree, translate)
    ]
    symbols = [Node("symbol", text=name) for name in translate.spelling.names]
    numbers = _numbers(derived)
    parents = {part: node for node in tree.walk() for part in node.parts}
    for node in tree.walk():
        for edit in edits_at(node, parents.get(node), symbols, numbers):
            changed, old = edit.new, node
            while parent := parents.get(old):
                changed, old = (
                    parent.with_part(parent.parts.index(old), changed),
                    parent,
                )
            if all(trial.fits(changed) for trial in trials):
                yield [edit]
    # One wrong symbol is often wrong wherever it stands.
    used = [node for node in tree.walk() if node.kind == "symbol"]
    for text, symbol in itertools.product(sorted({n.text for n in used}), symbols):
        edits = [Edit("A symbol", node, symbol) for node in used if node.text == text]
        if len(edits) > 1:
            changed = rewritten(tree, {edit.old: symbol for edit in edits}.get)
            if all(trial.fits(changed) for trial in trials):
                yield edits


def _numbers(derived: Any) -> list[Node]:
    """Small whole numbers, and those of the derived formula."""
    sizes = {Fraction(n) for n in SMALL_NUMBERS} | {Fraction(1, 2)}
    for number in derived.atoms(sp.Rational, sp.Float):
        if (size := exact(abs(number))).is_Rational and size not in (0, 1):
            sizes |= {Fraction(size.p, size.q), Fraction(size.q)}
    nodes = []
    for size in sorted(sizes - {1}):
        top, bottom = (Node("number", text=str(n)) for n in size.as_integer_ratio())
        if size.denominator == 1:
            nodes.append(top)
        elif size.denominator > 2 and Fraction(decimal := f"{float(size):g}") == size:
            nodes.append(Node("number", text=decimal))
        else:
            nodes.append(Node("quotient", (top, bottom)))
    return nodes


def _targets(
    printed: Any, derived: Any, tree: Node, translate: Translator
) -> list[tuple[Point, arb | None]]:
    """Points, with the value that an expression must take, or None on a boundary."""
    symbols = [translate.symbol(n.text) for n in tree.walk() if n.kind == "symbol"]
    symbols += [translate.symbol(name) for name in translate.spelling.names]
    if tree.kind != "relation":
        derived = exact(derived)
        differing: list[tuple[Point, arb | None]] = []
        agreeing: list[tuple[Point, arb | None]] = []
        for point in Sampler(printed, derived, *symbols).points():
            if (value := evaluator(derived)(point)).is_finite():
                is_equal = value.overlaps(own := evaluator(printed)(point))
                (agreeing if is_equal and own.is_finite() else differing).append(
                    (point, value)
                )
            if len(differing) == TRIAL_POINTS:
                break
        return differing + agreeing[:TRIAL_POINTS]
    targets: list[tuple[Point, arb | None]] = []
    for link in links(derived):
        for boundary, *named in (
            [gap(link), *symbols],
            over_the_reals(gap(link), *symbols),
        ):
            found = solutions(boundary, Sampler(boundary, *named))
            if points := list(itertools.islice(found, TRIAL_POINTS)):
                targets += [
                    ({s: p[n] for s, n in zip(symbols, named)}, None) for p in points
                ]
                break
    return targets


class _Trial:
    """Evaluates trees at one point, remembering the parts that edits leave alone."""

    def __init__(self, point: Point, target: arb | None, translate: Translator) -> None:
        self._point, self._target, self._translate = point, target, translate
        self._values: dict[Node, arb] = {}

    def fits(self, tree: Node) -> bool:
        if self._target is None:
            sides = [self._value(side) for side in tree.parts]
            errors = [a - b for a, b in itertools.pairwise(sides)]
        else:
            errors = [self._value(tree) - self._target]
        return any(error.is_finite() and not sign(error) for error in errors)

    def _value(self, node: Node) -> arb:
        if node not in self._values:
            self._values[node] = self._evaluate(node)
        return self._values[node]

    def _evaluate(self, node: Node) -> arb:
        if node.kind == "number":
            return arb(flint.fmpq(*Fraction(node.text).as_integer_ratio()))
        if node.kind in ("symbol", "constant"):
            return evaluator(self._translate(node))(self._point)
        if node.kind == "cases":
            rows = (row.parts for row in node.parts)
            chosen = (row[0] for row in rows if not row[1:] or self._holds(row[1]))
            return next(map(self._value, chosen), UNDEFINED)
        parts = [self._value(part) for part in node.parts]
        match node.kind:
            case "sum" | "product" | "power":
                name = {"sum": "Add", "product": "Mul", "power": "Pow"}[node.kind]
                return BALL_FUNCTIONS[name](*parts)
            case "minus":
                return -parts[0]
            case "quotient":
                return parts[0] / parts[1]
            case "root":
                return parts[0] ** (1 / parts[1])
            case "logarithm":
                return parts[0].log() / parts[1].log()
            case "call":
                return BALL_FUNCTIONS[FUNCTIONS[node.text]](*parts)
        return parts[0]

    def _holds(self, relation: Node) -> bool:
        sides = itertools.pairwise(map(self._value, relation.parts))
        return all(
            sign(a - b) == {"<": -1, ">": 1, "=": 0}[text[0]]
            for text, (a, b) in zip(relation.text.split(), sides)
        )
