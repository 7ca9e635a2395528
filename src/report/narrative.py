"""An explanation on the terminal."""

from __future__ import annotations

import io

from rich.console import Console
from rich.text import Text

from ..explanation.explanation import Explanation
from ..explanation.terms import number
from . import sentences
from .plan import Plan
from .terminal import print_summary, schedule_table, shown, table_lines
from .text import count

_MOST_SHIFTS = 25


def print_explanation(console: Console, plan: Plan) -> None:
    """The long table first, so that the conclusions stay on the screen."""
    _print_floats(console, plan)
    _print_chain(console, plan)
    _print_shifts(console, plan)
    if plan.savings:
        _heading(console, "One more unit of each resource" + ", and more budget" * bool(plan.spent))
        for saving in plan.savings:
            line = shown(console, f"{saving.change()}: {sentences.outcome(plan, saving)}")
            console.print(Text(line, "green" if saving.periods else ""))
        console.print()
    print_summary(console, plan)
    for sentence in (sentences.excess(plan), *sentences.caveats(plan)):
        console.print(Text(sentence))


def explanation_text(explanation: Explanation) -> str:
    stream = io.StringIO()
    print_explanation(
        Console(file=stream, width=110, soft_wrap=True, force_jupyter=False, color_system=None),
        Plan(explanation),
    )
    return stream.getvalue().rstrip()


def _heading(console: Console, title: str) -> None:
    console.print(Text(title, "bold underline"))


def _print_floats(console: Console, plan: Plan) -> None:
    table, texts = schedule_table(plan, plan.shown)
    table[0] += "float", "free"
    for cells, row in zip(table[1:], plan.shown, strict=True):
        floats = plan.floats(row)
        cells += map(number, floats) if floats else ("", "")
    header, *lines = table_lines(console, table, texts)
    _heading(console, "Floats" + f", in {plan.terms.units_name}" * (plan.terms.unit != "periods"))
    console.print(Text(header, "bold"), soft_wrap=True)
    console.print(Text("\n".join(map(str.rstrip, lines))), soft_wrap=True)
    console.print(Text(sentences.floats(plan), "dim"), end="\n\n")


def _print_chain(console: Console, plan: Plan) -> None:
    """A line of its own for each reason: beside the dates it would not fit in 80 columns."""
    rows = [plan.rows[link.activity] for link in plan.chain]
    header, *lines = table_lines(console, *schedule_table(plan, rows, indented=False))
    chain = Text()
    for link, line in zip(plan.chain, lines, strict=True):
        reason = shown(console, plan.terms.reason(link) if plan.from_file else plan.terms.sentence(link))
        chain.append(f"{line}\n").append(f"  {reason}\n", "red" if link.resource else "dim")
    _heading(console, "Critical chain")
    console.print(Text(header, "bold"), soft_wrap=True)
    console.print(chain, soft_wrap=True)


def _print_shifts(console: Console, plan: Plan) -> None:
    """Only the moves that have a cause of their own, and of many the largest."""
    if not (overview := sentences.against_file(plan)):
        return
    _heading(console, "What moved")
    console.print(Text(overview))
    causes = [shift for shift in plan.shifts.values() if not plan.is_passed_on(shift)]
    listed = set(sorted(causes, key=lambda shift: -abs(shift.amount))[:_MOST_SHIFTS])
    for shift in filter(listed.__contains__, causes):
        moved = f"{plan.terms.name(shift.activity)} {sentences.shifted(plan, shift)}"
        console.print(Text(shown(console, moved)), soft_wrap=True)
        console.print(Text(shown(console, f"  {plan.reason(shift.activity)}"), "dim"), soft_wrap=True)
    if smaller := len(causes) - len(listed):
        console.print(
            Text(f"{count(smaller, 'smaller move is', 'smaller moves are')} on the page and in the workbook.")
        )
    if rest := len(plan.shifts) - len(causes):
        console.print(
            Text(f"{count(rest, 'more task follows', 'more tasks follow')} a predecessor that moved.")
        )
    console.print()
