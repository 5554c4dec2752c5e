"""A verification's headline figures, and its text form."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from tabulate import tabulate

from lngdensity.verify import Check, Row, Verification
from lngdensity.verify.records import VERDICTS


class Block(NamedTuple):
    """A table of finished text, for a terminal or a page."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str  # "l" or "r" for each column


def printable(text: object) -> str:
    """Users' text without the control characters that a terminal would obey."""
    return "".join(c if c.isprintable() else " " for c in str(text))


def shown(value: float | None, form: str, scale: float = 1.0) -> str:
    """A number for a table, or a blank where there is none."""
    return "" if value is None or math.isnan(value) else format(value / scale, form)


def as_text(block: Block) -> str:
    table = tabulate(
        [[printable(cell) for cell in row] for row in block.rows],
        block.headings,
        "simple" if block.headings else "plain",
        disable_numparse=True,
        colalign=[{"l": "left", "r": "right"}[side] for side in block.align]
        if block.rows
        else None,
    )
    return f"{printable(block.title)}\n{table}\n" if block.title else f"{table}\n"


def totals(verification: Verification) -> dict[str, int]:
    return {v: sum(check.counts[v] for check in verification.checks) for v in VERDICTS}


def verdict_line(verification: Verification) -> str:
    n = totals(verification)
    return (
        f"{'PASSED' if verification.passed else 'FAILED'}: {n['passed']} values agree,"
        f" {n['known']} are known discrepancies, {n['failed']} are beyond their bounds and"
        f" {n['unchecked']} cannot be checked."
    )


def checks_block(verification: Verification) -> Block:
    rows = [
        [check.title, *(str(check.counts[verdict]) for verdict in VERDICTS)]
        for check in verification.checks
    ]
    return Block("All checks", ["check", *VERDICTS], rows, "lrrrr")


def nbs_block(verification: Verification) -> Block:
    """Appendix A's first 168 rows, which are the NBS measurements."""
    rows = []
    for check in verification.checks:
        if check.name.startswith("appendix_a"):
            nbs = [r for r in check.rows if r.state.startswith("nbs") and r.printed is not None]
            sizes = [abs(r.difference) for r in nbs if r.difference is not None]
            within = (str(sum(size <= limit for size in sizes)) for limit in (0.01, 0.02))
            rows.append([check.name.removeprefix("appendix_a_"), str(len(nbs)), *within])
    headings = ["model", "printed values", "within 0.01 points", "within 0.02"]
    return Block("The NBS rows of Appendix A", headings, rows, "lrrr")


def haynes_line(verification: Verification) -> str:
    rows = next(check for check in verification.checks if check.name == "haynes").rows
    errors = [100 * abs(r.difference / r.printed) for r in rows if r.difference and r.printed]
    return (
        f"On Haynes's {len(rows)} measured LNG densities, which the 1977 fit never saw, PDMIX is"
        f" off by {sum(errors) / len(rows):.3f} % on average and {max(errors, default=0):.3f} % at"
        " most."
    )


def _figure(value: float | None, digits: int) -> str:
    return "" if value is None else f"{value:.{digits}g}" if digits > 0 else f"{value:.{-digits}f}"


def rows_block(check: Check, rows: Iterable[Row]) -> Block:
    in_points = check.unit == "points"
    cells = [
        [
            row.key,
            row.state + (" (inferred)" if row.origin == "inferred" else ""),
            _figure(row.temperature, 6),
            _figure(
                row.printed,
                -2 if check.name.startswith("appendix_a") else 9 if check.name == "iso6976" else 6,
            ),
            _figure(row.calculated, -4 if in_points else 10 if check.name == "iso6976" else 7),
            _figure(row.difference, -4 if in_points else 2),
            _figure(row.bound, 3),
            row.verdict,
        ]
        for row in rows
    ]
    headings = ["row", "state", "T/K", "printed", "calculated", "difference", "bound", "verdict"]
    return Block(f"{check.title} ({check.unit})", headings, cells, "llrrrrrl")


def reasons(check: Check) -> list[dict[str, Any]]:
    """Each distinct reason, with the rows that it excuses."""
    grouped: dict[str, list[str]] = {}
    for row in check.rows:
        if row.reason:
            grouped.setdefault(row.reason, []).append(row.key)
    return [{"reason": reason, "rows": ", ".join(keys)} for reason, keys in grouped.items()]


def verification_text(verification: Verification, every_row: bool) -> str:
    parts = []
    for check in verification.checks:
        shown = [row for row in check.rows if every_row or row.verdict == "failed"]
        if shown:
            notes = [f"Rows {item['rows']}: {item['reason']}" for item in reasons(check)]
            parts.append(as_text(rows_block(check, shown)) + "\n".join([check.note, *notes, ""]))
    parts += [as_text(checks_block(verification)), as_text(nbs_block(verification))]
    parts.append(
        f"{haynes_line(verification)}\nThe cell model's pressure term is fitted to Appendix A, not"
        f" restored.\n{verdict_line(verification)}\n"
    )
    return "\n".join(parts)
