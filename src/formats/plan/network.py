"""A plan's links as arcs between jobs: a summary's links are handed down to the tasks under it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from ...common.activity import KINDS
from ..errors import Faults, FormatError, shown
from .arcs import Arc, Dates, earliest
from .clock import Clock
from .jobs import FINISHED, PLANNED, POINTS, Job
from .model import Dependency, Plan, Span
from .outline import Outline
from .worktime import ALWAYS, WorkingTime

# Past this many arcs from summaries' links, each summary gathers them in a junction, which keeps them linear.
MOST_HANDED_DOWN = 20_000
_ROUNDS = 4  # of choosing first and last tasks, each of which may move those after it


class _Tie(NamedTuple):
    """A link in seconds, still between tasks."""

    source: str
    target: str
    kind: str
    lag: int
    calendar: WorkingTime
    max_lag: int | None = None


class Network:
    """`arcs` join `jobs`, which gains the junctions. `floors` are the moments before which the target's
    point of a guessed arc cannot lie, whichever task serves it."""

    def __init__(
        self, plan: Plan, outline: Outline, clock: Clock, jobs: dict[str, Job], faults: Faults
    ) -> None:
        self._outline, self._clock, self.jobs = outline, clock, jobs
        self.arcs: list[Arc] = []
        self.floors: list[tuple[Job, int]] = []
        self._junctions: dict[tuple[str, str], Job] = {}
        ties: list[_Tie] = []
        for link in plan.links:
            if link.source not in outline.inactive and link.target not in outline.inactive:
                with faults.at(link.place):
                    ties += self._ties(link)
        if faults:
            return
        counts = (len(outline.leaves(tie.source)) * len(outline.leaves(tie.target)) for tie in ties)
        self._gathered = sum(counts) - len(ties) > MOST_HANDED_DOWN
        self._add([tie for tie in ties if not self._needs_choice(tie)], {})
        if chosen := [tie for tie in ties if self._needs_choice(tie)]:
            self._add_with_choices(chosen)

    def take_markers(self) -> list[Arc]:
        """Adds the jobs' markers to `jobs`, and gives their arcs."""
        arcs = []
        for job in list(self.jobs.values()):
            for point, marker in job.markers.items():
                marker.id, marker.release = self._unused(marker.id), max(marker.release, self._clock.origin)
                self.jobs[marker.id] = marker
                arcs.append(Arc(*((job, marker) if point == "S" else (marker, job)), 2 * point, 0, ALWAYS))
        return arcs

    def _unused(self, name: str) -> str:
        while name in self._outline.tasks or name in self.jobs:
            name += "'"
        return name

    def _ties(self, link: Dependency) -> Iterator[_Tie]:
        source, target, outline = link.source, link.target, self._outline
        for id in (source, target):
            if id not in outline.tasks:
                raise FormatError(f"a link cites {shown(id)}, which is no task of the plan")
        if link.kind not in KINDS:
            raise FormatError(f"a link's kind must be FS, SS, FF or SF, not {shown(link.kind)}")
        lag, calendar = self._lag(link, link.lag)
        between_summaries = outline.is_summary(source) or outline.is_summary(target)
        if source == target or (between_summaries and self._nested(source, target)):
            self._check_nested(link, lag)
        elif link.max_lag is None:
            yield _Tie(source, target, link.kind, lag, calendar)
        else:
            most, its_calendar = self._lag(link, link.max_lag)
            alike = not lag or not most or calendar is its_calendar
            if alike and most < lag:
                raise FormatError(f"the maximum lag of {shown(outline.tasks[target].label)} is below its lag")
            if alike and not between_summaries and (most or not lag or calendar is its_calendar):
                yield _Tie(source, target, link.kind, lag, its_calendar, most)
            else:
                yield _Tie(source, target, link.kind, lag, calendar)
                yield _Tie(target, source, link.kind[::-1], -most, its_calendar)

    def _nested(self, source: str, target: str) -> bool:
        return source in self._outline.above(target) or target in self._outline.above(source)

    def _check_nested(self, link: Dependency, lag: int) -> None:
        """No task starts before its summary, or finishes after it. Any other link between them is a loop."""
        source, target = (self._outline.tasks[id].label for id in (link.source, link.target))
        if link.source == link.target:
            raise FormatError(f"the precedences form a cycle: {source} -> {target}", activity=link.target)
        inwards = link.source in self._outline.above(link.target)
        if lag > 0 or link.max_lag is not None or link.kind not in ("SF", "SS" if inwards else "FF"):
            summary, task = (source, target) if inwards else (target, source)
            raise FormatError(
                f"{shown(task)} is linked to its own summary {shown(summary)}; remove that link"
            )

    def _lag(self, link: Dependency, lag: Span) -> tuple[int, WorkingTime]:
        source = self._outline.tasks[link.source]
        if lag.unit == "%" and lag.amount and self._outline.is_summary(link.source):
            label = shown(source.label)
            raise FormatError(f"a lag in per cent of the summary {label} has no fixed length; use days")
        if lag.unit == "%" and lag.amount and link.source in self.jobs and self.jobs[link.source].uneven:
            label = shown(source.label)
            raise FormatError(f"a lag in per cent of {label} depends on its mode; use days")
        return self._clock.lag(lag, source, link.calendar)

    def _needs_choice(self, tie: _Tie) -> bool:
        return any(len(self._outline.leaves(id)) > 1 for id, _ in _single_ends(tie))

    def _add(self, ties: list[_Tie], choices: dict[tuple[str, str], tuple[Job, bool]]) -> None:
        for tie in ties:
            ends = [choices.get(end) for end in ((tie.source, tie.kind[0]), (tie.target, tie.kind[1]))]
            first, last = ends[0] if tie.kind[0] == "S" else None, ends[1] if tie.kind[1] == "F" else None
            guessed = any(not end[1] for end in (first, last) if end)
            sources = [first[0]] if first else self._all_under(tie.source, "F")
            targets = [last[0]] if last else self._all_under(tie.target, "S")
            self.arcs += [Arc(source, target, *tie[2:], guessed) for source in sources for target in targets]

    def _all_under(self, id: str, point: str) -> list[Job]:
        """The jobs that stand for the start or the finish of all the tasks under this one."""
        leaves = self._outline.leaves(id)
        if len(leaves) == 1 or not self._gathered:
            return [self.jobs[leaf] for leaf in leaves]
        if (id, point) not in self._junctions:
            name = self._unused(f"{POINTS[point]} of {id}")
            junction = self._junctions[id, point] = self.jobs[name] = Job(name, None, self._clock.origin)
            for leaf in map(self.jobs.__getitem__, leaves):
                pair = (junction, leaf) if point == "S" else (leaf, junction)
                self.arcs.append(Arc(*pair, "FS", 0, ALWAYS))
        return [self._junctions[id, point]]

    def _add_with_choices(self, ties: list[_Tie]) -> None:
        """A link from a summary's start, or to its finish, holds for the task that is first, or last."""
        for tie in ties:  # their junctions are there whatever is chosen
            for id, point in {(tie.source, tie.kind[0]), (tie.target, tie.kind[1])} - set(_single_ends(tie)):
                self._all_under(id, point)
        certain = list(self.arcs)
        neighbours = _never_earlier(certain)
        ends = dict.fromkeys(end for tie in ties for end in _single_ends(tie))
        dates = unlinked = earliest(self.jobs.values(), certain, self._clock.origin)
        choices: dict[tuple[str, str], tuple[Job, bool]] = {}
        for _ in range(_ROUNDS):
            previous, choices = choices, {end: self._choice(*end, dates, neighbours[end[1]]) for end in ends}
            if choices == previous:
                break
            self.arcs = list(certain)
            self._add(ties, choices)
            dates = earliest(self.jobs.values(), self.arcs, self._clock.origin)
        if not any(
            job.uneven for job in self.jobs.values()
        ):  # else those dates hold only for the longest ways
            self._add_floors(ties, choices, unlinked)

    def _choice(
        self, id: str, point: str, dates: Dates, neighbours: dict[Job, list[Job]]
    ) -> tuple[Job, bool]:
        """The first or last job under a task, and whether links force it to be that."""
        jobs = [self.jobs[leaf] for leaf in self._outline.leaves(id)]
        if point == "F":
            jobs = [job for job in jobs if job.state != FINISHED] or jobs
        others = set(jobs)
        led = {other for job in jobs for other in neighbours.get(job, ())}
        sign = 1 if point == "S" else -1
        chosen = min(jobs, key=lambda job: (sign * dates[job][point], job in led))
        waiting = [chosen]
        others.remove(chosen)
        while waiting:
            reached = others.intersection(neighbours.get(waiting.pop(), ()))
            others -= reached
            waiting += reached
        return chosen, not others or chosen.is_past(point)

    def _add_floors(
        self, ties: list[_Tie], choices: dict[tuple[str, str], tuple[Job, bool]], dates: Dates
    ) -> None:
        firsts = {
            id: min(dates[self.jobs[leaf]]["S"] for leaf in self._outline.leaves(id)) for id, _ in choices
        }
        for tie in ties:
            if tie.kind == "SS" and not choices[tie.source, "S"][1]:
                moment = tie.calendar.shift(firsts[tie.source], tie.lag)
                self.floors += [
                    (job, moment) for job in self._all_under(tie.target, "S") if job.state == PLANNED
                ]


def _single_ends(tie: _Tie) -> list[tuple[str, str]]:
    """The ends at which one task under a summary is enough."""
    return [(tie.source, "S")] * (tie.kind[0] == "S") + [(tie.target, "F")] * (tie.kind[1] == "F")


def _never_earlier(arcs: list[Arc]) -> dict[str, dict[Job, list[Job]]]:
    """For "S", the jobs that cannot start before each job. For "F", those that cannot finish after it."""
    neighbours: dict[str, dict[Job, list[Job]]] = {"S": defaultdict(list), "F": defaultdict(list)}
    for arc in arcs:
        if arc.lag >= 0 and arc.kind[1] == "S" and arc.target.state == PLANNED:
            neighbours["S"][arc.source].append(arc.target)
        if arc.lag >= 0 and arc.kind[0] == "F" and arc.target.state != FINISHED:
            neighbours["F"][arc.target].append(arc.source)
    return neighbours
