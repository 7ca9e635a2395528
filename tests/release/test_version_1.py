"""Release 7d6de30 wrote the files in `v1`, all but the task table that it read. Never rewrite them."""

import json
import pickle
import shutil
from pathlib import Path

import cutset
import pytest
from cutset.formats import project_to_dict

from tests.bench.helpers import finished_lines
from tests.cli.running import call

V1 = Path(__file__).parent / "v1"
RESULT = json.loads((V1 / "result.json").read_text())


@pytest.mark.parametrize("name", ["clinic.json", "generated.json"])
def test_a_project_opens_whole_and_is_written_back_the_same(name):
    assert project_to_dict(cutset.read(V1 / name)) == json.loads((V1 / name).read_text())


def test_a_pickled_project_opens_whole_and_solves():
    project = pickle.loads((V1 / "clinic.pickle").read_bytes())
    assert project == cutset.read(V1 / "clinic.json")
    assert project_to_dict(project) == json.loads((V1 / "clinic.json").read_text())
    assert cutset.solve(project, workers=1, start_from=RESULT["starts"], schedules=10).makespan == 88


@pytest.mark.parametrize("project", ["clinic.csv", "clinic.json"])
@pytest.mark.parametrize("name", ["result.json", "result.csv", "result.xlsx", "explanation.json"])
def test_a_result_opens_whole_and_passes_its_check(project, name):
    run = call("check", V1 / project, V1 / name, "--json")
    assert (run.status, run.json["starts"], run.json["makespan"]) == (0, RESULT["starts"], 88)


@pytest.mark.parametrize("name", ["result.json", "result.xlsx"])
def test_a_result_keeps_its_claims(name):
    claim = cutset.read_schedule(V1 / name, cutset.read(V1 / "clinic.json"))
    assert (claim.makespan, claim.lower_bound, claim.optimal) == (88, 88, True)


def test_a_benchmark_resumes_and_keeps_its_rows(tmp_path):
    table = Path(shutil.copy(V1 / "bench.csv", tmp_path))
    options = ("--workers", 1, "--schedules", 1000, "--seeds", 3, "-o", table)
    run = call("bench", V1 / "clinic.json", V1 / "generated.json", *options)
    assert run.status == 0 and "4 of 6 rows are finished" in run.err
    assert set(finished_lines(V1 / "bench.csv")) < set(finished_lines(table))
