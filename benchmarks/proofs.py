"""Proofs beside CP-SAT, one worker each. The part `plot` draws the latest j30 and j60 runs into docs/."""

from __future__ import annotations

from argparse import Namespace
from statistics import fmean, median

import cutset
from harness import (
    DOCS,
    Instance,
    Job,
    beside_cpsat,
    deviation,
    in_finer_time,
    keep,
    kept,
    measure,
    parse,
    proved,
    public_set,
    row,
    run_all,
)

COLOURS = {"cutset": "#d55e00", "CP-SAT": "#0072b2"}


def compare(name: str, instances: list[Instance], args: Namespace, time_limit: float, method: str) -> None:
    ours, theirs = beside_cpsat(instances, args.jobs, time_limit, method)
    keep(name, ours + theirs)
    totals = [sum(outcome.seconds for outcome in outcomes) for outcomes in (ours, theirs)]
    for outcomes, total in zip((ours, theirs), totals, strict=True):
        middle = 1000 * median(outcome.seconds for outcome in outcomes)
        quality = f"deviation {deviation(outcomes):.2f}" if instances[0].critical_path else ""
        times = f"{total:.2f} s in all, median {middle:.2f} ms"
        row(name, outcomes[0].method, f"{proved(outcomes)} of {len(instances)} proved", times, quality)
    only_theirs = sum(b.proved and not a.proved for a, b in zip(ours, theirs, strict=True))
    row(name, f"time ratio {totals[1] / totals[0]:.1f}", f"proved by CP-SAT alone: {only_theirs}")


def long_durations() -> list[Instance]:
    """30 to 90 activities, with durations from 5,000 to 105,000."""
    return [
        Instance(f"long-{size}-{factor}-{strength}-{seed}", in_finer_time(project, 10_000))
        for size in (30, 60, 90)
        for factor in (0.5, 1)
        for strength in (0.2, 0.3, 0.5)
        for seed in range(2)
        for project in [cutset.generate(size, resource_factor=factor, resource_strength=strength, seed=seed)]
    ]


def many_at_once() -> list[Instance]:
    """Few precedences and roomy resources, so that ten to forty activities run side by side."""
    return [
        Instance(f"wide-{size}-{links}-{strength}-{seed}", project)
        for size in (40, 80, 160)
        for links in (0.3, 0.8)
        for strength in (0.25, 0.35, 0.5)
        for seed in range(2)
        for project in [
            cutset.generate(
                size, resource_factor=0.75, resource_strength=strength, network_complexity=links, seed=seed
            )
        ]
    ]


def families(args: Namespace) -> None:
    for name in ("cv", "patterson"):
        compare(name, public_set(args.data, name), args, 5, "hybrid")
    compare("long durations", long_durations(), args, 5, "hybrid")
    compare("many at once", many_at_once(), args, 5, "hybrid")


def bounds(args: Namespace) -> None:
    """Lower bounds on the second instance of each j120 class, in per cent above the critical path."""
    instances = public_set(args.data, "j120", "_2.sm")
    outcomes = run_all(measure, [Job(instance, {"time_limit": 10}) for instance in instances], args.jobs)
    keep("bounds", outcomes)
    ours = fmean(100 * (o.lower_bound / o.critical_path - 1) for o in outcomes)
    known = fmean(100 * (i.lower / i.critical_path - 1) for i in instances)
    row("j120*_2", f"lower bounds {ours:.2f}", f"best known {known:.2f}", f"{proved(outcomes)} proved")
    for instance, outcome in zip(instances, outcomes, strict=True):
        if outcome.lower_bound > instance.lower:
            row(instance.name, f"{outcome.lower_bound} is above the best known {instance.lower}")


def plot(args: Namespace) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4), layout="constrained")
    titles = {"j30": 'j30, method="bnb", 120 s each', "j60": "j60, default method, 10 s each"}
    for axes, (name, title) in zip(figure.subplots(1, 2), titles.items(), strict=True):
        for label, colour in COLOURS.items():
            times = sorted(
                o.seconds for o in kept(name) if o.proved and (o.method == "cpsat") == (label == "CP-SAT")
            )
            axes.step(
                times, range(1, len(times) + 1), where="post", color=colour, label=f"{label}: {len(times)}"
            )
        axes.set(
            xscale="log", title=title, xlabel="seconds per instance", ylabel="instances proved", ylim=(0, 490)
        )
        axes.grid(alpha=0.3)
        axes.legend(loc="lower right")
    figure.savefig(DOCS / "proofs.png", dpi=90)


PARTS = {
    "j30": lambda args: compare("j30", public_set(args.data, "j30"), args, 120, "bnb"),
    "j60": lambda args: compare("j60", public_set(args.data, "j60"), args, 10, "hybrid"),
    "families": families,
    "bounds": bounds,
    "plot": plot,
}

if __name__ == "__main__":
    arguments = parse(__doc__, list(PARTS))
    for part in arguments.parts:
        PARTS[part](arguments)
