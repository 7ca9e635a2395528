import json

import pytest
from cutset import Interrupted
from cutset.cli import main
from cutset.formats import read, write_project

from tests.explanation.cases import CLINIC, TANK, TANK_STARTS, forward_pass, result_of


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Run `cutset explain` in a folder with tank.json, and with a schedule in plan.json."""
    monkeypatch.chdir(tmp_path)
    write_project(TANK, "tank.json")

    def explain(*words, starts=TANK_STARTS):
        (tmp_path / "plan.json").write_text(json.dumps(starts))
        status = main(["explain", "--workers", "1", *map(str, words)])
        return status, *capsys.readouterr()

    return explain


def test_a_given_schedule(run):
    status, out, _ = run("tank.json", "plan.json", "--start-date", "2027-03-01")
    assert status == 0
    assert "dig waits for its release time, 2027-03-02" in out
    assert "lift waits for dig: the crew is fully booked" in out
    assert "2 working days longer than the critical path of 7" in out
    assert "Another plan with the same resources takes 7 working days" in out
    assert "crew, 4 -> 5: saves nothing (proved)" in out


def test_from_the_bundled_spreadsheet_to_the_page_and_the_export(run, tmp_path):
    status, out, _ = run(CLINIC.with_suffix(".xlsx"), "--json", "-o", "why.html", "--export", "levelled.xlsx")
    found = json.loads(out)
    assert status == 0 and found["excess"] == found["makespan"] - found["critical_path"] > 0
    assert {link["kind"] for link in found["chain"]} >= {"precedence", "resource"}
    assert any(saving["periods"] for saving in found["savings"])
    assert forward_pass(read("levelled.xlsx")) == found["starts"]
    assert "One more unit" in (tmp_path / "why.html").read_text(encoding="utf-8")


def test_an_infeasible_schedule_exits_1_with_its_violations(run):
    status, out, err = run("tank.json", "plan.json", "--json", starts={**TANK_STARTS, "lift": 3})
    assert status == 1 and "plan.json: the schedule is infeasible" in err
    assert json.loads(out)["violations"][0]["resource"] == "crew"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--export tank.json", "this is the input file"),
        ("plan.json -o plan.json", "this is the input file"),
        ("--export tasks.html", ".csv, .xlsx or .json"),
        ("-o missing/plan.html", "missing"),
        ("-o same.csv --export ./same.csv", "a name of its own"),
        ("--handovers", "give --export FILE too"),
        ("absent.json", "absent.json"),
    ],
)
def test_mistakes_are_refused_before_the_search(run, monkeypatch, words, message):
    monkeypatch.setattr("cutset.solver.solve", lambda *_, **__: pytest.fail("the search began"))
    status, out, err = run("tank.json", *words.split())
    assert (status, out) == (2, "") and message in err


def test_ctrl_c_still_explains_and_saves(run, monkeypatch, tmp_path):
    def solve(*_, **__):
        raise Interrupted(result_of(TANK, TANK_STARTS, lower_bound=7))

    monkeypatch.setattr("cutset.solver.solve", solve)
    status, out, _ = run("tank.json", "-o", "why.json")
    assert status == 130 and "crew, 4 -> 5: not tried" in out
    assert json.loads((tmp_path / "why.json").read_text())["starts"] == TANK_STARTS
