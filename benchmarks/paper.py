"""Repeat the experiment of Huang's paper: the scatter search's makespan on each hard j30 and j60 instance.

    python benchmarks/paper.py DATA

DATA (or $CUTSET_DATA) holds j30/, j60/, bounds.csv and the two lists of file names, paper-j30.txt and
paper-j60.txt. The two plots go to docs/.
"""

from __future__ import annotations

import io
import logging
import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from cutset.bench.benchmark import Benchmark
from cutset.bench.bounds import read_bounds
from cutset.bench.display import remark, summary_lines
from cutset.bench.instances import find_instances
from cutset.bench.pool import run_locally, share_cores
from cutset.bench.rows import ERROR, Row
from cutset.bench.summary import summarise
from cutset.bench.tasks import Settings
from cutset.cli.options import whole_number
from cutset.common.arguments import available_cores
from cutset.formats import write_atomic

TITLES = {"j30": "hard j30 instances", "j60": "j60 instances (a stand-in for the paper's list)"}
OURS, KNOWN, LOWER = "#d55e00", "#0072b2", "#777777"  # told apart by shape as well as by colour


def plan(name: str, args: Namespace) -> Benchmark:
    listed = (args.data / f"paper-{name}.txt").read_text().split()
    if not listed:
        raise ValueError(f"{args.data / f'paper-{name}.txt'}: the list is empty")
    instances = find_instances((args.data / name / file).resolve(strict=True) for file in listed)
    bounds = read_bounds([args.data / "bounds.csv"])
    if lacking := [instance.name for instance in instances if None in bounds.of(instance.path)]:
        raise ValueError(f"{args.data / 'bounds.csv'}: a bound of {lacking[0]} is missing")
    settings = Settings(search={"method": "scatter", "schedules": args.schedules}, workers=1)
    return Benchmark(instances, settings, seeds=[args.seed], bounds=bounds)


def draw(rows: Sequence[Row], title: str) -> bytes:
    """The paper's plot, above a strip with the differences, which are too small to read off it."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    figure = Figure(figsize=(max(9, 0.125 * len(rows) + 1), 6), layout="constrained")
    top, strip = figure.subplots(2, sharex=True, height_ratios=(4, 1))
    places = range(len(rows))
    closed = all(row.known_lower == row.known_upper for row in rows)
    draw_makespans(top, rows, closed)
    top.set(title=title, ylabel="makespan")
    excess = [(row.makespan or 0) - (row.known_upper or 0) for row in rows]
    strip.vlines(places, 0, excess, color=OURS)
    strip.plot(excess, "o", color=OURS, ms=3, clip_on=False)
    strip.set(ylabel=f"above the\n{'optimum' if closed else 'best known'}", xlim=(-1, len(rows)))
    strip.set_ylim(min(0, *excess), max(1, *excess) * 1.1)
    strip.yaxis.set_major_locator(MaxNLocator(3, integer=True))
    strip.set_xticks(places, [Path(row.instance).stem for row in rows], rotation=90, fontsize=7)
    for axes in (top, strip):
        axes.grid(color="#eeeeee")
        axes.set_axisbelow(True)
        axes.spines[["top", "right"]].set_visible(False)
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=110)
    return picture.getvalue()


def draw_makespans(axes: Any, rows: Sequence[Row], closed: bool) -> None:
    places = range(len(rows))
    upper, lower = [row.known_upper for row in rows], [row.known_lower for row in rows]
    axes.plot([row.makespan for row in rows], "o", color=OURS, ms=4, zorder=3, label="scatter search")
    axes.plot(upper, "_", color=KNOWN, ms=9, mew=1.6, label="optimum" if closed else "best known makespan")
    if not closed:
        axes.vlines(places, lower, upper, color=LOWER, lw=0.8)
        axes.plot(lower, "^", color=LOWER, ms=3.5, label="best known lower bound")
    axes.figure.legend(loc="outside lower center", ncols=3, frameon=False)


def parse(argv: Sequence[str] | None) -> Namespace:
    parser = ArgumentParser(description=__doc__.splitlines()[0])
    add = parser.add_argument
    add("data", nargs="?", type=Path, default=os.environ.get("CUTSET_DATA") or None, help="the data folder")
    add("--schedules", type=whole_number(1), default=50_000, help="the budget per instance (default: 50,000)")
    add("--seed", type=whole_number(0), default=0)
    add("--jobs", type=whole_number(1), help="instances at a time; the makespans do not depend on it")
    add("--output", type=Path, default=Path(__file__).resolve().parents[1] / "docs", help="the plots' folder")
    args = parser.parse_args(argv)
    if args.data is None:
        parser.error("give the data folder, or set CUTSET_DATA")
    if not find_spec("matplotlib"):
        parser.error("the plots need matplotlib, which comes with the extra 'plot'")
    return args


def experiment(args: Namespace) -> int:
    benchmarks = {name: plan(name, args) for name in TITLES}
    args.output.mkdir(parents=True, exist_ok=True)
    jobs, _ = share_cores(available_cores(), args.jobs, 1)
    for name, benchmark in benchmarks.items():
        benchmark.run(partial(run_locally, jobs=jobs))
        rows = benchmark.rows
        print(*summary_lines(name, summarise(rows)), *(remark(row) for row in rows if row.flag), sep="\n")
        if any(row.failed or row.status == ERROR for row in rows):
            return 1
        title = f"Scatter search, {args.schedules:,} schedules each, on {len(rows)} {TITLES[name]}"
        path = args.output / f"paper-{name}.png"
        write_atomic(path, draw(rows, title))
        print(f"Drew {path}\n", flush=True)
    return 0


def main(argv: Sequence[str] | None = None) -> int:
    try:
        return experiment(parse(argv))
    except (ValueError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    logging.basicConfig(format="%(message)s")
    logging.getLogger("cutset").setLevel(logging.INFO)
    sys.exit(main())
