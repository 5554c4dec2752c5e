"""What a verification consists of, and how a row is judged."""

import math
from dataclasses import asdict, dataclass
from typing import Any, Literal

from lngdensity._package_data import reference_rows

Verdict = Literal["passed", "known", "failed", "unchecked"]
VERDICTS: tuple[Verdict, ...] = ("passed", "known", "failed", "unchecked")


@dataclass(frozen=True)
class Row:
    """One published value beside ours, in the unit of its check."""

    key: str  # its place in the table
    state: str
    temperature: float | None  # K
    origin: str  # of the composition: printed, inferred or lost
    printed: float | None
    calculated: float | None
    difference: float | None  # calculated less printed
    bound: float | None  # on the difference's size; None if there is none
    verdict: Verdict
    reason: str


@dataclass(frozen=True)
class Check:
    """One table, or one model's column of it."""

    name: str
    title: str
    source: str
    unit: str
    note: str
    rows: tuple[Row, ...]

    @property
    def counts(self) -> dict[str, int]:
        """How many rows have each verdict."""
        return {verdict: sum(row.verdict == verdict for row in self.rows) for verdict in VERDICTS}

    @property
    def passed(self) -> bool:
        return not self.counts["failed"]


@dataclass(frozen=True)
class Verification:
    build: dict[str, str]  # version, compiler and flags
    checks: tuple[Check, ...]

    @property
    def passed(self) -> bool:
        """No row is beyond its bound. Known discrepancies have bounds of their own."""
        return all(check.passed for check in self.checks)

    def to_dict(self) -> dict[str, Any]:
        """Everything, ready for JSON."""
        checks = [{**asdict(c), "passed": c.passed, "counts": c.counts} for c in self.checks]
        return {"passed": self.passed, "build": self.build, "checks": checks}


class Judge:
    """Makes the rows of one check, with its known discrepancies at hand."""

    def __init__(self, name: str) -> None:
        self.name = name
        reasons = {row["cause"]: row["reason"] for row in reference_rows("discrepancy_reasons")}
        self._known = {
            row["row"]: (float(row["bound"]) if row["bound"] else None, reasons[row["cause"]])
            for row in reference_rows("known_discrepancies")
            if row["check"] == name
        }
        self._rows: list[Row] = []

    def compare(
        self,
        key: str,
        state: str,
        printed: float,
        calculated: float,
        tolerance: float,
        temperature: float | None = None,
        origin: str = "printed",
    ) -> None:
        """`calculated` is NaN where the routine refused."""
        difference = float(calculated - printed)
        bound: float | None = float(tolerance)
        verdict: Verdict = "passed"
        reason = ""
        if not abs(difference) <= tolerance:
            bound, reason = self._known.get(key, (bound, ""))
            excused = key in self._known and (bound is None or abs(difference) <= bound)
            verdict = "known" if excused else "failed"
        values = float(printed), _number(calculated), _number(difference)
        self._rows.append(Row(key, state, temperature, origin, *values, bound, verdict, reason))

    def unchecked(
        self, key: str, state: str, printed: float | None, reason: str, t: float, origin: str
    ) -> None:
        self._rows.append(
            Row(key, state, t, origin, printed, None, None, None, "unchecked", reason)
        )

    def check(self, title: str, source: str, unit: str, note: str = "") -> Check:
        return Check(self.name, title, source, unit, note, tuple(self._rows))


def _number(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
