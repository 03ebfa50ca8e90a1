"""The outcome of checking one claim, and how it reads in Markdown."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from ..display.markup import markdown, markdown_table, wrapped
from .notation import parse_formula, to_latex
from .published import VERDICTS, Claim

UNCHECKED = "unchecked"
MARKS = dict(zip((*VERDICTS, UNCHECKED), "✓✎↺✗?○"))


@dataclass(frozen=True)
class Check:
    """`computed` goes into report.json. `shown` is rounded text for a number and LaTeX for a formula."""

    claim: Claim
    verdict: str = UNCHECKED
    computed: float | str | None = None
    shown: str = ""
    evidence: str = ""
    differences: dict[str, str] = field(default_factory=dict)

    @property
    def as_expected(self) -> bool:
        return self.verdict == self.claim.expected

    @property
    def label(self) -> str:
        surprise = (
            "" if self.as_expected else f", but expected to be {self.claim.expected}"
        )
        return f"{MARKS[self.verdict]}\u00a0{self.verdict}{surprise}"

    @property
    def reason(self) -> str:
        """The file's reason explains the expected verdict, and no other."""
        return self.claim.reason if self.as_expected else ""

    @property
    def equations(self) -> dict[str, str]:
        """A formula's LaTeX, by caption: as printed and, if that is wrong, as derived and the difference."""
        left = f"{self.claim.defines} = " if self.claim.defines else ""
        equations = {"Printed": left + to_latex(parse_formula(self.claim.printed))}
        equations |= (
            {"Derived": left + self.shown} | self.differences
            if self.differences
            else {}
        )
        return {caption: wrapped(latex) for caption, latex in equations.items()}


def tally(checks: Sequence[Check]) -> str:
    counts = Counter(check.verdict for check in checks)
    return (
        ", ".join(
            f"{counts[verdict]} {verdict}" for verdict in MARKS if counts[verdict]
        )
        or "no claims"
    )


def describe(checks: Sequence[Check]) -> str:
    """Markdown for one formula, one statement, or numbers that are checked together."""
    first = checks[0]
    remarks = dict.fromkeys(
        text for check in checks for text in (check.evidence, check.reason) if text
    )
    heading = f"**{first.label}** · {markdown(first.claim.where)}"
    if first.claim.kind == "number":
        rows = (
            [
                markdown(c.claim.where),
                c.claim.printed,
                markdown(c.shown),
                f"**{c.label}**",
            ]
            for c in checks
        )
        parts = [markdown_table(["Result", "Printed", "Computed", "Verdict"], rows)]
    elif first.claim.kind == "statement":
        return f"{heading}: {markdown(first.claim.printed)}  \n{markdown(' '.join(remarks))}".strip()
    elif first.differences:
        parts = [
            heading,
            *(
                f"{caption}:\n\n$${latex}$$"
                for caption, latex in first.equations.items()
            ),
        ]
    else:
        return f"{heading}. {markdown(' '.join(remarks))}\n\n$${first.equations['Printed']}$$"
    return "\n\n".join([*parts, markdown(" ".join(remarks))]).strip()


def overview(checks: Sequence[Check]) -> str:
    """Markdown for the table of all claims."""

    def row(check: Check) -> list[str]:
        claim = check.claim
        printed = "a formula" if claim.kind == "formula" else markdown(claim.printed)
        computed = (
            f" (computed: {markdown(check.shown)})"
            if claim.kind == "number" and check.shown
            else ""
        )
        return [markdown(claim.where), printed + computed, check.label]

    surprises = [markdown(check.claim.id) for check in checks if not check.as_expected]
    ending = (
        f"**Not as expected:** {', '.join(surprises)}."
        if surprises
        else "Every verdict is the expected one."
    )
    if not checks:
        return "The published-values file has **no claims**."
    listing = markdown_table(["Place", "Claim", "Verdict"], map(row, checks))
    return f"**{len(checks)} claims:** {tally(checks)}. {ending}\n\n{listing}"
