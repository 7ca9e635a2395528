"""A real scheduler and two worker processes, with every socket of theirs bound to 127.0.0.1."""

import json
import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from types import SimpleNamespace

import pytest
from cutset.bench import cluster as module
from cutset.solver import solve

from .helpers import column, finished_lines, hard, start, wait_for, write_projects

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path):
    """Its processes run in a folder of their own, from which the tests' relative paths lead nowhere."""
    home = tmp_path / "elsewhere"
    home.mkdir()
    processes = []

    def launch(program, *arguments, env=None):
        with open(home / f"{len(processes)}.log", "w") as log:
            command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *arguments, *LOOPBACK]
            processes.append(subprocess.Popen(command, cwd=home, env=env, stdout=log, stderr=log))
        return processes[-1]

    def address():
        try:
            return json.loads((home / "scheduler.json").read_text())["address"]
        except (OSError, ValueError):
            return None

    def worker(name, env=None):
        options = ["--name", name, "--nthreads", "1", "--no-nanny", "--local-directory", str(home)]
        return launch("worker", address(), *options, env=env)

    try:
        scheduler = launch("scheduler", "--port", "0", "--scheduler-file", "scheduler.json")
        yield SimpleNamespace(address=wait_for(address, scheduler), scheduler=scheduler, worker=worker)
    finally:
        for process in processes:
            process.kill()
            process.wait()


def listening_hosts(process):
    sockets = psutil.Process(process.pid).net_connections()
    return {each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN}


def test_a_run_survives_the_death_of_one_of_two_workers(cutset, cluster, tmp_path, output):
    workers = {name: cluster.worker(name) for name in ("doomed", "survivor")}
    solve(hard(0), time_limit=0.2, workers=1)  # compile once here, not in each worker
    write_projects(tmp_path / "hard", {f"h{n}.json": hard(n) for n in range(12)})
    (tmp_path / "known.csv").write_text("instance,upper_bound\nh0,100000\n")
    options = ["--time-limit", 0.2, "--bounds", "known.csv", "--scheduler", cluster.address, "-o", output]

    with distributed.Client(cluster.address, set_as_default=False) as client, ThreadPoolExecutor() as threads:
        client.wait_for_workers(2)
        for process in (cluster.scheduler, *workers.values()):
            assert listening_hosts(process) == {"127.0.0.1"}
        names = {key: info["name"] for key, info in client.scheduler_info()["workers"].items()}

        def doomed_is_busy():
            return any(tasks for key, tasks in client.processing().items() if names[key] == "doomed")

        running = threads.submit(cutset, "bench", "hard", *options)
        wait_for(lambda: running.done() or (finished_lines(output) and doomed_is_busy()))
        workers["doomed"].kill()
        at_the_kill = finished_lines(output)
        run = running.result()

    assert run.status == 0, run.err
    assert 0 < len(at_the_kill) < 12
    assert column(output, "instance") == [f"h{n}.json" for n in range(12)]
    assert set(column(output, "status")) == {"feasible"}
    assert set(at_the_kill) <= set(finished_lines(output))
    assert cutset("check", "hard/h0.json", column(output, "saved")[0]).status == 0


def test_a_lost_scheduler_ends_the_run_with_a_message(cutset, cluster, folder, output):
    distributed.Client(cluster.address, set_as_default=False).close()  # it is up before the timeout is cut
    with dask.config.set({"distributed.comm.timeouts.connect": "2s"}), ThreadPoolExecutor() as threads:
        running = threads.submit(cutset, "bench", folder, "--scheduler", cluster.address, "-o", output)
        wait_for(lambda: running.done() or output.exists())
        cluster.scheduler.kill()
        run = running.result()
    assert run.status == 2
    assert "no workers" in run.err
    assert "connection to the Dask scheduler was lost" in run.err
    assert finished_lines(output) == []


def test_an_address_without_a_scheduler_is_a_clear_error(cutset, folder, output):
    with socket.socket() as closed, dask.config.set({"distributed.comm.timeouts.connect": "0.2s"}):
        closed.bind(("127.0.0.1", 0))
        run = cutset("bench", folder, "--scheduler", f"127.0.0.1:{closed.getsockname()[1]}", "-o", output)
    assert run.status == 2
    assert "no Dask scheduler answers" in run.err
    assert not output.exists()


@pytest.mark.parametrize(
    ("theirs", "cause"), [("0.0.0", "has cutset 0.0.0"), (ImportError(), "has no cutset")]
)
def test_a_worker_without_this_version_is_refused(theirs, cause):
    with pytest.raises(ValueError, match=cause):
        module._Cluster(SimpleNamespace(run=lambda *_, **__: {"worker": theirs}), "").check_workers()


def test_a_worker_that_joins_late_is_checked_too(cutset, cluster, folder, tmp_path, output):
    (older := tmp_path / "site" / "cutset-0.0.1.dist-info").mkdir(parents=True)
    (older / "METADATA").write_text("Name: cutset\nVersion: 0.0.1\n")
    with ThreadPoolExecutor() as threads:
        running = threads.submit(cutset, "bench", folder, "--scheduler", cluster.address, "-o", output)
        wait_for(lambda: running.done() or output.exists())
        cluster.worker("late", os.environ | {"PYTHONPATH": str(older.parent)})
        run = running.result()
    assert run.status == 2 and "has cutset 0.0.1" in run.err
    assert finished_lines(output) == []


def test_each_spell_without_workers_is_mentioned_once(caplog):
    workers = iter([{}, {}, {"worker": 1}, {}])
    cluster = module._Cluster(SimpleNamespace(status="running", nthreads=lambda: next(workers)), "")
    for _ in range(4):
        cluster._mention_if_empty()
    assert caplog.text.count("no workers") == 2


@pytest.mark.parametrize(
    "address", ["tls://127.0.0.1:{}", "bogus://127.0.0.1:{}", "127.0.0.1:{}x", "127.0.0.1:{}"]
)
def test_another_kind_of_server_or_a_faulty_address_gives_no_traceback(folder, address):
    with socket.create_server(("127.0.0.1", 0)) as server, ThreadPoolExecutor() as threads:

        def answer():
            with suppress(OSError), server.accept()[0] as connection:
                connection.sendall(b"HTTP/1.1 400 Bad Request\r\n\r\n")

        threads.submit(answer)
        env = os.environ | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "0.5s"}
        process = start("bench", folder, "--scheduler", address.format(server.getsockname()[1]), env=env)
        _, errors = process.communicate(timeout=600)
        server.shutdown(socket.SHUT_RDWR)
    assert process.returncode == 2 and "no Dask scheduler answers" in errors
    assert len(errors.splitlines()) == 1


def test_without_dask_the_message_says_what_to_install(cutset, folder, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    run = cutset("bench", folder, "--scheduler", "unused")
    assert run.status == 2
    assert "extra 'cluster'" in run.err
