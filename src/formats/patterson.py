"""Patterson's .rcp format: the counts, the capacities, then a row for each job."""

from __future__ import annotations

import re

from ..common.activity import Mode
from .draft import Draft
from .errors import FormatError, at, shown
from .numbered import Job, Numbers, check_size, draft_of

_MPLIB = re.compile(r"\s\d+:\d+\s")  # it begins like Patterson's, and only it has this mark
_HEAD = 100_000


def parse_patterson(text: str) -> Draft:
    if _MPLIB.search(text[:_HEAD]):
        raise FormatError("multi-project files (MPLIB, .rcmp) are not supported")
    # A file that does not even give the counts a line of their own is one stream of numbers.
    in_rows = len(text.lstrip().partition("\n")[0].split(maxsplit=2)) == 2
    numbers = Numbers(enumerate(text.split("\n"), 1), rows_end_lines=in_rows)
    with at(numbers.place):
        count, resources = numbers.take("the number of jobs"), numbers.take("the number of resources")
        check_size(count, resources)
    place = numbers.place
    capacities = {f"R{k + 1}": numbers.take(f"the capacity of R{k + 1}") for k in range(resources)}
    numbers.end_row(place, f"{resources} capacities")
    jobs = {job: _take_job(numbers, job, count, list(capacities)) for job in range(1, count + 1)}
    _expect_end(numbers, count)
    return draft_of(jobs, capacities)


def _take_job(numbers: Numbers, job: int, jobs: int, resources: list[str]) -> Job:
    place = numbers.place
    duration = numbers.take(f"the duration of job {job} of {jobs}")
    demands = numbers.take_many(len(resources), f"a demand of job {job}")
    mode = Mode(duration, dict(zip(resources, demands, strict=True)))
    return Job(place, [mode], numbers.take_successors(job, jobs, place))


def _expect_end(numbers: Numbers, jobs: int) -> None:
    if re.fullmatch(r"[01]\.\d+", numbers.upcoming):  # ASLIB's second part opens with three fractions
        raise FormatError("alternative subgraphs (ASLIB) are not supported", numbers.place)
    if numbers.upcoming:
        cause = f"the file is miscounted: it declares {jobs} jobs, but {shown(numbers.upcoming)} follows them"
        raise FormatError(cause, numbers.place)
