"""How short the schedules are: by budget in schedules, by time beside CP-SAT, and with parts left out."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import fields
from math import inf
from statistics import fmean, stdev

from cutset.solver.request import Parts, Request
from cutset.solver.session import solve_with_engines
from harness import (
    Instance,
    Job,
    Outcome,
    beside_cpsat,
    deviation,
    measure,
    outcome,
    parse,
    proved,
    public_set,
    row,
    run_all,
    warm_up,
)

ABLATION_SECONDS = 0.2
ABLATION_SEEDS = 3


def budgets(args: Namespace) -> None:
    row("set", "1,000 schedules", "5,000", "50,000")
    for name, reference in (("j30", "best_known"), ("j60", "critical_path"), ("j120", "critical_path")):
        instances = public_set(args.data, name)
        runs = (
            [Job(instance, {"schedules": budget}) for instance in instances]
            for budget in (1000, 5000, 50_000)
        )
        row(name, *(f"{deviation(run_all(measure, jobs, args.jobs), reference):.3f}" for jobs in runs))


def timed(args: Namespace, name: str, suffix: str, seconds: float) -> None:
    for outcomes in beside_cpsat(public_set(args.data, name, suffix), args.jobs, seconds):
        quality = (
            f"deviation {deviation(outcomes):.2f}",
            f"{deviation(outcomes, 'best_known'):.2f}% above the best known",
        )
        row(f"{name}*{suffix}", f"{seconds} s", outcomes[0].method, *quality, f"{proved(outcomes)} proved")


def j120(args: Namespace) -> None:
    for seconds in (1, 10):
        timed(args, "j120", "_1.sm", seconds)


def solve_without(job: tuple[Instance, str, int]) -> Outcome:
    instance, part, seed = job
    warm_up()
    parts = Parts(**{part: False} if part else {})
    result = solve_with_engines(
        instance.project(), Request("hybrid", ABLATION_SECONDS, seed=seed, parts=parts)
    )
    return outcome(instance, result, result.seconds)


def ablation(args: Namespace) -> None:
    """Deviation as a mean and a standard deviation over seeds, at equal time."""
    hard_j60 = set((args.data / "paper-j60.txt").read_text().split())
    sets = (
        [i for i in public_set(args.data, "j60") if i.name in hard_j60],
        public_set(args.data, "j120", "_1.sm"),
    )
    row("left out", "hard j60", "proved", "j120*_1", "proved")
    for part in ("", *(field.name for field in fields(Parts))):
        cells = []
        for instances in sets:
            outcomes = run_all(
                solve_without, [(i, part, s) for i in instances for s in range(ABLATION_SEEDS)], args.jobs
            )
            means = [deviation(outcomes[seed::ABLATION_SEEDS]) for seed in range(ABLATION_SEEDS)]
            cells += f"{fmean(means):.2f} ± {stdev(means):.2f}", f"{proved(outcomes) / ABLATION_SEEDS:.1f}"
        row(part.replace("_", " ") or "nothing", *cells)


def solve_briefly(job: tuple[Instance, bool, int]) -> Outcome:
    instance, warm, seed = job
    request = Request("hybrid", inf, schedules=1000, seed=seed, parts=Parts(warm_start=warm))
    result = solve_with_engines(instance.project(), request)
    return outcome(instance, result, result.seconds)


def warm_start(args: Namespace) -> None:
    """The first population counts most in a short budget."""
    row("1,000 schedules", "with the warm start", "without")
    for name in ("j60", "j120"):
        instances, cells = public_set(args.data, name), []
        for warm in (True, False):
            means = [
                deviation(run_all(solve_briefly, [(i, warm, seed) for i in instances], args.jobs))
                for seed in range(ABLATION_SEEDS)
            ]
            cells.append(f"{fmean(means):.2f} ± {stdev(means):.2f}")
        row(name, *cells)


PARTS = {
    "budgets": budgets,
    "j120": j120,
    "rg300": lambda args: timed(args, "rg300", "", 10),
    "ablation": ablation,
    "warm-start": warm_start,
}

if __name__ == "__main__":
    arguments = parse(__doc__, list(PARTS))
    for name in arguments.parts:
        PARTS[name](arguments)
