import json

import pytest
from cutset import Activity, Calendar, InvalidProject, Link, Progress, Project, Result
from cutset.formats import project_from_dict, project_to_dict, read, result_to_dict, write_project

from .samples import NUMBERED, TANK

ODD = Project({'"r"': 10**12}, [Activity(" a,\nb ", 0, name="[red]😀"), Activity("=1", 1, after=[" a,\nb "])])
A, B = Activity("a", 1), Activity("b", 2)
SITE = {"site": Calendar([(5, 7), (12, 14)])}
WIDE = [
    Project({}, [A, B], [Link("a", "b"), Link("b", "a", "SF", -3, max_lag=0)]),
    Project({}, [A, B], [Link("a", "b", calendar="site")], calendars=SITE),
    Project({}, [Activity("a", 0, deadline=0)]),
    Project({}, [Activity("a", 1, calendar="site")], calendars=SITE),
    Project({"crew": 1}, [A], availability={"crew": {10: 0, 15: 4}}),
]


def with_a(more):
    return f'{{"activities": [{{"id": "a", "duration": 1}}], {more}}}'


@pytest.mark.parametrize("project", [TANK, NUMBERED, ODD, *WIDE])
def test_a_project_survives_the_round_trip(tmp_path, project):
    assert project_to_dict(project)["version"] == (2 if project in WIDE else 1)
    write_project(project, path := tmp_path / "p.json")
    assert json.loads(path.read_text()) == project_to_dict(project)
    assert read(path) == project_from_dict(project_to_dict(project)) == project


def test_a_file_typed_by_hand(save):
    text = (
        '{"activities": [{"id": 1, "duration": 2.0}, {"id": 2, "duration": 1, "after": [1], "name": null}]}'
    )
    assert read(save(text, "p.json")) == Project({}, [Activity("1", 2), Activity("2", 1, after=["1"])])


def test_a_result_has_the_promised_keys():
    starts = {"dig": 0, "lift": 4, "pipe": 5, "fill": 9}
    history = (Progress(seconds=0.5, makespan=14, lower_bound=12),)
    result = Result(project=TANK, starts=starts, makespan=14, lower_bound=14, nodes=3, history=history)
    assert json.loads(json.dumps(result_to_dict(result))) == {
        "format": "cutset-result",
        "version": 1,
        "status": "optimal",
        "makespan": 14,
        "lower_bound": 14,
        "starts": starts,
        "schedules": 0,
        "nodes": 3,
        "seconds": 0.0,
        "method": "",
        "history": [{"seconds": 0.5, "makespan": 14, "lower_bound": 12, "schedules": 0, "nodes": 0}],
    }


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"version": 3, "stages": []}', "format version 3 is newer"),
        ('{"version": true, "activities": []}', "unknown format version"),
        ('{"format": "other"}', "the format is 'other'"),
        ('{"starts": {}}', "this is a result"),
        ('{\n"activities": [,]}', "line 2, column 16: invalid JSON"),
        (with_a('"links": {}'), "'links' must be a list"),
        (with_a('"links": [["a", "a"]]'), "item 1 of 'links': a link must be an object"),
        (with_a('"links": [{"source": "a"}]'), "item 1 of 'links': missing key 'target'"),
        (with_a('"links": [{"source": "a", "target": 7}]'), "item 1 of 'links': unknown activity '7'"),
        (with_a('"links": [{"source": "a", "target": "a", "maxlag": 1}]'), "unknown key 'maxlag'"),
        (with_a('"links": [{"source": "a", "target": "a", "max_lag": -1}]'), "-1 is below the lag 0"),
        (with_a('"availability": {"crew": [[1, 2]]}'), "'crew' in 'availability': it must map times"),
        (with_a('"availability": {"crew": {"1.5": 2}}'), "a time must be a whole number, not '1.5'"),
        (with_a('"availability": {"crew": {"1": 2, "01": 3}}'), "the time 1 is given twice"),
        (with_a('"availability": {"crew": {"1": 2}}'), "'crew': unknown resource"),
        (with_a('"calendars": {"site": {"brakes": []}}'), "'site' in 'calendars': unknown key 'brakes'"),
        (with_a('"calendars": {"site": {"breaks": [[7, 5]]}}'), "ends before it begins"),
        ("[1, 2]", "a JSON project is an object"),
        ("{}", "missing key 'activities'"),
        ('{"activities": []}', "no activities"),
        ('{"activities": 3}', "must be a list"),
        ('{"activities": [3]}', "item 1 of 'activities': an activity must be an object"),
        ('{"activities": [], "resources": [1]}', "'resources' must map"),
        ('{"activities": [{"id": "a"}]}', "missing key 'duration'"),
        ('{"activities": [{"id": "a", "duration": 1, "afer": []}]}', "unknown key 'afer'"),
        ('{"activities": [{"id": "a", "duration": 1, "duration": 2}]}', "duplicate key 'duration'"),
        ('{"activities": [{"id": "a", "duration": NaN}]}', "must be a whole number"),
        ('{"activities": [{"id": "a", "duration": 1e999}]}', "limits"),
        ('{"activities": [{"id": "a", "duration": 1, "after": ["b"]}]}', "item 1 of 'activities': activity"),
        ('{"activities": [{"id": "\\ud800", "duration": 1}]}', "surrogate"),
        pytest.param('{"activities": ' + "9" * 5000 + "}", "too many digits", id="digits"),
        pytest.param("[" * 200_000, "nested too deeply", id="deep"),
        pytest.param("[" + "[]," * 2_000_000, "too many nested", id="wide"),
    ],
)
def test_faults(refusal, text, message):
    assert message in refusal(text, "p.json")


def test_a_faulty_dict_is_an_invalid_project():
    with pytest.raises(InvalidProject, match="unknown resource 'crew'"):
        project_from_dict({"activities": [{"id": "a", "duration": 1, "needs": {"crew": 1}}]})
