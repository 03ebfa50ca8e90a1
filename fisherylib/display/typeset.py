"""Equations and tables as notebook output."""

from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
import sympy as sp
from IPython.display import display
from sympy.printing.latex import LatexPrinter

from .markup import markdown, markdown_table, wrapped


class _Printer(LatexPrinter):
    def _as_ordered_terms(
        self, expr: sp.Expr, order: str | None = None
    ) -> list[sp.Expr]:
        # Gains before losses, as a paper writes them: 1 - q*beta, not -q*beta + 1.
        return sorted(
            super()._as_ordered_terms(expr, order),
            key=lambda t: t.could_extract_minus_sign(),
        )


def latex(expression: Any) -> str:
    return _Printer(
        {"ln_notation": True, "mat_str": "bmatrix", "mat_delim": ""}
    ).doprint(expression)


def output(text: str, summary: str) -> None:
    """Show Markdown, with a line of plain text for where there is no notebook."""
    display({"text/markdown": text, "text/plain": summary}, raw=True)


def show(*items: Any) -> None:
    """Typeset expressions, a model's equations, or a dict of `left side: right side`.

    A left side that is a string is LaTeX.
    """
    lines = []
    for item in items:
        if hasattr(item, "rates"):
            item = {
                rf"\frac{{d{latex(state)}}}{{dt}}": rate
                for state, rate in item.rates.items()
            }
        if isinstance(item, Mapping):
            lines += [
                f"{k if isinstance(k, str) else latex(k)} = {latex(v)}"
                for k, v in item.items()
            ]
        else:
            lines.append(latex(item))
    output("\n\n".join(f"$${wrapped(line)}$$" for line in lines), "\n".join(lines))


def table(rows: Sequence[Mapping[Any, Any]], digits: int = 4) -> None:
    """Show one dict as each row, with the keys as headings and numbers to `digits` significant figures."""

    def cell(value: Any) -> str:
        if isinstance(value, bool | np.bool_):
            return "yes" if value else "no"
        if isinstance(value, sp.Basic):
            return f"${latex(value)}$".replace("|", r"\vert ")
        if isinstance(value, Real):
            return (
                str(value) if isinstance(value, int) else _rounded(float(value), digits)
            )
        if isinstance(value, complex):
            imaginary = (
                f" {'+-'[value.imag < 0]} {_rounded(abs(value.imag), digits)}i"
                if value.imag
                else ""
            )
            return _rounded(value.real, digits) + imaginary
        if isinstance(value, list | tuple | np.ndarray):
            return ", ".join(map(cell, value))
        return markdown(str(value))

    columns = list(dict.fromkeys(key for row in rows for key in row))
    text = markdown_table(
        [cell(c) for c in columns],
        ([cell(row.get(c, "")) for c in columns] for row in rows),
    )
    output(text if rows else "No rows.", text)


def _rounded(value: float, digits: int) -> str:
    rounded = float(f"{value:.{digits}g}") + 0.0
    return f"{rounded:.15g}" if 1e-4 <= abs(rounded) < 1e9 else f"{rounded:.{digits}g}"
