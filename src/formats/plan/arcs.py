"""Links between jobs, and the earliest dates that they allow."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .jobs import FINISHED, PLANNED, Job
from .worktime import WorkingTime

Dates = dict[Job, dict[str, int]]  # job -> "S" or "F" -> moment


class Arc(NamedTuple):
    source: Job
    target: Job
    kind: str
    lag: int
    calendar: WorkingTime
    max_lag: int | None = None
    guessed: bool = False  # it stands for a summary's link, which some other task might serve as well

    def minimum_lags(self) -> tuple[Arc, ...]:
        """As `Link.minimum_lags`."""
        if self.max_lag is None:
            return (self,)
        back = Arc(self.target, self.source, self.kind[::-1], -self.max_lag, self.calendar)
        return self._replace(max_lag=None), back


def in_order(jobs: Iterable[Job], arcs: Sequence[Arc]) -> list[tuple[Job, list[Arc]]]:
    """Each job with the arcs into it, after their sources. An arc that closes a cycle is left out."""
    into = defaultdict(list)
    for arc in arcs:
        into[arc.target].append(arc)
    order: dict[Job, list[Arc]] = {}
    for root in jobs:
        path = {} if root in order else {root: iter(into[root])}
        while path:
            job = next(reversed(path))
            source = next(
                (a.source for a in path[job] if a.source not in order and a.source not in path), None
            )
            if source is None:
                path.popitem()
                order[job] = [arc for arc in into[job] if arc.source in order]
            else:
                path[source] = iter(into[source])
    return list(order.items())


def earliest(jobs: Iterable[Job], arcs: Sequence[Arc], origin: int, *, levelled: bool = False) -> Dates:
    """A forward pass over the minimum lags. With `levelled`, jobs that share a resource take turns."""
    dates: Dates = {}
    free: dict[str, int] = {}
    for job, incoming in in_order(jobs, arcs):
        start = origin
        for arc in incoming:
            moment = arc.calendar.shift(dates[arc.source][arc.kind[0]], arc.lag)
            start = max(start, job.start_for(arc.kind[1], moment))
        if job.state == FINISHED:
            dates[job] = _past_dates(job, start, origin)
            continue
        resources = job.task.may_need if levelled and job.task and job.work else []
        start = max(start, job.release, *(free.get(name, origin) for name in resources))
        if job.work:
            start = job.calendar.resume(start)
        finish = job.calendar.shift(start, job.work)
        dates[job] = {"S": start if job.began is None else job.began, "F": finish}
        free.update(dict.fromkeys(resources, finish))
    return dates


def _past_dates(job: Job, start: int, origin: int) -> dict[str, int]:
    """Unless the file says when, a finished job ran as early as it could, and ended by the status date."""
    began, ended = job.began, job.ended
    if ended is None:
        ended = min(job.calendar.shift(start if began is None else began, job.work), job.release)
    if began is None:
        began = min(max(job.calendar.shift(ended, -job.work), origin), ended)
    return {"S": began, "F": max(began, ended)}


def without_the_past(jobs: Sequence[Job], arcs: Sequence[Arc], origin: int) -> list[Arc]:
    """The arcs between points that are still to come. One from the past becomes a release or a deadline."""
    if all(job.state == PLANNED for job in jobs):
        return list(arcs)
    dates = earliest(jobs, arcs, origin)
    for job, incoming in in_order(jobs, arcs):
        if job.task is None and all(arc.source.is_past(arc.kind[0]) for arc in incoming):
            job.state = FINISHED
        if job.state == FINISHED:
            job.began, job.ended = dates[job]["S"], dates[job]["F"]
    kept = []
    for arc in arcs:
        source, target, (first, second) = arc.source, arc.target, (arc.kind[0], arc.kind[1])
        if source.state == target.state == PLANNED:
            kept.append(arc)
        elif not source.is_past(first):
            # Out of sequence: what is left of a started job still waits for the end of its predecessor.
            if target.state == PLANNED:
                kept.append(arc)
            elif target.state != FINISHED and (arc.kind != "SS" or source.state == PLANNED):
                kept.append(arc._replace(max_lag=None))
                target.waits = True
        elif arc.guessed and source.state == FINISHED and target.state == PLANNED:
            kept.append(arc)  # as a release, it could not be told from what is certain
        elif target.state == PLANNED:
            target.not_before(second, arc.calendar.shift(dates[source][first], arc.lag))
            if arc.max_lag is not None:
                target.not_after(second, arc.calendar.shift(dates[source][first], arc.max_lag))
    return kept
