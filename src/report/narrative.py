"""An explanation in sentences, for the terminal and the page."""

from __future__ import annotations

import io

from rich.console import Console
from rich.text import Text

from ..common.result import Status
from ..explanation.explanation import Explanation
from .plan import Plan
from .terminal import print_summary, schedule_table, shown, table_lines
from .text import count

FLOATS = (
    "Float is how far an activity can slip, pushing others, without delaying the end, missing a deadline or "
    "exceeding a capacity. Free float pushes nothing."
)


def excess(plan: Plan) -> str:
    over = plan.result.makespan - plan.critical_path
    if not over:
        return "The plan is as short as the critical path, so the resource limits cost nothing."
    path = f"the critical path of {plan.critical_path}, which ignores the resource limits"
    return f"The plan is {plan.periods(over)} longer than {path}."


def caveats(plan: Plan) -> list[str]:
    """What sets the plan explained apart from the schedule given and from the best one known."""
    explanation, result = plan.explanation, plan.result
    if not explanation:
        return []
    notes = []
    if explanation.moved:
        before = result.project.makespan({**result.starts, **explanation.moved})
        effect = f"shortens it from {before} to" if before > result.makespan else "keeps its makespan of"
        notes.append(
            f"In the schedule given, {count(len(explanation.moved), 'activity', 'activities')} could start "
            f"earlier. This explains the schedule after that move, which {effect} {result.makespan}."
        )
    if explanation.best_makespan < result.makespan:
        proved = ", and is optimal" if explanation.best_makespan == result.lower_bound else ""
        notes.append(
            f"Another plan with the same resources takes {plan.periods(explanation.best_makespan)}{proved}. "
            "The savings are measured from that one."
        )
    return notes


def status(plan: Plan) -> str:
    if plan.result.status is Status.OPTIMAL:
        return "Proved optimal: no shorter plan exists."
    return f"Not proved optimal, but no plan is shorter than {plan.periods(plan.result.lower_bound)}."


def print_explanation(console: Console, plan: Plan) -> None:
    """The long table first, so that the conclusions stay on the screen."""
    _print_floats(console, plan)
    _print_chain(console, plan)
    if plan.savings:
        _heading(console, "One more unit of each resource")
        for saving in plan.savings:
            line = shown(console, f"{saving.change()}: {saving.outcome(plan.periods)}")
            console.print(Text(line, "green" if saving.periods else ""))
        console.print()
    print_summary(console, plan)
    for sentence in (excess(plan), *caveats(plan)):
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
    table, texts = schedule_table(plan, plan.by_start)
    table[0] += "float", "free"
    for cells, row in zip(table[1:], plan.by_start, strict=True):
        cells += str(plan.network.floats[row.id]), str(plan.network.free_floats[row.id])
    header, *lines = table_lines(console, table, texts)
    _heading(console, "Floats")
    console.print(Text(header, "bold"), soft_wrap=True)
    console.print(Text("\n".join(lines)), soft_wrap=True)
    console.print(Text(FLOATS, "dim"), end="\n\n")


def _print_chain(console: Console, plan: Plan) -> None:
    """A line of its own for each reason: beside the dates it would not fit in 80 columns."""
    header, *lines = table_lines(console, *schedule_table(plan, [plan.rows[k.activity] for k in plan.chain]))
    chain = Text()
    for link, line in zip(plan.chain, lines, strict=True):
        reason = shown(console, f"{link.activity} {link.reason(moment=plan.moment)}")
        chain.append(f"{line}\n").append(f"  {reason}\n", "red" if link.resource else "dim")
    _heading(console, "Critical chain")
    console.print(Text(header, "bold"), soft_wrap=True)
    console.print(chain, soft_wrap=True)
