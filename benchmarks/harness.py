"""What the benchmarks share: instances, timed solves that are checked against known bounds, and tables."""

from __future__ import annotations

import csv
import json
import os
import platform
import time
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass, field, replace
from functools import cache
from importlib.metadata import version
from multiprocessing import get_context
from pathlib import Path
from random import Random
from statistics import fmean
from typing import Any

import cutset
from cutset.common.arguments import available_cores
from cutset.solver.warming import compile_everything

RESULTS = Path(__file__).parent / "results"
DOCS = Path(__file__).parents[1] / "docs"


@dataclass(frozen=True)
class Instance:
    name: str
    source: Path | cutset.Project
    critical_path: int = 0
    lower: int = 0
    upper: int | None = None

    def project(self) -> cutset.Project:
        return cutset.read(self.source) if isinstance(self.source, Path) else self.source


@dataclass(frozen=True)
class Job:
    instance: Instance
    options: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Outcome:
    name: str
    method: str
    makespan: int
    lower_bound: int
    seconds: float  # around the whole call
    schedules: int
    critical_path: int
    best_known: int | None

    @property
    def proved(self) -> bool:
        return self.makespan == self.lower_bound


def parse(description: str | None, parts: Sequence[str]) -> Namespace:
    parser = ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)}; default: all")
    parser.add_argument(
        "--data", type=Path, default=os.environ.get("CUTSET_DATA"), help="default: $CUTSET_DATA"
    )
    parser.add_argument("--jobs", type=int, default=1, help="solves at a time, a core each (default: 1)")
    args = parser.parse_args()
    if unknown := set(args.parts) - set(parts):
        parser.error(f"unknown part {min(unknown)!r}")
    if args.data is None or not (args.data / "bounds.csv").is_file():
        parser.error("give the folder with the public instances and bounds.csv in --data or CUTSET_DATA")
    args.parts = args.parts or list(parts)
    versions = ", ".join(f"{name} {version(name)}" for name in ("cutset", "numba", "ortools"))
    print(f"{versions}, Python {platform.python_version()}, {available_cores()} cores, --jobs {args.jobs}")
    return args


def public_set(data: Path, name: str, suffix: str = "") -> list[Instance]:
    with open(data / "bounds.csv") as file:
        rows = [
            row for row in csv.DictReader(file) if row["set"] == name and row["instance"].endswith(suffix)
        ]
    numbers = ("critical_path", "lower_bound", "upper_bound")
    return [
        Instance(r["instance"], data / name / r["instance"], *(int(r[key]) for key in numbers)) for r in rows
    ]


def in_finer_time(project: cutset.Project, factor: int) -> cutset.Project:
    """Each duration `factor` times as long, give or take half an old period, so they share no divisor."""
    random = Random(0)

    def finer(duration: int) -> int:
        return duration and duration * factor + random.randrange(-factor // 2, factor // 2)

    return cutset.Project(
        project.resources, [replace(a, duration=finer(a.duration)) for a in project.activities]
    )


@cache
def warm_up() -> None:
    """Load every kernel and OR-Tools, so that no timed call pays for that."""
    compile_everything()
    cutset.solve(cutset.generate(10), "cpsat", 1, workers=1)


def measure(job: Job) -> Outcome:
    warm_up()
    instance, project = job.instance, job.instance.project()
    began = time.perf_counter()
    result = cutset.solve(project, **{"workers": 1} | job.options)
    return outcome(instance, result, time.perf_counter() - began)


def outcome(instance: Instance, result: cutset.Result, seconds: float) -> Outcome:
    if result.makespan < instance.lower or result.lower_bound > (instance.upper or result.makespan):
        raise AssertionError(f"{instance.name}: {result} contradicts {instance.lower}..{instance.upper}")
    found = result.makespan, result.lower_bound, seconds, result.schedules
    return Outcome(instance.name, result.method, *found, instance.critical_path, instance.upper)


def run_all(work: Any, jobs: Sequence[Any], processes: int) -> list[Any]:
    if processes == 1:
        return list(map(work, jobs))
    return list(pool(processes).map(work, jobs))


@cache
def pool(processes: int) -> ProcessPoolExecutor:
    warm_up()
    return ProcessPoolExecutor(processes, get_context("spawn"))


def beside_cpsat(
    instances: Sequence[Instance], processes: int, time_limit: float, method: str = "hybrid"
) -> tuple[list[Outcome], list[Outcome]]:
    """Our outcomes and CP-SAT's. They alternate, instance by instance, so both meet the same machine."""
    jobs = [Job(i, {"method": m, "time_limit": time_limit}) for i in instances for m in (method, "cpsat")]
    outcomes = run_all(measure, jobs, processes)
    for ours, theirs in zip(outcomes[::2], outcomes[1::2], strict=True):
        if ours.lower_bound > theirs.makespan or theirs.lower_bound > ours.makespan:
            raise AssertionError(f"the solvers contradict each other: {ours}, {theirs}")
    return outcomes[::2], outcomes[1::2]


def deviation(outcomes: Iterable[Outcome], reference: str = "critical_path") -> float:
    return fmean(100 * (outcome.makespan / getattr(outcome, reference) - 1) for outcome in outcomes)


def proved(outcomes: Iterable[Outcome]) -> int:
    return sum(outcome.proved for outcome in outcomes)


def keep(name: str, outcomes: Iterable[Outcome]) -> None:
    RESULTS.mkdir(exist_ok=True)
    (RESULTS / f"{name}.json").write_text(json.dumps([asdict(outcome) for outcome in outcomes]))


def kept(name: str) -> list[Outcome]:
    return [Outcome(**row) for row in json.loads((RESULTS / f"{name}.json").read_text())]


def row(*cells: object) -> None:
    print(
        "|",
        " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells),
        "|",
        flush=True,
    )
