"""What a plan's reports say in words, in the planner's terms."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache

from ..common.phrases import counted
from ..common.result import Status
from ..explanation.savings import Saving
from ..explanation.shifts import Shift
from ..explanation.terms import number
from ..formats.plan.model import Dependency, Span
from ..formats.plan.words import figure
from .layout import Layout
from .rows import Row, brief
from .text import stamp


def headline(layout: Layout) -> str:
    """The plan's length: in working days if it has dates, and else in its unit."""
    if not layout.dates:
        return layout.length
    return f"{number(layout.working_days)} working day{'s' * (layout.working_days != 1)}"


def first_to_last(layout: Layout) -> str:
    return " to ".join(f"{day:%a} {day}" for day in layout.dates or ())


def status(layout: Layout) -> str:
    if layout.result.status is Status.OPTIMAL:
        return "Proved optimal: no shorter plan exists."
    bound = layout.terms.length(0, layout.result.lower_bound)
    return f"Not proved optimal, but no plan is shorter than {bound}."


def excess(layout: Layout) -> str:
    terms, path, makespan = layout.terms, layout.critical_path, layout.result.makespan
    if not (layout.project.resources or layout.spent) and path == makespan:
        return "No resource was levelled."
    if path == makespan:
        return "The plan is as short as the critical path, so the resource limits cost nothing."
    shortest = f"the critical path of {number(terms.amount(0, path))}, which ignores the resource limits"
    return f"The plan is {terms.length(path, makespan)} longer than {shortest}."


def caveats(layout: Layout) -> Iterator[str]:
    """What sets the plan explained apart from the schedule given and from the best one known."""
    explanation, result, terms = layout.explanation, layout.result, layout.terms
    if not explanation:
        return
    if explanation.moved:
        before = result.project.makespan({**result.starts, **explanation.moved}, result.modes)
        shortens = f"shortens it from {number(terms.amount(0, before))} to"
        yield (
            f"In the schedule given, {counted(len(explanation.moved), *layout.nouns)} could start earlier. "
            f"This explains the schedule after that move, which "
            f"{shortens if before > result.makespan else 'keeps its makespan of'} {layout.length}."
        )
    if explanation.best_makespan < result.makespan:
        proved = ", and is optimal" if explanation.best_makespan == result.lower_bound else ""
        yield (
            f"Another plan with the same resources takes {terms.length(0, explanation.best_makespan)}"
            f"{proved}. The savings are measured from that one."
        )


def budgets(layout: Layout) -> list[str]:
    return [f"{name}: {figure(spent)} of {figure(total)} spent" for name, spent, total in layout.spent]


def floats(layout: Layout) -> str:
    return (
        f"Float is how far {'a task' if layout.from_file else 'an activity'} can slip, pushing others, "
        "without delaying the end, missing a deadline or exceeding a capacity. Free float pushes nothing."
    )


def outcome(layout: Layout, saving: Saving) -> str:
    assert layout.explanation
    return layout.terms.outcome(saving, layout.explanation.best_makespan)


def deadline(layout: Layout, row: Row) -> str:
    return "" if row.deadline is None else layout.terms.end_at(row.deadline)


def lateness(layout: Layout, row: Row) -> str:
    terms, by = layout.terms, layout.terms.between(row.deadline or 0, row.ends)
    after = f"{terms.spelled(by)} after" if by else "after"
    return f"finishes {after} its deadline, {deadline(layout, row)}"


def against_file(layout: Layout) -> str:
    """What became of the file's own dates, or nothing if it has none."""
    dated = [row for row in layout.tasks if row.task.start or row.task.finish]
    if not (dated and layout.dates):
        return ""
    if not layout.shifts:
        return "Every task keeps the dates that the file has."
    later = sum(shift.amount >= 0 for shift in layout.shifts.values())
    ways = [(n, way) for n, way in ((later, "later"), (len(layout.shifts) - later, "earlier")) if n]
    (first, way), others = ways[0], "".join(f" and {n:,} {way}" for n, way in ways[1:])
    moved = f"{first:,} of {counted(len(dated), 'task')} moved {way}{others}"
    return f"Against the file's dates, {moved}.{_end(layout)}"


def shifted(layout: Layout, shift: Shift) -> str:
    verb = "starts" if shift.point == "start" else "finishes"
    return f"{verb} {stamp(shift.now)} and not {stamp(shift.was)}, {how_far(layout, shift.amount)}"


def how_far(layout: Layout, amount: Fraction) -> str:
    return f"{layout.terms.spelled(abs(amount))} {'earlier' if amount < 0 else 'later'}"


def stated_link(link: Dependency) -> str:
    """What follows a predecessor's id or name, such as "SS+2d". A plain link has nothing."""

    def signed(span: Span) -> str:
        text = (
            f"{figure(span.amount)}%" if span.unit == "%" else brief(span).replace(" ", "").replace(",", "")
        )
        return text if span.amount < 0 else f"+{text}"

    lag = signed(link.lag) if link.lag.amount else ""
    most = "" if link.max_lag is None else f" (at most {signed(link.max_lag)})"
    return "" if link.kind == "FS" and not lag + most else link.kind + lag + most


def team(row: Row) -> str:
    """Its resources, for a narrow column."""
    return ", ".join(name + _share(*units.as_integer_ratio()) for name, units in row.demands.items())


@lru_cache(maxsize=1024)
def _share(numerator: int, denominator: int) -> str:
    if (units := Fraction(numerator, denominator)) < 1:
        return f" [{number(100 * units)}%]"
    return "" if units == 1 else f" \N{MULTIPLICATION SIGN}{number(units)}"


def details(layout: Layout, row: Row) -> Iterator[str]:
    """What there is to say of a row besides its times and what it waits for."""
    if mode := layout.mode(row):
        yield f"Mode {mode}"
    if row.deadline is not None:
        yield f"Late: it {lateness(layout, row)}" if row.late else f"Deadline {deadline(layout, row)}"
    if shift := layout.shifts.get(row.id):
        yield f"The file has its {shift.point} on {stamp(shift.was)}: now {how_far(layout, shift.amount)}"
    if row.task.complete and not (row.finished or row.summary):
        yield f"{number(100 * row.task.complete)}% complete"


def _end(layout: Layout) -> str:
    terms = layout.terms
    ends = [
        terms.timeline.clock.moment(row.task.finish, finish=True) for row in layout.tasks if row.task.finish
    ]
    if not ends:
        return ""
    if not (amount := terms.between(max(ends), layout.last.ends)):
        return " The plan ends when it did."
    return f" The plan ends {how_far(layout, amount)} than the file's {terms.end_at(max(ends))}."
