"""The options for planners' files, and the lines that say how one was read."""

from __future__ import annotations

import warnings
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

from ..common.project import Project
from ..common.values import InvalidProject
from ..formats import IgnoredColumn, read
from ..formats.plan import translation_of
from ..formats.plan.options import parse_date, parse_days, parse_hours, parse_units, parse_workweek
from .console import err, out, printable


def add_planning_options(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("plans").add_argument

    def repeated(flag: str, metavar: str, parse: Callable[[str], Any], help: str) -> None:
        add(flag, metavar=metavar, type=parse, action="append", default=[], help=f"{help}; may be repeated")

    units = _named("crew=4", lambda text: parse_units(text, "a capacity"))
    repeated(
        "--capacity", "NAME=UNITS", units, "give or override a capacity, with '*' for all that have none"
    )
    column = _named("duration=Days", str, split=str.partition)
    repeated("--column", "FIELD=HEADER", column, "say what a table's column holds, or 'ignore' it")
    add("--links-cite", choices=["ids", "rows"], help="what a table's links cite, where both would fit")
    add("--date-order", choices=["dmy", "mdy"], help="how a table writes dates, where both would fit")
    add("--start-date", metavar="YYYY-MM-DD", type=_checked(parse_date), help="the project's start")
    add("--status-date", metavar="YYYY-MM-DD", type=_checked(parse_date), help="keep progress up to then")
    add("--workweek", metavar="DAYS", type=_as_given(parse_workweek), help="as mon-sat (default: mon-fri)")
    add("--hours-per-day", metavar="H", type=_checked(parse_hours), help="of a table's day (default: 8)")
    repeated("--holiday", "D[..D]", _checked(parse_days), "days on which nobody works")
    repeated("--holidays", "COUNTRY", _country, "the public holidays of a country, as DE or DE-BY")
    repeated("--away", "NAME=D[..D]", _named("Ana=2027-03-02", parse_days), "days off for one resource")
    add("--allow-late", action="store_true", help="add the least allowance that works to every deadline")


def load_project(args: Namespace) -> Project:
    with warnings.catch_warnings():
        if not args.json and out.is_terminal and err.is_terminal:
            warnings.simplefilter("ignore", IgnoredColumn)  # the same screen is about to say it
        return read(
            args.file,
            capacities=dict(args.capacity),
            columns=_grouped(args.column),
            start_date=args.start_date,
            status_date=args.status_date,
            workweek=args.workweek,
            hours_per_day=args.hours_per_day,
            holidays=[*args.holiday, *args.holidays],
            away=_grouped(args.away),
            allow_late=args.allow_late,
            links_cite=args.links_cite,
            date_order=args.date_order,
        )


def print_reading(project: Project, args: Namespace) -> None:
    """How a planner's file was read. JSON has that under `notes`."""
    translation = translation_of(project)
    if translation and translation.plan.source.format and not args.json:
        out.print(printable(f"Read {args.file.name}: {translation.reading}."))
        _print_notes(translation.notes)
        out.print()


def print_later_notes(project: Project, solved: Project) -> None:
    """Those that the search has added."""
    before, after = translation_of(project), translation_of(solved)
    if before and after:
        _print_notes(after.notes[len(before.notes) :])


def _print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        out.print(printable(f"  - {note[:1].upper()}{note[1:]}."), style="yellow")


def _grouped(pairs: list[tuple[str, Any]]) -> dict[str, list[Any]]:
    groups = defaultdict(list)
    for name, value in pairs:
        groups[name].append(value)
    return groups


def _checked(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    def checked(text: str) -> Any:
        try:
            return parse(text)
        except InvalidProject as error:
            raise ArgumentTypeError(str(error)) from None

    return checked


def _as_given(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    return _checked(lambda text: parse(text) and text)


def _named(
    example: str,
    parse: Callable[[str], Any],
    split: Callable[[str, str], tuple[str, str, str]] = str.rpartition,
) -> Callable[[str], tuple[str, Any]]:
    def pair(text: str) -> tuple[str, Any]:
        name, _, value = map(str.strip, split(text, "="))
        if not name or not value:
            raise ArgumentTypeError(f"expected a name and a value, such as {example}, not {text!r}")
        return name, parse(value)

    return _checked(pair)


def _country(text: str) -> str:
    if not text[:1].isalpha():
        raise ArgumentTypeError(f"expected a country such as DE, not {text!r}; for a date, use --holiday")
    return text
