"""A schedule and its Gantt chart as text. Users' text never goes through rich's markup."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.segment import Segment, Segments
from rich.style import Style
from rich.text import Text

from ..common.result import Result, Status
from .plan import Plan, Row
from .text import effort, printable, shortened, verdict

_MIN_CHART = 20
_MIN_NAME = 12
_MAX_ID = 40
_MAX_CELLS_PER_PERIOD = 4
_GAP = "  "
_BOLD, _CRITICAL, _OTHER = Style(bold=True), Style(color="red"), Style(color="blue")


@dataclass(frozen=True)
class _Glyphs:
    critical: str
    other: str
    milestone: str
    cut: str


_BLOCKS, _ASCII = _Glyphs("█", "▒", "◆", "…"), _Glyphs("#", "=", "*", "~")


def print_result(console: Console, result: Result, *, start_date: date | str | None = None) -> None:
    """Print every activity with its bar, and last the makespan, which thus stays on the screen."""
    plan = Plan(result, start_date)
    glyphs = _ASCII if console.options.ascii_only else _BLOCKS
    # Segments, because a rich table takes seconds to lay out 10,000 rows.
    console.print(Segments(_schedule(console, plan, glyphs)), crop=False)
    legend = f"{glyphs.critical} critical chain  {glyphs.other} other activities"
    if any(row.start == row.finish for row in plan.by_start):
        legend += f"  {glyphs.milestone} milestone"
    console.print(Text(legend, "dim"), end="\n\n")
    print_summary(console, plan)


def print_summary(console: Console, plan: Plan) -> None:
    result = plan.result
    colour = "green" if result.status is Status.OPTIMAL else "yellow"
    console.print(Text.assemble((f"Makespan {result.makespan}", "bold"), ", ", (verdict(result), colour)))
    if plan.dates:
        first, last = plan.dates
        console.print(Text(f"{plan.periods(result.makespan)}, from {first:%a} {first} to {last:%a} {last}"))
    if spent := effort(result):
        console.print(Text(spent, "dim"))


def shown(console: Console, text: str) -> str:
    """A user's text in characters that this console can print and will not obey."""
    return printable(text).encode(console.encoding, "backslashreplace").decode(console.encoding)


def table_lines(console: Console, table: Sequence[Sequence[str]], texts: int, spare: int = 0) -> list[str]:
    """Aligned rows. The first `texts` columns are an id and perhaps a name, cut to leave `spare` cells."""
    cells = [[shown(console, cell) for cell in row] for row in table]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    widths[0] = min(widths[0], _MAX_ID)
    if texts > 1:
        room = console.width - spare - sum(widths) + widths[1] - len(_GAP) * len(widths)
        widths[1] = min(widths[1], max(room, _MIN_NAME))
    cut = (_ASCII if console.options.ascii_only else _BLOCKS).cut
    return [
        _GAP.join(
            set_cell_size(shortened(cell, width, cut), width) if column < texts else cell.rjust(width)
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in cells
    ]


def schedule_table(plan: Plan, rows: Sequence[Row]) -> tuple[list[list[str]], int]:
    """The header and a row per activity, with the number of leading text columns."""
    table = [["id", "name", "start", "finish"]]
    table += [[row.id, row.activity.name, *row.span] for row in rows]
    return (table, 2) if plan.named else ([[row[0], *row[2:]] for row in table], 1)


def _schedule(console: Console, plan: Plan, glyphs: _Glyphs) -> Iterator[Segment]:
    makespan = plan.result.makespan
    header, *lines = table_lines(
        console, *schedule_table(plan, plan.by_start), spare=max(_MIN_CHART, console.width // 3)
    )
    width = max(console.width - cell_len(header) - len(_GAP) - 1, _MIN_CHART // 2)
    if 0 < makespan <= width:
        width = makespan * min(width // makespan, _MAX_CELLS_PER_PERIOD)
    yield Segment(header + _GAP + _ruler(plan, width), _BOLD)
    yield Segment.line()
    for line, row in zip(lines, plan.by_start, strict=True):
        indent, bar = _bar(row, width, max(makespan, 1), glyphs)
        yield Segment(line + _GAP + " " * indent)
        yield Segment(bar, _CRITICAL if row.critical else _OTHER)
        yield Segment.line()


def _bar(row: Row, width: int, makespan: int, glyphs: _Glyphs) -> tuple[int, str]:
    left, right = row.start * width // makespan, row.finish * width // makespan
    if row.start == row.finish:
        return left, glyphs.milestone
    return left, (glyphs.critical if row.critical else glyphs.other) * max(right - left, 1)


def _ruler(plan: Plan, width: int) -> str:
    makespan = max(plan.result.makespan, 1)
    room = len(plan.moment(plan.result.makespan)) + 3
    ruler = ""
    for time in plan.ticks(max(width // room, 1)):
        column, label = time * width // makespan, "|" + plan.moment(time)
        if len(ruler) <= column <= width + 1 - len(label):
            ruler = ruler.ljust(column) + label
    return ruler
