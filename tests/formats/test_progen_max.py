"""RCPSP/max files."""

import textwrap

import pytest
from cutset import check
from cutset.formats import IgnoredColumn, InvalidSchedule, read, read_schedule

from .samples import LAGGED, SCH, edited

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    "text",
    [
        SCH.replace("\t", "   "),
        SCH.replace("\n", " \n\n"),
        SCH.replace("[", "[ ").replace("]", " ]"),
        SCH.replace("]\t[", "]["),
        SCH.replace("\t[", "\n["),
        SCH.replace("-", "\N{MINUS SIGN}"),
        edited(SCH, "1\t1\t3\t2\t7\n2\t1\t2\t3\t0\n", "2\t1\t2\t3\t0\n1\t1\t3\t2\t7\n"),
        " ".join(SCH.split()),
        textwrap.fill(" ".join(SCH.split()), 17),
    ],
)
def test_any_layout(save, text):
    assert read(save(text, "a.txt")) == LAGGED


def test_an_arc_into_job_0_counts_from_time_0(save):
    project = read(save(edited(SCH, "3\t1\t0\n", "3\t1\t1\t0\t[-5]\n"), "a.sch"))
    starts = {"0": 0, "1": 0, "2": 3, "3": 5}
    assert not check(project, starts)
    assert check(project, {id: start + 1 for id, start in starts.items()})


def test_a_demand_above_capacity_is_read(save):
    assert read(save(edited(SCH, "4\t12", "1\t12"), "a.sch")).resources["R1"] == 1
    with pytest.warns(IgnoredColumn, match="the arcs let"):
        without_arcs = read(save("0 1 0 0\n0 1 0\n1 1 0\n0 1 0 0\n1 1 1 2\n1\n", "a.sch"))
    assert without_arcs.activity("1").needs == {"R1": 2}


def test_a_cycle_of_positive_length_is_read(save):
    assert read(save(edited(SCH, "[-4]", "[4]"), "a.sch")).links[4].lag == 4


def test_a_job_that_may_outlast_the_last_one_is_pointed_out(save):
    with pytest.warns(IgnoredColumn, match="job 2 finish after the start of the last job, 3"):
        read(save(edited(SCH, "[-4]\t[2]", "[-4]\t[1]"), "a.sch"))
    read(save(edited(SCH, "[1]\t[3]", "[1]\t[0]"), "a.sch"))  # job 1 is still held, by way of job 2


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2\t2\t0\t0", "3\t2\t0\t0", "line 6: job 0 has a second row"),
        ("2\t2\t0\t0", "1\t2\t0\t0", "line 3: successor 3 of job 1 is out of range: the jobs are 0 to 2"),
        ("2\t2\t0\t0", "2\t1\t0\t0", "line 6: the row is miscounted"),
        ("2\t2\t0\t0", "2\t3\t0\t0", "line 6: the row is miscounted"),
        ("2\t2\t0\t0", "2\t2\t1\t0", "line 1: nonrenewable resources"),
        ("2\t2\t0\t0", "2\t2\t0\t1", "line 1: doubly constrained"),
        ("2\t2\t0\t0", "99999\t2\t0\t0", "line 1: too many activities"),
        ("1\t1\t2\t2", "1\t2\t2\t2", "line 3: job 1 has 2 in the mode column, not 1; multi-mode"),
        ("1\t1\t2\t2", "1\t1\t3\t2", "line 3: the row is miscounted"),
        ("1\t1\t2\t2", "1\t1\t1\t2", "line 3: the row is miscounted"),
        ("1\t1\t2\t2", "1\t1\t99999999\t2", "line 3: too many precedence links"),
        ("[1]\t[3]", "[1]", "line 3: the row is miscounted"),
        ("[1]\t[3]", "[1]\t[3]\t[3]", "line 3: the row is miscounted"),
        ("[1]\t[3]", "[1]\t3", "line 3: the row is miscounted"),
        ("[1]", "[1 2]", "line 3: a lag of job 1 should be one number in brackets"),
        ("[1]", "[]", "line 3: a lag of job 1 must be a whole number"),
        ("[-4]", "[--4]", "line 4: a lag of job 2 must be a whole number"),
        ("[-4]", "[-4.5]", "line 4: a lag of job 2 is fractional"),
        ("3\t2\t7", "-3\t2\t7", "line 7: the duration of job 1 is negative"),
        ("4\t12", "4", "line 10: the capacity of R2 is missing"),
        ("4\t12", "4\t12\t1", "line 10: the file is miscounted"),
    ],
)
def test_faults(refusal, old, new, message):
    assert message in refusal(edited(SCH, old, new), "a.sch")


def test_a_file_cut_anywhere_is_refused_or_doubted(refusal, save):
    for length in range(1, len(SCH) - 2):
        assert refusal(SCH[:length], "a.sch").startswith(", line ")
    with pytest.warns(IgnoredColumn, match="may be truncated"):
        read(save(SCH[:-2], "a.sch"))


def test_public_files_agree_with_the_psplib_package(data):
    psplib = pytest.importorskip("psplib")
    for path in [*sorted(data.glob("max/*/*"))[::23], data / "unsupported" / "UBO10_01.sch"]:
        theirs, ours = psplib.parse(path, "rcpsp_max"), read(path)
        assert list(ours.resources.values()) == [resource.capacity for resource in theirs.resources]
        assert [(a.duration, [a.needs.get(r, 0) for r in ours.resources]) for a in ours.activities] == [
            (a.modes[0].duration, a.modes[0].demands) for a in theirs.activities
        ]
        assert [(int(link.source), int(link.target), link.lag) for link in ours.links] == [
            (job, *arc)
            for job, a in enumerate(theirs.activities)
            for arc in zip(a.successors, a.delays, strict=True)
        ]


def test_schedules_go_by_its_numbering(save):
    assert read_schedule(save("0 3", "a.txt"), LAGGED).starts == {"0": 0, "1": 0, "2": 3, "3": 5}
    for text, cause in [("id,start\n1,0\n2,0\n3,3\n4,5", "the project's from 0 to 3"), (SCH, "is a project")]:
        with pytest.raises(InvalidSchedule, match=cause):
            read_schedule(save(text, "a.txt"), LAGGED)
