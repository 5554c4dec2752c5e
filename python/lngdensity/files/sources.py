"""From bytes to rows of cells: text in any usual encoding and delimiter, or a workbook."""

import codecs
import contextlib
import csv
import io
import itertools
import os
import re
import sys
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

from lngdensity.errors import FileError, LNGError

MOST_LINE_CHARACTERS = 100_000
MOST_COLUMNS = 2_000
MOST_UNPACKED_BYTES = 500_000_000
MOST_SHEET_ROWS = 1_048_576
# The header must be among this many first rows.
HEAD_ROWS = 200

Row = tuple[int, list[Any]]  # its number in the file, and its cells

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass
class Source:
    """An open file. A workbook's cells keep their types; a text file's are strings."""

    name: str
    rows: Iterator[Row] = field(default_factory=lambda: iter(()))
    delimiter: str | None = None  # None for a workbook
    size: int | None = None  # about how many characters there are to read
    characters_read: int = 0
    notes: list[str] = field(default_factory=list)


@contextlib.contextmanager
def open_source(
    path: str | os.PathLike[str],
    score: Callable[[list[list[Any]]], int],
    encoding: str | None = None,
    sheet: str | None = None,
) -> Iterator[Source]:
    """Open a file, or standard input for "-".

    `score` says how much sense some first rows make. It chooses the delimiter, or the sheet.
    """
    source = Source("standard input" if path == "-" else str(path))
    with contextlib.ExitStack() as stack:
        try:
            raw = sys.stdin.buffer if path == "-" else stack.enter_context(Path(path).open("rb"))
            head = raw.read(65536)
        except OSError as error:
            raise FileError(f"{source.name}: {error.strerror}") from None
        if head.startswith(b"\xd0\xcf\x11\xe0"):
            raise FileError(
                f"{source.name} is an .xls or encrypted workbook; save it as plain .xlsx"
            )
        if head.startswith(b"PK\x03\x04"):
            book = stack.enter_context(contextlib.closing(_open_workbook(source, raw, head)))
            source.rows = _best_sheet(source, book, sheet, score)
        else:
            source.size = Path(path).stat().st_size or None if path != "-" else None
            lines = itertools.chain.from_iterable(_blocks_of_lines(source, raw, head, encoding))
            source.rows = _text_rows(source, lines, score)
        yield source


class _Rejoined(io.RawIOBase):
    """A stream with the bytes already read from it put back, since a pipe cannot seek."""

    def __init__(self, head: bytes, rest: IO[bytes]) -> None:
        self._head, self._rest = io.BytesIO(head), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data = self._head.read(len(buffer)) or self._rest.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252"), error.end


# Per byte, because a log may be plain ASCII for a million rows before its first degree sign.
codecs.register_error("lngdensity-cp1252", _as_windows_1252)


def _detect_encoding(source: Source, head: bytes) -> tuple[str, str]:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if head.startswith(mark):
            return encoding, "strict"
    if head.count(0) > len(head) // 20:
        from charset_normalizer import from_bytes

        wide = ["utf_16_le", "utf_16_be", "utf_32_le", "utf_32_be"]
        matches = from_bytes(head, cp_isolation=wide, threshold=0.5)
        readable = [match.encoding for match in matches if re.search(r"[\r\n]", str(match))]
        if not readable:
            raise FileError(f"{source.name} is neither text nor an .xlsx workbook")
        return readable[0], "strict"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        source.notes.append("the file is not UTF-8, and is read as Windows-1252 (see --encoding)")
        if not head.startswith(codecs.BOM_UTF8):
            return "cp1252", "strict"
    return "utf-8-sig", "lngdensity-cp1252"


def _blocks_of_lines(
    source: Source, raw: IO[bytes], head: bytes, encoding: str | None
) -> Iterator[list[str]]:
    encoding, errors = (encoding, "strict") if encoding else _detect_encoding(source, head)
    try:
        text = io.TextIOWrapper(io.BufferedReader(_Rejoined(head, raw)), encoding, errors, "")
    except LookupError:
        raise FileError(f"{encoding!r} is no known text encoding") from None
    if source.size and encoding.startswith(("utf-16", "utf_16")):
        source.size //= 2
    number = 0
    try:
        while block := text.read(32768) + text.readline(MOST_LINE_CHARACTERS + 1):
            # Files that were joined together have byte-order marks inside; DOS ends on Ctrl-Z.
            lines = io.StringIO(block.replace("\ufeff", "").rstrip("\x1a"), newline="").readlines()
            number += len(lines)
            source.characters_read += len(block)
            if lines and len(lines[-1]) > MOST_LINE_CHARACTERS:
                raise FileError(
                    f"{source.name}, row {number}: longer than {MOST_LINE_CHARACTERS:,} characters"
                )
            yield lines
    except UnicodeError:
        raise FileError(
            f"{source.name}, after row {number}: not valid {encoding}; name the --encoding"
        ) from None
    except OSError as error:
        raise FileError(f"{source.name}, after row {number}: {error.strerror}") from None


def _text_rows(
    source: Source, lines: Iterator[str], score: Callable[[list[list[Any]]], int]
) -> Iterator[Row]:
    head = list(itertools.islice(lines, HEAD_ROWS))

    def sense(delimiter: str) -> int:
        try:
            return score([row[:MOST_COLUMNS] for row in csv.reader(head, delimiter=delimiter)])
        except csv.Error:
            return 0

    if head and (declared := re.fullmatch(r'"?sep=([^"\r\n])"?[,;\t]*\s*', head[0], re.IGNORECASE)):
        source.delimiter, head[0] = declared[1], "\n"
    else:
        # In a tie the comma loses, since it may be a decimal mark.
        source.delimiter = max(("\t", ";", "|", ","), key=sense)
    return _parsed(source, itertools.chain(head, lines), source.delimiter)


def _parsed(source: Source, lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    # Strict, because an unclosed quote would otherwise swallow the rows after it.
    reader = csv.reader(lines, delimiter=delimiter, strict=True)
    number = 1
    try:
        for cells in reader:
            if len(cells) > MOST_COLUMNS:
                cells = _within_limit(source, number, cells)
            yield number, cells
            number = reader.line_num + 1
    except csv.Error as error:
        raise FileError(f"{source.name}, row {number}: check its quotes ({error})") from None


def _within_limit(source: Source, number: int, cells: list[Any]) -> list[Any]:
    if any(cell != "" for cell in cells[MOST_COLUMNS:]):
        raise FileError(f"{source.name}, row {number}: more than {MOST_COLUMNS:,} columns")
    return cells[:MOST_COLUMNS]


@contextlib.contextmanager
def _workbook_errors(source: Source) -> Iterator[None]:
    """openpyxl lets errors of every kind through from a damaged file, and warns of styles."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except LNGError:
        raise
    except Exception as error:
        raise FileError(f"{source.name} is no readable .xlsx workbook ({error})") from None


def _open_workbook(source: Source, raw: IO[bytes], head: bytes) -> Any:
    import openpyxl

    too_large = FileError(
        f"{source.name} unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB; save it as CSV"
    )
    if not raw.seekable():
        data = head + raw.read(MOST_UNPACKED_BYTES)
        if len(data) > MOST_UNPACKED_BYTES:
            raise too_large
        raw = io.BytesIO(data)
    with _workbook_errors(source):
        # zipfile never unpacks more than the sizes declared here.
        if sum(part.file_size for part in zipfile.ZipFile(raw).infolist()) > MOST_UNPACKED_BYTES:
            raise too_large
        return openpyxl.load_workbook(raw, read_only=True, data_only=True, keep_links=False)


def _best_sheet(
    source: Source, book: Any, name: str | None, score: Callable[[list[list[Any]]], int]
) -> Iterator[Row]:
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if name is None:
        usable = [
            title
            for title, sheet in sheets.items()
            if score([row for _, row in itertools.islice(_sheet_rows(source, sheet), HEAD_ROWS)])
        ]
        name = next(iter(usable or sheets), "")
        if len(usable) > 1:
            source.notes.append(f"of the sheets {usable}, only {name!r} is read (see --sheet)")
    if name not in sheets:
        raise FileError(f"{source.name} has no sheet {name!r}; it has {list(sheets)}")
    return _sheet_rows(source, sheets[name])


def _sheet_rows(source: Source, sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # the declared size is often wrong
    rows = sheet.iter_rows()
    for number in itertools.count(1):
        with _workbook_errors(source):
            row = next(rows, None)
            if row is None:
                return
            cells = _within_limit(source, number, [_cell_value(cell) for cell in row])
        if number > MOST_SHEET_ROWS:
            raise FileError(f"{source.name}: more than {MOST_SHEET_ROWS:,} rows")
        yield number, cells


def _cell_value(cell: Any) -> Any:
    """The value as it is shown, where the format changes its meaning."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, int | float) and not isinstance(value, bool):
        shown = re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
        if "%" in shown:
            return f"{100 * value:.15g}%"
        if isinstance(value, int) and re.fullmatch("00+", shown):
            return f"{value:0{len(shown)}d}"
    return value
