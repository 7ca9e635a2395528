import os
import signal
import sys
from dataclasses import replace

import pytest
from cutset.bench.pool import run_locally, share_cores
from cutset.bench.rows import Row
from cutset.bench.tasks import Settings, Task
from cutset.solver import solve

from .helpers import column, finished_lines, hard, queue, start, wait_for, write_projects


@pytest.mark.parametrize(
    ("cores", "jobs", "workers", "shares"),
    [
        (8, None, None, (1, 8)),
        (8, 3, None, (3, 2)),
        (8, 20, None, (8, 1)),
        (8, 4, 4, (2, 4)),
        (8, 2, 1, (2, 1)),
        (2, 2, 4, (1, 4)),
    ],
)
def test_jobs_and_threads_share_the_cores(cores, jobs, workers, shares):
    assert share_cores(cores, jobs, workers) == shares


def test_more_jobs_than_cores_are_cut_down_with_a_note(cutset, folder, output, monkeypatch):
    monkeypatch.setattr("cutset.cli.bench.available_cores", lambda: 1)
    assert "Using --jobs 1 and --workers 1" in cutset("bench", folder, "--jobs", 8, "-o", output).err
    assert all("workers=1" in settings for settings in column(output, "settings"))


class Fatal:
    """Ends the process that receives it, as a crash would."""

    def __reduce__(self):
        return os._exit, (7,)


def test_a_worker_that_dies_costs_only_its_own_row():
    tasks = [Task(Row(set="", instance=str(n), seed=0), queue(n, 1), Settings()) for n in (1, 2, 3)]
    tasks[0] = replace(tasks[0], project=Fatal())
    rows = {row.instance: row for row, _ in run_locally(tasks, jobs=2)}
    assert [rows[name].makespan for name in "123"] == [None, 3, 4]
    assert "died with exit status 7" in rows["1"].message


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
@pytest.mark.parametrize("ending", ["kill", "ctrl-c", "sigterm", "sigterm to all"])
def test_a_stopped_run_leaves_no_process_and_resumes(cutset, tmp_path, output, ending):
    solve(hard(0), time_limit=0.2, workers=1)  # compile once here, not in each worker
    folder = write_projects(tmp_path / "hard", {f"h{n}.json": hard(n) for n in range(12)})
    command = ["bench", folder, "--time-limit", 0.15, "--jobs", 2, "-o", output]
    process = start(*command, start_new_session=True)
    try:
        wait_for(lambda: finished_lines(output), process)
    finally:
        send = os.kill if ending in ("kill", "sigterm") else os.killpg
        send(process.pid, {"kill": signal.SIGKILL, "ctrl-c": signal.SIGINT}.get(ending, signal.SIGTERM))
    _, errors = process.communicate(timeout=600)  # returns once the workers too have let go of the pipes
    assert process.returncode == (-signal.SIGKILL if ending == "kill" else 130)
    assert "Traceback" not in errors
    finished = finished_lines(output)
    assert len(finished) < 12
    assert cutset(*command, "--jobs", 1, "--workers", 1).status == 0
    assert column(output, "instance") == [f"h{n}.json" for n in range(12)]
    assert set(finished) <= set(finished_lines(output))
