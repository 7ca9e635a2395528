"""PSPLIB's single-mode .sm format. Its horizon, due date and tardiness cost are not constraints."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from .cells import parse_whole
from .draft import Draft
from .errors import FormatError, at, listed
from .numbered import Job, Line, Numbers, check_size, draft_of, job_rows, surplus_row

_PREAMBLE = "preamble"
_PROJECT = "PROJECT INFORMATION"
_PRECEDENCES = "PRECEDENCE RELATIONS"
_REQUESTS = "REQUESTS/DURATIONS"
_CAPACITIES = "RESOURCEAVAILABILITIES"
_TITLES = {title.replace(" ", ""): title for title in (_PROJECT, _PRECEDENCES, _REQUESTS, _CAPACITIES)}
_MARK = re.compile(r"^[ \t]*(jobs\s+\(incl|precedence relations:\s*jobnr)", re.IGNORECASE | re.MULTILINE)
_HEAD = 10_000  # characters: more than any preamble or line of headings
_MULTI_MODE = "multi-mode projects (.mm) are not supported"


@dataclass
class _Section:
    line: int
    headings: list[Line] = field(default_factory=list)
    rows: list[Line] = field(default_factory=list)

    def numbers(self) -> Numbers:
        return Numbers(self.rows, self.line)

    def resource_names(self, count: int) -> list[str]:
        """The resources in the order of this section's columns."""
        expected = [f"R{k + 1}" for k in range(count)]
        heading = " ".join(text for _, text in self.headings)[:_HEAD].upper()
        names = [kind + number for kind, number in re.findall(r"\b([RND]) *(\d+)", heading)]
        if names and sorted(names) != sorted(expected):
            cause = f"the file declares {count} resources, but the columns here are {listed(names)}"
            raise FormatError(cause, f"line {self.headings[0][0]}")
        return names or expected


def looks_like_psplib(text: str) -> bool:
    return bool(_MARK.search(text[:_HEAD]))


def parse_psplib(text: str) -> Draft:
    sections = _split(text)
    if len(sections) == 1 and not looks_like_psplib(text):
        cause = "no PSPLIB project found: the file is truncated, or something else, such as a list of results"
        raise FormatError(cause, "line 1")
    end = f"line {text.rstrip().count(chr(10)) + 1}"
    for title in _TITLES.values():
        if title not in sections:
            raise FormatError(f"the section {title} is missing: the file is truncated or damaged", end)
    count, resources = _sizes(sections[_PREAMBLE])
    release = _release_date(sections[_PROJECT], count)
    successors = _successors(sections[_PRECEDENCES], count)
    jobs = _jobs(sections[_REQUESTS], successors, resources)
    capacities = _capacities(sections[_CAPACITIES], resources)
    if text[-1].isdigit():
        raise FormatError(
            "the file may be truncated inside its last number: the closing line is missing", end
        )
    return draft_of(jobs, capacities, release)


def _split(text: str) -> dict[str, _Section]:
    section = _Section(1)
    sections = {_PREAMBLE: section}
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line.strip("*-="):
            continue
        if title := _TITLES.get("".join(line[:80].upper().split()).rstrip(":")):
            if title in sections:
                raise FormatError(f"the section {title} appears twice", f"line {number}")
            section = sections[title] = _Section(number)
        elif section is sections[_PREAMBLE] or not (section.rows or line.lstrip("+-")[:1].isdigit()):
            section.headings.append((number, line))
        else:
            section.rows.append((number, line))
    return sections


def _declared(preamble: _Section, label: str, default: int | None = None) -> tuple[int, str]:
    """The number on the line `label : number`, and its place."""
    for number, line in preamble.headings:
        name, _, value = line.partition(":")
        if name.lstrip("- \t").lower().replace("non-", "non").startswith(label):
            with at(place := f"line {number}"):
                return parse_whole(value.rstrip("RND \t").strip(), f"the count of {label!r}"), place
    if default is None:
        raise FormatError(f"the line that gives the count of {label!r} is missing")
    return default, ""


def _sizes(preamble: _Section) -> tuple[int, int]:
    for label, most, refusal in (
        ("projects", 1, "multi-project files are not supported"),
        ("nonrenewable", 0, f"nonrenewable resources and {_MULTI_MODE}"),
        ("doubly", 0, f"doubly constrained resources and {_MULTI_MODE}"),
    ):
        count, place = _declared(preamble, label, most)
        if count > most:
            raise FormatError(refusal, place)
    jobs, resources = _declared(preamble, "jobs")[0], _declared(preamble, "renewable")[0]
    check_size(jobs, resources)
    return jobs, resources


def _release_date(section: _Section, jobs: int) -> int:
    numbers = section.numbers()
    place = numbers.place
    _, real_jobs, release, *_ = numbers.take_many(6, "a figure of the project information")
    if numbers.upcoming:
        raise FormatError("the project information should be one row of six numbers", numbers.place)
    if real_jobs not in (jobs - 2, jobs):
        raise FormatError(
            f"the file is miscounted: {real_jobs} jobs here, but {jobs} with the dummies", place
        )
    return release


def _job_rows(numbers: Numbers, count: int, title: str) -> Iterator[tuple[int, str]]:
    """A section has a row for each job, and nothing else."""
    jobs = range(1, count + 1)
    yield from job_rows(numbers, jobs, title, _MULTI_MODE)
    if numbers.upcoming:
        place = numbers.place
        raise surplus_row(numbers.take("a job number"), jobs, place)


def _successors(section: _Section, count: int) -> dict[int, list[int]]:
    numbers = section.numbers()
    rows = _job_rows(numbers, count, _PRECEDENCES)
    return {job: numbers.take_successors(job, count, place) for job, place in rows}


def _jobs(section: _Section, successors: dict[int, list[int]], resources: int) -> dict[int, Job]:
    names = section.resource_names(resources)
    numbers = section.numbers()
    jobs = {}
    for job, place in _job_rows(numbers, len(successors), _REQUESTS):
        duration = numbers.take(f"the duration of job {job}")
        demands = numbers.take_many(resources, f"a demand of job {job}")
        numbers.end_row(place, f"job {job}, its mode, its duration and {resources} demands")
        jobs[job] = Job(place, duration, list(_by_number(names, demands).values()), successors[job])
    return jobs


def _capacities(section: _Section, resources: int) -> dict[str, int]:
    names = section.resource_names(resources)
    numbers = section.numbers()
    capacities = [numbers.take(f"the capacity of {name}") for name in names]
    if numbers.upcoming:
        raise FormatError(
            f"the file is miscounted: it should end after {resources} capacities", numbers.place
        )
    return _by_number(names, capacities)


def _by_number(names: list[str], values: list[int]) -> dict[str, int]:
    return dict(sorted(zip(names, values, strict=True), key=lambda item: int(item[0][1:])))
