"""What the benchmark formats share: rows of counted numbers, and jobs that list their successors."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from ..common.activity import Mode, activity_in
from ..common.values import MAX_ACTIVITIES, MAX_LINKS, MAX_RESOURCES
from .cells import parse_whole
from .draft import Draft
from .errors import FormatError, at, check_limit

Line = tuple[int, str]
_WORD = re.compile(r"\S+")
_MINUS = ("-", "\N{MINUS SIGN}")


class Job(NamedTuple):
    place: str
    modes: list[Mode]
    successors: list[int]


class Numbers:
    """Whole numbers in order. A row may wrap over several lines, but the next one starts a new line."""

    def __init__(self, lines: Iterable[Line], line: int = 1, *, rows_end_lines: bool = True) -> None:
        self._words = ((number, word[0]) for number, text in lines for word in _WORD.finditer(text))
        self._next = next(self._words, None)
        self._rows_end_lines = rows_end_lines
        self._line = line  # of the last number taken
        self._links = 0

    @property
    def upcoming(self) -> str:
        """The next word, or "" at the end."""
        return self._next[1] if self._next else ""

    @property
    def place(self) -> str:
        return f"line {self._next[0] if self._next else self._line}"

    def take_word(self, what: str) -> str:
        if self._next is None:
            raise FormatError(f"{what} is missing: the file is truncated or miscounted", self.place)
        self._line, word = self._next
        self._next = next(self._words, None)
        return word

    def take(self, what: str, *, signed: bool = False) -> int:
        word = self.take_word(what)
        try:
            if signed and word.startswith(_MINUS) and word[1:2].isdigit():
                return -parse_whole(word[1:], what)
            return parse_whole(word, what)
        except FormatError as error:
            raise FormatError(str(error), f"line {self._line}") from None

    def take_many(self, count: int, what: str) -> list[int]:
        return [self.take(what) for _ in range(count)]

    def end_row(self, place: str, expected: str) -> None:
        if self._rows_end_lines and self._next and self._next[0] == self._line:
            raise FormatError(f"the row is miscounted: it should hold {expected}", place)

    def take_link_count(self, job: int, place: str) -> int:
        count = self.take(f"the number of successors of job {job}")
        self._links += count
        with at(place):
            check_limit(self._links, MAX_LINKS, "precedence links")
        return count

    def take_successors(self, job: int, jobs: int, place: str) -> list[int]:
        """A count and that many job numbers, which end the row that began at `place`."""
        count = self.take_link_count(job, place)
        successors = self.take_many(count, f"a successor of job {job}")
        self.end_row(place, f"job {job} and, by its own count, {count} successors")
        check_successors(job, successors, range(1, jobs + 1), place)
        return successors


def job_rows(numbers: Numbers, jobs: range, title: str) -> Iterator[tuple[int, str]]:
    """Each row's job number and place. The caller takes the rest of the row."""
    missing = set(jobs)
    while missing:
        if not numbers.upcoming:
            raise FormatError(f"{title} has no row for job {min(missing)} of {len(jobs)}", numbers.place)
        place = numbers.place
        job = numbers.take("a job number")
        if job not in missing:
            raise surplus_row(job, jobs, place)
        missing.remove(job)
        yield job, place


def surplus_row(job: int, jobs: range, place: str) -> FormatError:
    return FormatError(f"job {job} {'has a second row' if job in jobs else _out_of(jobs)}", place)


def check_successors(job: int, successors: Iterable[int], jobs: range, place: str) -> None:
    for successor in successors:
        if successor not in jobs:
            raise FormatError(f"successor {successor} of job {job} {_out_of(jobs)}", place)


def _out_of(jobs: range) -> str:
    return f"is out of range: the jobs are {jobs.start} to {jobs.stop - 1}"


def check_size(jobs: int, resources: int) -> None:
    check_limit(jobs, MAX_ACTIVITIES, "activities")
    check_limit(resources, MAX_RESOURCES, "resources")


def draft_of(jobs: Mapping[int, Job], resources: dict[str, int], release: int = 0) -> Draft:
    """Jobs 1 to n."""
    numbers = sorted(jobs)
    after: dict[int, list[str]] = {number: [] for number in numbers}
    for number in numbers:
        for successor in jobs[number].successors:
            after[successor].append(str(number))
    activities = [activity_in(str(n), jobs[n].modes, after=after[n], release=release) for n in numbers]
    return Draft(resources, activities, {str(number): job.place for number, job in jobs.items()})
