import cutset
import pytest
from cutset import Activity, Project
from cutset.cli import verification
from cutset.verifier.fallback import one_at_a_time

from tests.cli.running import call, interrupt_at, started, write
from tests.verifier.cases import HARD_CLAIM, TANK_BEST, TANK_SLOW, hard, tank


@pytest.fixture
def check(tmp_path):
    def run(schedule, *flags, project=None, name="schedule.json"):
        path = write(tmp_path / "project.json", project or tank())
        return call("check", path, write(tmp_path / name, schedule), *flags)

    return run


@pytest.mark.parametrize(
    ("name", "schedule"),
    [
        ("mapping.json", TANK_BEST),
        ("list.json", [0, 4, 3]),
        ("result.json", {"starts": TANK_BEST, "makespan": 7}),
        ("table.csv", "id,start\nfence,3\ndig,0\nlift,4\n"),
        ("plain.txt", "0 4 3\n"),
    ],
)
def test_other_peoples_schedules_are_read(check, name, schedule):
    run = check(schedule, "--json", name=name)
    assert (run.status, run.json["feasible"], run.json["starts"]) == (0, True, TANK_BEST)


def test_a_feasible_schedule_gets_its_makespan_activeness_and_gap(check):
    found = check(TANK_SLOW, "--json").json
    assert (found["status"], found["makespan"], found["active"]) == ("feasible", 9, True)
    assert 6 <= found["lower_bound"] <= 7
    assert found["gap"] == (9 - found["lower_bound"]) / 9
    text = check(TANK_SLOW).out
    assert "makespan 9" in text and "It is active" in text and f"{found['gap']:.1%}" in text


def test_a_schedule_with_slack_is_not_active(check):
    run = check({id: start + 2 for id, start in TANK_BEST.items()})
    assert run.status == 0
    assert "not active" in run.out and "makespan to 7" in run.out


def test_meeting_our_bound_is_optimal(check):
    assert check({"a": 0}, "--json", project=Project({}, [Activity("a", 3)])).json["status"] == "optimal"


def test_every_violation_is_listed(check):
    schedule = {"starts": {"dig": 0, "lift": 2, "fence": 0, "[red]\x1b": 1}, "makespan": 3}
    run = check(schedule, "--json")
    assert (run.status, run.json["status"], run.json["makespan"]) == (1, "infeasible", 4)
    kinds = [violation["kind"] for violation in run.json["violations"]]
    assert kinds == ["unknown", "release", "precedence", "resource", "resource", "makespan"]
    text = check(schedule)
    assert text.status == 1 and "\x1b" not in text.out
    assert all(violation["message"] in text.out for violation in run.json["violations"])


def test_a_missing_activity_leaves_no_makespan(check):
    run = check({"dig": 0, "lift": 4}, "--json")
    assert (run.status, run.json["makespan"]) == (1, None)
    assert run.json["violations"][0]["activities"] == ["fence"]


@pytest.mark.parametrize("stated", [{"makespan": 6}, {"makespan": 8}, {"lower_bound": 8}])
def test_a_wrong_figure_fails_a_feasible_schedule(check, stated):
    run = check({"starts": TANK_BEST} | stated)
    assert run.status == 1
    assert "but the schedule ends at 7" in run.out


def test_capacity_applies(check):
    assert check({"dig": 0, "lift": 4, "fence": 0}).status == 1
    assert check({"dig": 0, "lift": 4, "fence": 0}, "--capacity", "crew=5").status == 0


@pytest.mark.parametrize("schedule", ["{", "", [0, 1]])
def test_an_unreadable_schedule_is_bad_input(check, schedule):
    run = check(schedule, "--json")
    assert (run.status, run.out) == (2, "")
    assert "schedule.json" in run.err


def test_a_claim_that_was_not_tested_is_not_repeated_as_true(check):
    schedule = {"starts": TANK_SLOW, "status": "optimal"}
    assert "not tested" in check(schedule).out
    assert check(schedule, "--json").json["status"] == "feasible"


def test_a_true_claim_is_confirmed(check):
    run = check({"starts": TANK_BEST, "status": "optimal"}, "--verify", "--json")
    assert (run.status, run.json["status"], run.json["verification"]["verdict"]) == (
        0,
        "optimal",
        "confirmed",
    )


def test_an_infeasible_schedule_is_rejected_without_a_verdict(check):
    run = check({"starts": TANK_BEST | {"fence": 0}, "status": "optimal"}, "--verify", "--json")
    assert run.status == 1 and "verification" not in run.json


@pytest.mark.parametrize("schedule", [{"starts": TANK_SLOW, "status": "optimal"}, TANK_SLOW])
def test_a_false_optimum_is_refuted_with_a_better_schedule(check, schedule):
    run = check(schedule, "--verify", "--json")
    assert (run.status, run.json["verification"]["verdict"]) == (1, "refuted")
    assert cutset.check(tank(), run.json["verification"]["starts"]) == []
    text = check(schedule, "--verify")
    assert text.status == 1 and "refuted" in text.out
    assert check(text.out.splitlines()[-1], "--json").json["makespan"] == 7


@pytest.mark.parametrize(("bound", "status", "verdict"), [(7, 0, "confirmed"), (8, 1, "refuted")])
def test_a_stated_lower_bound_is_the_claim(check, bound, status, verdict):
    run = check({"starts": TANK_SLOW, "status": "feasible", "lower_bound": bound}, "--verify", "--json")
    assert (run.status, run.json["status"], run.json["verification"]["verdict"]) == (
        status,
        "feasible",
        verdict,
    )


@pytest.mark.parametrize("option", ["--time-limit", "--verify-time-limit"])
def test_a_hard_claim_is_left_undecided(check, option):
    schedule = {"starts": one_at_a_time(hard()).starts, "lower_bound": HARD_CLAIM}
    run = check(schedule, "--verify", option, 0.2, "--workers", 1, project=hard())
    assert run.status == 0
    assert "undecided" in run.out and "confirmed" not in run.out


def test_ctrl_c_in_the_verifier_exits_130(tmp_path):
    project = write(tmp_path / "hard.json", hard())
    schedule = write(tmp_path / "s.json", {"starts": one_at_a_time(hard()).starts, "lower_bound": HARD_CLAIM})
    with started("check", project, schedule, "--verify", "--time-limit", "inf", "--workers", 1) as process:
        run = interrupt_at(process, process.stdout, "Our lower bound")
    assert run.status == 130
    assert "confirmed" not in run.out and "Traceback" not in run.err


def test_an_interrupted_true_claim_is_undecided(check, monkeypatch):
    def interrupted(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(verification, "verify", interrupted)
    run = check(TANK_BEST, "--verify", "--json")
    assert (run.status, run.json["verification"]["verdict"]) == (130, "undecided")
