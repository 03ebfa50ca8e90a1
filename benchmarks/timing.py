"""Timing rivals in turn, so that a busy machine slows them alike."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Result:
    """`ours` and `baseline` are in `unit`. The target is the largest ratio wanted."""

    work: str
    ours: float
    baseline: float
    target: float | None
    unit: str = "s"

    def row(self) -> str:
        ratio = self.ours / self.baseline
        verdict = (
            ""
            if self.target is None
            else f"{self.target:g}: {'met' if ratio <= self.target else 'missed'}"
        )
        amounts = (
            f"{v * 1e3:.3g} ms"
            if self.unit == "s" and v < 1
            else f"{v:.3g} {self.unit}"
            for v in (self.ours, self.baseline)
        )
        return f"| {self.work} | {' | '.join(amounts)} | {ratio:.2g} | {verdict} |"


def medians(*rivals: Callable[[], object], repeats: int) -> list[float]:
    """Each one's median time in seconds, after one round to warm up."""
    seconds: list[list[float]] = [[] for _ in rivals]
    for _ in range(repeats + 1):
        for rival, taken in zip(rivals, seconds):
            began = time.perf_counter()
            rival()
            taken.append(time.perf_counter() - began)
    return [statistics.median(taken[1:]) for taken in seconds]
