"""A cell of predecessors or successors, such as `dig; 3FS+2 days`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..common.values import MAX_LINKS
from .cells import Names, as_number, is_nothing, trim
from .errors import FormatError, check_limit, shown
from .periods import Periods, split_unit

UNSUPPORTED_LINKS = {"SS": "start-to-start", "FF": "finish-to-finish", "SF": "start-to-finish"}

_SEPARATOR = re.compile(r"([,;\n])")
_LAG = re.compile(r"([+\-\u2212\u2013])\s*([\d.][^+\-,;\n]{0,40})$")
_MOST_JOINED = 16


def unsupported_link(kind: str, text: str) -> FormatError:
    return FormatError(
        f"{shown(text)} is a {UNSUPPORTED_LINKS[kind]} ({kind}) link, which is not supported; "
        "only finish-to-start (FS) links are"
    )


class Links:
    """Reads the links of one table. What spells an id is that id, even if it holds "FS" or a comma."""

    def __init__(self, names: Names, periods: Periods) -> None:
        self._names = names
        self._periods = periods
        self._count = 0
        separators = max((len(_SEPARATOR.findall(id)) for id in names.ids), default=0)
        self._joined = min(separators, _MOST_JOINED)

    def parse(self, cell: str, what: str) -> Iterator[tuple[str, int]]:
        """Each cited id and its lag. `what` is "predecessor" or "successor"."""
        if cell in self._names.ids:
            yield cell, 0
            return
        if re.fullmatch(r"\d+,0", cell) and not self._names.find("0"):
            cell = cell.removesuffix(",0")  # one id, saved as a float with a decimal comma
        if (is_nothing(cell) or as_number(cell) == 0) and not self._names.find(cell):
            return
        parts = _SEPARATOR.split(cell, MAX_LINKS)  # pieces, with the separators between them
        self._count_links(len(parts) // 2 + 1)
        position = 0
        while position < len(parts):
            for extra in range(2 * self._joined, 0, -2):
                if link := self._link(trim("".join(parts[position : position + extra + 1]))):
                    yield link
                    position += extra
                    break
            else:
                yield from self._piece(trim(parts[position]), what)
            position += 2

    def _count_links(self, count: int) -> None:
        self._count += count
        check_limit(self._count, MAX_LINKS, "precedence links")

    def _piece(self, text: str, what: str) -> Iterator[tuple[str, int]]:
        if link := self._link(text):
            yield link
            return
        words = text.split(maxsplit=MAX_LINKS)  # "1 2 3", but only bare ids: "3FS 2" may mean a lag
        self._count_links(len(words[1:]))
        for word in words:
            if not (id := self._names.find(word)):
                raise FormatError(f"unknown {what} {shown(text)}{_hint(text)}")
            yield id, 0

    def _link(self, text: str) -> tuple[str, int] | None:
        if id := self._names.find(text):
            return id, 0
        bare = text.removesuffix(")")
        lag = _LAG.search(bare, max(0, len(bare) - 60))
        head = bare[: lag.start()].rstrip() if lag else bare
        kind = head[-2:].upper()
        if kind in ("FS", *UNSUPPORTED_LINKS) and (id := self._names.find(head[:-2].rstrip(" :("))):
            if kind != "FS":
                raise unsupported_link(kind, text)
        elif not (lag and lag[1] == "+" and (id := self._names.find(head))):
            return None
        if not lag:
            return id, 0
        if "%" in lag[2]:
            raise FormatError(
                f"{shown(text)} has a percentage lag, which is not supported; give it in periods"
            )
        periods = self._periods.parse(lag[2].strip(), f"the lag in {shown(text)}")
        if periods and lag[1] != "+":
            raise FormatError(f"{shown(text)} has a negative lag (a lead), which is not supported")
        return id, periods


def _hint(text: str) -> str:
    if text.startswith("="):
        return "; if it is a formula, open and save the file in a spreadsheet to give it a value"
    if re.fullmatch(r"\d+\.\d+|\d{4}-\d\d-\d\d.*", text):
        return "; if a spreadsheet made this out of a list such as 1,2, write the list with semicolons"
    if split_unit(text)[1]:
        return "; if it ends a lag such as +2,5 days, fractional lags are not supported"
    if re.search(r".-\s*\d", text):
        return "; if it means a negative lag, those are not supported"
    return ""
