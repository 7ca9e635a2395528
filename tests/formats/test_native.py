import json

import pytest
from cutset import Activity, InvalidProject, Progress, Project, Result
from cutset.formats import project_from_dict, project_to_dict, read, result_to_dict, write_project

from .samples import NUMBERED, TANK

ODD = Project({'"r"': 10**12}, [Activity(" a,\nb ", 0, name="[red]😀"), Activity("=1", 1, after=[" a,\nb "])])


@pytest.mark.parametrize("project", [TANK, NUMBERED, ODD])
def test_a_project_survives_the_round_trip(tmp_path, project):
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
        ('{"version": 2, "stages": []}', "format version 2 is newer"),
        ('{"version": true, "activities": []}', "unknown format version"),
        ('{"format": "other"}', "the format is 'other'"),
        ('{"starts": {}}', "this is a result"),
        ('{\n"activities": [,]}', "line 2, column 16: invalid JSON"),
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
