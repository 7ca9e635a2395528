import json
import sys
from dataclasses import replace
from statistics import mean, stdev

import pytest
from cutset import check
from cutset.bench import tasks
from cutset.formats import read, read_schedule
from cutset.solver import solve

from .helpers import column, hard, queue, table, write_projects


def write_bounds(tmp_path, *lines):
    path = tmp_path / "known.csv"
    path.write_text("\n".join(["instance,lower_bound,upper_bound", *lines]))
    return path


def test_a_row_per_instance_and_the_usual_summary(cutset, folder, output, tmp_path):
    bounds = write_bounds(tmp_path, "p1.json,5,5", "p2.json,10,10", "p10.json,8,8")
    run = cutset("bench", folder, "--bounds", bounds, "-o", output)
    assert run.status == 0
    assert column(output, "instance") == ["p1.json", "p2.json", "p10.json"]
    assert column(output, "makespan") == ["5", "10", "8"]
    assert column(output, "deviation_critical_path") == ["25.0", "100.0", "0.0"]
    summary = " ".join(run.out.split())
    assert "proved optimal 3 of 3" in summary
    assert "critical path 41.67 %" in summary
    assert "best known 0.00 %" in summary


def test_without_an_output_file_the_rows_are_printed(cutset, folder):
    lines = cutset("bench", folder / "p2.json").out.splitlines()
    assert lines[1].split()[:4] == ["p2.json", "optimal", "10", "10"]


def test_seeds_give_the_solver_s_own_results_with_their_mean_and_spread(cutset, tmp_path):
    project = hard(0)
    folder = write_projects(tmp_path / "hard", {"h.json": project})
    options = ["--method", "scatter", "--schedules", 30, "--workers", 1, "--seed", 4, "--seeds", 4]
    bounds = write_bounds(tmp_path, "h.json,,100")
    report = json.loads(cutset("bench", folder, *options, "--bounds", bounds, "--json").out)
    expected = [solve(project, "scatter", schedules=30, workers=1, seed=s).makespan for s in range(4, 8)]
    assert len(set(expected)) > 1
    assert [(row["seed"], row["makespan"]) for row in report["rows"]] == list(enumerate(expected, 4))
    figure = {"mean": mean(expected) - 100, "spread": stdev(expected)}
    assert report["summary"]["deviation_best_known"] == pytest.approx(figure)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("p1.json,6,7", "makespan 5 is below the known lower bound 6"),
        ("p1.json,,4", "lower bound 5 is above"),
    ],
)
def test_a_contradiction_is_flagged_and_exits_1_also_on_resuming(
    cutset, folder, output, tmp_path, line, cause
):
    for _ in range(2):
        run = cutset("bench", folder, "--bounds", write_bounds(tmp_path, line), "-o", output)
        assert run.status == 1
        assert cause in run.err
        assert column(output, "flag") == ["contradiction", "", ""]


def test_a_record_is_saved_as_a_schedule_that_passes_the_checker(cutset, folder, output, tmp_path):
    run = cutset("bench", folder, "--bounds", write_bounds(tmp_path, "p2.json,6,11"), "-o", output)
    assert run.status == 0
    assert "beats the best known, 11" in run.err
    assert "No known bounds for 2 of 3" in run.err
    saved = tmp_path / "results-records" / "p2.json-10.json"
    assert column(output, "saved") == ["", str(saved), ""]
    project = read(folder / "p2.json")
    starts = read_schedule(saved, project).starts
    assert not check(project, starts) and project.makespan(starts) == 10


def test_a_record_never_replaces_another_file(cutset, folder, tmp_path):
    earlier = tmp_path / "cutset-records" / "p2.json-10.json"
    earlier.parent.mkdir()
    earlier.write_text("mine")
    cutset("bench", folder, "--bounds", write_bounds(tmp_path, "p2.json,6,11"))
    assert earlier.read_text() == "mine"
    assert json.loads(earlier.with_name("p2.json-10-2.json").read_text())["makespan"] == 10


def test_a_benchmark_s_own_files_are_not_taken_for_instances(cutset, folder):
    bounds = write_bounds(folder, "p2.json,6,11")
    for name in ("first.csv", "first.csv", "second.csv"):
        assert cutset("bench", folder, "--bounds", bounds, "-o", folder / name).status == 0
        assert len(table(folder / name)) == 3


def test_a_bad_file_is_reported_and_tried_again_on_resuming(cutset, folder, output):
    (folder / "p0.json").write_text("{ not a project")
    run = cutset("bench", folder, "-o", output)
    assert run.status == 2
    assert "p0.json" in run.err
    assert column(output, "status") == ["error", "optimal", "optimal", "optimal"]
    write_projects(folder, {"p0.json": queue(2)})
    assert cutset("bench", folder, "-o", output).status == 0
    assert column(output, "makespan") == ["2", "5", "10", "8"]


def test_a_missing_file_does_not_end_the_run(cutset, folder):
    run = cutset("bench", "missing.sm", folder)
    assert (run.status, "missing.sm" in run.err) == (2, True)
    assert "feasible 3 of 4" in " ".join(run.out.split())


def test_a_failing_solve_costs_only_its_own_row(cutset, folder, output, monkeypatch):
    def fails_on_one_activity(project, **options):
        if len(project.activities) == 1:
            raise MemoryError("no room")
        return solve(project, **options)

    monkeypatch.setattr(tasks, "solve", fails_on_one_activity)
    run = cutset("bench", folder, "-o", output)
    assert (run.status, column(output, "status")) == (2, ["optimal", "optimal", "error"])
    assert "p10.json: MemoryError: no room" in run.err


def test_namesakes_keep_their_own_rows_and_each_set_its_own_summary(cutset, tmp_path, output):
    write_projects(tmp_path / "all" / "x", {"p.json": queue(1)})
    write_projects(tmp_path / "all" / "y", {"p.json": queue(2)})
    run = cutset("bench", "all", "all/x/p.json", "-o", output)
    assert [(row["instance"], row["makespan"]) for row in table(output)] == [
        ("x/p.json", "1"),
        ("y/p.json", "2"),
    ]
    assert [line for line in run.out.splitlines() if ":" in line] == [
        "x: 1 instance",
        "y: 1 instance",
        "all sets: 2 instances",
    ]


def test_names_stay_text_in_the_table_and_on_the_terminal(cutset, tmp_path, output):
    names = ["=1+1.json", "'q.json", "[red]a,b.json", "\x1b[31m.json", "two\nlines.json", "c\rr.json"]
    folder = write_projects(tmp_path / "@set", dict.fromkeys(names, queue(1)))
    shown = cutset("bench", folder).out
    assert "[red]a,b.json" in shown and "\\x1b[31m.json" in shown and "\x1b" not in shown
    cutset("bench", folder, "-o", output)
    assert set(column(output, "instance")) == {"'=1+1.json", "''q.json", *names[2:]}
    assert set(column(output, "set")) == {"'@set"}
    assert "6 of 6 rows are finished" in cutset("bench", folder, "-o", output).err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["nowhere"], "nowhere: there is no such file"),
        (["j60"], "cutset fetch j60"),
        (["empty"], "empty: no project files"),
        (["small", "-o", "out.xlsx"], "must end in .csv"),
        (["small", "-o", "nowhere/out.csv"], "nowhere"),
        (["small", "--bounds", "nowhere.csv"], "nowhere.csv"),
        (["small", "--check", "nowhere"], "no such folder of schedules"),
        (["small", "--check", "empty", "--seeds", 2], "do not apply"),
    ],
)
def test_bad_usage_is_refused_before_any_work(cutset, folder, tmp_path, arguments, cause):
    (tmp_path / "empty").mkdir()
    run = cutset("bench", *arguments)
    assert (run.status, run.out) == (2, "")
    assert cause in run.err


def test_verify_counts_the_verdicts_and_refutes_a_false_proof(cutset, folder, output, monkeypatch):
    pytest.importorskip("ortools")

    def wrong_on_one_activity(project, **options):
        result = solve(project, **options)
        if len(project.activities) > 1:
            return result
        return replace(result, starts={"t0": 1}, makespan=9, lower_bound=9)

    monkeypatch.setattr(tasks, "solve", wrong_on_one_activity)
    run = cutset("bench", folder, "--verify", "-o", output)
    assert run.status == 1
    assert "2 confirmed, 1 refuted, 0 undecided" in run.out
    assert "proved optimal 2 of 3" in " ".join(run.out.split())
    assert column(output, "status") == ["optimal", "optimal", "feasible"]


def test_verify_without_ortools_stops_before_any_work(cutset, folder, output, monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools.sat.python.cp_model", None)
    run = cutset("bench", folder, "--verify", "-o", output)
    assert run.status == 2
    assert "pip install" in run.err
    assert not output.exists()
