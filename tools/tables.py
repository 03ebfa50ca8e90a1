"""The parts of README.md and docs/findings.md that come from the claims."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

from fisherylib.claims.checks import Check, tally
from fisherylib.claims.describe import describe
from fisherylib.claims.published import VERDICTS
from fisherylib.cli.runner import Outcome
from fisherylib.display.markup import markdown, markdown_table

from . import NOTEBOOKS

DOCUMENTS = ("README.md", "docs/findings.md")
_BLOCK = re.compile(r"(<!-- computed: (\w+) -->\n).*?(<!-- end -->)", re.DOTALL)


def with_current_tables(document: str, outcomes: Sequence[Outcome]) -> str:
    """The document with each `<!-- computed: NAME -->` block written anew."""
    by_name = {outcome.name: outcome for outcome in outcomes}
    papers = [by_name[name] for name in NOTEBOOKS if name != "primer"]
    blocks = {"verdicts": _verdicts(papers)} | {
        paper.name: _findings(paper.checks) for paper in papers
    }
    return _BLOCK.sub(
        lambda block: f"{block[1]}\n{blocks[block[2]]}\n\n{block[3]}", document
    )


def _verdicts(papers: Sequence[Outcome]) -> str:
    rows = []
    for paper in papers:
        counts = Counter(check.verdict for check in paper.checks)
        link = f"[{markdown(paper.title)}](notebooks/{paper.name}.ipynb)"
        rows.append([link, *(str(counts[verdict]) for verdict in VERDICTS)])
    return markdown_table(["Paper", *VERDICTS], rows)


def _findings(checks: Sequence[Check]) -> str:
    parts = [f"Of {len(checks)} claims: {tally(checks)}."]
    failing = [check for check in checks if check.verdict != "reproduced"]
    if formulas := [check for check in failing if check.claim.kind == "formula"]:
        parts.append("### Corrected formulas")
        for check in formulas:
            parts.append(f"**{markdown(check.claim.where)}.** {markdown(check.reason)}")
            parts += [
                f"{side}:\n\n$${check.equations[side]}$$"
                for side in ("Printed", "Derived")
            ]
    numbers = defaultdict(list)
    for check in failing:
        if check.claim.kind == "number":
            numbers[check.reason].append(check)
    if numbers:
        parts += [
            "### Numbers that do not follow from the stated inputs",
            *map(describe, numbers.values()),
        ]
    if statements := [check for check in failing if check.claim.kind == "statement"]:
        parts += [
            "### Statements that do not hold as made",
            *(describe([check]) for check in statements),
        ]
    return "\n\n".join(parts)
