"""A user's text in Markdown or HTML. Text stays text; only plain mathematics between $ signs is typeset."""

import html
import re
from collections.abc import Callable, Iterable, Sequence

from ..symbols.names import GREEK

# Pandoc's rule, which leaves "$5 and $10" alone.
_MATH = re.compile(r"\$(?=\S)([^$]*[^$\s\\])\$(?!\d)")
_COMMANDS = """approx ast bar cdot cdots ddot dot dots ell equiv exp frac ge geq gt hat in infty int ldots le left
    leq lim ln log lt mathrm max min mp ne neq partial pm prime propto quad right sim sqrt star sum text tfrac
    tilde times to varepsilon varphi vert , ; ! { } %"""
_ALLOWED = {*_COMMANDS.split(), *GREEK.values()}


def safe_math(latex: str) -> str | None:
    """The LaTeX with nothing left that HTML or Markdown would act on; None if it is more than plain mathematics."""
    if not _ALLOWED.issuperset(re.findall(r"\\([a-zA-Z]+|.|$)", latex)) or re.search(
        r'[&"`#$]|\]\(', latex
    ):
        return None
    return (
        latex.replace("<", r"\lt ")
        .replace(">", r"\gt ")
        .replace("|", r"\vert ")
        .strip()
    )


def _render(
    text: str, plain: Callable[[str], str], typeset: Callable[[str], str]
) -> str:
    pieces = []
    for index, piece in enumerate(_MATH.split(" ".join(text.split()))):
        if index % 2 == 0:
            pieces.append(plain(piece))
        else:
            pieces.append(
                typeset(math) if (math := safe_math(piece)) else plain(f"${piece}$")
            )
    return "".join(pieces)


def _escape_markdown(text: str) -> str:
    text = re.sub(
        r"[&<>`*_\[\]#|~@{}]|:(?=//)|(?<=www)\.|^[-+](?= )",
        lambda m: f"&#{ord(m[0])};",
        text,
    )
    # In a span of its own, a dollar or a backslash cannot open mathematics.
    return re.sub(r"[$\\]", lambda m: f"<span>&#{ord(m[0])};</span>", text)


def markdown(text: str) -> str:
    return _render(text, _escape_markdown, "${}$".format)


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A table of cells that are Markdown already."""
    return "\n".join(
        f"| {' | '.join(row)} |" for row in (header, [":--"] * len(header), *rows)
    )


def wrapped(latex: str, width: int = 62) -> str:
    """A long equation broken into lines at its + and - signs, the outermost ones if possible."""
    if _width(latex) <= width or r"\begin" in latex:
        return latex
    # Fixed-size brackets, since \left and \right must be on one line.
    text = re.sub(r"\\left(?=\()", r"\\big", re.sub(r"\\right(?=\))", r"\\big", latex))
    depths = {
        sign.start(): before.count("(") - before.count(")")
        for sign in re.finditer(r" [-+=] ", text)
        if (before := text[: sign.start()]).count("{") == before.count("}")
        and before.count(r"\left") == before.count(r"\right")
    }
    lines, start = [], 0
    while _width(text[start:]) > width and (
        later := [place for place in depths if _width(text[start:place]) > 8]
    ):
        fitting = [
            place for place in later if width / 3 < _width(text[start:place]) <= width
        ] or later[:1]
        end = max(fitting, key=lambda place: (-depths[place], place))
        lines.append(text[start:end])
        start = end
    body = r" \\ \displaystyle \quad {}".join([*lines, text[start:]])
    return (
        rf"\begin{{array}}{{l}} \displaystyle {body} \end{{array}}" if lines else latex
    )


def _width(latex: str) -> float:
    """Roughly how many letters wide the typeset mathematics is."""
    text = re.sub(
        r"\\(?:left|right|big)|[_^](?:\{[^{}]*\}|.)",
        lambda m: "." * (m[0][0] != "\\"),
        latex,
    )
    text = (
        re.sub(r"\\(?!frac)[a-zA-Z]+", "x", text)
        .replace(" + ", "xxx")
        .replace(" - ", "xxx")
        .replace(" ", "")
    )
    while (
        stacked := re.sub(
            r"\\frac\{([^{}]*)\}\{([^{}]*)\}", lambda m: max(m.groups(), key=len), text
        )
    ) != text:
        text = stacked
    return len(text) - 0.4 * text.count(".")


def mathml(latex: str, display: str = "inline") -> str:
    from latex2mathml.converter import convert

    try:
        # Chromium sets a sized bracket too low when it carries a power.
        return convert(re.sub(r"\\big(?=[()])", "", latex), display=display)
    except (
        Exception
    ):  # The converter has no one error class for LaTeX that it cannot read.
        return f"<code>{html.escape(latex)}</code>"


def html_text(text: str) -> str:
    return _render(text, html.escape, mathml)


def csv_text(text: str) -> str:
    """A cell that a spreadsheet will not run as a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text
