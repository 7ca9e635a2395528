"""An explanation on the terminal."""

from __future__ import annotations

import io
from collections.abc import Iterable

from rich.console import Console
from rich.segment import Segment, Segments
from rich.text import Text

from ..common.memory import no_collection
from ..common.phrases import counted
from ..explanation.explanation import Explanation
from ..explanation.terms import number
from . import sentences
from .layout import Layout
from .terminal import print_summary, schedule_table, shown, table_lines

_MOST_SHIFTS = 25


@no_collection()
def print_explanation(console: Console, layout: Layout) -> None:
    """The long table first, so that the conclusions stay on the screen."""
    _print_floats(console, layout)
    _print_chain(console, layout)
    _print_shifts(console, layout)
    if layout.savings:
        _heading(console, "One more unit of each resource" + ", and more budget" * bool(layout.spent))
        for saving in layout.savings:
            line = shown(console, f"{saving.change()}: {sentences.outcome(layout, saving)}")
            console.print(Text(line, "green" if saving.periods else ""))
        console.print()
    print_summary(console, layout)
    for sentence in (sentences.excess(layout), *sentences.caveats(layout)):
        console.print(Text(sentence))


@no_collection()
def explanation_text(explanation: Explanation) -> str:
    stream = io.StringIO()
    print_explanation(
        Console(file=stream, width=110, soft_wrap=True, force_jupyter=False, color_system=None),
        Layout(explanation),
    )
    return stream.getvalue().rstrip()


def _heading(console: Console, title: str) -> None:
    console.print(Text(title, "bold underline"))


def _print_lines(console: Console, lines: Iterable[tuple[str, str]]) -> None:
    """Each with its style, and as it is: laying out thousands as a `Text` takes seconds."""
    segments = (Segment(line, console.get_style(style)) for line, style in lines)
    console.print(Segments(segments, new_lines=True), soft_wrap=True)


def _print_floats(console: Console, layout: Layout) -> None:
    table, texts = schedule_table(layout, layout.shown)
    table[0] += "float", "free"
    for cells, row in zip(table[1:], layout.shown, strict=True):
        floats = layout.floats(row)
        cells += map(number, floats) if floats else ("", "")
    header, *lines = table_lines(console, table, texts)
    _heading(console, "Floats" + f", in {layout.terms.units_name}" * (layout.terms.unit != "periods"))
    _print_lines(console, [(header, "bold"), *((line.rstrip(), "none") for line in lines)])
    console.print(Text(sentences.floats(layout), "dim"), end="\n\n")


def _print_chain(console: Console, layout: Layout) -> None:
    """A line of its own for each reason: beside the dates it would not fit in 80 columns."""
    rows = [layout.rows[link.activity] for link in layout.chain]
    header, *lines = table_lines(console, *schedule_table(layout, rows, indented=False))
    chain = [(header, "bold")]
    for link, line in zip(layout.chain, lines, strict=True):
        reason = shown(
            console, layout.terms.reason(link) if layout.from_file else layout.terms.sentence(link)
        )
        chain += (line, "none"), (f"  {reason}", "red" if link.resource else "dim")
    _heading(console, "Critical chain")
    _print_lines(console, chain)
    console.print()


def _print_shifts(console: Console, layout: Layout) -> None:
    """Only the moves that have a cause of their own, and of many the largest."""
    if not (overview := sentences.against_file(layout)):
        return
    _heading(console, "What moved")
    console.print(Text(overview))
    causes = [shift for shift in layout.shifts.values() if not layout.is_passed_on(shift)]
    listed = set(sorted(causes, key=lambda shift: -abs(shift.amount))[:_MOST_SHIFTS])
    for shift in filter(listed.__contains__, causes):
        moved = f"{layout.terms.name(shift.activity)} {sentences.shifted(layout, shift)}"
        console.print(Text(shown(console, moved)), soft_wrap=True)
        console.print(Text(shown(console, f"  {layout.reason(shift.activity)}"), "dim"), soft_wrap=True)
    if smaller := len(causes) - len(listed):
        console.print(
            Text(
                f"{counted(smaller, 'smaller move is', 'smaller moves are')} on the page and in the workbook."
            )
        )
    if rest := len(layout.shifts) - len(causes):
        console.print(
            Text(f"{counted(rest, 'more task follows', 'more tasks follow')} a predecessor that moved.")
        )
    console.print()
