"""ProGen/max's .sch format for RCPSP/max: the counts, each job's arcs, each job's demands, the capacities.

An arc from i to j with the lag d says that j starts at least d after i does. Job 0 starts at time 0, and the
objective is the start of the last job.
"""

from __future__ import annotations

import re
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ..common.activity import Activity, Link
from .draft import Draft
from .errors import FormatError, at, shown
from .numbered import Numbers, check_size, check_successors, job_rows

_HEAD = 200_000  # characters: enough to reach the first lag behind 20,000 successors
_COUNTS = re.compile(r"\s*\d+[ \t]+\d+[ \t]+\d+[ \t]+\d+[ \t]*$", re.MULTILINE)
_FIRST_LAG = re.compile(r"\s*\d[\d\s.]*\[")
_OPENING = re.compile(r"\s*(\d+\s+){4}0\s+1\s[\d\s]*\[")
_MULTI_MODE = "multi-mode RCPSP/max files are not supported"
_PASSES = 30  # over the arcs, in search of paths to the last job; a positive cycle would never end it


def looks_like_progen_max(text: str, suffix: str) -> bool:
    """A lag in brackets is its mark. Without one, its first line could open a Patterson file too."""
    return bool(_FIRST_LAG.match(text, 0, _HEAD) or (suffix == ".sch" and _COUNTS.match(text, 0, _HEAD)))


def is_surely_progen_max(text: str) -> bool:
    """Tells it from a schedule, which may hold brackets too and may well be named .sch."""
    return bool(_OPENING.match(text, 0, _HEAD))


def parse_progen_max(text: str) -> Draft:
    # A file that does not even give the counts a line of their own is one stream of numbers.
    in_rows = bool(_COUNTS.match(text, 0, _HEAD))
    lines = text.replace("[", " [ ").replace("]", " ] ").split("\n")
    numbers = Numbers(enumerate(lines, 1), rows_end_lines=in_rows)
    jobs, names = _take_counts(numbers)
    links = _take_arcs(numbers, jobs)
    activities, places = _take_jobs(numbers, jobs, names)
    capacities = {name: numbers.take(f"the capacity of {name}") for name in names}
    if numbers.upcoming:
        cause = f"the file is miscounted: it should end after {len(names)} capacities"
        raise FormatError(cause, numbers.place)
    activities[0] = _at_time_zero(activities[0], links)
    notes = _loose_ends(activities, links)
    if text[-1].isdigit():
        notes += _cut_short(activities, capacities)
    return Draft(capacities, activities, places, notes, links=links)


def _take_counts(numbers: Numbers) -> tuple[range, list[str]]:
    """The job numbers, the two dummies included, and the resources' names."""
    with at(numbers.place):
        count, resources = numbers.take("the number of jobs") + 2, numbers.take("the number of resources")
        check_size(count, resources)
        for kind in ("nonrenewable", "doubly constrained"):
            if numbers.take(f"the number of {kind} resources"):
                raise FormatError(f"{kind} resources and {_MULTI_MODE}")
    return range(count), [f"R{k + 1}" for k in range(resources)]


def _take_arcs(numbers: Numbers, jobs: range) -> list[Link]:
    arcs: dict[int, list[Link]] = {}
    for job, place in _one_mode_rows(numbers, jobs, "the list of arcs"):
        count = numbers.take_link_count(job, place)
        miscounted = f"job {job} and, by its own count, {count} successors and as many lags in brackets"
        successors: list[int] = []
        while len(successors) < count and numbers.upcoming != "[":
            successors.append(numbers.take(f"a successor of job {job}"))
        lags = []
        while numbers.upcoming == "[":
            lags.append(_take_lag(numbers, f"a lag of job {job}"))
        if not len(successors) == len(lags) == count:
            fault = "the row is miscounted" if numbers.upcoming else "the file is truncated"
            raise FormatError(f"{fault}: it should hold {miscounted}", place)
        numbers.end_row(place, miscounted)
        check_successors(job, successors, jobs, place)
        arcs[job] = [Link(str(job), str(to), "SS", lag) for to, lag in zip(successors, lags, strict=True)]
    return [link for job in jobs for link in arcs[job]]


def _take_lag(numbers: Numbers, what: str) -> int:
    place = numbers.place
    numbers.take_word(what)
    lag = numbers.take(what, signed=True)
    if (word := numbers.take_word(f"the bracket after {what}")) != "]":
        raise FormatError(f"{what} should be one number in brackets, but {shown(word)} follows {lag}", place)
    return lag


def _take_jobs(numbers: Numbers, jobs: range, names: Sequence[str]) -> tuple[list[Activity], dict[str, str]]:
    activities, places = {}, {}
    for job, place in _one_mode_rows(numbers, jobs, "the list of durations"):
        duration = numbers.take(f"the duration of job {job}")
        demands = numbers.take_many(len(names), f"a demand of job {job}")
        numbers.end_row(place, f"job {job}, its mode, its duration and {len(names)} demands")
        activities[job] = Activity(str(job), duration, dict(zip(names, demands, strict=True)))
        places[str(job)] = place
    return [activities[job] for job in jobs], places


def _at_time_zero(source: Activity, links: Sequence[Link]) -> Activity:
    """Job 0 with a deadline that holds it at time 0, if an arc or a resource could push it later.

    Otherwise it can always move there, and the solver does better without a deadline. A file with no arcs
    gets one too, since in a plain project a demand above capacity is refused instead of found infeasible.
    """
    pushed = (source.duration and source.needs) or any(link.target == source.id for link in links)
    return replace(source, deadline=source.duration) if pushed or not links else source


def _loose_ends(activities: Sequence[Activity], links: Sequence[Link]) -> list[str]:
    """A note if the last job's start, which is the file's objective, need not be the makespan."""
    sink = activities[-1]
    loose = {activity.id: activity.duration for activity in activities}
    into = defaultdict(list)
    for link in links:
        into[link.target].append(link)
    lead, queue, steps = {sink.id: 0}, deque([(sink.id, 0)]), _PASSES * len(links)  # the longest paths to it
    while queue and loose:
        id, length = queue.popleft()
        if length < lead[id]:
            continue
        if length >= loose.get(id, length + 1):
            del loose[id]
        if (steps := steps - len(into[id])) < 0:
            return []
        for link in into[id]:
            if link.source not in lead or lead[link.source] < length + link.lag:
                lead[link.source] = length + link.lag
                queue.append((link.source, length + link.lag))
    return [
        f"the arcs let job {id} finish after the start of the last job, {sink.id}; "
        "the makespan is the latest finish of any job"
        for id in list(loose)[:1]
    ]


def _cut_short(activities: Sequence[Activity], capacities: Mapping[str, int]) -> list[str]:
    """The format has no closing line, so only its effect can show that the last number lost a digit."""
    return [
        f"the file ends without a line break, on a capacity of {name} that is below a demand; "
        "it may be truncated"
        for name in list(capacities)[-1:]
        if any(activity.needs.get(name, 0) > capacities[name] for activity in activities)
    ]


def _one_mode_rows(numbers: Numbers, jobs: range, title: str) -> Iterator[tuple[int, str]]:
    for job, place in job_rows(numbers, jobs, title):
        if (mode := numbers.take(f"the mode of job {job}")) != 1:
            raise FormatError(f"job {job} has {mode} in the mode column, not 1; {_MULTI_MODE}", place)
        yield job, place
