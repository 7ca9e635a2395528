"""PSPLIB's .sm and .mm formats, and MMLIB's. Horizon, due date and tardiness cost are not constraints."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..common.activity import Mode
from ..common.values import MAX_ALL_MODES, MAX_MODES, MAX_RESOURCES
from .cells import parse_whole
from .draft import Draft
from .errors import FormatError, at, check_limit, listed
from .numbered import Job, Line, Numbers, check_size, draft_of, job_rows, surplus_row

_PREAMBLE = "preamble"
_PROJECT = "PROJECT INFORMATION"
_PRECEDENCES = "PRECEDENCE RELATIONS"
_REQUESTS = "REQUESTS/DURATIONS"
_CAPACITIES = "RESOURCEAVAILABILITIES"
_TITLES = {title.replace(" ", ""): title for title in (_PROJECT, _PRECEDENCES, _REQUESTS, _CAPACITIES)}
_MARK = re.compile(r"^[ \t]*(jobs\s+\(incl|precedence relations:\s*jobnr)", re.IGNORECASE | re.MULTILINE)
_HEAD = 10_000  # characters: more than any preamble or line of headings


@dataclass
class _Section:
    line: int
    headings: list[Line] = field(default_factory=list)
    rows: list[Line] = field(default_factory=list)

    def numbers(self) -> Numbers:
        return Numbers(self.rows, self.line)

    def resource_names(self, expected: list[str]) -> list[str]:
        """The resources and budgets in the order of this section's columns."""
        heading = " ".join(text for _, text in self.headings)[:_HEAD].upper()
        names = [kind + number for kind, number in re.findall(r"\b([RND]) *(\d+)", heading)]
        if names and sorted(names) != sorted(expected):
            cause = f"the file declares {len(expected)} resources, but the columns here are {listed(names)}"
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
        if title not in sections and (title != _PROJECT or _declared(sections[_PREAMBLE], "projects", 0)[0]):
            raise FormatError(f"the section {title} is missing: the file is truncated or damaged", end)
    count, resources, budgets = _sizes(sections[_PREAMBLE])
    release = _release_date(sections[_PROJECT], count) if _PROJECT in sections else 0  # MMLIB has none
    jobs = _jobs(sections[_REQUESTS], _precedences(sections[_PRECEDENCES], count), resources + budgets)
    capacities = _capacities(sections[_CAPACITIES], resources + budgets)
    if text[-1].isdigit():
        raise FormatError(
            "the file may be truncated inside its last number: the closing line is missing", end
        )
    draft = draft_of(jobs, {name: capacities[name] for name in resources}, release)
    draft.budgets = {name: capacities[name] for name in budgets}
    return draft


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


def _sizes(preamble: _Section) -> tuple[int, list[str], list[str]]:
    """The number of jobs, and the names of the renewable resources and of the others."""
    for label, most, refusal in (
        ("projects", 1, "multi-project files are not supported"),
        ("doubly", 0, "doubly constrained resources are not supported; give each as an R and an N"),
    ):
        count, place = _declared(preamble, label, most)
        if count > most:
            raise FormatError(refusal, place)
    jobs, resources = _declared(preamble, "jobs")[0], _declared(preamble, "renewable")[0]
    check_size(jobs, resources)
    check_limit(budgets := _declared(preamble, "nonrenewable", 0)[0], MAX_RESOURCES, "budgets")
    return jobs, [f"R{k + 1}" for k in range(resources)], [f"N{k + 1}" for k in range(budgets)]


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
    yield from job_rows(numbers, jobs, title)
    if numbers.upcoming:
        place = numbers.place
        raise surplus_row(numbers.take("a job number"), jobs, place)


def _precedences(section: _Section, count: int) -> dict[int, tuple[int, list[int]]]:
    """Each job's number of modes, and its successors."""
    numbers, rows, all_modes = section.numbers(), {}, 0
    for job, place in _job_rows(numbers, count, _PRECEDENCES):
        if not 1 <= (modes := numbers.take(f"the number of modes of job {job}")) <= MAX_MODES:
            raise FormatError(f"job {job} has {modes} modes, and needs 1 to {MAX_MODES:,}", place)
        with at(place):
            check_limit(all_modes := all_modes + modes, MAX_ALL_MODES, "modes")
        rows[job] = modes, numbers.take_successors(job, count, place)
    return rows


def _jobs(section: _Section, rows: dict[int, tuple[int, list[int]]], resources: list[str]) -> dict[int, Job]:
    names, numbers, jobs = section.resource_names(resources), section.numbers(), {}
    for job, place in _job_rows(numbers, len(rows), _REQUESTS):
        count, successors = rows[job]
        modes = [_mode(numbers, job, number, count, names) for number in range(1, count + 1)]
        jobs[job] = Job(place, modes, successors)
    return jobs


def _mode(numbers: Numbers, job: int, number: int, count: int, names: list[str]) -> Mode:
    """Only the row of a job's first mode begins with the job."""
    place = numbers.place
    if (stated := numbers.take(f"mode {number} of job {job}")) != number:
        cause = f"job {job} has {count} by {_PRECEDENCES}, so mode {number} should come here, not {stated}"
        raise FormatError(f"the modes are miscounted: {cause}", place)
    duration = numbers.take(f"the duration of job {job}")
    demands = numbers.take_many(len(names), f"a demand of job {job}")
    begins = f"job {job}, its mode" if number == 1 else f"mode {number} of job {job}"
    numbers.end_row(place, f"{begins}, its duration and {len(names)} demands")
    return Mode(duration, _by_number(names, demands))


def _capacities(section: _Section, resources: list[str]) -> dict[str, int]:
    names = section.resource_names(resources)
    numbers = section.numbers()
    capacities = [numbers.take(f"the capacity of {name}") for name in names]
    if numbers.upcoming:
        raise FormatError(
            f"the file is miscounted: it should end after {len(names)} capacities", numbers.place
        )
    return _by_number(names, capacities)


def _by_number(names: list[str], values: list[int]) -> dict[str, int]:
    pairs = zip(names, values, strict=True)
    return dict(sorted(pairs, key=lambda item: (item[0][0] != "R", int(item[0][1:]))))
