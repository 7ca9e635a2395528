import json

import pytest
from cutset import Activity, Project, Result, check
from cutset.formats import Claim, InvalidSchedule, read_schedule, result_to_dict
from cutset.report import save as save_result

from .samples import NUMBERED, SM, TANK, workbook_of, xlsx_of

STARTS = {"1": 0, "2": 0, "3": 3, "4": 3, "5": 7}
TANK_STARTS = {"dig": 0, "lift": 4, "pipe": 5, "fill": 9}
PAIRS = "".join(f"{id},{start}\n" for id, start in STARTS.items())


@pytest.mark.parametrize(
    "content",
    [
        json.dumps(STARTS),
        json.dumps({"starts": STARTS, "solver": "mine", "version": "2.1"}),
        json.dumps({"start_times": [0, 3, 3]}),
        json.dumps({id: {"start": float(start)} for id, start in STARTS.items()}),
        json.dumps({"schedule": [{"Job": int(id), "Start Time": start} for id, start in STARTS.items()]}),
        json.dumps([{"start": start} for start in STARTS.values()]),
        json.dumps(list(STARTS.items())),
        '{"2": 0, "3": "3", "4": 3}',
        "[0, 0, 3, 3, 7]",
        "[0 0 3 3 7]",
        "0 0 3 3 7",
        "0,3,3\n",
        "0 0\n3 3\n7\n",
        "0\n0\n3\n3\n7\n",
        "0.0e+00\n3.000000e+00\n3.0\n",
        "start\n0\n3\n3\n",
        "# start times\n0 3 3\n",
        "Start times: 0, 3, 3",
        PAIRS,
        PAIRS.replace(",", ": "),
        "id,start\n" + PAIRS,
        ",start\n" + PAIRS,
        "# id start\n" + PAIRS.replace(",", " "),
        "job   start\n" + PAIRS.replace(",", "   "),
        ("My run\n\nActivity;Start\n" + PAIRS.replace(",", ";").replace("\n", ",0\r\n")).encode("utf-16"),
        "start,id\n3,4.0\n3,3.0\n0,2.0\n",
        xlsx_of(workbook_of(Notes="by hand", Run="id,start\n" + PAIRS)),
    ],
    ids=lambda content: repr(content[: 4 if isinstance(content, bytes) else 30]),  # a zip has the time in it
)
def test_other_peoples_schedules(save, content):
    assert read_schedule(save(content, "schedule.txt"), NUMBERED) == Claim(STARTS)


@pytest.mark.parametrize(
    "content",
    [
        json.dumps({"starts": STARTS, "makespan": 8, "lower_bound": 6, "status": " OPTIMAL."}),
        json.dumps({**STARTS, "Makespan": 8.0, "lowerBound": 6, "optimal": True}),
        "# makespan: 8\nlower bound = 6\nstatus optimal\n0 3 3\n",
        "status,optimal\nid,start\n" + PAIRS + "makespan,8\nlower_bound,6\n",
    ],
)
def test_what_the_file_claims(save, content):
    assert read_schedule(save(content), NUMBERED) == Claim(STARTS, 8, 6, True)


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_our_results_are_read_back(tmp_path, suffix):
    ids = [
        "start",
        "makespan",
        "=1+1",
        "'a",
        "-",
        "007",
        "7",
        "a, b",
        'say "x"',
        "A",
        "a",
        "é\nb",
        " pad",
        "#1",
    ]
    project = Project({}, [Activity(id, 1, name="@Task") for id in ids])
    starts = {id: start for start, id in enumerate(ids)}
    result = Result(project=project, starts=starts, makespan=len(ids), lower_bound=1)
    save_result(result, path := tmp_path / f"result.{suffix}")
    bounds = (None, None) if suffix == "csv" else (len(ids), 1)
    assert read_schedule(path, project) == Claim(starts, *bounds)


def test_ids_in_another_case_names_and_ids_with_spaces(save):
    for text in (
        "DIG,0\nLift,4\npipe,5\nfill,9",
        "Task,Start\ndig the pit,0\nlift,4\nLay pipes,5\nBackfill,9",
    ):
        assert read_schedule(save(text), TANK).starts == TANK_STARTS
    project = Project({}, [Activity("start", 1), Activity("first fix", 1), Activity("makespan", 1)])
    starts = {"start": 0, "first fix": 1, "makespan": 2}
    for text in ("start,0\nfirst fix,1\nmakespan,2\n", json.dumps(starts), "start\n0\n1\n2\n"):
        assert read_schedule(save(text), project) == Claim(starts)


def test_dummies_respect_release_times_and_lags(save):
    activities = [Activity("s", 0, release=2), Activity("a", 3, after=["s"]), Activity("e", 0, lags={"a": 4})]
    assert read_schedule(save("2"), Project({}, activities)).starts == {"s": 2, "a": 2, "e": 9}


def test_faulty_starts_are_left_for_the_checker(save):
    claim = read_schedule(save("id,start\ndig,-1\nlift,4.5\npipe,\nfill,9\nroof,1\n"), TANK)
    kinds = {violation.kind for violation in check(TANK, claim.starts)}
    assert kinds == {"release", "start", "missing", "unknown"}


def test_one_missing_dummy_stays_missing(save):
    assert "5" not in read_schedule(save('{"1": 0, "2": 0, "3": 3, "4": 3}'), NUMBERED).starts


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("0 0 3 3", "lists 4 start times, but the project has 5 activities, or 3 without the dummies"),
        ("1 3 2 4 5", "an order of activities"),
        ('{"0": 0, "1": 0, "2": 3, "3": 3, "4": 7}', "the ids run from 0 to 4"),
        ("1,0\n2,3\n3,3\n", "the ids run from 1 to 3"),
        (PAIRS.replace("\n", ",9\n"), "ambiguous which column holds the starts"),
        (PAIRS + "2,1\n", "line 6: activity '2' has more than one start"),
        ('{"2": 0, "2": 1}', "duplicate key '2'"),
        ('{"schedule": [0, 3, 3], "solution": [0, 3, 4]}', "ambiguous whether 'schedule' or 'solution'"),
        ('{"starts": [0, 3, 3], "makespan": 7.5}', "the makespan must be a whole number"),
        ('{"status": "optimal", "starts": null}', "'starts' is null"),
        ('{"format": "cutset-result", "version": 3}', "version 3 is newer"),
        ('{"format": "cutset-project"}', "this is a project"),
        (SM, "this is a project"),
        ('{"2": true}', "the start of '2' must be a number"),
        ('{"2": 1e300}', "must be a number up to"),
        ('{"2": NaN}', "must be a number"),
        ("[[2, 0, 3]]", "item 1: expected [id, start]"),
        ('[{"id": 2, "end": 3}]', "item 1: no 'start'"),
        ("{}", "holds no starts"),
        ("id,start\n2,2027-03-01\n", "line 2: the start of '2' is a date"),
        ("id,start\n2,1,000\n", "line 2: the row has 3 cells"),
        ("id;start\n2;1.000\n", "ambiguous"),
        ("id,start\n,1\n", "line 2: a start has no id"),
        ("0 x 3", "line 1: 'x' is not a start time"),
        ("", "empty"),
        pytest.param("0 " * 50_000, "too many starts", id="long"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
        pytest.param(xlsx_of(workbook_of(A="1,2")), "no visible sheet", id="workbook"),
    ],
)
def test_faults_name_their_cause(save, content, message):
    path = save(content, "schedule.txt")
    with pytest.raises(InvalidSchedule) as caught:
        read_schedule(path, NUMBERED)
    assert str(caught.value).startswith(str(path))
    assert message in str(caught.value)


def test_two_numbers_a_line_could_be_pairs_or_starts(save):
    project = Project({}, [Activity(str(k), 1) for k in (1, 2, 3, 4)])
    with pytest.raises(InvalidSchedule, match="ambiguous whether each line"):
        read_schedule(save("1 5\n2 6\n"), project)
    assert list(read_schedule(save("0 5\n2 6\n"), project).starts.values()) == [0, 5, 2, 6]


def test_a_feasible_schedule_is_not_mistaken_for_an_order(save):
    project = Project({}, [Activity(str(k), 1) for k in (1, 2, 3, 4)])
    assert list(read_schedule(save("2 1 4 3"), project).starts.values()) == [2, 1, 4, 3]


def test_an_optimal_result_claims_so(save):
    result = Result(project=TANK, starts=TANK_STARTS, makespan=14, lower_bound=14)
    assert read_schedule(save(json.dumps(result_to_dict(result))), TANK) == Claim(TANK_STARTS, 14, 14, True)
