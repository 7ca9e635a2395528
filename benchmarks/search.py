"""How short the schedules are: by budget in schedules, by time beside CP-SAT, and with parts left out."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import fields, replace
from math import inf
from statistics import fmean, stdev

import cutset
from cutset.solver.request import Parts, Request
from cutset.solver.session import solve_with_engines
from harness import (
    RESULTS,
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

ABLATION_SEEDS = 3
LONG = {"j30-row": 2547, "j120-row": 0, "j30-overlap": 0, "j120-overlap": 0}  # with the optimum, if known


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


def long(args: Namespace) -> None:
    row("10 s", "makespan", "lower bound", "seconds", "without the neighbourhood")
    for name, optimum in LONG.items():
        instance = Instance(name, args.data / "long" / f"{name}.json", lower=optimum, upper=optimum or None)
        jobs = [(instance, Request("hybrid", 10, parts=Parts(neighbourhood=used))) for used in (True, False)]
        whole, without = run_all(solve_as, jobs, args.jobs)
        row(name, whole.makespan, whole.lower_bound, whole.seconds, without.makespan)


def solve_as(job: tuple[Instance, Request]) -> Outcome:
    warm_up()
    result = solve_with_engines(job[0].project(), job[1])
    return outcome(job[0], result, result.seconds)


def leave_out(args: Namespace, parts: list[str], works: dict[str, tuple[list[Instance], Request]]) -> None:
    """Deviation as a mean and a standard deviation over seeds. The variants alternate on each instance."""
    variants = [Parts(), *(Parts(**{part: False}) for part in parts)]
    row("left out", "nothing", *(part.replace("_", " ") for part in parts))
    for label, (instances, request) in works.items():
        runs = [replace(request, parts=v, seed=seed) for v in variants for seed in range(ABLATION_SEEDS)]
        outcomes = run_all(solve_as, [(i, run) for i in instances for run in runs], args.jobs)
        means = [deviation(outcomes[k :: len(runs)]) for k in range(len(runs))]
        groups = (means[k : k + ABLATION_SEEDS] for k in range(0, len(runs), ABLATION_SEEDS))
        row(label, *(f"{fmean(group):.3f} ± {stdev(group):.3f}" for group in groups))


def ablation(args: Namespace) -> None:
    budgets = ("j60", 1000), ("j60", 5000), ("j120", 1000), ("j120", 5000), ("rg300", 5000)
    works = {f"{name}, {n}": (public_set(args.data, name), Request("hybrid", inf, n)) for name, n in budgets}
    leave_out(args, ["warm_start", "neighbourhood"], works)


def timed_ablation(args: Namespace) -> None:
    hard, request = set((args.data / "paper-j60.txt").read_text().split()), Request("hybrid", 0.2)
    works = {
        "hard j60, 0.2 s": ([i for i in public_set(args.data, "j60") if i.name in hard], request),
        "j120*_1, 0.2 s": (public_set(args.data, "j120", "_1.sm"), request),
    }
    leave_out(args, [field.name for field in fields(Parts)], works)


def records(args: Namespace) -> None:
    """The open instances with the narrowest gaps first, for as long as it is left to run."""
    instances = [i for name in ("j60", "j120") for i in public_set(args.data, name) if i.lower < i.upper]
    instances.sort(key=lambda i: (i.upper - i.lower) / i.upper)
    for first in range(0, len(instances), 8):
        batch = instances[first : first + 8]
        for i, found in zip(batch, run_all(hunt, batch, args.jobs), strict=True):
            record = found.lower_bound > i.lower or found.makespan < i.upper
            row(
                i.name,
                f"known {i.lower}..{i.upper}",
                f"{found.lower_bound}..{found.makespan}",
                "new" * record,
            )


def hunt(instance: Instance) -> Outcome:
    warm_up()
    result = cutset.solve(instance.project(), time_limit=20, workers=1)
    if result.makespan < instance.upper:
        RESULTS.mkdir(exist_ok=True)
        cutset.save(result, RESULTS / f"{instance.name}.json")
    return outcome(instance, result, result.seconds)


PARTS = {
    "budgets": budgets,
    "j120": j120,
    "rg300": lambda args: timed(args, "rg300", "", 10),
    "ablation": ablation,
    "timed-ablation": timed_ablation,
    "long": long,
    "records": records,
}

if __name__ == "__main__":
    arguments = parse(__doc__, list(PARTS))
    for name in arguments.parts:
        PARTS[name](arguments)
