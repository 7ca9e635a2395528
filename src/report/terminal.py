"""A schedule and its Gantt chart as text. Users' text never goes through rich's markup."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from math import ceil

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.segment import Segment, Segments
from rich.style import Style
from rich.text import Text

from ..common.result import Result, Status
from . import sentences
from .axis import Axis
from .bars import Bar, Gantt
from .layout import Layout
from .rows import Row
from .text import effort, printable, shortened, verdict

_MIN_CHART = 20
_MIN_NAME = 12
_MAX_ID = 40
_MAX_MODE = 24
_MAX_INDENT = 6
_MOST_LATE = 10
_MAX_CELLS_PER_PERIOD = 4
_GAP = "  "
_BOLD, _CRITICAL, _OTHER = Style(bold=True), Style(color="red"), Style(color="blue")


@dataclass(frozen=True)
class _Glyphs:
    critical: str
    other: str
    milestone: str
    summary: str
    pause: str
    deadline: str
    cut: str


_BLOCKS, _ASCII = _Glyphs(*"█▒◆━·▼…"), _Glyphs(*"#=*-.!~")
_LEGEND = {"milestone": "milestone", "summary": "summary", "pause": "break", "deadline": "deadline"}


def print_result(console: Console, result: Result, *, start_date: date | str | None = None) -> None:
    """Print every activity with its bar, and last the makespan, which thus stays on the screen."""
    layout = Layout(result, start_date)
    glyphs = _ASCII if console.options.ascii_only else _BLOCKS
    header, lines, bars = _chart(console, layout, glyphs)
    segments = [Segment(header, _BOLD), Segment.line()]
    for line, bar, row in zip(lines, bars, layout.shown, strict=True):
        colour = _BOLD if row.summary else _CRITICAL if row.critical else _OTHER
        segments += Segment(line, _BOLD if row.summary else None), Segment(bar, colour), Segment.line()
    # Segments, because a rich table takes seconds to lay out 10,000 rows.
    console.print(Segments(segments), crop=False)
    drawn = set("".join(bars))
    legend = [f"{glyphs.critical} critical chain", f"{glyphs.other} other {layout.nouns[1]}"]
    legend += [
        f"{vars(glyphs)[part]} {name}" for part, name in _LEGEND.items() if vars(glyphs)[part] in drawn
    ]
    console.print(Text("  ".join(legend), "dim"), end="\n\n")
    print_summary(console, layout)


def print_summary(console: Console, layout: Layout) -> None:
    result, terms = layout.result, layout.terms
    colour = "green" if result.status is Status.OPTIMAL else "yellow"
    makespan = f"Makespan {terms.makespan(result.makespan)}"
    console.print(Text.assemble((makespan, "bold"), ", ", (verdict(result, terms.makespan), colour)))
    if layout.dates:
        days = sentences.headline(layout)
        console.print(
            Text(f"{'From' if days in makespan else f'{days}, from'} {sentences.first_to_last(layout)}")
        )
    elif terms.counts_periods and terms.unit != "periods" and not terms.timeline.dated:
        console.print(Text(f"Times are {terms.unit} from the start"))
    for sentence in sentences.budgets(layout):
        console.print(Text(shown(console, sentence)))
    for row in layout.late[:_MOST_LATE]:
        console.print(
            Text(shown(console, f"Late: {row.task.label} {sentences.lateness(layout, row)}"), "red")
        )
    if len(layout.late) > _MOST_LATE:
        console.print(Text(f"Late: {len(layout.late) - _MOST_LATE:,} more", "red"))
    if spent := effort(result):
        console.print(Text(spent, "dim"))


def shown(console: Console, text: str) -> str:
    """A user's text in characters that this console can print and will not obey."""
    if text.isascii() and text.isprintable():
        return text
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


def schedule_table(
    layout: Layout, rows: Sequence[Row], *, indented: bool = True
) -> tuple[list[list[str]], int]:
    """The header and a line per row, with the number of leading text columns."""
    table = [["id", "name", "start", "finish"]]
    for row in rows:
        indent = " " * min(row.level, _MAX_INDENT) * indented
        table.append([row.id if layout.named else indent + row.id, indent + row.task.name, *layout.span(row)])
    if layout.result.modes:
        for cells, mode in zip(table, ["mode", *map(layout.mode, rows)], strict=True):
            cells.append(shortened(mode, _MAX_MODE, "~"))
    return (table, 2) if layout.named else ([[row[0], *row[2:]] for row in table], 1)


def _chart(console: Console, layout: Layout, glyphs: _Glyphs) -> tuple[str, list[str], list[str]]:
    """The header with its ruler, and the text and the bar of each row."""
    gantt = Gantt(layout, layout.shown, baselines=False, floats=False)
    header, *lines = table_lines(
        console, *schedule_table(layout, layout.shown), spare=max(_MIN_CHART, console.width // 4)
    )
    width = max(console.width - cell_len(header) - len(_GAP) - 1, _MIN_CHART // 2)
    units = ceil(gantt.axis.length)
    if 0 < units <= width and gantt.axis.detail == 1:
        width = units * min(width // units, _MAX_CELLS_PER_PERIOD)
    bars = [_GAP + _bar(bar, width, glyphs) for bar in gantt.bars]
    return header + _GAP + _ruler(gantt.axis, width), lines, bars


def _bar(bar: Bar, width: int, glyphs: _Glyphs) -> str:
    left, right = _column(bar.left, width), _column(bar.right, width)
    glyph = glyphs.summary if bar.row.summary else glyphs.critical if bar.row.critical else glyphs.other
    cells = [" "] * left + ([glyphs.milestone] if bar.row.milestone else [glyph] * max(right - left, 1))
    for since, until in bar.pauses:
        for column in range(max(_column(since, width), left + 1), min(_column(until, width), right - 1)):
            cells[column] = glyphs.pause
    if bar.deadline is not None:
        column = max(_column(bar.deadline, width), 0 if bar.row.late else len(cells))
        if column <= width:
            cells += " " * (column + 1 - len(cells))
            cells[column] = glyphs.deadline
    return "".join(cells)


def _column(place: float, width: int) -> int:
    return int(place * width / 100 + 1e-3)  # places are rounded


def _ruler(axis: Axis, width: int) -> str:
    ruler = ""
    for place, name in axis.ticks(max(width // (axis.label_cells + 3), 1)):
        column, label = _column(place, width), "|" + name
        if len(ruler) <= column <= width + 1 - len(label):
            ruler = ruler.ljust(column) + label
    return ruler
