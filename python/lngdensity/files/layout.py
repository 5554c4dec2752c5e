"""Finds the table in a file: its header, its units, and which way it runs."""

import itertools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from lngdensity.errors import FileError
from lngdensity.files.cells import is_blank, is_value
from lngdensity.files.headers import is_total, is_unit, meaning, share_of
from lngdensity.files.sources import HEAD_ROWS, MOST_COLUMNS, Row, Source

# The component that a heading names, or "" if none.
Namer = Callable[[Any], str]

_SHARE_UNITS = {"mole": "mol", "mass": "mass", "volume": "vol %", "ppm": "ppm", "%": "%", "": ""}


@dataclass
class Layout:
    """A table with one state in each record, whichever way the file has it."""

    headings: list[str]
    units: list[str]
    records: Iterator[Row]
    titles: list[str] = field(default_factory=list)
    record_word: str = "row"
    notes: list[str] = field(default_factory=list)


def _across(rows: list[list[Any]], name_of: Namer) -> tuple[int, int]:
    """The most components named in one row, and the first row that has so many."""
    counts = [len({name_of(cell) for cell in row} - {""}) for row in rows]
    return max(counts, default=0), counts.index(max(counts)) if counts else 0


def _down(rows: list[list[Any]], name_of: Namer) -> tuple[int, int]:
    """The most components named in one column with an amount to their right, and that column."""
    counts = [
        len(
            {name_of(row[i]) for row in rows if i < len(row) - 1 and _has_value(row[i + 1 :])}
            - {""}
        )
        for i in range(min(max(map(len, rows), default=0), 5))
    ]
    return max(counts, default=0), counts.index(max(counts)) if counts else 0


def _has_value(cells: list[Any]) -> bool:
    return any(map(is_value, cells))


def sense(rows: list[list[Any]], name_of: Namer) -> int:
    """How many components these rows name, either way."""
    rows = [row for row in rows if len(row) > 1] or rows
    across = _across(rows, name_of)[0]
    return max(across, _down(rows, name_of)[0]) * 2 + bool(across and len(rows[0]) > 1)


def find_layout(source: Source, name_of: Namer, basis: str | None) -> Layout:
    head = list(itertools.islice(source.rows, HEAD_ROWS))
    cells = [row for _, row in head]
    (across, header), (down, label_column) = _across(cells, name_of), _down(cells, name_of)
    if not across:
        raise FileError(
            f"{source.name} is empty"
            if not any(map(any, cells))
            else f"{source.name}: no heading in the first {HEAD_ROWS} rows names a component, such"
            " as methane or CH4; --column can map any heading"
        )
    mirrored = [_first_two_swapped(row) for row in cells]
    amounts_first = _down(mirrored, name_of)[0] > max(across, down)
    if (
        amounts_first
        or down > across
        or (down == across and _has_value(cells[header][label_column + 1 :]))
    ):
        rest = list(itertools.islice((r for _, r in source.rows if any(r)), MOST_COLUMNS))
        if len(cells) + len(rest) > MOST_COLUMNS:
            raise FileError(f"{source.name}: components run down more than {MOST_COLUMNS:,} rows")
        if amounts_first:
            return _transposed([*map(_first_two_swapped, cells + rest)], 0, name_of, basis)
        return _transposed(cells + rest, label_column, name_of, basis)

    headings = [str(cell) for cell in cells[header]]
    while not headings[-1].strip():
        headings.pop()
    body, above = head[header + 1 :], [row for row in cells[:header] if any(row)]
    while body and not any(body[0][1]):
        del body[0]
    units = [""] * len(headings)
    if body and _is_units_row(body[0][1]):
        units = _fitted(body.pop(0)[1], len(headings))
    elif above and _is_units_row(above[-1]) and sum(map(bool, above[-1])) > 1:
        units = _fitted(above.pop(), len(headings))
    titles = [" ".join(str(cell) for cell in row if cell != "") for row in above]
    return Layout(headings, units, itertools.chain(body, source.rows), titles)


def _first_two_swapped(cells: list[Any]) -> list[Any]:
    return cells[:2][::-1] + cells[2:]


def _fitted(cells: list[Any], width: int) -> list[str]:
    return [str(cell) for cell in cells[:width]] + [""] * (width - len(cells))


def _is_units_row(cells: list[Any]) -> bool:
    return (any(map(is_unit, cells)) or all(map(is_blank, cells))) and not _has_value(cells)


def _transposed(rows: list[list[Any]], label: int, name_of: Namer, basis: str | None) -> Layout:
    """A certificate: each labelled row becomes a column, and each column of amounts a record."""
    width = max(map(len, rows))
    rows = [row + [""] * (width - len(row)) for row in rows if any(c != "" for c in row)]
    named = [i for i, row in enumerate(rows) if name_of(row[label]) and _is_amount_row(row, label)]
    columns = [
        j
        for j in range(label + 1, width)
        if 2 * sum(is_value(rows[i][j]) for i in named) >= len(named)
    ] or [next(j for j in range(label + 1, width) if any(is_value(rows[i][j]) for i in named))]

    # The column headings are the nearest row above that holds words over every such column.
    top = next(
        (i for i in reversed(range(named[0])) if _is_heading_row(rows[i], label, columns)), None
    )
    tops = {j: "" if top is None else str(rows[top][j]) for j in columns}
    columns, notes = _amount_columns(tops, basis)
    said = [
        share_of(text)[0]
        for text in (tops[columns[0]], "" if top is None else str(rows[top][label]))
    ]
    shared_unit = _SHARE_UNITS[said[0] or said[1]]

    headings, units, values, titles = [], [], [], []
    if top is not None and len(columns) > 1:
        headings, units, values = ["sample"], [""], [[tops[j] for j in columns]]
    for i, row in enumerate(rows):
        filled = [j for j, cell in enumerate(row) if str(cell).strip()]
        if i == top or not filled:
            continue
        at = label if label in filled and (i in named or not is_value(row[label])) else filled[0]
        at = filled[0] if i not in named and filled[-1] == at else at
        heading, after = str(row[at]), [row[j] for j in filled if j > at]
        unit = next((cell for cell in after if is_unit(cell)), "")
        entries = [row[j] if row[j] != unit else "" for j in columns]
        if not after and i not in named:
            heading, _, entry = heading.partition(":")
            if not entry.strip():
                titles.append(heading)
                continue
            entries = [entry.strip()] * len(columns)
        elif i not in named and all(map(is_blank, entries)):
            entries = [next((cell for cell in after if cell != unit), "")] * len(columns)
        if not unit and i not in named and len(after) == 2 and len(columns) == 1:
            unit = after[1] if is_value(after[0]) and not is_value(after[1]) else ""
        if i in named:
            unit = unit or shared_unit
        elif named[0] < i < _end_of_components(rows, label, named) and not meaning(heading).role:
            unit = unit or "mol %"  # among the components, so an unknown one
        headings.append(heading)
        units.append(str(unit))
        values.append(entries)

    records = [(j + 1, [entries[n] for entries in values]) for n, j in enumerate(columns)]
    return Layout(headings, units, iter(records), titles, "column", notes)


def _is_amount_row(row: list[Any], label: int) -> bool:
    rest = [cell for cell in row[label + 1 :] if not is_unit(cell)]
    return _has_value(rest) or sum(not is_blank(cell) for cell in rest) <= 2


def _is_heading_row(row: list[Any], label: int, columns: list[int]) -> bool:
    words = r"compo|constitu|substance|param|item|propert|analys|^$"
    return all(str(row[j]).strip() for j in columns) and bool(
        re.search(words, str(row[label]).strip(), re.IGNORECASE)
        or any(is_unit(row[j]) and share_of(row[j])[0] for j in columns)
    )


def _amount_columns(tops: dict[int, str], basis: str | None) -> tuple[list[int], list[str]]:
    """Of the numeric columns, those that hold compositions."""
    beside = r"uncertain|limit|\bmin|\bmax|spec|molar mass|mol\w*\.? w|g/mol|kj|mj|method|±"
    kept = [j for j, top in tops.items() if not re.search(beside, top, re.IGNORECASE)] or [*tops]
    shares = {j: share_of(tops[j])[0] for j in kept}
    if {"mole", "mass"} <= set(shares.values()):
        kept = [j for j in kept if shares[j] == (basis or "mole")]
    return kept, [f"the column {top!r} is not used" for j, top in tops.items() if j not in kept]


def _end_of_components(rows: list[list[Any]], label: int, named: list[int]) -> int:
    """The row of the total, if one follows closely, or else of the last component."""
    following = range(named[-1], min(named[-1] + 6, len(rows)))
    return next((i for i in following if is_total(rows[i][label])), named[-1])
