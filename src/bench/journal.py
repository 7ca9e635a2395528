"""The results table on disk, which is also all that a killed run needs in order to resume.

Each finished row is appended and synced. The file is otherwise only ever replaced atomically, so the worst
that a kill can leave is a last line without its end.
"""

from __future__ import annotations

import csv
import io
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path
from typing import IO, Any

from ..formats import ensure_writable, escape_cell, unescape_cell, write_atomic
from .instances import natural_order
from .rows import COLUMNS, ERROR, FORMAT_VERSION, INFEASIBLE, NO_END, Row

_HEADER = (",".join(COLUMNS) + "\n").encode()


class Journal:
    """The rows of one benchmark by key, mirrored to `path` if there is one."""

    def __init__(self, path: Path | None, settings: str) -> None:
        """Load the rows of an earlier run, which must have had the same `settings`. Writes nothing."""
        self.path = path
        self.rows: dict[tuple[str, int | None], Row] = {}
        self._file: IO[bytes] | None = None
        if path is None:
            return
        if path.suffix.lower() != ".csv":
            raise ValueError(f"{path}: the results table is a CSV file, so its name must end in .csv")
        ensure_writable(path)
        if path.exists():
            with _open_locked(path):
                rows = _parse(path.read_bytes(), path)
            # A run that could not be made holds no result, so its settings bind nobody.
            self.rows = {row.key: row for row in rows if row.status != ERROR or row.settings == settings}
        for row in self.rows.values():
            if row.settings != settings:
                raise ValueError(
                    f"{path}: its rows were made with different settings "
                    f"({_difference(row.settings, settings)}); repeat those to resume, or choose another file"
                )

    @contextmanager
    def recording(self) -> Iterator[None]:
        """Save `rows` as they are now, let `add` append to them, and sort the file at the end."""
        if self.path is None:
            yield
            return
        self._rewrite(self.path)
        with _open_locked(self.path) as self._file:
            yield
        self._file = None
        self._rewrite(self.path)

    def add(self, row: Row) -> None:
        self.rows[row.key] = row
        if self._file:
            self._file.write(_lines([row]))
            self._file.flush()
            os.fsync(self._file.fileno())

    def _rewrite(self, path: Path) -> None:
        rows = sorted(
            self.rows.values(),
            key=lambda row: (natural_order(row.set), natural_order(row.instance), row.seed or 0),
        )
        write_atomic(path, _HEADER + _lines(rows))


def is_results_table(path: Path) -> bool:
    """Whether `path` is the output of a benchmark, which a folder of instances may well hold."""
    if path.suffix.lower() != ".csv" or not path.is_file() or not os.access(path, os.R_OK):
        return False
    with path.open("rb") as file:
        return file.read(len(_HEADER)) == _HEADER


def _open_locked(path: Path) -> IO[bytes]:
    """The lock dies with its process. Windows needs none, as it refuses to replace an open file."""
    file = path.open("ab")
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            file.close()
            raise OSError(f"{path}: another benchmark is writing to this file") from None
        except OSError:
            pass  # some network file systems have no locks
    return file


def _lines(rows: Iterable[Row]) -> bytes:
    return "".join(map(_line, rows)).encode("utf-8", "backslashreplace")


def _line(row: Row) -> str:
    text = io.StringIO()
    # The default line ending makes the writer quote a carriage return in a name as well as a line feed.
    csv.writer(text).writerow(escape_cell(c) if isinstance(c, str) else c for c in row.cells().values())
    return text.getvalue().removesuffix("\r\n") + "\n"


def _parse(data: bytes, path: Path) -> Iterator[Row]:
    if _HEADER.startswith(data):
        return
    text = data.decode("utf-8-sig", "replace")
    reader = csv.reader(io.StringIO(text, newline=""))
    try:
        lines = [(reader.line_num, cells) for cells in reader if cells]
    except csv.Error:
        lines = []
    if not lines or tuple(lines[0][1]) != COLUMNS:
        raise ValueError(
            f"{path}: this file exists and is not a results table of this version of cutset; choose another"
        )
    if len(lines) > 1 and (len(lines[-1][1]) < len(COLUMNS) or not lines[-1][1][-1]):
        lines.pop()  # cut short by a kill: every whole row ends with the version
    for number, cells in lines[1:]:
        try:
            yield _row(cells)
        except ValueError as error:
            raise ValueError(f"{path}, line {number}: {error}") from None


def _row(cells: Sequence[str]) -> Row:
    if len(cells) != len(COLUMNS):
        raise ValueError(f"{len(cells)} cells, but the header has {len(COLUMNS)}")
    named = dict(zip(COLUMNS, cells, strict=True))
    if (version := _value(named["version"], "version", "int")) not in range(1, FORMAT_VERSION + 1):
        raise ValueError(f"the row has format version {version}; this cutset reads 1 to {FORMAT_VERSION}")
    return Row(
        **{field.name: _value(named[field.name], field.name, str(field.type)) for field in fields(Row)}
    )


def _value(cell: str, column: str, annotation: str) -> Any:
    if annotation == "str":
        return unescape_cell(cell)
    if annotation.startswith("Bound") and cell == INFEASIBLE:
        return NO_END
    try:
        return (float if annotation.startswith("float") else int)(cell) if cell else None
    except ValueError:
        raise ValueError(f"the {column} should be a number, not {cell[:40]!r}") from None


def _difference(theirs: str, ours: str) -> str:
    def only(these: str, those: str) -> str:
        return " ".join(word for word in these.split() if word not in those.split()) or "nothing"

    return f"{only(theirs, ours)} there, {only(ours, theirs)} here"
