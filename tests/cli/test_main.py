import os
from importlib.metadata import version

import pytest
from cutset.cli import COMMANDS

from tests.cli.running import TANK_TABLE, call, spawn, write
from tests.verifier.cases import TANK_BEST

WITHOUT_EXTRAS = "import sys; sys.modules.update(ortools=None, dask=None, distributed=None, matplotlib=None)"


@pytest.fixture
def table(tmp_path):
    return write(tmp_path / "tank.csv", TANK_TABLE)


def test_version():
    run = call("--version")
    assert (run.status, run.out) == (0, f"cutset {version('cutset')}\n")


def test_help_lists_every_command_without_loading_anything_heavy():
    run = spawn("--help", before=f"{WITHOUT_EXTRAS}; sys.modules.update(numba=None, openpyxl=None)")
    assert run.status == 0, run.err
    assert all(f"    {command} " in run.out for command in COMMANDS)


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help(command):
    run = call(command, "--help")
    assert run.status == 0
    assert run.out.startswith(f"usage: cutset {command}")


@pytest.mark.parametrize("arguments", [[], ["melt"], ["solve"], ["check", "only-one.sm"]])
def test_bad_usage_exits_2(arguments):
    run = call(*arguments)
    assert (run.status, run.out) == (2, "")
    assert "usage: cutset" in run.err


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("--method", "magic"),
        ("--time-limit", "soon"),
        ("--time-limit", "-1"),
        ("--time-limit", "nan"),
        ("--schedules", "0"),
        ("--nodes", "1.5"),
        ("--workers", "0"),
        ("--capacity", "crew"),
        ("--capacity", "crew=many"),
        ("--start-date", "2027-02-30"),
    ],
)
def test_a_bad_value_names_its_option(table, option, value):
    run = call("solve", table, option, value)
    assert run.status == 2
    assert f"argument {option}:" in run.err


def test_a_bad_file_gets_one_line_and_no_traceback(tmp_path):
    path = write(tmp_path / "loop.csv", "id,duration,predecessors\na,1,b\nb,1,a\n")
    run = spawn("solve", path, "--json")
    assert (run.status, run.out) == (2, "")
    (line,) = run.err.splitlines()
    assert line.startswith("cutset: error: ") and "loop.csv" in line and "cycle" in line


def test_a_message_shows_markup_and_control_characters_as_text(tmp_path):
    run = call("solve", tmp_path / "[red]:smile:\x1b[2J.sm")
    assert run.status == 2
    assert "[red]:smile:\\x1b[2J.sm" in run.err and "\x1b" not in run.err


def test_a_warning_is_a_plain_sentence_on_standard_error(tmp_path):
    run = call("solve", write(tmp_path / "t.csv", "id,duration,colour\na,1,blue\n"), "--json")
    assert run.json["makespan"] == 1
    (line,) = [line for line in run.err.splitlines() if "colour" in line]
    assert line.startswith("cutset: warning: ") and ".py" not in line


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_terminal_that_is_not_utf8_still_gets_the_schedule(tmp_path, encoding):
    path = write(tmp_path / "t.csv", TANK_TABLE.replace("Dig the pit", "掘る"))
    run = spawn("solve", path, env={"PYTHONIOENCODING": encoding})
    assert run.status == 0, run.err
    assert "Lift the tank" in run.out and "optimal" in run.out


@pytest.fixture
def dead_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_a_closed_pipe_loses_no_file_and_is_no_error(table, tmp_path, dead_pipe, flags):
    saved = tmp_path / "result.json"
    assert spawn("solve", table, "-o", saved, *flags, stdout=dead_pipe, stderr=dead_pipe).status == 0
    assert call("check", table, saved).status == 0


def test_a_closed_pipe_does_not_hide_a_failed_check(table, tmp_path, dead_pipe):
    run = spawn("check", table, write(tmp_path / "s.json", TANK_BEST | {"lift": 0}), stdout=dead_pipe)
    assert run.status == 1
    assert "Traceback" not in run.err and "pipe" not in run.err.lower()


def test_solving_needs_no_extra(table):
    assert spawn("solve", table, "--json", before=WITHOUT_EXTRAS).json["makespan"] == 7


@pytest.mark.parametrize(
    "arguments",
    [["solve", "--verify"], ["solve", "--method", "cpsat"], ["check", "absent.json", "--verify"]],
)
def test_without_ortools_the_advice_comes_before_any_work(arguments):
    run = spawn(arguments[0], "absent.sm", *arguments[1:], before=WITHOUT_EXTRAS)
    assert (run.status, run.out) == (2, "")
    assert "pip install ortools" in run.err and "absent" not in run.err
