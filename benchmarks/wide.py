"""The wider model beside CP-SAT: RCPSP/max, and PSPLIB projects given links, availability and calendars."""

from __future__ import annotations

import csv
import time
from argparse import Namespace
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random
from statistics import fmean

import cutset
from cutset.verifier.cpsat import solve_cpsat
from harness import parse, public_set, row, run_all, warm_up

NONE = float("inf")  # the makespan if there is no schedule, and the bound if that is proved


@dataclass(frozen=True)
class Case:
    name: str
    path: Path
    seconds: float
    lower: float = 0
    upper: float = NONE
    widen: bool = False


@dataclass(frozen=True)
class Answer:
    lower: float
    upper: float
    seconds: float  # around the whole call: ours includes shrinking a conflict, and CP-SAT's has none

    @property
    def decided(self) -> bool:
        return self.lower == self.upper

    @property
    def silent(self) -> bool:
        return self.lower < self.upper == NONE


def widened(project: cutset.Project, seed: str) -> cutset.Project:
    """A fifth of the links become SS, a tenth FF and a tenth get a lead. Each resource has four spells with a
    quarter less, and two activities in three work a week of five or six days."""
    random, links = Random(seed), []
    span = sum(activity.duration for activity in project.activities)
    for activity in project.activities:
        for other in map(project.activity, activity.after):
            draw = random.random() if activity.duration and other.duration else 1
            kind, lag = "FS", 0
            if draw < 0.2:
                kind, lag = "SS", random.randint(0, other.duration)
            elif draw < 0.3:
                kind, lag = "FF", random.randint(0, activity.duration)
            elif draw < 0.4:
                lag = -random.randint(1, other.duration)
            links.append(cutset.Link(other.id, activity.id, kind, lag))
    availability: dict[str, dict[int, int]] = {}
    for resource, units in project.resources.items():
        times = sorted(random.sample(range(1, span // 3), 8))
        availability[resource] = {t: units if k % 2 else units - units // 4 for k, t in enumerate(times)}
    weeks = {f"{days} days": [(t + days, t + 7) for t in range(0, 2 * span, 7)] for days in (5, 6)}
    activities = [replace(a, after=(), calendar=random.choice([None, *weeks])) for a in project.activities]
    calendars = {name: cutset.Calendar(breaks) for name, breaks in weeks.items()}
    return cutset.Project(project.resources, activities, links, availability, calendars)


def answer(solve: Callable[..., cutset.Result], project: cutset.Project, seconds: float) -> Answer:
    began = time.perf_counter()
    try:
        result = solve(project, time_limit=seconds, workers=1)
        bounds = result.lower_bound, result.makespan
    except cutset.Infeasible:
        bounds = NONE, NONE
    except cutset.NoSchedule as error:
        bounds = error.lower_bound or 0, NONE
    return Answer(*bounds, time.perf_counter() - began)


def both(case: Case) -> tuple[Answer, Answer]:
    warm_up()
    project = widened(cutset.read(case.path), case.name) if case.widen else cutset.read(case.path)
    ours, theirs = (answer(solve, project, case.seconds) for solve in (cutset.solve, solve_cpsat))
    if max(ours.lower, theirs.lower, case.lower) > min(ours.upper, theirs.upper, case.upper):
        raise AssertionError(f"a contradiction: {case}, ours {ours}, CP-SAT's {theirs}")
    return ours, theirs


def listed(folder: Path, name: str, seconds: float) -> list[Case]:
    with open(folder / "bounds.csv") as file:
        rows = [line for line in csv.DictReader(file) if line["set"] == name]
    return [
        Case(
            line["instance"],
            folder / name / line["instance"],
            seconds,
            NONE if line["status"] == "infeasible" else int(line["lower_bound"] or 0),
            int(line["upper_bound"]) if line["upper_bound"] else NONE,
        )
        for line in rows
    ]


def excess(answers: Sequence[Answer], cases: Sequence[Case]) -> float | str:
    """Over the best known makespans, where there are both."""
    known = [(a.upper, c.upper) for a, c in zip(answers, cases, strict=True) if max(a.upper, c.upper) < NONE]
    return fmean(100 * (found / best - 1) for found, best in known) if known else ""


def report(args: Namespace, sets: dict[str, Sequence[Case]]) -> None:
    heads = "decided", "CP-SAT", "seconds on those both decide", "CP-SAT", "no answer", "CP-SAT"
    row("set", "size", *heads, "shorter", "longer", "CP-SAT's excess, %", "% above the best known", "CP-SAT")
    for name, cases in sets.items():
        pairs = run_all(both, cases, args.jobs)
        sides = list(zip(*pairs, strict=True))
        common = [pair for pair in pairs if pair[0].decided and pair[1].decided]
        scheduled = [
            (ours.upper, theirs.upper) for ours, theirs in pairs if max(ours.upper, theirs.upper) < NONE
        ]
        row(
            name,
            len(cases),
            *(sum(a.decided for a in side) for side in sides),
            *(float(sum(pair[k].seconds for pair in common)) for k in (0, 1)),
            *(sum(a.silent for a in side) for side in sides),
            sum(ours.upper < theirs.upper for ours, theirs in pairs),
            sum(ours.upper > theirs.upper for ours, theirs in pairs),
            fmean(100 * (theirs / ours - 1) for ours, theirs in scheduled) if scheduled else "",
            *(excess(side, cases) for side in sides),
        )


def small(args: Namespace) -> None:
    report(args, {name: listed(args.data / "max", name, 5) for name in ("j10", "j30", "ubo50", "ubo100")})


def large(args: Namespace) -> None:
    limits = {"ubo200": 5, "ubo500": 5, "ubo1000": 30}
    report(args, {name: listed(args.data / "max", name, seconds) for name, seconds in limits.items()})


def calendars(args: Namespace) -> None:
    samples = {
        "j60": public_set(args.data, "j60", "_1.sm"),
        "j120": public_set(args.data, "j120", "_1.sm")[::2],
    }
    report(
        args,
        {name: [Case(i.name, i.source, 5, widen=True) for i in cases] for name, cases in samples.items()},
    )


PARTS = {"small": small, "large": large, "calendars": calendars}

if __name__ == "__main__":
    arguments = parse(__doc__, list(PARTS))
    for part in arguments.parts:
        PARTS[part](arguments)
