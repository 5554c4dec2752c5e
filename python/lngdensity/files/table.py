"""Reads a table of states in batches: numbers in SI, and a reason for each row that has none."""

import contextlib
import itertools
import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from lngdensity._kernels import Floats
from lngdensity.errors import FileError
from lngdensity.files import cells as parsing
from lngdensity.files.columns import Column, ReadOptions, heading_key, plan_columns
from lngdensity.files.headers import is_bare_total, meaning, share_of
from lngdensity.files.layout import Layout, find_layout, sense
from lngdensity.files.sources import Source, open_source
from lngdensity.models.evaluation import Basis
from lngdensity.units import Unit, find_unit, liquid_temperature_unit, unit_names

# A batch ends at either bound, so memory is the same for any length of file. Its cells fit the
# processor's cache, which makes the pass down each column much quicker.
_BATCH_CELLS, _BATCH_CHARACTERS = 16_000, 4_000_000
_ROWS_AT_ONCE = 64


@dataclass
class Batch:
    numbers: list[int]  # of the rows, in the file
    columns: list[Sequence[Any]]  # the cells as they were
    composition: dict[str, Floats] = field(default_factory=dict)
    values: dict[str, Floats] = field(default_factory=dict)  # SI; NaN where blank
    molar_rows: list[int] = field(default_factory=list)  # whose density is in mol/m3
    faults: dict[int, str] = field(default_factory=dict)  # why a row cannot be read
    remarks: dict[int, list[str]] = field(default_factory=dict)  # what was assumed in a row
    skipped: dict[int, str] = field(default_factory=dict)  # rows that are not states

    def fault(self, row: int, column: Column, cause: object) -> None:
        self.faults.setdefault(row, f"column {column.heading!r}: {cause}")

    def remark(self, row: int, text: str) -> None:
        self.remarks.setdefault(row, []).append(text)


@contextlib.contextmanager
def read_table(path: str | os.PathLike[str], options: ReadOptions) -> Iterator["Table"]:
    mapped = options.mapping()

    def name_of(cell: Any) -> str:
        if (
            not isinstance(cell, str)
            or cell[:1] in "0-."
            or (len(cell) < 12 and parsing.is_value(cell))
        ):
            return ""
        if heading_key(cell) in mapped:
            return mapped[heading_key(cell)].component
        with contextlib.suppress(FileError):
            return meaning(cell).component
        return ""

    with open_source(
        path, lambda rows: sense(rows, name_of), options.encoding, options.sheet
    ) as source:
        yield Table(source, find_layout(source, name_of, options.basis), options)


def _gauge_in_doubt(heading: Unit, cell: Unit) -> bool:
    """Under a gauge heading "300 kPa" may be either; under "bar", "2 barg" contradicts it."""
    return cell.offset != heading.offset and (heading.offset > 0 or cell.scale == heading.scale)


class Table:
    """An open table. Its first batch is read at once, to settle the decimal mark and the units."""

    def __init__(self, source: Source, layout: Layout, options: ReadOptions) -> None:
        self.source, self.layout, self.options = source, layout, options
        try:
            self.plan = plan_columns(layout, options)
            self.notes = [*source.notes, *layout.notes, *self.plan.notes]
            self._first = self._next_batch()
            if self._first is None:
                raise FileError("there is a header, but no data")
            self.decimal_mark = options.decimal or self._find_mark(self._first)
            self._units = {
                role: column.unit or self._unit_from_cells(role, column, self._first)
                for role, column in self.plan.quantities.items()
                if column.kind != "text"
            }
        except FileError as error:
            named = str(error).startswith(source.name)
            raise FileError(str(error) if named else f"{source.name}: {error}") from None
        for column in self.plan.suspects:
            self.notes.append(
                f"{column.heading!r} looks like a component that is not known, so rows that hold"
                f" any are refused; map it, or drop it with --column '{column.heading}=ignore'"
            )

    @property
    def headings(self) -> list[str]:
        """For output: a units row is folded into the headings, so that the file reads back."""
        pairs = zip(self.layout.headings, self.layout.units, strict=True)
        return [f"{name} [{unit}]" if unit.strip() else name for name, unit in pairs]

    @property
    def basis(self) -> Basis:
        return "mass" if self.plan.basis == "mass" else "mole"

    def place(self, number: int) -> str:
        return f"{self.layout.record_word} {number}"

    def text(self, batch: Batch, role: str, row: int) -> str:
        column = self.plan.quantities.get(role)
        return "" if column is None else str(batch.columns[column.position][row]).strip()

    def typed_columns(self, batch: Batch) -> list[Sequence[Any]]:
        """The cells, with the amounts and quantities as numbers, for formats that have types."""

        def number(cell: Any, column: Column) -> Any:
            with contextlib.suppress(FileError):
                value, rest = parsing.split_number(cell, self.decimal_mark, column.may_be_large)
                return cell if rest else value
            return cell

        measured = [self.plan.quantities[role] for role, unit in self._units.items() if unit]
        read = {column.position: column for column in (*self.plan.components, *measured)}
        return [
            [number(cell, read[i]) for cell in cells] if i in read else cells
            for i, cells in enumerate(batch.columns)
        ]

    def batches(self) -> Iterator[Batch]:
        batch, self._first = self._first, None
        while batch is not None:
            self._read_composition(batch)
            for role in self._units:
                batch.values[role] = self._read_quantity(batch, role)
            self._skip_rows_that_are_not_states(batch)
            yield batch
            batch = self._next_batch()

    def _next_batch(self) -> Batch | None:
        width = len(self.layout.headings)
        most_rows = _BATCH_CELLS // width
        most_characters = self.source.characters_read + _BATCH_CHARACTERS
        numbers: list[int] = []
        rows: list[list[Any]] = []
        faults = {}
        while not rows or (len(rows) < most_rows and self.source.characters_read < most_characters):
            records = list(itertools.islice(self.layout.records, _ROWS_AT_ONCE))
            if not records:
                break
            some_numbers, some_rows = zip(*records, strict=True)
            if set(map(len, some_rows)) == {width} and all(str(r[0]).strip() for r in some_rows):
                numbers += some_numbers
                rows += some_rows
                continue
            for number, row in records:
                if not any(str(cell).strip() for cell in row):
                    continue
                if extra := [cell for cell in row[width:] if str(cell).strip()]:
                    faults[len(rows)] = f"the row has cells beyond the last heading: {extra}"
                numbers.append(number)
                rows.append(row[:width] + [""] * (width - len(row)))
        return Batch(numbers, list(zip(*rows, strict=True)), faults=faults) if rows else None

    def _find_mark(self, batch: Batch) -> str | None:
        """Amounts and temperatures have no thousands, so their marks are decimal ones."""
        small = [*self.plan.components, self.plan.quantities.get("temperature")]
        seen = (batch.columns[column.position][:500] for column in small if column)
        mark = parsing.decimal_mark(itertools.chain.from_iterable(seen))
        return mark or ("." if self.source.delimiter == "," else None)

    def _unit_from_cells(self, role: str, column: Column, batch: Batch) -> Unit | None:
        """For a heading without a unit: None if the cells bring their own, or else an inference."""
        bare = []
        for cell in batch.columns[column.position]:
            with contextlib.suppress(FileError):
                value, rest = parsing.split_number(cell, ".", column.may_be_large)
                bare += [] if rest else [value]
        if not bare:
            return None
        units = {liquid_temperature_unit(value) for value in bare} - {None}
        if role == "temperature" and len(units) == 1 and (unit := units.pop()):
            self.notes.append(
                f"{column.heading!r} has no unit; it is read as {unit.name}, the only one that"
                " gives a liquid"
            )
            return unit
        why = ", and no single unit gives a liquid" if role == "temperature" else ""
        raise FileError(
            f"column {column.heading!r} has no unit{why}; put one in the heading, or use --column"
            f" '{column.heading}={role}:UNIT' with one of {unit_names(column.kind)}"
        )

    def _read_composition(self, batch: Batch) -> None:
        for column in self.plan.components:
            batch.composition[column.component] = self._read_amounts(batch, column)
        in_ppm = [column.component for column in self.plan.components if column.ppm]
        if in_ppm:
            rest = np.sum([v for name, v in batch.composition.items() if name not in in_ppm], 0)
            for name in in_ppm:
                batch.composition[name] *= np.where(rest > 10, 1e-4, 1e-6)
        for column in self.plan.suspects:
            cells = batch.columns[column.position]
            held = {cell for cell in set(cells) if parsing.holds_an_amount(cell)}
            for row in (row for row, cell in enumerate(cells) if cell in held):
                batch.fault(row, column, "this looks like a component, and is not a known one")

    def _read_amounts(self, batch: Batch, column: Column) -> Floats:
        cells = batch.columns[column.position]
        values = parsing.plain_column(cells, self.decimal_mark, column.may_be_large)
        known: dict[Any, tuple[float, str, str]] = {}
        for row in np.flatnonzero(np.isnan(values)).tolist():
            if cells[row] not in known:
                known[cells[row]] = self._amount(cells[row], column)
            values[row], remark, fault = known[cells[row]]
            if fault:
                batch.fault(row, column, fault)
            elif remark:
                batch.remark(row, remark)
        for row in np.flatnonzero(values < 0).tolist():
            batch.fault(row, column, f"{cells[row]!r} is negative")
        return values

    def _amount(self, cell: Any, column: Column) -> tuple[float, str, str]:
        """The value, a remark and a fault."""
        if parsing.is_below_detection(cell):
            return 0.0, f"{column.heading.strip()} {str(cell).strip()!r} is read as 0", ""
        if parsing.is_blank(cell):
            if self.options.normalize:
                return 0.0, "", "it is blank, and with --normalize no sum shows whether that is 0"
            return 0.0, f"blank {column.heading.strip()} is read as 0", ""
        try:
            value, rest = parsing.split_number(cell, self.decimal_mark, column.may_be_large)
        except FileError as error:
            return 0.0, "", str(error)
        share, rest = share_of(rest)
        if rest.strip(" ()") or share not in ("", "ppm" if column.ppm else "%", self.plan.basis):
            expected = "ppm" if column.ppm else f"a share by {self.plan.basis}"
            return 0.0, "", f"{cell!r} is not {expected}"
        return value, "", ""

    def _read_quantity(self, batch: Batch, role: str) -> Floats:
        column, unit = self.plan.quantities[role], self._units[role]
        cells, kind, large = batch.columns[column.position], column.kind, column.may_be_large
        values: Floats = np.full(len(cells), np.nan)
        if unit:
            values = unit.to_si(parsing.plain_column(cells, self.decimal_mark, large))
            if unit.molar:
                batch.molar_rows += np.flatnonzero(~np.isnan(values)).tolist()
        for row in np.flatnonzero(np.isnan(values)).tolist():
            if parsing.is_blank(cells[row]):
                if role == "temperature":
                    batch.fault(row, column, "it is blank")
                continue
            try:
                value, rest = parsing.split_number(cells[row], self.decimal_mark, large)
            except FileError as error:
                batch.fault(row, column, error)
                continue
            own = find_unit(kind, rest) if rest else unit
            if own is None or (kind == "pressure" and unit and _gauge_in_doubt(unit, own)):
                batch.fault(row, column, f"{cells[row]!r} has no clear unit of {kind}")
            else:
                values[row] = own.to_si(value)
                if own.molar:
                    batch.molar_rows.append(row)
        return values

    def _skip_rows_that_are_not_states(self, batch: Batch) -> None:
        """Totals, comments and repeated headers.

        A cargo may be called Total, so only a row that could not be a state is taken for one.
        """
        total = np.sum([*batch.composition.values()], axis=0)
        whole = np.minimum(np.abs(total - 1), np.abs(total / 100 - 1)) < 0.02
        if "temperature" in batch.values:
            whole &= (batch.values["temperature"] > 0) & (batch.values["temperature"] < 200)
        # The sum of one row, or an average called a total, is whole all the same.
        if total.size > 1:
            amounts = np.array([*batch.composition.values()])
            whole[-1] &= not np.allclose(amounts[:, -1], amounts[:, :-1].mean(axis=1), atol=0.006)
        for row in {*batch.faults, *np.flatnonzero(~whole).tolist()}:
            cells = [column[row] for column in batch.columns]
            first = next((cell for cell in cells if str(cell).strip()), "")
            if is_bare_total(first):
                batch.skipped[row] = "a total, not a state"
            elif str(first).startswith("#") and not total[row]:
                batch.skipped[row] = "a comment"
            elif cells in (self.layout.headings, self.layout.units):
                batch.skipped[row] = "a repeated header"
