"""A paper's claims, and the verdict that each comparison gives."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import sympy as sp

from ..display.typeset import latex, output
from ..errors import FisheryError
from ..symbols.names import suggestion
from ..symbols.values import Values, finite
from .checks import Check, describe, overview, tally
from .digits import agrees, beside, parse_number
from .figures import publish_figure
from .formulas import compare, symbol_named, to_sympy
from .notation import parse_formula
from .published import Claim, load_published, published_file
from .record import record


def _verdict(stated: list[bool], recovered: bool | None) -> str:
    """From whether the claim holds under each reading of the stated inputs, and under recovered ones."""
    if stated and all(stated):
        return "reproduced"
    if recovered:
        return "recovered"
    return (
        "undetermined"
        if any(stated) or (not stated and recovered is None)
        else "refuted"
    )


def _readings(outcome: Any) -> dict[str, Any]:
    return (
        dict(outcome)
        if isinstance(outcome, Mapping)
        else {}
        if outcome is None
        else {"": outcome}
    )


class Paper:
    """The published values in `published/<name>.toml`, and the checks made against them so far.

    `parameters` maps the name of each set to its values. A check shows its verdict and never raises
    because of it, so a reader can change a parameter and go on working.
    """

    def __init__(self, name: str, folder: str | Path = ".") -> None:
        published = load_published(published_file(Path(folder), name))
        self.parameters = {
            label: Values({symbol_named(key): value for key, value in values.items()})
            for label, values in published.parameters.items()
        }
        self._name = name
        self._checks = {claim.id: Check(claim) for claim in published.claims.values()}
        claims = [asdict(claim) for claim in published.claims.values()]
        record(
            "paper",
            name=name,
            title=published.title,
            citation=published.citation,
            claims=claims,
        )

    @property
    def verdicts(self) -> dict[str, str]:
        """Each claim's latest verdict by its id, or "unchecked"."""
        return {id: check.verdict for id, check in self._checks.items()}

    def printed(self, id: str) -> Any:
        """A printed number as a float, or a printed formula as a sympy object in positive symbols."""
        claim = self._claim(id, "number", "formula")
        return (
            float(claim.printed)
            if claim.kind == "number"
            else to_sympy(parse_formula(claim.printed))
        )

    def number(
        self,
        id: str,
        computed: Any,
        *,
        recovered: float | None = None,
        evidence: str = "",
    ) -> None:
        """Check a number against what the stated inputs give, and else against what `recovered` ones give.

        `computed` is None if an input is missing. If the text can be read in several ways, it is a dict
        from each reading to its value, and a printed number within their span is undetermined.
        """
        self._report([self._number(id, computed, recovered, evidence)])

    def numbers(
        self,
        computed: Mapping[str, Any],
        *,
        recovered: Mapping[str, float] | None = None,
        evidence: str = "",
    ) -> None:
        """Check several numbers, given by id, in one table."""
        if not (ids := list({**computed, **(recovered or {})})):
            raise FisheryError("There are no numbers to check.")
        self._report(
            [
                self._number(id, computed.get(id), (recovered or {}).get(id), evidence)
                for id in ids
            ]
        )

    def formula(self, id: str, derived: Any, *, evidence: str = "") -> None:
        """Check a formula against a derived sympy expression, matrix, equation or inequality."""
        claim = self._claim(id, "formula")
        try:
            derived = (
                sp.ImmutableMatrix(derived)
                if isinstance(derived, list)
                else sp.sympify(derived, strict=True)
            )
            if derived.has(sp.nan, sp.zoo):
                raise FisheryError("The derived formula is undefined.")
            comparison = compare(
                to_sympy(parse_formula(claim.printed), derived.free_symbols), derived
            )
        except (FisheryError, sp.SympifyError) as error:
            raise FisheryError(f"Claim {id!r}: {error}") from None
        differences = {
            "Printed minus derived"
            + (f", entry {place}" if derived.is_Matrix else ""): latex(difference)
            for place, difference in comparison.differences.items()
        }
        verdict = "corrected" if differences else "reproduced"
        evidence = f"Compared {comparison.method}. {evidence}".strip()
        self._report(
            [Check(claim, verdict, str(derived), latex(derived), evidence, differences)]
        )

    def statement(
        self, id: str, holds: Any, evidence: str, *, recovered: bool | None = None
    ) -> None:
        """Check a statement of the text. `holds` is a computed bool, and `evidence` says what was found.

        As for a number, `holds` may be None or a dict of readings. If they disagree, it is undetermined.
        """
        claim = self._claim(id, "statement")
        readings = _readings(holds)
        for outcome in [
            *readings.values(),
            *([] if recovered is None else [recovered]),
        ]:
            if not isinstance(outcome, bool | np.bool_ | sp.logic.boolalg.BooleanAtom):
                raise FisheryError(
                    f"Claim {id!r} needs True or False, not {outcome!r}."
                )
        listed = [
            f"{label}: {'holds' if outcome else 'fails'}"
            for label, outcome in readings.items()
            if label
        ]
        evidence += f" ({'; '.join(listed)}.)" if listed else ""
        verdict = _verdict([bool(outcome) for outcome in readings.values()], recovered)
        self._report([Check(claim, verdict, evidence, evidence=evidence)])

    def figure(self, name: int | str, figure: Any, caption: str, alt: str) -> None:
        """Show a matplotlib figure, under the paper's number or, for one of our own, a short name."""
        publish_figure(name, figure, caption, alt)

    def summary(self) -> None:
        """Show the table of all claims, those never checked included."""
        checks = list(self._checks.values())
        output(overview(checks), tally(checks))

    def _claim(self, id: str, *kinds: str) -> Claim:
        if id not in self._checks:
            raise FisheryError(
                f"{self._name}.toml has no claim {id!r}.{suggestion(str(id), self._checks)}"
            )
        claim = self._checks[id].claim
        if claim.kind not in kinds:
            raise FisheryError(
                f"Claim {id!r} is a {claim.kind}, not a {' or '.join(kinds)}."
            )
        return claim

    def _number(
        self, id: str, computed: Any, recovered: float | None, evidence: str
    ) -> Check:
        claim = self._claim(id, "number")
        printed, what = parse_number(claim.printed), f"The value for claim {id!r}"
        readings = {
            label: finite(value, what) for label, value in _readings(computed).items()
        }
        values = list(readings.values())
        recovered = None if recovered is None else finite(recovered, what)
        verdict = _verdict(
            [agrees(printed, v) for v in values],
            None if recovered is None else agrees(printed, recovered),
        )
        if verdict == "refuted" and values and min(values) < printed < max(values):
            verdict = "undetermined"
        shown = "; ".join(
            beside(printed, v) + (f" ({label})" if label else "")
            for label, v in readings.items()
        )
        if recovered is not None and verdict != "reproduced":
            values = [recovered]
            shown = beside(printed, recovered) + (
                f" (stated inputs: {shown})" if shown else ""
            )
        return Check(claim, verdict, values[0] if values else None, shown, evidence)

    def _report(self, checks: list[Check]) -> None:
        for check in checks:
            self._checks[check.claim.id] = check
            record("check", name=self._name, **asdict(check))
        output(
            describe(checks),
            "\n".join(f"{check.claim.id}: {check.label}" for check in checks),
        )
