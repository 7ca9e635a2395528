import json

import pytest
from cutset import Activity, Mode, Project, Result, read, write_project
from cutset.formats import project_to_dict, result_to_dict

from tests import brute

MMLIB = """jobs  (incl. supersource/sink ):\t4
RESOURCES
- renewable                 : 1 R
- nonrenewable              : 1 N
- doubly constrained        : 0 D
*****
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
1\t1\t2\t\t2 3
2\t2\t1\t\t4
3\t3\t1\t\t4
4\t1\t0
*****
REQUESTS/DURATIONS
jobnr.\tmode\tdur\tR1\tN1
-----
1\t1\t0\t0\t0
2\t1\t2\t3\t6
\t2\t5\t1\t2
3\t1\t1\t9\t0
\t2\t4\t2\t5
\t3\t6\t1\t1
4\t1\t0\t0\t0
*****

 RESOURCE AVAILABILITIES
\tR 1\tN 1
\t4\t8

*****
"""
SMALL = Project(
    {"R1": 4},
    [
        Activity("1", 0),
        Activity("2", after=["1"], modes=[Mode(2, {"R1": 3, "N1": 6}), Mode(5, {"R1": 1, "N1": 2})]),
        Activity(
            "3",
            after=["1"],
            modes=[Mode(1, {"R1": 9}), Mode(4, {"R1": 2, "N1": 5}), Mode(6, {"R1": 1, "N1": 1})],
        ),
        Activity("4", 0, after=["2", "3"]),
    ],
    budgets={"N1": 8},
)


def test_mmlibs_dialect_is_read_whatever_its_suffix(tmp_path):
    (path := tmp_path / "a.txt").write_text(MMLIB)
    assert read(path) == SMALL
    assert read(path, capacities={"N1": 3}).budgets == {"N1": 3}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("\t2\t5\t1\t2\n", "", "line 19: the modes are miscounted: job 2 has 2"),
        ("2\t2\t1\t\t4", "2\t1\t1\t\t4", "line 19: job 2 has a second row"),
        ("2\t2\t1\t\t4", "2\t0\t1\t\t4", "line 10: job 2 has 0 modes"),
        (
            "\t2\t5\t1\t2\n",
            "2\t2\t5\t1\t2\n",
            "line 19: the row is miscounted: it should hold mode 2 of job 2",
        ),
        (": 0 D", ": 1 D", "line 5: doubly constrained resources are not supported"),
        (": 1 N", ": 2 N", "declares 3 resources"),
    ],
)
def test_a_damaged_file_is_refused_with_its_line(refusal, old, new, message):
    assert message in refusal(MMLIB.replace(old, new), "a.mm")


@pytest.mark.parametrize(
    "folder", ["mm/j10", "mm/j20", "mm/j30", "mm/mmlib50", "mm/mmlibplus", "unsupported"]
)
def test_public_files_agree_with_the_psplib_package(data, folder):
    psplib = pytest.importorskip("psplib")
    paths = sorted((data / folder).glob("*.mm"))[::20]
    assert paths
    for path in paths:
        assert_same(read(path), psplib.parse(path, "psplib"))


def assert_same(ours, theirs):
    limits = [
        (name, units, name in ours.resources) for name, units in {**ours.resources, **ours.budgets}.items()
    ]
    assert [limit[1:] for limit in limits] == [(r.capacity, r.renewable) for r in theirs.resources]
    for job, (a, b) in enumerate(zip(ours.activities, theirs.activities, strict=True)):
        modes = [(way.duration, [way.needs.get(name, 0) for name, *_ in limits]) for way in a.modes or [a]]
        assert modes == [(mode.duration, mode.demands) for mode in b.modes]
        assert {int(c.id) - 1 for c in ours.activities if str(job + 1) in c.after} == set(b.successors)


def test_json_holds_modes_and_budgets_in_version_2(tmp_path):
    for project in (SMALL, *(brute.random_wide_project(seed, brute.WIDEST) for seed in range(20))):
        write_project(project, tmp_path / "p.json")
        assert read(tmp_path / "p.json") == project and project_to_dict(project)["version"] == 2


def test_a_fault_in_a_json_mode_has_its_place(refusal):
    text = json.dumps({"activities": [{"id": "a", "modes": [{"duration": 1}, {"duration": 1, "need": {}}]}]})
    assert "item 1 of 'activities': item 2 of 'modes': unknown key 'need'" in refusal(text, "p.json")


def test_a_result_with_modes_has_version_2():
    result = Result(project=SMALL, starts={}, makespan=5, lower_bound=5, modes={"2": 1, "3": 1})
    assert (result_to_dict(result)["version"], result_to_dict(result)["modes"]) == (2, {"2": 1, "3": 1})
