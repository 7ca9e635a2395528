"""Projects without a schedule, and claims that a project has none."""

import json

import cutset
import pytest
from cutset import Activity, Calendar, Link, NoSchedule, Project
from cutset.cli import check_unsolved, explain, solve, verification

from tests.cli.running import call, write

CPSAT = ("--method", "cpsat", "--workers", 1)


def crane(deadline):
    """It has a schedule if the deadline is 13 or later."""
    work = {"dig": 7, "pour": 6}
    return Project({"crane": 1}, [Activity(id, n, {"crane": 1}, deadline=deadline) for id, n in work.items()])


@pytest.fixture
def late(tmp_path):
    return write(tmp_path / "late.json", crane(12))


@pytest.fixture
def in_time(tmp_path):
    return write(tmp_path / "in-time.json", crane(13))


@pytest.fixture
def ends_with(monkeypatch):
    def patch(error):
        def search(*_, **__):
            raise error

        monkeypatch.setattr(solve, "solve", search)
        monkeypatch.setattr(explain, "explain", search)

    return patch


@pytest.fixture
def probe_in_vain(monkeypatch):
    monkeypatch.setattr(check_unsolved, "probe", NoSchedule)


def test_a_proof_of_infeasibility_is_printed_and_saved(late, tmp_path, ends_with):
    ends_with(cutset.Infeasible(crane(12), ["dig is due", "pour is due", "one crane"], minimal=True))
    saved, table = tmp_path / "result.json", write(tmp_path / "result.csv", "earlier")
    run = call("solve", late, *CPSAT, "--json", "-o", saved, "-o", table)
    expected = {"version": 2, "status": "infeasible", "makespan": None, "starts": None, "minimal": True}
    assert run.status == 3 and run.json.items() >= expected.items()
    assert json.loads(saved.read_text()) == run.json
    assert table.read_text() == "earlier" and "result.csv" in run.err
    text = call("solve", late, *CPSAT).out
    assert len(run.json["conflict"]) == 3 and all(statement in text for statement in run.json["conflict"])
    assert "is minimal" in text


def test_a_proof_is_verified(late):
    run = call("solve", late, *CPSAT, "--verify", "--json")
    assert (run.status, run.json["verification"]["verdict"]) == (3, "confirmed")


def test_a_false_proof_is_refuted(in_time, ends_with):
    ends_with(cutset.Infeasible(crane(13), ["\x1b[red]"]))
    run = call("solve", in_time, "--verify")
    assert run.status == 1 and "there is no schedule is refuted" in run.out and "makespan 13" in run.out
    assert "may not be minimal" in run.out and "\x1b" not in run.out


@pytest.mark.parametrize("command", ["solve", "explain"])
def test_the_limit_may_come_first(late, ends_with, command):
    ends_with(NoSchedule(crane(12), 9))
    run = call(command, late, "--json")
    assert (run.status, run.json["status"], run.json["lower_bound"]) == (4, "unknown", 9)
    assert "conflict" not in run.json and "at least 9" in call(command, late).out


def test_ctrl_c_before_any_schedule(late, tmp_path, ends_with):
    ends_with(KeyboardInterrupt())
    run = call("solve", late, "--json", "--verify", "-o", tmp_path / "result.json")
    assert (run.status, run.json["status"], run.json["verification"]["verdict"]) == (
        130,
        "unknown",
        "undecided",
    )
    assert json.loads((tmp_path / "result.json").read_text())["starts"] is None


def test_check_takes_a_saved_proof_as_a_claim(late, in_time, tmp_path, probe_in_vain):
    call("solve", late, *CPSAT, "-o", claim := tmp_path / "claim.json")
    untested = call("check", late, claim)
    assert untested.status == 0 and "--verify" in untested.out
    true, false = (call("check", project, claim, "--verify", "--json") for project in (late, in_time))
    assert (true.status, true.json["status"], true.json["verification"]["verdict"]) == (
        0,
        "infeasible",
        "confirmed",
    )
    assert (false.status, false.json["verification"]["verdict"]) == (1, "refuted")
    assert cutset.check(crane(13), false.json["found"]) == []
    refused = call("solve", in_time, "--start-from", claim)
    assert refused.status == 2 and "holds no schedule" in refused.err


def test_ctrl_c_leaves_a_claim_undecided(late, tmp_path, probe_in_vain, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(verification, "verify", interrupt)
    run = call("check", late, write(tmp_path / "claim.txt", "infeasible"), "--verify", "--json")
    assert (run.status, run.json["status"], run.json["verification"]["verdict"]) == (
        130,
        "unknown",
        "undecided",
    )


@pytest.mark.parametrize(
    ("claim", "status"),
    [
        ({"status": "INFEASIBLE"}, 1),
        ({"status": "infeasible", "starts": []}, 1),
        ("status: infeasible\n", 1),
        ("id,start\nstatus,infeasible\n", 1),
        ({"status": "unknown", "starts": None, "lower_bound": 4}, 1),
        ({"status": "unknown", "starts": None, "lower_bound": 3}, 0),
    ],
)
@pytest.mark.parametrize("flags", [[], ["--verify"]])
def test_a_schedule_of_ours_refutes_a_claim(tmp_path, claim, status, flags):
    project = write(tmp_path / "project.json", Project({}, [Activity("a", 3)]))
    run = call("check", project, write(tmp_path / "claim.txt", claim), "--json", *flags)
    assert (run.status, len(run.json["violations"]), run.json["found"]) == (status, status, {"a": 0})


def test_a_schedule_of_a_wide_project_is_checked(tmp_path):
    activities = [Activity("a", 3, calendar="site"), Activity("b", 1)]
    project = Project({}, activities, [Link("a", "b", max_lag=1)], calendars={"site": Calendar([(2, 4)])})
    path = write(tmp_path / "project.json", project)
    best, slack, broken = (
        call("check", path, write(tmp_path / "starts.json", {"a": 0, "b": b}), "--json") for b in (5, 6, 7)
    )
    assert (best.status, best.json["makespan"], best.json["active"]) == (0, 6, True)
    assert (slack.status, slack.json["active"]) == (0, False) and slack.json["lower_bound"] <= 6
    assert (broken.status, broken.json["violations"][0]["kind"]) == (1, "max_lag")


def test_a_schedule_is_checked_against_a_project_that_has_none(tmp_path):
    cycle = Project({}, [Activity("a", 1), Activity("b", 1)], [Link("a", "b"), Link("b", "a")])
    run = call("check", write(tmp_path / "p.json", cycle), write(tmp_path / "s.json", [0, 1]), "--json")
    assert (run.status, run.json["violations"][0]["kind"]) == (1, "precedence")
