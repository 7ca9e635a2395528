import sys

import pytest
from cutset.bench import tasks
from cutset.bench.journal import Journal
from cutset.bench.rows import Row

from .helpers import column, finished_lines, queue, table, write_projects


@pytest.fixture
def solves(monkeypatch):
    """The projects that have been solved."""
    calls, solve = [], tasks.solve
    monkeypatch.setattr(tasks, "solve", lambda project, **kw: calls.append(project) or solve(project, **kw))
    return calls


def test_a_table_cut_at_any_byte_keeps_exactly_its_whole_rows(output):
    rows = [
        Row(set="s", instance=name, seed=0, status="optimal", makespan=12, seconds=0.25, settings="a=1")
        for name in ("=a", 'b,"ü"\nb', "c")
    ]
    journal, ends = Journal(output, "a=1"), []
    with journal.recording():
        for row in rows:
            journal.add(row)
            ends.append(output.stat().st_size)
    data = output.read_bytes()
    for size in range(len(data) + 1):
        output.write_bytes(data[:size])
        whole = [row for row, end in zip(rows, ends, strict=True) if size >= end - 1]
        assert list(Journal(output, "a=1").rows.values()) == whole


def test_resuming_solves_only_what_is_missing(cutset, folder, output, solves):
    cutset("bench", folder, "-o", output)
    kept = finished_lines(output)[:2]
    output.write_bytes(output.read_bytes()[:-20])
    solves.clear()
    run = cutset("bench", folder, "-o", output)
    assert "2 of 3 rows are finished" in run.err
    assert solves == [queue(8)]
    assert finished_lines(output)[:2] == kept
    assert column(output, "makespan") == ["5", "10", "8"]


def test_more_seeds_extend_a_table_and_fewer_instances_lose_nothing(cutset, folder, output, solves):
    cutset("bench", folder, "-o", output)
    run = cutset("bench", folder / "p1.json", "--seeds", 2, "-o", output)
    assert len(solves) == 4
    assert column(output, "seed") == ["0", "1", "0", "0"]
    assert "1 instance, mean +/- standard deviation over 2 seeds" in run.out


def test_finished_rows_are_judged_by_the_bounds_of_the_new_run(cutset, folder, output, tmp_path, solves):
    cutset("bench", folder, "-o", output)
    (tmp_path / "known.csv").write_text("instance,upper_bound\np1,4\np2,11\n")
    run = cutset("bench", folder, "--bounds", "known.csv", "-o", output)
    assert (run.status, len(solves)) == (1, 3)
    assert column(output, "flag") == ["contradiction", "record", ""]
    assert "its schedule was not saved" in run.err


@pytest.mark.parametrize(
    ("option", "value"),
    [("method", "bnb"), ("schedules", 7), ("time-limit", 3), ("nodes", 9), ("seed", 1), ("workers", 2)],
)
def test_other_settings_are_refused_by_name(cutset, folder, output, option, value):
    command = ["bench", folder, "--schedules", 100, "--workers", 1, "-o", output]
    cutset(*command)
    before = output.read_bytes()
    run = cutset(*command, f"--{option}", value)
    assert run.status == 2
    assert "different settings" in run.err and f"{option.replace('-', '_')}={value}" in run.err
    assert output.read_bytes() == before


def test_another_instance_under_the_same_name_is_refused(cutset, folder, output):
    cutset("bench", folder, "-o", output)
    write_projects(folder, {"p2.json": queue(1)})
    run = cutset("bench", folder, "-o", output)
    assert run.status == 2
    assert "p2.json was made from a file with different contents" in run.err
    assert len(table(output)) == 3


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda _: "my,own\nnotes,here\n", "is not a results table"),
        (
            lambda text: text.replace(",optimal,5,", ",optimal,five,"),
            "line 2: the makespan should be a number",
        ),
        (lambda text: text.replace(",1\n", ",3\n"), "format version 3"),
    ],
)
def test_a_file_that_cannot_be_resumed_is_left_alone(cutset, folder, output, spoil, cause):
    cutset("bench", folder, "-o", output)
    output.write_text(text := spoil(output.read_text()))
    run = cutset("bench", folder, "-o", output)
    assert run.status == 2
    assert cause in run.err
    assert output.read_text() == text


@pytest.mark.skipif(sys.platform == "win32", reason="needs flock")
def test_two_runs_cannot_share_a_table(cutset, folder, output):
    with Journal(output, "").recording():
        run = cutset("bench", folder, "-o", output)
    assert run.status == 2
    assert "another benchmark is writing" in run.err


def test_ctrl_c_keeps_finished_rows_and_drops_the_unfinished_one(cutset, folder, output, monkeypatch):
    solve = tasks.solve

    def interrupted_on_the_second(project, **options):
        if project == queue(5, 5):
            raise KeyboardInterrupt
        return solve(project, **options)

    monkeypatch.setattr(tasks, "solve", interrupted_on_the_second)
    run = cutset("bench", folder, "-o", output)
    assert run.status == 130
    assert "after 1 of 3 rows" in run.err
    assert column(output, "instance") == ["p1.json"]


def test_a_table_of_nothing_but_errors_does_not_fix_the_settings(cutset, folder, output):
    assert cutset("bench", "missing.sm", "-o", output).status == 2
    assert cutset("bench", folder, "--method", "bnb", "-o", output).status == 0
    assert len(table(output)) == 3
