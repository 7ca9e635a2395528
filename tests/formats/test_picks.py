import json

import pytest
from cutset import Activity, InvalidSchedule, Mode, Project, check, read_schedule

from .test_multi_mode import SMALL

STARTS, MODES = {"1": 0, "2": 0, "3": 2, "4": 8}, {"2": 0, "3": 2}
NAMED = Project({}, [Activity("a", modes=[Mode(4, name="2"), Mode(2, name="Fast")]), Activity("b", 1)])


def chosen(claim):
    return {id: index for id, index in claim.modes.items() if index}


@pytest.mark.parametrize(
    "text",
    [
        "id,start,mode\n1,0,0\n2,0,0\n3,2,2\n4,8,0\n",
        "job mode start\n1 1 0\n2 1 0\n3 3 2\n4 1 8\n",
        "Job;Mode;Start\n2;1;0\n3;3;2\n",
        "Task;Selected mode;Start\n2;1;0\n3;3;2\n",
        "job,mode_idx,start\n2,0,0\n3,2,2\n",
        "job m start\n2 1 0\n3 3 2\n",
        json.dumps([{"id": 2, "mode_index": 0, "start": 0}, {"id": 3, "mode_index": 2, "start": 2}]),
        json.dumps({"starts": [0, 2], "search_mode": "fast", "selected_modes": [1, 3]}),
        "1 1 0\n2 1 0\n3 3 2\n4 1 8\n",
        "1 0 1\n2 0 1\n3 2 3\n4 8 1\n",
        "makespan: 8\n1 1 0 0\n2 1 0 2\n3 3 2 8\n4 1 8 8\n",
        "mode start\n1 0\n1 0\n3 2\n1 8\n",
        "0 0 2 8\n1 1 3 1\n",
        "modes: 1 1\n3 1\nstarts: 0 0 2 8\n",
        "starts = [0, 2]\nmodes = [0, 2]\n",
        json.dumps({"starts": STARTS, "modes": MODES}),
        json.dumps({"starts": STARTS, "modes": {"1": 1, "2": 1, "3": 3, "4": 1}}),
        json.dumps({**STARTS, "modes": {"3": 2}}),
        json.dumps({"start_times": [0, 0, 2, 8], "modes": [1, 1, 3, 1]}),
        json.dumps([{"job": 2, "mode": 1, "start": 0}, {"job": 3, "mode": 3, "start": 2}]),
        json.dumps([{"mode": 1, "start": 0}, {"mode": 3, "start": 2}]),
        json.dumps({"2": {"mode": 0, "start": 0}, "3": {"mode": 2, "start": 2}}),
        json.dumps([[1, 1, 0], [2, 1, 0], [3, 3, 2], [4, 1, 8]]),
    ],
)
def test_the_forms_that_researchers_write(save, text):
    claim = read_schedule(save(text, "s.txt"), SMALL)
    assert (claim.starts, chosen(claim)) == (STARTS, {"3": 2})


def test_a_mapping_of_indices_without_a_zero_is_not_shifted(save):
    modes = {"2": 1, "3": 1}
    assert read_schedule(save(json.dumps({"starts": STARTS, "modes": modes})), SMALL).modes == modes


def test_an_index_out_of_range_in_our_own_file_is_left_for_check(save):
    text = json.dumps({"format": "cutset-result", "starts": STARTS, "modes": {"2": 1, "3": 3}})
    claim = read_schedule(save(text), SMALL)
    assert [violation.kind for violation in check(SMALL, claim.starts, claim.modes)] == ["mode"]


@pytest.mark.parametrize(("cell", "modes"), [("fast", {"a": 1}), ("2", {}), ("0", {})])
def test_modes_may_go_by_name(save, cell, modes):
    assert chosen(read_schedule(save(f"id,start,mode\na,0,{cell}\nb,0,\n"), NAMED)) == modes


@pytest.mark.parametrize(
    ("project", "text", "cause"),
    [
        (SMALL, "1 0 0\n2 0 1\n3 2 0\n4 0 0\n", "which numbers are starts and which are modes"),
        (SMALL, "1 0 0\n2 0 2\n3 2 8\n4 8 8\n", "which numbers are starts and which are modes"),
        (SMALL, "starts: 0 0 2 8\nmodes: 1 1 3\n", "lists 3 modes"),
        (NAMED, "id,start,mode\na,0,slow\nb,0,\n", "line 2: 'slow' is no number.*'a' has '2', 'Fast'"),
    ],
)
def test_what_is_unclear_is_refused(save, project, text, cause):
    with pytest.raises(InvalidSchedule, match=cause):
        read_schedule(save(text, "s.txt"), project)
