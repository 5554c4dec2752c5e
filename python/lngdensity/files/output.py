"""Writes tables as CSV, TSV, xlsx or JSON: whole or not at all, and never as a formula."""

import contextlib
import csv
import datetime
import io
import json
import math
import os
import re
import secrets
import shutil
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any

from lngdensity.errors import FileError
from lngdensity.files.sources import MOST_SHEET_ROWS

FORMATS = ("csv", "tsv", "xlsx", "json")


@dataclass
class Numbers:
    """A column of results. NaN is written as a blank."""

    values: Sequence[float]
    decimals: int

    def rounded(self) -> list[float | None]:
        return [None if math.isnan(v) else round(v, self.decimals) for v in self.values]


Columns = Sequence[Sequence[Any] | Numbers]
Write = Callable[[Columns], None]


def refuse_to_overwrite(output: str | None, *inputs: str | None) -> None:
    """Raise if `output` is one of the inputs under any name; "-" is standard input."""
    if output and any(name and _is_same_file(output, name) for name in inputs):
        raise FileError(f"{output} is also an input; write to another file")


def _is_same_file(output: str, name: str) -> bool:
    try:
        read = os.fstat(sys.stdin.fileno()) if name == "-" else Path(name).stat()
        return Path(output).is_file() and os.path.samestat(read, Path(output).stat())
    except (OSError, ValueError):
        return False


@contextlib.contextmanager
def atomic_output(path: str | None) -> Iterator[IO[bytes]]:
    """A file that appears only once it is complete; standard output for None or "-"."""
    if path is None or path == "-":
        sys.stdout.flush()
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()
        return
    target = Path(path)
    try:
        if target.exists() and not target.is_file():  # a device or a pipe cannot be replaced
            with target.open("wb") as stream:
                yield stream
            return
        target = target.resolve()
        draft = target.with_name(f".{secrets.token_hex(6)}.part")
        try:
            with draft.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise FileError(f"cannot write {path}: {error.strerror}") from None


def write_text(path: str | None, text: str) -> None:
    with atomic_output(path) as stream:
        stream.write(text.encode("utf-8", "replace"))


def choose_format(path: str | None, asked: str | None) -> str:
    suffix = Path(path or "").suffix.lower().lstrip(".")
    if asked or suffix in FORMATS:
        return asked or suffix
    if suffix not in ("", "txt"):
        raise FileError(f"{path}: the formats are {', '.join(FORMATS)}")
    return "csv"


def distinct(headings: Sequence[str]) -> list[str]:
    """Later twins get a number, so that no column hides another."""
    taken: dict[str, None] = {}
    for heading in headings:
        name, count = heading, 1
        while name in taken or (count > 1 and name in headings):
            count += 1
            name = f"{heading}_{count}"
        taken[name] = None
    return list(taken)


@contextlib.contextmanager
def table_writer(path: str | None, form: str, headings: Sequence[str]) -> Iterator[Write]:
    """A function that appends rows, given as columns."""
    if form == "xlsx" and path in (None, "-") and sys.stdout.isatty():
        raise FileError("a workbook cannot go to a terminal; give -o")
    with atomic_output(path) as stream:
        if form == "xlsx":
            yield from _workbook(stream, headings)
        elif form == "json":
            yield from _json(stream, headings)
        else:
            yield from _delimited(stream, headings, "\t" if form == "tsv" else ",")


def as_text(cell: Any) -> str:
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return cell.date().isoformat()
    return "" if cell is None else str(cell)


# What a spreadsheet would calculate on opening a CSV file: all that starts like a formula,
# except a plain signed number or a lone dash.
_FORMULA = r"[ \t\r\n]*(?:[=@]|[+-](?![\d.,]*(?:[eE][+-]?\d+)? ?%?[ ]*(?:\0|\Z)))"
_IS_FORMULA, _HOLDS_FORMULA = re.compile(_FORMULA), re.compile(r"\0" + _FORMULA)


def _inert(cells: Sequence[Any] | Numbers) -> Sequence[str]:
    if isinstance(cells, Numbers):
        text = (f"%.{cells.decimals}f\0" * len(cells.values)) % tuple(cells.values)
        return text.replace("nan", "").split("\0")[:-1]
    try:
        joined = "\0" + "\0".join(cells)
    except TypeError:
        return _inert([as_text(cell) for cell in cells])
    if joined.count("\0") > len(cells):
        return _inert([cell.replace("\0", "\ufffd") for cell in cells])
    if any(sign in joined for sign in "=@+-") and _HOLDS_FORMULA.search(joined):
        return ["'" + cell if _IS_FORMULA.match(cell) else cell for cell in cells]
    return cells


def _delimited(stream: IO[bytes], headings: Sequence[str], delimiter: str) -> Iterator[Write]:
    def write(columns: Columns) -> None:
        texts = [_inert(column) for column in columns]
        plain = "\n".join(map(delimiter.join, zip(*texts, strict=True))) + "\n"
        rows = len(texts[0])
        needs_quotes = (
            plain.count(delimiter) != rows * (len(texts) - 1)
            or plain.count("\n") != rows
            or any(mark in plain for mark in '"\r')
        )
        if needs_quotes:
            buffer = io.StringIO()
            # Only with CR in the terminator does every Python quote a cell that holds a CR.
            writer = csv.writer(buffer, delimiter=delimiter, lineterminator="\0\r\n")
            writer.writerows(zip(*texts, strict=True))
            plain = buffer.getvalue().replace("\0\r\n", "\n")
        stream.write(plain.encode("utf-8", "replace"))

    write([[heading] for heading in headings])
    yield write


def _plain_rows(columns: Columns) -> Iterator[tuple[Any, ...]]:
    return zip(*(c.rounded() if isinstance(c, Numbers) else c for c in columns), strict=True)


def _json(stream: IO[bytes], headings: Sequence[str]) -> Iterator[Write]:
    keys = distinct(headings)
    encode = json.JSONEncoder(default=as_text).encode
    separator = "[\n"

    def write(columns: Columns) -> None:
        nonlocal separator
        records = (encode(dict(zip(keys, row, strict=True))) for row in _plain_rows(columns))
        stream.write((separator + ",\n".join(records)).encode())
        separator = ",\n"

    yield write
    stream.write(b"[]\n" if separator == "[\n" else b"\n]\n")


def _workbook(stream: IO[bytes], headings: Sequence[str]) -> Iterator[Write]:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("results")
    sheet.freeze_panes = "A2"
    written = 0

    def cell(value: Any) -> Any:
        if not isinstance(value, str) or not value:
            return None if value == "" else value
        if len(value) > 32767:
            raise FileError("a cell is longer than a workbook allows; write CSV")
        text = WriteOnlyCell(
            sheet, re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "\ufffd", value)
        )
        text.data_type = "s"  # openpyxl would take a leading "=" for a formula
        return text

    def write(columns: Columns) -> None:
        nonlocal written
        for row in _plain_rows(columns):
            written += 1
            if written > MOST_SHEET_ROWS:
                raise FileError(f"a sheet holds {MOST_SHEET_ROWS:,} rows; write CSV")
            sheet.append([cell(value) for value in row])

    try:
        write([[heading] for heading in headings])
        yield write
    except BaseException:
        sheet.close()  # or its half-written XML complains when it is collected
        raise
    book.save(stream)
