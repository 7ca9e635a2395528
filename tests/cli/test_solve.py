import json
import os
import re
import signal
from contextlib import suppress
from dataclasses import replace

import cutset
import pytest
from cutset.cli import solve as command

from tests.cli.running import TANK_TABLE, call, finish, interrupt_at, started, write
from tests.verifier.cases import TANK_BEST, TANK_SLOW, hard, tank

KEYS = {"status", "makespan", "lower_bound", "starts", "schedules", "nodes", "seconds"}
FOR_EVER = ("--time-limit", "inf", "--workers", 1)


@pytest.fixture
def table(tmp_path):
    return write(tmp_path / "tank.csv", TANK_TABLE)


@pytest.fixture
def hard_file(tmp_path):
    return write(tmp_path / "hard.json", hard())


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(command, "solve", lambda *_, **__: pytest.fail("the search was started"))


def test_j301_1_is_proved_at_43(data):
    run = call("solve", data / "j30" / "j301_1.sm")
    assert run.status == 0
    assert "43" in run.out and "optimal" in run.out


@pytest.mark.parametrize("method", ["hybrid", "bnb", "scatter", "cpsat"])
def test_json_is_one_object_with_a_feasible_schedule(table, method):
    run = call("solve", table, "--json", "--method", method, "--time-limit", 0.5)
    assert run.status == 0
    assert run.json.keys() >= KEYS
    assert run.json["makespan"] == 7
    assert cutset.check(tank(), run.json["starts"]) == []


def test_the_options_reach_the_solver(hard_file):
    run = call("solve", hard_file, "--json", "--schedules", 60, "--seed", 5, "--workers", 1)
    assert run.json["starts"] == cutset.solve(hard(), schedules=60, seed=5, workers=1).starts
    assert (run.json["status"], run.json["schedules"] <= 60) == ("feasible", True)
    assert re.search(r"makespan \d+  bound \d+  gap [\d.]+%  nodes \d", run.err)


def test_the_progress_log_ends_with_the_final_bounds(tmp_path):
    run = call("solve", write(tmp_path / "p.json", cutset.generate(20, resource_factor=1)), "--json")
    assert "makespan {0}  bound {0} ".format(run.json["makespan"]) in run.err.splitlines()[-1]


def test_capacity_overrides_the_file(table):
    assert (
        call("solve", table, "--json", "--capacity", "crew=5", "--capacity", "crane=2").json["makespan"] == 6
    )


def test_start_date_shows_working_days(table, tmp_path):
    run = call("solve", table, "--start-date", "2027-03-01", "-o", tmp_path / "plan.csv")
    assert "2027-03-09" in run.out  # seven working days from a Monday
    assert "2027-03-09" in (tmp_path / "plan.csv").read_text(encoding="utf-8")


def test_every_output_is_written_and_the_tables_read_back(table, tmp_path):
    paths = [tmp_path / f"plan.{suffix}" for suffix in ("json", "csv", "xlsx", "svg", "html")]
    run = call("solve", table, "--json", *(f"--output={path}" for path in paths))
    assert json.loads(paths[0].read_text()) == run.json
    assert set(tmp_path.iterdir()) == {table, *paths}
    for path in paths[:3]:
        assert call("check", table, path, "--json").json["starts"] == run.json["starts"]
        assert call("solve", table, "--start-from", path, "--json").json["makespan"] == 7


@pytest.mark.parametrize("name", ["absent/plan.json", "plan.pdf", "folder.json", "tank.csv/plan.json"])
def test_a_bad_output_is_reported_before_the_search(table, tmp_path, no_search, name):
    (tmp_path / "folder.json").mkdir()
    run = call("solve", table, "-o", tmp_path / "good.json", "-o", tmp_path / name)
    assert run.status == 2 and name in run.err
    assert not (tmp_path / "good.json").exists()


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_the_input_is_never_overwritten(table, tmp_path, no_search, link):
    output = tmp_path / "alias.csv" if link else table
    if link:
        link(table, output)
    run = call("solve", table, "-o", output)
    assert run.status == 2 and "input file" in run.err
    assert table.read_text() == TANK_TABLE


def test_a_save_that_fails_late_loses_nothing_else(table, tmp_path, monkeypatch):
    folder = tmp_path / "gone"
    folder.mkdir()

    def solve_and_remove(*arguments, **settings):
        folder.rmdir()
        return cutset.solve(*arguments, **settings)

    monkeypatch.setattr(command, "solve", solve_and_remove)
    run = call("solve", table, "--json", "-o", folder / "a.json", "-o", tmp_path / "b.json")
    assert run.status == 2 and "a.json" in run.err
    assert json.loads((tmp_path / "b.json").read_text()) == run.json


def test_a_result_can_be_improved_in_place(hard_file, tmp_path):
    saved = tmp_path / "best.json"
    first = call("solve", hard_file, "--json", "--schedules", 500, "-o", saved)
    second = call("solve", hard_file, "--json", "--schedules", 1, "--start-from", saved, "-o", saved)
    assert second.json["makespan"] <= first.json["makespan"]
    assert json.loads(saved.read_text()) == second.json


def test_an_infeasible_start_is_refused_with_its_violations(table, tmp_path, no_search):
    run = call("solve", table, "--start-from", write(tmp_path / "s.json", TANK_BEST | {"lift": 3}))
    assert (run.status, run.out) == (1, "")
    assert "s.json" in run.err and "before its release time 4" in run.err


def test_verify_confirms_a_proof(table):
    assert "makespan 7 is optimal is confirmed" in call("solve", table, "--verify").out
    run = call("solve", table, "--verify", "--json")
    assert (run.status, run.json["verification"]["verdict"]) == (0, "confirmed")


def test_verify_catches_a_solver_that_lies(table, monkeypatch):
    lie = replace(cutset.solve(tank()), starts=TANK_SLOW, makespan=9, lower_bound=9)
    monkeypatch.setattr(command, "solve", lambda *_, **__: lie)
    run = call("solve", table, "--verify", "--json")
    verification = run.json["verification"]
    assert (run.status, verification["verdict"], verification["makespan"]) == (1, "refuted", 7)


@pytest.mark.parametrize("method", ["hybrid", "bnb", "scatter", "cpsat"])
def test_ctrl_c_prints_and_saves_the_best_schedule(hard_file, tmp_path, method):
    saved = tmp_path / "best.json"
    with started("solve", hard_file, *FOR_EVER, "--method", method, "--json", "-o", saved) as process:
        run = interrupt_at(process, process.stderr, "makespan")
    assert run.status == 130 and "Traceback" not in run.err
    assert cutset.check(hard(), run.json["starts"]) == []
    assert json.loads(saved.read_text()) == run.json


def test_sigterm_saves_as_ctrl_c_does(hard_file, tmp_path):
    saved = tmp_path / "best.json"
    with started("solve", hard_file, *FOR_EVER, "-o", saved) as process:
        run = interrupt_at(process, process.stderr, "makespan", signal.SIGTERM)
    assert run.status == 130 and "Traceback" not in run.err
    assert cutset.check(hard(), json.loads(saved.read_text())["starts"]) == []


def test_ctrl_c_never_ends_in_a_confirmation(hard_file):
    with started("solve", hard_file, *FOR_EVER, "--verify") as process:
        run = interrupt_at(process, process.stderr, "makespan")
    assert run.status == 130
    assert "undecided" in run.out and "confirmed" not in run.out


def test_ctrl_c_during_the_first_compile_still_gives_a_schedule(hard_file, tmp_path):
    cold = {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    with started("solve", hard_file, *FOR_EVER, "--json", "-o", tmp_path / "best.json", env=cold) as process:
        run = interrupt_at(process, process.stderr, "Compiling")
    assert run.status == 130 and "Traceback" not in run.err
    assert cutset.check(hard(), run.json["starts"]) == []
    assert json.loads((tmp_path / "best.json").read_text()) == run.json


def test_ctrl_c_does_not_wait_for_a_thread_that_cannot_be_stopped(hard_file):
    stuck = "import threading; threading.Thread(target=threading.Event().wait).start()"
    with started("solve", hard_file, *FOR_EVER, "--json", before=stuck) as process:
        run = interrupt_at(process, process.stderr, "makespan")
    assert (run.status, run.json["status"]) == (130, "feasible")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_ctrl_c_while_saving_lets_every_file_be_saved(table, tmp_path, monkeypatch, number):
    save = command.save

    def interrupted_save(*arguments, **settings):
        signal.raise_signal(number)
        save(*arguments, **settings)

    monkeypatch.setattr(command, "save", interrupted_save)
    run = call("solve", table, "--json", "-o", tmp_path / "a.json", "-o", tmp_path / "b.json")
    assert run.status == 130
    assert [json.loads((tmp_path / name).read_text()) for name in ("a.json", "b.json")] == [run.json] * 2


def test_on_a_terminal_progress_is_one_live_line_and_the_cursor_comes_back(hard_file):
    screen, terminal = pytest.importorskip("pty").openpty()
    env = {"TERM": "xterm", "COLUMNS": "120"}
    with started("solve", hard_file, *FOR_EVER, "--json", stderr=terminal, env=env) as process:
        os.close(terminal)
        shown = b""
        while shown.count(b"makespan") < 3:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        with suppress(OSError):  # how Linux says that the other end has closed
            while more := os.read(screen, 4096):
                shown += more
        run = finish(process)
    os.close(screen)
    assert (run.status, run.json["status"]) == (130, "feasible")
    assert re.search(rb"makespan[^\n]*\r\x1b\[2K[^\n]*makespan", shown)
    assert shown.rindex(b"\x1b[?25h") > shown.rindex(b"\x1b[?25l")
