"""`cutset bench`: solve many instances, or check a folder of schedules, and summarise the results."""

from __future__ import annotations

import os
import time
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn, TimeRemainingColumn

from ..bench.benchmark import Benchmark, is_saved_record
from ..bench.bounds import Bounds, Known, read_bounds
from ..bench.cluster import connect
from ..bench.display import remark, row_table, summary_lines
from ..bench.instances import Instance, find_instances, locate
from ..bench.journal import is_results_table
from ..bench.pool import Runner, run_locally, share_cores
from ..bench.rows import ERROR, Row
from ..bench.submissions import Submissions
from ..bench.summary import group_by, summarise
from ..bench.tasks import Settings
from ..common.arguments import available_cores
from ..verifier import require_ortools
from .console import err, note, out, print_json, printable
from .options import add_json, add_solve_options, add_verify_options, solve_options, whole_number
from .outcome import BAD_INPUT, DONE, FAILED, INTERRUPTED

_LOG_EVERY = 5.0  # seconds between two lines of progress where there is no terminal


def register(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "bench",
        help="solve many instances, or check many schedules, and summarise",
        description="Solve files and folders of instances, or check a folder of schedules against them. "
        "With -o, running the same command again resumes it.",
    )
    add = parser.add_argument
    add("paths", metavar="PATH", nargs="+", help="a project file, a folder, or a fetched set such as j30")
    add("-o", "--output", metavar="FILE", type=Path, help="the CSV file that gets a row per instance")
    add(
        "--bounds",
        metavar="FILE",
        type=Path,
        action="append",
        help="best known bounds, as a CSV table or a PSPLIB list; may be repeated",
    )
    add("--seeds", metavar="N", type=whole_number(1), default=1, help="run N seeds, counting up from --seed")
    add("--jobs", metavar="N", type=whole_number(1), help="instances at a time, which share the cores")
    add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")
    add("--check", metavar="FOLDER", type=Path, help="check the schedules in FOLDER instead of solving")
    add_json(parser)
    add_solve_options(parser)
    add_verify_options(parser)
    parser.set_defaults(run=run)


def run(args: Namespace) -> int:
    if not args.scheduler and (args.verify or args.method == "cpsat"):
        require_ortools()
    if args.check and (args.seeds > 1 or args.schedules or args.nodes is not None):
        raise ValueError("--check solves nothing, so --seeds, --schedules and --nodes do not apply")
    workers, runner = _choose_runner(args)
    benchmark = _plan(args, workers)
    if benchmark.rows:
        note(f"Resuming {args.output}: {len(benchmark.rows)} of {len(benchmark)} rows are finished.")
    try:
        with runner as run_tasks, _progress(benchmark) as on_row:
            benchmark.run(run_tasks, on_row)
    except KeyboardInterrupt:
        advice = "The same command resumes." if args.output else "With -o FILE, a run can be resumed."
        note(f"Interrupted after {len(benchmark.rows)} of {len(benchmark)} rows. {advice}")
        _report(benchmark, args)
        return INTERRUPTED
    _report(benchmark, args)
    if any(row.failed for row in benchmark.rows):
        return FAILED
    return BAD_INPUT if any(row.status == ERROR for row in benchmark.rows) else DONE


def _choose_runner(args: Namespace) -> tuple[int, AbstractContextManager[Runner]]:
    """The threads for each solve, and where the solves run."""
    if args.scheduler is not None:
        return args.workers or 1, connect(args.scheduler, args.jobs)
    cores = available_cores()
    jobs, workers = share_cores(cores, args.jobs, args.workers)
    if jobs < (args.jobs or 1):
        note(f"Using --jobs {jobs} and --workers {workers}: more jobs would oversubscribe {cores} core(s).")
    return workers, nullcontext(partial(run_locally, jobs=jobs))


def _plan(args: Namespace, workers: int) -> Benchmark:
    located = [locate(path) for path in args.paths]
    bounds_files = args.bounds or [file for _, file in located if file]
    bounds = read_bounds(bounds_files)
    submissions = Submissions(args.check) if args.check else None
    instances = find_instances([path for path, _ in located], _not_instances(args, submissions))
    search = {name: value for name, value in solve_options(args).items() if name != "workers"}
    benchmark = Benchmark(
        instances,
        Settings(
            search=None if submissions else search,
            workers=workers,
            verify_time_limit=args.verify_time_limit if args.verify else None,
        ),
        seeds=[None] if submissions else range(args.seed, args.seed + args.seeds),
        bounds=bounds,
        submissions=submissions,
        output=args.output,
    )
    _note_unmatched(instances, bounds if bounds_files else None, submissions)
    return benchmark


def _not_instances(args: Namespace, submissions: Submissions | None) -> Callable[[Path], bool]:
    """Tells the files that a benchmark reads or writes from the instances in the same folder."""
    named = [*(args.bounds or []), args.output]
    own = {os.path.realpath(path) for path in named if path}
    schedules = submissions.files if submissions else set()

    def skip(file: Path) -> bool:
        is_own = os.path.realpath(file) in own
        return is_own or file in schedules or is_results_table(file) or is_saved_record(file)

    return skip


def _note_unmatched(
    instances: list[Instance], bounds: Bounds | None, submissions: Submissions | None
) -> None:
    if bounds and (names := [each.name for each in instances if bounds.of(each.path) == Known()]):
        note(f"No known bounds for {len(names)} of {len(instances)} instances, such as {names[0]}", "yellow")
    if submissions and (files := submissions.unmatched(instances)):
        note(
            f"No instance for {len(files)} file(s) in {submissions.folder}, such as {files[0].name}", "yellow"
        )


@contextmanager
def _progress(benchmark: Benchmark) -> Iterator[Callable[[Row], None]]:
    """A bar on a terminal and a thin log anywhere else. Flagged rows show as they come."""
    columns = BarColumn(), MofNCompleteColumn(), TimeElapsedColumn(), "left:", TimeRemainingColumn()
    bar = Progress(*columns, console=err, transient=True, speed_estimate_period=600)
    task = bar.add_task("", total=len(benchmark), completed=len(benchmark.rows))
    logged = time.monotonic()

    def on_row(row: Row) -> None:
        nonlocal logged
        bar.advance(task)
        if row.flag and err.is_interactive:
            note(f"{row.flag}: {row.instance}", _colour(row))
        if not err.is_interactive and time.monotonic() - logged >= _LOG_EVERY:
            logged = time.monotonic()
            note(f"{bar.tasks[0].completed:.0f}/{len(benchmark)} rows")

    with bar if err.is_interactive else nullcontext():
        yield on_row


def _colour(row: Row) -> str:
    return "green" if row.flag == "record" else "red"


def _report(benchmark: Benchmark, args: Namespace) -> None:
    rows = benchmark.rows
    for message, colour in {remark(row): _colour(row) for row in rows if row.flag}.items():
        note(message, colour)
    sets = {name: summarise(members) for name, members in group_by(rows, "set").items()}
    if args.json:
        print_json(
            {
                "format": "cutset-bench",
                "version": max((row.version for row in rows), default=1),
                "complete": len(rows) == len(benchmark),
                "summary": asdict(summarise(rows)),
                "sets": {name: asdict(summary) for name, summary in sets.items()},
                "rows": [row.cells() for row in rows],
            }
        )
        return
    blocks = [] if args.output or not rows else [row_table(rows, _on_one_line)]
    blocks += [summary_lines(_on_one_line(name), summary) for name, summary in sets.items()]
    if len(sets) > 1:
        blocks.append(summary_lines("all sets", summarise(rows)))
    out.print("\n\n".join("\n".join(block) for block in blocks))


def _on_one_line(text: str) -> str:
    return printable(text).replace("\n", "\\n")
