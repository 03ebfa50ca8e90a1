"""Putting numbers into symbolic expressions."""

import math
from collections.abc import Callable, ItemsView, Iterator, KeysView, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from sympy.printing.codeprinter import PrintMethodNotImplementedError
from sympy.printing.numpy import SciPyPrinter

from ..errors import FisheryError
from .names import canonical, looks_misspelt

Numbers = Mapping[Any, Any]
Symbols = Sequence[sp.Symbol]

# A float within two units in the last place of a fraction stands for it.
FLOAT_ROUNDING = Fraction(1, 2**51)
LARGEST_DENOMINATOR = 10**6
# No choice of units gives a factor beyond e to this power, either way. It comes out of
# an exponential, or out of a power above HIGH_POWER.
EXTREME_EXPONENT = 200
HIGH_POWER = 4


def name_of(key: Any) -> str:
    return key.name if isinstance(key, sp.Symbol) else str(key)


def _spelling(key: Any) -> str:
    return canonical(name_of(key))


class Values(dict):
    """A dict in which a symbol and its name are the same key, in every method."""

    # A dict, and not a MutableMapping, since sympy and users' programs ask for one.

    def __init__(self, entries: Any = (), /, **named: Any) -> None:
        self.update(entries, **named)

    def _held(self, key: Any) -> Any:
        """The key under which `key` is stored, or `key` itself if it is new."""
        if super().__contains__(key):
            return key
        spelling = _spelling(key)
        return next((held for held in self if _spelling(held) == spelling), key)

    def __getitem__(self, key: Any) -> Any:
        return super().__getitem__(self._held(key))

    def __setitem__(self, key: Any, value: Any) -> None:
        super().__setitem__(self._held(key), value)

    def __delitem__(self, key: Any) -> None:
        super().__delitem__(self._held(key))

    def __contains__(self, key: Any) -> bool:
        return super().__contains__(self._held(key))

    def get(self, key: Any, default: Any = None) -> Any:
        return super().get(self._held(key), default)

    def pop(self, key: Any, *default: Any) -> Any:
        return super().pop(self._held(key), *default)

    def setdefault(self, key: Any, default: Any = None) -> Any:
        return super().setdefault(self._held(key), default)

    def keys(self) -> Any:
        return _Keys(self)

    def items(self) -> Any:
        return _Items(self)

    def update(self, changes: Any = (), /, **named: Any) -> None:
        held = {_spelling(key): key for key in self}
        for key, value in dict(changes, **named).items():
            super().__setitem__(held.setdefault(_spelling(key), key), value)

    def copy(self) -> "Values":
        return Values(self)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mapping):
            return NotImplemented
        mine = {_spelling(key): value for key, value in self.items()}
        theirs = {_spelling(key): value for key, value in other.items()}
        return len(self) == len(other) and mine == theirs

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __ior__(self, changes: Any) -> "Values":
        self.update(changes)
        return self

    def __or__(self, changes: Any) -> "Values":
        return self.copy().__ior__(changes)

    def __ror__(self, defaults: Any) -> "Values":
        return Values(defaults).__ior__(self)


class _Keys(KeysView):
    _mapping: Values

    def __reversed__(self) -> Iterator:
        return reversed(self._mapping)


class _Items(ItemsView):
    _mapping: Values

    def __reversed__(self) -> Iterator:
        return reversed(list(self))


def look_up(values: Numbers, symbols: Symbols, role: str = "parameter") -> list[Any]:
    """The value of each symbol. Spare entries are fine: one set serves many models."""
    if not isinstance(values, Mapping):
        raise FisheryError(
            f"Expected a dict from each {role} to its value, not {values!r}."
        )
    given = {canonical(name_of(key)): key for key in values}
    wanted = [canonical(symbol.name) for symbol in symbols]
    spare = [name_of(key) for name, key in given.items() if name not in wanted]
    missing = [s.name for s, name in zip(symbols, wanted) if name not in given]
    if missing:
        unused = f" Given but not used: {', '.join(spare)}." if spare else ""
        raise FisheryError(f"Missing a value for {role} {', '.join(missing)}.{unused}")
    for name in spare:
        for symbol in symbols:
            if looks_misspelt(name, symbol.name):
                raise FisheryError(
                    f"Unknown {role} {name!r}. Did you mean {symbol.name!r}?"
                )
    return [values[given[name]] for name in wanted]


def finite(value: Any, what: str) -> float:
    try:
        number = math.nan if isinstance(value, str | complex) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise FisheryError(f"{what} must be a finite number, not {value!r}.")
    return number


def numbers(values: Numbers, symbols: Symbols, role: str = "parameter") -> list[float]:
    found = look_up(values, symbols, role)
    return [
        finite(value, f"The {role} {symbol.name}")
        for symbol, value in zip(symbols, found)
    ]


@lru_cache(maxsize=4096)
def fraction(number: float) -> Fraction:
    """The fraction that a float stands for: 0.1 is 1/10, so 1 - 0.1*10 is zero."""
    binary = Fraction(number)
    simple = binary.limit_denominator(LARGEST_DENOMINATOR)
    if abs(simple - binary) <= abs(binary) * FLOAT_ROUNDING:
        return simple
    return Fraction(f"{number:.16g}")


def with_whole_exponents(expression: sp.Expr) -> sp.Expr:
    """Sympy turns exp(2.5*(400 - x)) into 2e434*exp(-2.5*x), which no float can hold.

    This puts such a factor back, as a fraction, which sympy leaves where it is.
    """

    def rejoined(product: sp.Mul) -> sp.Expr:
        factor, parts = product.args[0], list(product.args[1:])
        powers = [part for part in parts if isinstance(part, sp.exp)]
        if not (factor.is_Float and powers):
            return product
        shift = float(sp.log(abs(factor)))
        others = [part for part in parts if part not in powers]
        degrees = [part.exp for part in others if part.is_Pow and part.exp.is_number]
        if abs(shift) < EXTREME_EXPONENT or any(abs(n) > HIGH_POWER for n in degrees):
            return product
        exponent = sum(power.exp for power in powers) + sp.Rational(fraction(shift))
        return sp.Mul(sp.sign(factor), sp.exp(exponent), *others)

    if not (expression.has(sp.exp) and expression.has(sp.Float)):
        return expression
    return expression.replace(lambda part: part.is_Mul, rejoined)


def parameters_of(
    expressions: Sequence[sp.Basic], variables: Symbols = ()
) -> tuple[sp.Symbol, ...]:
    """The symbols other than `variables`, sorted. No two may share a name."""
    symbols = set(variables)
    for expression in expressions:
        symbols |= expression.free_symbols
    by_name: dict[str, sp.Symbol] = {}
    for symbol in symbols:
        twin = by_name.setdefault(canonical(symbol.name), symbol)
        if twin != symbol:
            raise FisheryError(
                f"Two different symbols are named {twin} and {symbol}. "
                "Create it only once."
            )
    in_order = [by_name[name] for name in sorted(by_name)]
    return tuple(symbol for symbol in in_order if symbol not in variables)


class _ArrayPrinter(SciPyPrinter):
    """Joins conditions in pairs, since one may be an array and the next a number."""

    def _print_And(self, condition: sp.Basic) -> str:
        return self._in_pairs("numpy.logical_and", condition)

    def _print_Or(self, condition: sp.Basic) -> str:
        return self._in_pairs("numpy.logical_or", condition)

    def _in_pairs(self, function: str, condition: sp.Basic) -> str:
        name = self._module_format(function)
        text, *others = map(self._print, condition.args)
        for other in others:
            text = f"{name}({text}, {other})"
        return text


def compile_function(
    expressions: Sequence[sp.Expr], symbols: Symbols, modules: Any = None
) -> Callable:
    """A function of `symbols` that returns a list; on arrays, without `modules`."""
    import scipy.special

    # Neutral names, since a user's symbol may be called `lambda` or `exp`.
    arguments = sp.symbols(f"v:{len(symbols)}", real=True)
    neutral = dict(zip(symbols, arguments))
    body = [sp.sympify(expression).xreplace(neutral) for expression in expressions]
    settings = {"fully_qualified_modules": False, "inline": True, "order": "none"}
    printer = None if modules else _ArrayPrinter(settings)
    modules = modules or [np, scipy.special]
    try:
        return sp.lambdify(arguments, body, modules, printer, docstring_limit=0)
    except PrintMethodNotImplementedError:
        shown = ", ".join(map(str, expressions))
        raise FisheryError(
            f"A part of {shown} cannot be computed. Write out any derivative or "
            "integral first, with .doit()."
        ) from None


def undefined(
    expressions: Sequence[sp.Basic], point: Mapping[sp.Symbol, float], what: str
) -> FisheryError:
    """The error for no finite value at `point`. It names the innermost faulty part."""
    exact = {
        symbol: sp.Rational(fraction(float(value))) for symbol, value in point.items()
    }
    for part in sp.postorder_traversal(sp.Tuple(*expressions)):
        if not isinstance(part, sp.Expr):
            continue
        names = [s for s in parameters_of([part]) if s in point]
        where = ", ".join(f"{s} = {point[s]:g}" for s in names)
        where = f" at {where}" if where else ""
        if isinstance(part, sp.Mod) and part.args[1].xreplace(exact) == 0:
            return FisheryError(f"In {what}, {part} divides by zero{where}.")
        value = part.xreplace(exact)
        if value.is_number and not value.is_real:
            if part.is_Pow and part.base.xreplace(exact) == 0:
                where = "" if part.base.is_Symbol else where
                return FisheryError(
                    f"Division by zero in {what}: {part.base} = 0{where}."
                )
            return FisheryError(f"In {what}, {part} has no real value{where}.")
    return FisheryError(
        f"No finite value for {what}: it overflows or is undefined at these values."
    )


@lru_cache(maxsize=512)
def _compiled(entries: tuple[sp.Expr, ...]) -> tuple[Symbols, Callable]:
    symbols = parameters_of(entries)
    return symbols, compile_function(list(map(with_whole_exponents, entries)), symbols)


def evaluate(expression: Any, values: Numbers) -> Any:
    """The number that an expression takes.

    Arrays among the values give an array, as does a matrix.
    """
    expression = sp.sympify(expression, strict=True)
    entries = tuple(expression) if expression.is_Matrix else (expression,)
    symbols, function = _compiled(entries)
    arguments = [np.asarray(value, float) for value in look_up(values, symbols)]
    for symbol, argument in zip(symbols, arguments):
        if not np.isfinite(argument).all():
            raise FisheryError(f"The value of {symbol} must be finite.")
    with np.errstate(all="ignore"):
        result = np.array(np.broadcast_arrays(*function(*arguments)), float)
    if not np.isfinite(result).all():
        first = np.isfinite(result).all(axis=0).argmin()
        point = {
            s: a.flat[first] for s, a in zip(symbols, np.broadcast_arrays(*arguments))
        }
        raise undefined(entries, point, "the expression")
    if expression.is_Matrix:
        return result.reshape(expression.shape + result.shape[1:])
    return result[0] if result.ndim > 1 else float(result[0])


def substitute(expression: Any, values: Numbers, keep: Symbols = ()) -> Any:
    """The expression with the given values put in as exact fractions.

    The symbols in `keep` stay as they are.
    """
    known = Values(values)
    symbols = [
        symbol for symbol in parameters_of([expression], keep) if symbol in known
    ]
    point = dict(zip(symbols, numbers(values, symbols)))
    result = expression.xreplace(
        {symbol: sp.Rational(fraction(value)) for symbol, value in point.items()}
    )
    if result.has(sp.zoo, sp.nan):
        raise undefined([expression], point, "the expression")
    return result
