"""The shapes of a Gantt chart. Places are per cent of its width."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from heapq import nlargest
from itertools import pairwise

from ..common.calendar import Calendar
from ..formats.plan.jobs import STARTED
from .axis import Axis, Stretch, axis_of
from .layout import Layout
from .rows import Row
from .scales import inside

_MOST_BREAKS = 2000  # of one calendar. Past that, and past the next in all bars, the longest are drawn.
_MOST_PAUSES = 50_000
_LEGEND = {
    "critical": "Critical chain",
    "tight": "No float either",
    "loose": "Can slip",
    "slack": "Float",
    "milestone": "Milestone",
    "summary": "Summary",
    "finished": "Finished",
    "progress": "Progress",
    "pause": "Pause",
    "baseline": "The file's dates",
    "deadline": "Deadline",
    "missed": "Missed deadline",
    "off": "Day off",
    "status": "Status date",
}


@dataclass(frozen=True)
class Bar:
    """`kind` sets its colour. It may slip until `latest`, and its work is done until `done`."""

    row: Row
    kind: str
    left: float
    right: float
    latest: float
    done: float
    pauses: Sequence[Stretch]
    baseline: Stretch | None
    deadline: float | None

    def point(self, letter: str) -> float:
        return self.left if letter == "S" else self.right

    def shapes(self) -> list[str]:
        present = {
            self.kind: True,
            "slack": self.latest > self.right,
            "milestone": self.row.milestone,
            "progress": self.done > self.left,
            "pause": self.pauses,
            "baseline": self.baseline,
            "missed" if self.row.late else "deadline": self.deadline is not None,
        }
        return [shape for shape, there in present.items() if there]


class Gantt:
    """A bar for each of `rows`. `breaks` are those of each calendar that differs from the project's.

    A chart that has no room for `baselines` or `floats` saves their time.
    """

    def __init__(
        self, layout: Layout, rows: Sequence[Row], *, baselines: bool = True, floats: bool = True
    ) -> None:
        self._layout, self._floats, terms = layout, floats, layout.terms
        self._baselines = dict(_baselines(layout)) if baselines else {}
        wanted = [moment for pair in self._baselines.values() for moment in pair]
        wanted += [row.deadline for row in layout.rows.values() if row.deadline is not None]
        self.axis = axis = axis_of(terms, extent(layout), wanted)
        self.breaks = visible_breaks(layout, axis)
        self.bars = [self._bar(row) for row in rows]
        self.position = {row.id: number for number, row in enumerate(rows)}
        self.weekends, self.holidays = axis.days_off()
        self.status = None if terms.status is None else inside(axis.at(terms.status))

    def legend(self) -> list[tuple[str, str]]:
        """The shapes that the chart has, each with its name."""
        drawn = {shape for bar in self.bars for shape in bar.shapes()}
        drawn |= {"off"} if self.weekends or self.holidays else set()
        drawn |= {"status"} if self.status is not None else set()
        return [(shape, name) for shape, name in _LEGEND.items() if shape in drawn]

    def connectors(self) -> Iterator[tuple[float, int, int, float]]:
        """For each link of the chain: where and in which row it leaves, and in which and where it arrives."""
        for before, link in pairwise(self._layout.chain):
            if before.activity in self.position and link.activity in self.position:
                source, target = self.position[before.activity], self.position[link.activity]
                first, second = link.ends[0], link.ends[1]
                yield self.bars[source].point(first), source, target, self.bars[target].point(second)

    def _bar(self, row: Row) -> Bar:
        layout, axis = self._layout, self.axis
        left = axis.at(row.begins)
        right = latest = max(axis.at(row.ends), left)
        kind = "summary" if row.summary else "finished" if row.finished else "critical"
        if self._floats and (floats := layout.floats(row)):
            kind = "critical" if row.critical else "loose" if floats[0] else "tight"
            if floats[0]:
                start = row.timing.start + layout.network.floats[row.id]
                latest = axis.finish(layout.project.finish(row.id, start))
        done, pauses = left + (right - left) * float(row.task.complete), []
        if row.summary or row.finished:
            done = left
        else:
            pauses = pauses_in(
                self.breaks.get(layout.project.activity(row.id).calendar or "", []), left, right
            )
        if not row.summary and row.timing.state == STARTED and layout.terms.status is not None:
            done, resumes = max(axis.at(layout.terms.status), left), axis.start(row.timing.start)
            pauses = [(done, resumes)] * (resumes > done) + [pause for pause in pauses if pause[0] >= resumes]
        return Bar(row, kind, left, right, latest, done, pauses, self._baseline(row), self._deadline(row))

    def _baseline(self, row: Row) -> Stretch | None:
        if row.id not in self._baselines:
            return None
        since, until = map(self.axis.at, self._baselines[row.id])
        return (inside(since), inside(until)) if since <= 100 and until >= 0 else None

    def _deadline(self, row: Row) -> float | None:
        place = None if row.deadline is None else self.axis.at(row.deadline)
        return None if place is None or place > 100 else inside(place)


def extent(layout: Layout) -> tuple[int, int]:
    return min(row.begins for row in layout.tasks), layout.last.ends


def visible_breaks(layout: Layout, axis: Axis) -> dict[str, list[Stretch]]:
    """By calendar, the breaks on the axis. The project's own days off are drawn behind everything instead."""
    timeline, makespan = layout.terms.timeline, layout.result.makespan
    covered: dict[str | None, int] = defaultdict(int)
    for activity in layout.project.activities:
        covered[activity.calendar] += layout.links.finishes[activity.id] - layout.result.starts[activity.id]
    own = timeline.calendar_name(timeline.working)
    depth = sum(periods for name, periods in covered.items() if name not in (None, own)) // max(makespan, 1)
    most = min(_MOST_BREAKS, _MOST_PAUSES // max(depth, 1))
    calendars = {name: calendar for name, calendar in layout.project.calendars.items() if name != own}
    found = {name: _longest_breaks(calendar, makespan, axis, most) for name, calendar in calendars.items()}
    return {name: breaks for name, breaks in found.items() if breaks}


def pauses_in(breaks: Sequence[Stretch], left: float, right: float) -> list[Stretch]:
    return list(breaks[bisect_right(breaks, (left, left)) : bisect_left(breaks, (right, right))])


def boxes(stretches: Iterable[Stretch]) -> str:
    """An SVG path of boxes that are 1 high."""
    return "".join(f"M{since:g} 0H{until:g}V1H{since:g}z" for since, until in stretches)


def _longest_breaks(calendar: Calendar, makespan: int, axis: Axis, most: int) -> list[Stretch]:
    within = [(max(a, 0), min(b, makespan)) for a, b in calendar.breaks if b > 0 and a < makespan]
    longest = sorted(nlargest(most, within, key=lambda pair: pair[1] - pair[0]))
    stretches = ((axis.start(a), axis.finish(b)) for a, b in longest)
    return [(since, until) for since, until in stretches if since < until]


def _baselines(layout: Layout) -> Iterator[tuple[str, tuple[int, int]]]:
    """The moments that the file has for each row."""
    clock = layout.terms.timeline.clock
    for id, row in layout.rows.items() if layout.terms.dated else ():
        if first := row.task.start or row.task.finish:
            since = clock.moment(first, finish=row.milestone or not row.task.start)
            until = clock.moment(row.task.finish, finish=True) if row.task.finish else since
            yield id, (since, max(since, until))
