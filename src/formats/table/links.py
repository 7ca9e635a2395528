"""A cell of predecessors or successors, such as `dig; 3SS+2 days`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...common.values import MAX_LINKS
from ..cells import Names, as_number, is_nothing, trim
from ..errors import FormatError, check_limit, shown
from ..vocabulary import notions, words
from .spans import parts_of, unit_of

# In English, German, French, Spanish, Portuguese and Italian. No spelling has two meanings.
_SPELLINGS = {"FS": "FS EA FD FC TI FI", "SS": "SS AA DD CC II", "FF": "FF EE TT", "SF": "SF AE DF CF IT IF"}
KINDS = {spelling: kind for kind, spellings in _SPELLINGS.items() for spelling in spellings.split()}

_SEPARATOR = re.compile(r"([,;\n|])")
_LOOSER = re.compile(r"\s+(?:and|und|et|y|e)\s+|[\s&/]+")
_LAG = re.compile(r"([+\-\u2212\u2013])\s*([\d.][^+\-;\n]{0,40})$")
_WITH_KIND = re.compile(r"(.+?)(?:-(FS|SS|FF|SF)(?:[=>](-?P[\w.\-]+))?|:\s*(FS|SS|FF|SF)\s+(-?[\d.].{0,20}))")
_DECIMAL_COMMA = re.compile(r"([+\-]\s*\d+),(\d+\s*([^\W\d]+|%))")
_LIST = re.compile(r"[\[{(](.*)[\]})]", re.DOTALL)
_MOST_JOINED = 16


class Citation(NamedTuple):
    """`kind` and `lag` are empty unless the cell states them."""

    id: str
    kind: str = ""
    lag: str = ""


def kind_of(text: str) -> str | None:
    """The kind that "SS" or "Finish to Start" names."""
    if abbreviated := [KINDS[word.upper()] for word in words(text) if word.upper() in KINDS]:
        return abbreviated[0] if len(set(abbreviated)) == 1 else None
    points = [notion[0].upper() for word in words(text) for notion in notions(word) & {"start", "finish"}]
    return "".join(points) if len(points) == 2 else None


class Links:
    """Reads cells that cite these names. What spells an id is that id, even if it holds "FS" or a comma."""

    def __init__(self, names: Names) -> None:
        self._names = names
        self._count = 0
        separators = max((len(_SEPARATOR.findall(id)) for id in names.spellings()), default=0)
        self._joined = min(separators, _MOST_JOINED)
        self._letters = all(len(id) == 1 and id.isalpha() for id in names.ids)

    def parse(self, cell: str, what: str) -> Iterator[Citation]:
        """`what` is "predecessor" or "successor"."""
        if cell in self._names.ids:
            yield Citation(cell)
            return
        if re.fullmatch(r"\d+,0", cell) and not self._names.find("0"):
            cell = cell.removesuffix(",0")  # one id, saved as a float with a decimal comma
        edge = cell.isalpha() and notions(cell) == {"start" if what == "predecessor" else "finish"}
        if (edge or is_nothing(cell) or as_number(cell) == 0) and not self._names.find(cell):
            return
        if (listed := _LIST.fullmatch(cell)) and not self._names.find(cell):  # as a program prints a list
            cell = re.sub(r"""(^|,)\s*['"]|['"]\s*(?=,|$)""", r"\1", listed[1])
        cell = _DECIMAL_COMMA.sub(self._with_point, cell)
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

    def _with_point(self, match: re.Match[str]) -> str:
        """The comma in "+1,5 days" separates nothing."""
        is_lag = (match[3] == "%" or unit_of(match[3])) and not self._names.find(match[2])
        return f"{match[1]}.{match[2]}" if is_lag else match[0]

    def _count_links(self, count: int) -> None:
        self._count += count
        check_limit(self._count, MAX_LINKS, "precedence links")

    def _piece(self, text: str, what: str) -> Iterator[Citation]:
        if link := self._link(text):
            yield link
            return
        # "1 2 3" or "A and B", but only bare ids: "3FS 2" may mean a lag
        ids = (
            re.findall(r"[^\s\-&/]", text)
            if self._letters and text.isupper()
            else _LOOSER.split(text, MAX_LINKS)
        )
        self._count_links(len(ids[1:]))
        for id in filter(None, ids):
            if not (found := self._names.find(id)):
                raise FormatError(f"unknown {what} {shown(text)}{_hint(text)}")
            yield Citation(found)

    def _link(self, text: str) -> Citation | None:
        if id := self._names.find(text):
            return Citation(id)
        if len(text) < 200 and (tool := _WITH_KIND.fullmatch(text)) and (id := self._names.find(tool[1])):
            return Citation(id, tool[2] or tool[4], tool[3] or tool[5] or "")  # GanttProject or Primavera
        bare = text.removesuffix(")")
        signed = _LAG.search(bare, max(0, len(bare) - 60))
        if signed and "," in signed[2]:
            return None
        head = bare[: signed.start()].rstrip() if signed else bare
        lag = ("" if signed[1] == "+" else "-") + signed[2].strip() if signed else ""
        spelled = head[-2:].upper()
        foreign = spelled not in _SPELLINGS and (
            not head[-2:].isupper() or (self._letters and head.isalpha())
        )
        if spelled in KINDS and not foreign and (id := self._names.find(head[:-2].rstrip(" :("))):
            return Citation(id, KINDS[spelled], lag)
        if signed and (id := self._names.find(head)) and (lag[0] != "-" or _is_lead(head, lag)):
            return Citation(id, "", lag)
        return None


def _is_lead(id: str, lag: str) -> bool:
    """As in "dig-2" and "3-2d". But "3-5" may be a range, and "T-9" a mistyped id."""
    return lag.endswith("%") or any(unit for _, unit in parts_of(lag)) or (id.isalpha() and len(id) > 2)


def _hint(text: str) -> str:
    if text.startswith("="):
        return "; if it is a formula, open and save the file in a spreadsheet to give it a value"
    if re.fullmatch(r"\d+\.\d+|\d{4}-\d\d-\d\d.*", text):
        return "; if a spreadsheet made this out of a list such as 1,2, write the list with semicolons"
    if re.search(r".-\s*\d", text):
        return "; if it means a negative lag, write it as in 3FS-2"
    return ""
