"""Planners' files: real plans against their known answers, and the cost of reading and writing XML."""

from __future__ import annotations

import csv
import time
from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import cutset
from cutset.formats.plan import translation_for
from harness import parse, row, warm_up

TIME_LIMIT = 10
_REPEATS = 3


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def without_resources(project: cutset.Project) -> cutset.Project:
    activities = tuple(replace(activity, needs={}) for activity in project.activities)
    return replace(project, resources={}, activities=activities, availability={})


def level(path: Path, answer: dict[str, str], method: str) -> list[str]:
    """Prints the plan's row, and returns the targets that it misses."""
    project = cutset.read(path)
    translation = translation_for(project)

    def hours(periods: int) -> Fraction:
        return translation.timeline.working_days(periods) * translation.plan.hours_per_day

    path_length = hours(cutset.solve(without_resources(project), method, workers=1).makespan)
    result, seconds = timed(partial(cutset.solve, project, method, TIME_LIMIT, workers=1))
    found, bound = hours(result.makespan), hours(result.lower_bound)
    lower, upper = int(answer["lower_bound"]), int(answer["upper_bound"])
    if found < lower or bound > upper or path_length != int(answer["critical_path"] or path_length):
        raise AssertionError(f"{path.name}: {path_length}, {bound} and {found} contradict {answer}")
    finish = translation.timeline.finish(result.makespan).isoformat(timespec="minutes")
    if found == upper and answer["finish"] not in ("", finish):
        raise AssertionError(f"{path.name} finishes at {finish}, not {answer['finish']}")
    reached = next((step.seconds for step in result.history if hours(step.makespan) <= upper), None)
    row(path.name, answer["tasks"], path_length, f"{lower}..{upper}", f"{bound}..{found}", reached, seconds)
    missed = {
        "its upper bound": found > upper,
        "a proof in 1 s": lower == upper and (bound < found or seconds > 1),
    }
    return [f"{path.name}: {target}" for target, misses in missed.items() if misses]


def answers(args: Namespace, method: str = "hybrid") -> None:
    with open(args.data / "plans" / "answers.csv") as file:
        known = [answer for answer in csv.DictReader(file) if answer["upper_bound"]]
    cutset.solve(cutset.read(Path(__file__).parents[1] / "instances" / "bakery.xml"), method, workers=1)
    row(
        f"plan, {method}",
        "tasks",
        "critical path, hours",
        "known",
        "ours",
        "reached, seconds",
        "ended, seconds",
    )
    missed = [
        miss for answer in known for miss in level(args.data / "plans" / answer["file"], answer, method)
    ]
    print("Missed:", "; ".join(missed) or "nothing")


def xml(args: Namespace) -> None:
    """A levelled file is read, and then written back with another schedule, so that most tasks move."""
    row("tasks", "MB", "read, seconds", "write, seconds", "both, seconds")
    with TemporaryDirectory() as folder:
        source, target = Path(folder, "plan.xml"), Path(folder, "levelled.xml")
        for size in (1_000, 10_000):
            generated = cutset.generate(size, resources=20, resource_factor=0.1, resource_strength=1)
            cutset.save(cutset.solve(generated, schedules=1), source, start_date="2027-03-01")
            read = partial(cutset.read, source, start_date="2027-03-08")
            result = cutset.solve(read(), schedules=1)
            reading = min(timed(read)[1] for _ in range(_REPEATS))
            writing = min(timed(partial(cutset.save, result, target))[1] for _ in range(_REPEATS))
            row(f"{size:,}", source.stat().st_size / 1e6, reading, writing, reading + writing)


PARTS = {"answers": answers, "cpsat": partial(answers, method="cpsat"), "xml": xml}

if __name__ == "__main__":
    arguments = parse(__doc__, list(PARTS))
    warm_up()
    for name in arguments.parts:
        PARTS[name](arguments)
