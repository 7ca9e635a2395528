"""A table's rows as tasks, without the headings, totals and repeats among them."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from ...common.phrases import distinct
from ...common.values import MAX_ALL_MODES, MAX_MODES
from ..errors import Faults, FormatError, check_limit, shown
from ..plan.model import NO_TIME, Dependency, Plan, Span, Task, Way
from ..plan.words import labels
from ..tables import Row, Table
from .citations import has_ids
from .hierarchy import Hierarchy
from .resources import Resources
from .rows import label, left_out, says_total
from .timing import Timing

Links = Sequence[tuple[int, int, Dependency]]  # each with the positions of its source and its target
_HOURS = {"seconds": 1 / 3600, "minutes": 1 / 60, "hours": 1, "weeks": 40, "months": 160, "years": 1920}


class TaskRows:
    """`labels` are what the column of ids says. Where names stand in and some are alike, `ids` count rows."""

    def __init__(
        self, table: Table, further: Mapping[int, list[Row]], links: int | None, faults: Faults
    ) -> None:
        """`further` has the rows of each task's other modes, and `links` is the column of predecessors."""
        self._table, self._further, self._faults = table, further, faults
        self._ways = 0
        self._further_length = Fraction(0)  # of all those rows
        self._links_header = table.header.cell(links)
        self.headers = distinct(table.header.cells)
        self.labels = labels_of(table)
        named = list(filter(None, self.labels))
        unique = has_ids(table) or len(set(named)) == len(named)
        self.ids = self.labels if unique else [str(k + 1) for k in range(len(self.labels))]
        self._tasks: list[Task] = []
        # A faulty duration is kept for later, since a summary's does not count.
        self._lengths: list[Span | FormatError | None] = []

    def fill(self, plan: Plan, timing: Timing, resources: Resources, links: Links) -> Hierarchy:
        """Gives the plan its tasks and links."""
        table = self._table
        for id, given, row in zip(self.ids, self.labels, table.rows, strict=True):
            self._tasks.append(task := self._task(id, given, row, timing, resources))
            self._ways += len(task.ways)
            check_limit(self._ways, MAX_ALL_MODES, "modes and ways to pick resources")
        hierarchy = self._outline(links, plan.notes)
        left: dict[str, list[Row]] = defaultdict(list)
        for task, row, what in zip(self._tasks, table.rows, self._verdicts(links, hierarchy), strict=True):
            if what:
                left[what].append(row)
            else:
                plan.tasks.append(task)
        plan.columns = list(filter(None, self.headers))
        plan.links = [link for source, target, link in links if not self._only_groups(source, target, link)]
        plan.notes += [left_out(what, table, rows) for what, rows in left.items()]
        return hierarchy

    def _task(self, id: str, given: str, row: Row, timing: Timing, resources: Resources) -> Task:
        table = self._table
        name = table.cell(row, "name") or ("" if self.ids is self.labels else given)
        task = Task(id, name, uid=table.cell(row, "unique-id"), place=row.place)
        task.cells = self._cells(row)
        try:
            self._lengths.append(length := timing.duration(row, given or label(table, row)))
            task.duration = length or NO_TIME
        except FormatError as error:
            self._lengths.append(error)
        if given or not says_total(table, row):
            with self._faults.at(row.place):
                self._add_ways(task, row, timing, resources)
            with self._faults.at(row.place):
                timing.fill(task, row)
        task.manual &= not self._further  # "manual" is then the name of a mode
        return task

    def _cells(self, row: Row) -> dict[str, str]:
        return {header: cell for header, cell in zip(self.headers, row.cells, strict=False) if header}

    def _add_ways(self, task: Task, first: Row, timing: Timing, resources: Resources) -> None:
        """One for each row of the task and each way to pick among the resources of that row."""
        table, further = self._table, self._further.get(len(self._tasks), [])
        ways = []
        for row in (first, *further):
            with self._faults.at(row.place):
                length = task.duration if row is first else timing.duration(row, task.label)
                if length is None:
                    raise FormatError(f"this mode of {shown(task.label)} has no duration")
                self._further_length += 0 if row is first else length.amount
                mode, cells = table.cell(row, "mode") * bool(further), self._mode_cells(row, first, resources)
                for demands, who in resources.crews(row):
                    ways.append(Way(length, demands, ": ".join(filter(None, [mode, who])), cells))
            check_limit(len(ways), MAX_MODES, "modes and ways to pick the resources of one task")
        task.demands, task.ways = ways[0].demands if ways else {}, ways if len(ways) > 1 else []

    def _mode_cells(self, row: Row, first: Row, resources: Resources) -> dict[str, str]:
        """An empty cell repeats the first row's, except that an empty demand is none."""
        cells = {} if row is first else {header: cell for header, cell in self._cells(row).items() if cell}
        return cells and {self.headers[column]: "" for column in resources.columns} | cells

    def _outline(self, links: Links, notes: list[str]) -> Hierarchy:
        tasks = self._tasks
        follows: list[set[int]] = [set() for _ in tasks]
        for source, target, link in links:
            if link.kind == "FS":
                follows[target].add(source)
        spans = (length if isinstance(length, Span) else None for length in self._lengths)
        hours = [span and float(span.amount) * _HOURS.get(span.unit, 8) for span in spans]
        hierarchy = Hierarchy(self._table, self.labels, follows, hours)
        for position, parent in hierarchy.parents(self._faults).items():
            tasks[parent].id = tasks[parent].id or f"row {parent + 1}"
            tasks[position].parent = tasks[parent].id
        if doubted := [tasks[position] for position in sorted(hierarchy.doubted)]:
            notes.append(
                f"rows that look like summaries but act as tasks were read as work: {labels(doubted)}"
            )
        if hierarchy.source == "summary":
            notes.append("each summary holds the rows down to the next one, or to one that waits for it")
        return hierarchy

    def _verdicts(self, links: Links, hierarchy: Hierarchy) -> Iterator[str | None]:
        """For each row, what it is if it is no task. A task that lacks something is a fault."""
        table, tasks = self._table, self._tasks
        summaries = {task.parent for task in tasks}
        linked = {end for source, target, _ in links for end in (source, target)}
        seen: dict[str, Task] = {}
        for position, (task, length, row) in enumerate(zip(tasks, self._lengths, table.rows, strict=True)):
            alone = position not in linked and task.id not in summaries
            first = seen.setdefault(task.id, task) if task.id else task
            if (
                alone
                and says_total(table, row)
                and (not task.id or not length or self._is_sum(task, summaries))
            ):
                yield "totals"
            elif alone and (position in hierarchy.flagged or (length is None and not task.demands)):
                yield "headings and remarks"
            elif first is not task and self._repeats(first, task):
                yield "rows that only add a link to a task above"
            else:
                if position in hierarchy.flagged and task.id not in summaries:
                    cause = f"the summary {shown(task.label)} has links, but no task is under it"
                    self._faults.add(cause, row.place)
                with self._faults.at(row.place):
                    self._check(task, first, row, NO_TIME if task.id in summaries else length)
                yield None

    def _is_sum(self, total: Task, summaries: set[str | None]) -> bool:
        """Of the work or of all rows. A last row may have the length of the critical path."""
        others = [task for task in self._tasks if task is not total]
        work = [task.duration.amount for task in others if task.id not in summaries]
        amount = total.duration.amount
        sums = sum(work), sum(task.duration.amount for task in others)
        if amount in sums or amount - self._further_length in sums:
            return bool(others)
        is_last = total is self._tasks[-1] and len(work) > 1 and "sum" not in total.label.lower()
        return is_last and amount >= max(work) and not total.demands

    def _repeats(self, first: Task, task: Task) -> bool:
        """Some tables have a row for each link."""
        facts = [(t.name, [way[:2] for way in t.all_ways], t.constraints, t.deadline) for t in (first, task)]
        return facts[0] == facts[1] and first.cells.get(self._links_header) != task.cells.get(
            self._links_header
        )

    def _only_groups(self, source: int, target: int, link: Dependency) -> bool:
        """A task that waits for its own heading only says that it comes under it."""
        heading = self._lengths[source] is None and self._tasks[target].parent == link.source
        return heading and link.kind == "FS" and not link.lag.amount

    def _check(self, task: Task, first: Task, row: Row, length: Span | FormatError | None) -> None:
        table = self._table
        if isinstance(length, FormatError):
            raise length
        if not task.id or length is None:
            lack = "duration (a milestone has 0)" if task.id else "id"
            raise FormatError(
                f"the row of {shown(label(table, row))} has no {lack}; delete it if it is no task"
            )
        if first is not task:
            raise FormatError(f"duplicate id {shown(task.id)}, also at {first.place}", activity=task.id)


def labels_of(table: Table) -> list[str]:
    labels = [table.cell(row, "id") for row in table.rows]
    floats = all(re.fullmatch(r"\d+\.0+", id) for id in labels if id)  # numbers that were saved so
    return [id.partition(".")[0] for id in labels] if floats else labels
