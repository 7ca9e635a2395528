"""How cost grows with cores, activities, the time unit and the length of a run."""

from __future__ import annotations

import os
import resource
import subprocess
import sys
import time
from argparse import Namespace
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import cutset
from harness import in_finer_time, parse, public_set, row, warm_up

PLANS = [Path(__file__).parents[1] / "instances" / name for name in ("clinic.csv", "bakery.xml")]
# Every j60 instance that one worker proves in 2 to 30 s.
SLOW_J60 = "9_2 25_3 25_9 30_5 30_7 30_10 37_6 41_1 41_6 41_9 46_9 46_10"
HARD_PROOFS = {
    "bnb": [
        "j30/j3013_1.sm",
        "j30/j3013_2.sm",
        "j30/j3013_5.sm",
        "j30/j3013_6.sm",
        "cv/cv420.rcp",
        "cv/cv340.rcp",
    ],
    "hybrid": [f"j60/j60{name}.sm" for name in SLOW_J60.split()],
}


def cores(args: Namespace) -> None:
    row("work", "one worker", "two workers", "speed-up")
    for method, names in HARD_PROOFS.items():
        projects = [cutset.read(args.data / name) for name in names]
        pairs = [[cutset.solve(p, method, 60, workers=workers) for workers in (1, 2)] for p in projects]
        one, two = (sum(result.seconds for result in run) for run in zip(*pairs, strict=True))
        done = sum(result.status == "optimal" for pair in pairs for result in pair)
        row(f"hard proofs, {method} ({done} of {2 * len(names)} finished), seconds", one, two, one / two)
    projects = [cutset.read(args.data / f"j120/j120{k}_1.sm") for k in (11, 16, 31, 36, 51, 56)]
    one, two = (sum(cutset.solve(p, schedules=200_000, workers=w).seconds for p in projects) for w in (1, 2))
    row("200,000 schedules on six tight j120, seconds", one, two, one / two)


def microseconds_per_schedule(project: cutset.Project, schedules: int) -> float:
    result = cutset.solve(project, "scatter", schedules=schedules, workers=1)
    return 1e6 * result.seconds / result.schedules


def growth(args: Namespace) -> None:
    row("microseconds per schedule", "before", "after", "ratio")
    for links, strength in ((1.5, 0.1), (1.5, 0), (0.3, 0)):
        projects = [
            cutset.generate(size, resource_strength=strength, network_complexity=links)
            for size in (500, 5000)
        ]
        small, large = (microseconds_per_schedule(project, 4000) for project in projects)
        row(f"500 to 5,000 activities, {links} links each, strength {strength}", small, large, large / small)
    for name, suffix in (("j120", "6_1.sm"), ("rg300", "91.rcp")):
        projects = [instance.project() for instance in public_set(args.data, name, suffix)]
        coarse = sum(microseconds_per_schedule(p, 20_000) for p in projects) / len(projects)
        fine = sum(microseconds_per_schedule(in_finer_time(p, 10_000), 20_000) for p in projects) / len(
            projects
        )
        row(f"{name}*{suffix}, 10,000 times finer", coarse, fine, fine / coarse)


def solve_and_weigh(project: cutset.Project, method: str, seconds: float, workers: int | None) -> tuple:
    warm_up()
    began = time.perf_counter()
    result = cutset.solve(project, method, seconds, workers=workers)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return time.perf_counter() - began, round(peak / 2**20), result.makespan, result.lower_bound


def in_a_new_process(label: str, *job: object) -> None:
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        row(label, *pool.submit(solve_and_weigh, *job).result())


def large(args: Namespace) -> None:
    row("10,000 activities, 5 s limit", "seconds", "peak MiB", "makespan", "lower bound")
    for label, options in {
        "4 resources": {},
        "few links, least capacity": {"network_complexity": 0.2, "resource_strength": 0},
        "100 resources, long durations": {"resources": 100, "resource_factor": 0.1, "max_duration": 10**5},
    }.items():
        project = cutset.generate(10_000, **{"resource_strength": 0.1} | options)
        for method in ("hybrid", "bnb"):
            in_a_new_process(f"{label}, {method}", project, method, 5, None)


def memory(args: Namespace) -> None:
    row("600 s, one worker", "seconds", "peak MiB", "makespan", "lower bound")
    in_a_new_process("j6013_1", cutset.read(args.data / "j60/j6013_1.sm"), "hybrid", 600, 1)


def start_up(args: Namespace) -> None:
    def seconds(path: Path, cache: str) -> float:
        command = [sys.executable, "-m", "cutset", "solve", str(path), "--time-limit", "1"]
        began = time.perf_counter()
        subprocess.run(command, env=os.environ | {"CUTSET_CACHE_DIR": cache}, capture_output=True, check=True)
        return time.perf_counter() - began

    row("cutset solve --time-limit 1, seconds", "first run", "later runs")
    for path in (args.data / "j30/j301_1.sm", args.data / "j120/j12016_1.sm", *PLANS):
        with TemporaryDirectory() as cache:
            row(path.name, seconds(path, cache), median(seconds(path, cache) for _ in range(3)))


PARTS = {"start-up": start_up, "cores": cores, "growth": growth, "large": large, "memory": memory}

if __name__ == "__main__":
    arguments = parse(__doc__, list(PARTS))
    warm_up()
    for name in arguments.parts:
        PARTS[name](arguments)
