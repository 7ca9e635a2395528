from xml.etree import ElementTree

import pytest
from cutset import read

from tests.formats.test_multi_mode import MMLIB

from .running import call, write

pytest.importorskip("ortools")
QUICK = ("--method", "cpsat", "--workers", 1)
TABLE = """id,Mode,duration,predecessors,Resource Names,Cost,Start No Later Than,Finish No Earlier Than
budget,,,,,10
dig,1,6,,Ann|Bob,2,2027-03-03,2027-03-02
dig,2,2,,"Digger, Ann|Bob",9
wire,1,5,dig,Ann,1
wire,2,2,,Ann,4.5
pump,,9,,Ann,
"""
OPTIONS = ("--capacity", "*=1", "--start-date", "2027-03-01")


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx", "xml"])
@pytest.mark.parametrize(
    ("name", "text", "options"), [("p.mm", MMLIB, ()), ("p.csv", TABLE, OPTIONS)], ids=["mm", "table"]
)
def test_a_saved_result_is_read_back_with_its_modes(tmp_path, name, text, options, suffix):
    project, saved = write(tmp_path / name, text), tmp_path / f"result.{suffix}"
    found = call("solve", project, *options, *QUICK, "--json", "-o", saved).json
    assert any(found["modes"].values())
    checked = call("check", project, saved, *options, "--json", "--verify", "--workers", 1)
    assert (checked.status, checked.json["modes"], checked.json["status"]) == (0, found["modes"], "optimal")
    again = call("solve", project, *options, *QUICK, "--start-from", saved, "--time-limit", 0, "--json")
    assert again.json["makespan"] == found["makespan"]


def test_every_output_shows_who_was_picked(tmp_path):
    table = write(tmp_path / "p.csv", "id,duration,Resources\nwire,4,Ann|Bob\nweld,5,Ann\n")
    saved = {suffix: tmp_path / f"result.{suffix}" for suffix in ("csv", "svg", "html", "xml")}
    run = call("solve", table, *OPTIONS, *QUICK, *(part for path in saved.values() for part in ("-o", path)))
    assert "Bob" in next(line for line in run.out.splitlines() if line.startswith("wire"))
    assert ",Bob: 1," in saved["csv"].read_text()
    assert "wire (Bob)" in ElementTree.parse(saved["svg"]).getroot().itertext()
    assert '<span class="team">Bob</span>' in saved["html"].read_text()
    assert [a.needs for a in read(saved["xml"]).activities] == [{"Bob": 1}, {"Ann": 1}]


def test_check_names_an_overspent_budget_in_the_users_units(tmp_path):
    schedule = write(
        tmp_path / "s.json", {"starts": {"dig": 0, "wire": 9, "pump": 0}, "modes": {"dig": 3, "wire": 1}}
    )
    run = call("check", write(tmp_path / "p.csv", TABLE), schedule, *OPTIONS)
    assert (
        run.status == 1 and "Cost is overspent by 3.5: dig, wire need 13.5, and the budget is 10" in run.out
    )


def test_starts_alone_are_checked_in_the_first_modes_and_completed_for_a_start(tmp_path):
    project, starts = write(tmp_path / "p.mm", MMLIB), write(tmp_path / "s.txt", "0 0 0 5")
    run = call("check", project, starts)
    assert run.status == 1 and "gives no modes" in run.err
    run = call("solve", project, *QUICK, "--start-from", starts, "--time-limit", 0, "--json")
    assert run.json["modes"] == {"2": 1, "3": 1}


def test_a_refutation_has_its_modes(tmp_path):
    claim = write(tmp_path / "s.txt", "optimal: true\njob mode start\n2 2 0\n3 3 0\n")
    run = call("check", write(tmp_path / "p.mm", MMLIB), claim, "--verify", "--workers", 1, "--json")
    assert (run.status, run.json["verification"]["modes"]) == (1, {"2": 1, "3": 1})


def test_explain_says_what_more_budget_would_save(tmp_path):
    table = write(tmp_path / "p.csv", TABLE.replace("pump,,9,,Ann,\n", ""))
    run = call("explain", table, *OPTIONS, *QUICK, "--export", tmp_path / "fixed.csv")
    assert "Cost, 10 -> 11: saves nothing (proved)" in run.out
    assert "Cost, 10 -> 13.5 or more: saves 3 working days (proved)" in run.out
    exported = {a.id: a.duration for a in read(tmp_path / "fixed.csv").activities}
    assert exported == {"dig": 2, "wire": 5, "start of dig": 0, "finish of dig": 0}
    (lifted,) = call("explain", table, *OPTIONS, *QUICK, "--json").json["budget_savings"]
    assert (lifted["capacity"], lifted["enough"], lifted["periods"]) == (10, 13.5, 3)


def test_bench_checks_submitted_modes(tmp_path):
    (tmp_path / "theirs").mkdir()
    write(tmp_path / "theirs" / "p.txt", "1 1 0\n2 2 0\n3 2 0\n4 1 5\n")
    run = call(
        "bench", write(tmp_path / "p.mm", MMLIB), "--check", tmp_path / "theirs", "-o", tmp_path / "b.csv"
    )
    assert run.status == 0 and ",5," in (tmp_path / "b.csv").read_text()
