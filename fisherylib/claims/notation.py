"""The formulas of a published-values file: parsed to a tree and typeset, never run as code."""

import ast
import re

from ..errors import InputError
from ..symbols.names import GREEK, spelled_out
from .pasted import plain

MAX_LENGTH = 3000
MAX_DEPTH = 150
FUNCTIONS = {"sqrt", "exp", "log", "ln", "abs", "min", "max"}
RELATIONS = {ast.Eq: "=", ast.Lt: "<", ast.LtE: r"\le", ast.Gt: ">", ast.GtE: r"\ge"}
_WORD = re.compile(r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d{1,3})?|[^\W\d]\w*")
_OPERATORS = str.maketrans(
    {"^": "**", "×": "*", "·": "*", "⋅": "*", "≤": "<=", "≥": ">="}
)


def parse_formula(text: str) -> ast.expr:
    """A tree whose leaves are all `Name`s that hold a symbol's or a number's text."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"A formula has at most {MAX_LENGTH} characters.")
    words: list[str] = []

    def placeholder(match: re.Match) -> str:
        # Python's parser sees neither `lambda`, a keyword, nor digits that a float would lose.
        words.append(match[0])
        return f" w{len(words) - 1} "

    source = re.sub(
        r"(?<![<>=])=(?!=)",
        "==",
        _WORD.sub(placeholder, plain(text).translate(_OPERATORS)),
    )
    try:
        if re.search(r"[^\w\s()\[\],+*/<>=-]", source):
            raise SyntaxError
        tree = ast.parse(source.strip(), mode="eval").body
        for node in ast.walk(tree):
            if isinstance(node, ast.Name):
                node.id = words[int(node.id[1:])]
        to_latex(tree)
    except (SyntaxError, RecursionError, MemoryError):
        raise InputError(
            f"Cannot read the formula {text[:60]!r}. It may hold names, numbers, + - * / ^, brackets, "
            f"one of = < >, and {', '.join(sorted(FUNCTIONS))}. Write every product with *."
        ) from None
    return tree


def is_number(word: str) -> bool:
    return word[0] in "0123456789."


def to_latex(tree: ast.expr) -> str:
    """The formula with its terms in the order typed. Anything that is not a formula is a SyntaxError."""
    match tree:
        case ast.Compare(left, [relation], [right]) if type(relation) in RELATIONS:
            return f"{_latex(left, 0)} {RELATIONS[type(relation)]} {_latex(right, 0)}"
        case ast.List(entries) if entries:
            rows = [
                entry.elts if isinstance(entry, ast.List) else [entry]
                for entry in entries
            ]
            if {len(row) for row in rows} != {len(rows[0]) or None}:
                raise SyntaxError
            body = r" \\ ".join(
                " & ".join(_latex(entry, 0) for entry in row) for row in rows
            )
            return rf"\begin{{bmatrix}} {body} \end{{bmatrix}}"
    return _latex(tree, 0)


def _latex(node: ast.expr, depth: int) -> str:
    if depth > MAX_DEPTH:
        raise SyntaxError

    def bare(part: ast.expr) -> str:
        return _latex(part, depth + 1)

    def grouped(part: ast.expr) -> str:
        loose = isinstance(part, ast.UnaryOp) or isinstance(
            getattr(part, "op", None), ast.Add | ast.Sub
        )
        return rf"\left({bare(part)}\right)" if loose else bare(part)

    match node:
        case ast.Name(word):
            return word if is_number(word) else _symbol(word)
        case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, part):
            return ("-" if isinstance(sign, ast.USub) else "+") + grouped(part)
        case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
            return f"{bare(left)} {'+' if isinstance(sign, ast.Add) else '-'} {grouped(right)}"
        case ast.BinOp(left, ast.Mult(), right):
            first, second = (
                bare(left) if isinstance(left, ast.UnaryOp) else grouped(left),
                grouped(right),
            )
            return first + (r" \cdot " if is_number(second) else " ") + second
        case ast.BinOp(ast.UnaryOp(ast.USub(), top), ast.Div(), bottom):
            return rf"-\frac{{{bare(top)}}}{{{bare(bottom)}}}"
        case ast.BinOp(top, ast.Div(), bottom):
            return rf"\frac{{{bare(top)}}}{{{bare(bottom)}}}"
        case ast.BinOp(base, ast.Pow(), power):
            simple = isinstance(base, ast.Name) and "^" not in bare(base)
            return (
                bare(base) if simple else rf"\left({bare(base)}\right)"
            ) + f"^{{{bare(power)}}}"
        case ast.Call(ast.Name("sqrt"), [part], []):
            return rf"\sqrt{{{bare(part)}}}"
        case ast.Call(ast.Name("exp"), [part], []):
            return f"e^{{{bare(part)}}}"
        case ast.Call(ast.Name("abs"), [part], []):
            return rf"\left\vert {bare(part)} \right\vert"
        case ast.Call(ast.Name("log" | "ln" as name), [_] as parts, []) | ast.Call(
            ast.Name("min" | "max" as name), [_, _, *_] as parts, []
        ):
            return rf"\{name}\left({', '.join(map(bare, parts))}\right)"
    raise SyntaxError


def _symbol(word: str) -> str:
    """`sigma1` as σ₁, and `x_star` as x*."""
    parts = re.findall(r"\d+|[^\W\d_]+", spelled_out(word)) or ["?"]
    star = len(parts) > 1 and parts[-1] == "star"
    head, *tail = (
        rf"\{part}"
        if part in GREEK.values()
        else rf"\mathrm{{{part}}}"
        if part[1:].isalpha()
        else part
        for part in parts[: len(parts) - star]
    )
    return head + (f"_{{{' '.join(tail)}}}" if tail else "") + "^{*}" * star
