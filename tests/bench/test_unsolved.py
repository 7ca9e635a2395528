"""Instances without a schedule: in rows, beside known bounds, and as someone's claim."""

import json

import pytest
from cutset import Infeasible, NoSchedule
from cutset.bench import tasks
from cutset.bench.bounds import Known, read_bounds
from cutset.bench.rows import NO_END

from tests.formats.samples import SCH, edited

from .helpers import column, table, write_json

CPSAT = ("--method", "cpsat", "--workers", 1)
HEADER = "set,instance,lower_bound,upper_bound,status\n"


@pytest.fixture
def sets(tmp_path):
    """Three namesakes: with an optimum of 5, with too little capacity, and with a positive cycle."""
    files = {
        "fine/PSP1.SCH": SCH,
        "over/PSP1.SCH": edited(SCH, "4\t12", "1\t12"),
        "loop/psp1.sch": edited(SCH, "[-4]", "[4]"),
    }
    for name, text in files.items():
        (tmp_path / "max" / name).parent.mkdir(parents=True)
        (tmp_path / "max" / name).write_text(text)
    return tmp_path / "max"


def bounds(folder, lines):
    (folder / "bounds.csv").write_text(HEADER + "\n".join(lines))
    return folder / "bounds.csv"


def ends_with(monkeypatch, outcome):
    def solve(project, **_):
        raise outcome(project)

    monkeypatch.setattr(tasks, "solve", solve)


def test_proofs_of_infeasibility_are_rows_and_resume(cutset, sets, output, monkeypatch):
    known = bounds(sets, ["fine,PSP1.SCH,5,5,", "over,PSP1.SCH,,,infeasible", "loop,psp1.sch,,,"])
    command = ("bench", sets, *CPSAT, "--verify", "--bounds", known, "-o", output)
    run = cutset(*command)
    assert run.status == 0 and "proved infeasible" in run.out
    assert column(output, "status") == ["optimal", "infeasible", "infeasible"]
    assert column(output, "known_lower") == ["5", "", "infeasible"]
    assert column(output, "version") == ["1", "2", "2"]
    assert set(column(output, "verdict")) == {"confirmed"}
    before = output.read_bytes()
    ends_with(monkeypatch, NoSchedule)
    summary = json.loads(cutset(*command, "--json").out)["summary"]
    assert output.read_bytes() == before
    assert [summary[key]["mean"] for key in ("solved", "infeasible", "unknown")] == [1, 2, 0]


def test_contradictions_go_both_ways(cutset, sets, output):
    known = bounds(sets, ["fine,PSP1.SCH,,,infeasible", "over,PSP1.SCH,4,9,"])
    run = cutset("bench", sets, *CPSAT, "--bounds", known, "-o", output)
    assert run.status == 1
    assert column(output, "flag") == ["contradiction", "", "contradiction"]
    assert "listed as infeasible" in run.err and "makespan 9 is known" in run.err
    assert cutset("check", sets / "fine/PSP1.SCH", column(output, "saved")[0]).status == 0
    cutset("bench", sets / "loop", *CPSAT, "-o", output)
    assert [row["flag"] for row in table(output) if row["set"] == "fine"] == ["contradiction"]


def test_a_run_without_an_answer_is_no_failure(cutset, sets, monkeypatch):
    ends_with(monkeypatch, lambda project: NoSchedule(project, 3))
    run = cutset("bench", sets / "fine", "--bounds", bounds(sets, ["fine,PSP1.SCH,5,5,"]))
    assert run.status == 0 and "unknown" in run.out and "no schedule, no proof" in run.out


def test_a_false_proof_is_refuted(cutset, sets, output, monkeypatch):
    ends_with(monkeypatch, Infeasible)
    run = cutset("bench", sets / "fine", "--verify", "-o", output)
    assert run.status == 1 and "proved infeasible" not in run.out
    assert (column(output, "status"), column(output, "flag")) == (["unknown"], ["refuted"])


@pytest.mark.parametrize(
    ("flags", "statuses", "flagged"),
    [
        ([], ["unknown"] * 3, [""] * 3),
        (["--verify"], ["unknown", "infeasible", "infeasible"], ["refuted", "", ""]),
    ],
)
def test_submitted_claims(cutset, sets, output, monkeypatch, flags, statuses, flagged):
    monkeypatch.setattr(tasks, "probe", NoSchedule)
    for name in ("fine", "over", "loop"):
        write_json(sets / name / "psp1.json", {"status": "infeasible", "starts": None})
    cutset("bench", sets, "--check", sets, "-o", output, *flags)
    assert (column(output, "status"), column(output, "flag")) == (statuses, flagged)
    assert set(column(output, "claimed_bound")) == {"infeasible"}


def test_a_schedule_of_ours_rejects_a_submitted_claim(cutset, folder, tmp_path, output):
    (tmp_path / "theirs").mkdir()
    (tmp_path / "theirs/p1.sch").write_text("infeasible")
    run = cutset("bench", folder / "p1.json", "--check", "theirs", "-o", output)
    assert (run.status, column(output, "flag"), column(output, "makespan")) == (1, ["rejected"], [""])
    assert cutset("check", folder / "p1.json", column(output, "saved")[0]).status == 0


def test_one_sets_bounds_are_not_anothers(tmp_path):
    known = read_bounds([bounds(tmp_path, ["a,p1,,,INFEASIBLE", "b,p2,3,inf,"])])
    assert known.of(tmp_path / "a/p1.sch") == known.of(tmp_path / "copy/p1.sch") == Known(NO_END)
    assert known.of(tmp_path / "b/p1.sch") == Known()
    assert known.of(tmp_path / "b/p2.sch") == Known(3)
    with pytest.raises(ValueError, match="line 2: p1 is infeasible, but has an upper bound of 4"):
        read_bounds([bounds(tmp_path, ["a,p1,,4,infeasible"])])


def test_the_public_list(data):
    known = read_bounds([data / "max/bounds.csv"])
    assert [known.of(data / f"max/j10/PSP{n}.SCH") for n in (1, 2)] == [Known(26, 26), Known(NO_END)]
