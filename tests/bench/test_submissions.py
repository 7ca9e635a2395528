import json

import pytest
from cutset.solver import solve

from .helpers import column, hard, queue, table, write_json, write_projects


@pytest.fixture
def theirs(tmp_path):
    """Feasible schedules of makespan 6, 10 and 8, in three formats."""
    write_json(tmp_path / "theirs" / "p1.json", {"t0": 0, "t1": 5})
    (tmp_path / "theirs" / "P2.csv").write_text("id,start\nt0,5\nt1,0\n")
    (tmp_path / "theirs" / "p10.json.txt").write_text("0\n")
    return tmp_path / "theirs"


def test_a_folder_of_schedules_gives_the_same_table(cutset, folder, theirs, output, tmp_path):
    (tmp_path / "known.csv").write_text("instance,upper_bound\np1,5\np2,10\np10,8\n")
    run = cutset("bench", folder, "--check", theirs, "--bounds", "known.csv", "-o", output)
    assert run.status == 0
    assert column(output, "makespan") == ["6", "10", "8"]
    assert column(output, "deviation_best_known") == ["20.0", "0.0", "0.0"]
    assert "best known reached 2 of 3" in " ".join(run.out.split())


@pytest.mark.parametrize(
    ("schedule", "cause"),
    [
        ({"t0": 0, "t1": 2}, "'crane' is overloaded"),
        ({"t0": 0}, "'t1' has no start"),
        ({"makespan": 4, "starts": {"t0": 0, "t1": 4}}, "makespan"),
        ({"lower_bound": 6, "starts": {"t0": 0, "t1": 4}}, "lower bound"),
    ],
)
def test_a_faulty_schedule_is_rejected_and_left_out_of_the_figures(cutset, folder, theirs, schedule, cause):
    write_json(theirs / "p1.json", schedule)
    run = cutset("bench", folder, "--check", theirs, "--json")
    assert run.status == 1
    assert "rejected: p1.json" in run.err and cause in run.err
    summary = json.loads(run.out)["summary"]
    assert (summary["solved"]["mean"], summary["deviation_critical_path"]["mean"]) == (2, 50)


def test_missing_ambiguous_and_stray_schedules_are_reported(cutset, folder, theirs, output):
    (theirs / "P2.csv").rename(theirs / "p3.csv")
    (theirs / "p1.txt").write_text("0 4")
    run = cutset("bench", folder, "--check", theirs, "-o", output)
    assert (run.status, column(output, "status")) == (2, ["error", "error", "optimal"])
    for cause in ("more than one schedule", "no schedule named p2.*", "such as p3.csv"):
        assert cause in run.err


def test_a_corrected_schedule_is_checked_again(cutset, folder, theirs, output):
    cutset("bench", folder, "--check", theirs, "-o", output)
    write_json(theirs / "p1.json", {"t0": 0, "t1": 4})
    assert "2 of 3 rows are finished" in cutset("bench", folder, "--check", theirs, "-o", output).err
    assert column(output, "makespan") == ["5", "10", "8"]


def test_schedules_may_lie_beside_their_instances(cutset, tmp_path, output):
    (tmp_path / "a.rcp").write_text("3 1\n1\n0 0 1 2\n4 1 1 3\n0 0 0\n")
    write_json(tmp_path / "a.json", {"1": 0, "2": 0, "3": 4})
    assert cutset("bench", ".", "--check", ".", "-o", output).status == 0
    assert column(output, "instance") == ["a.rcp"]


def test_namesakes_are_matched_by_folder(cutset, tmp_path, output):
    for name, start in (("x", 1), ("y", 2)):
        write_projects(tmp_path / "all" / name, {"p.json": queue(1)})
        write_json(tmp_path / "theirs" / name / "p.json", {"t0": start})
    cutset("bench", "all", "--check", "theirs", "-o", output)
    assert column(output, "makespan") == ["2", "3"]


def test_a_claim_is_not_a_proof_and_may_contradict_the_bounds(cutset, folder, theirs, output, tmp_path):
    write_json(theirs / "p1.json", {"status": "optimal", "starts": {"t0": 0, "t1": 5}})
    assert cutset("bench", folder, "--check", theirs, "-o", output).status == 0
    assert (table(output)[0]["status"], table(output)[0]["claimed_bound"]) == ("feasible", "6")
    (tmp_path / "known.csv").write_text("instance,upper_bound\np1,5\n")
    assert cutset("bench", folder, "--check", theirs, "--bounds", "known.csv").status == 1


def test_verify_confirms_a_true_claim_and_refutes_a_false_one(cutset, folder, theirs, output):
    pytest.importorskip("ortools")
    write_json(theirs / "p1.json", {"status": "optimal", "starts": {"t0": 0, "t1": 5}})
    run = cutset("bench", folder, "--check", theirs, "--verify", "-o", output)
    assert run.status == 1
    assert column(output, "verdict") == ["refuted", "confirmed", "confirmed"]
    assert column(output, "status") == ["feasible", "optimal", "optimal"]
    assert cutset("check", folder / "p1.json", table(output)[0]["saved"]).status == 0
    assert table(output)[0]["saved"].endswith("p1.json-5.json")


def test_verify_leaves_a_hard_claim_undecided(cutset, tmp_path):
    pytest.importorskip("ortools")
    folder = write_projects(tmp_path / "hard", {"h.json": hard(0)})
    starts = dict(solve(hard(0), "scatter", schedules=500, workers=1).starts)
    write_json(tmp_path / "theirs" / "h.json", {"status": "optimal", "starts": starts})
    run = cutset("bench", folder, "--check", "theirs", "--verify", "--verify-time-limit", 0)
    assert run.status == 0
    assert "0 confirmed, 0 refuted, 1 undecided" in run.out
    assert "proved optimal 0 of 1" in " ".join(run.out.split())
