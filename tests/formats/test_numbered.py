"""PSPLIB and Patterson files."""

import textwrap

import pytest
from cutset import InvalidProject
from cutset.formats import read

from .samples import NUMBERED, RCP, SM, edited


def test_psplib_rows_go_by_job_number(save):
    lines = SM.splitlines(keepends=True)
    lines[15:20], lines[24:29] = lines[19:14:-1], lines[28:23:-1]
    assert read(save("".join(lines), "a.sm")) == NUMBERED


def test_psplib_columns_go_by_resource_number(save):
    assert read(save(edited(SM, "R 1  R 2\n    4   12", "R 2  R 1\n 12 4"), "a.sm")) == NUMBERED


def test_the_release_date_holds_for_every_job(save):
    project = read(save(edited(SM, "3      0        5", "3      7        5"), "a.sm"))
    assert [activity.release for activity in project.activities] == [7] * 5


@pytest.mark.parametrize(
    "text",
    [
        edited(SM, "2   3\n", "2\n    3\n"),
        edited(SM, "2    7\n", "2\n 7\n"),
        edited(RCP, "2 2 3", "2\n 2\n 3"),
        "\n".join(RCP.split()),
        " ".join(RCP.split()),
        textwrap.fill(RCP, 17),
    ],
)
def test_wrapped_lines(save, text):
    assert read(save(text, "a.txt")) == NUMBERED


def test_patterson_without_resources(save):
    project = read(save("2 0\n3 1 2\n4 0\n", "a.rcp"))
    assert project.resources == {}
    assert project.activity("2").after == ("1",)


def test_a_capacity_is_overridden_before_demands_are_checked(save, refusal):
    text = edited(RCP, "4 12", "1 12")
    assert "line 5: activity '2' needs 2 of 'R1'" in refusal(text, "a.rcp")
    assert read(save(text, "a.rcp"), capacities={"r1": 4}) == NUMBERED
    assert "'crew', an unknown resource" in refusal(RCP, "a.rcp", capacities={"crew": 1})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2           2   3", "3           2   3", "line 16: the row is miscounted"),
        ("2           2   3", "1           2   3", "line 16: the row is miscounted"),
        ("1           4\n", "1           6\n", "line 17: successor 6 of job 2 is out of range"),
        ("1           4\n", "1           0\n", "line 17: successor 0 of job 2 is out of range"),
        ("1           4\n", "1           1\n", "cycle"),
        ("   3        1          1           5\n", "", "PRECEDENCE RELATIONS has no row for job 3"),
        ("  4      1     2", "  3      1     2", "line 28: job 3 has a second row"),
        ("  4      1     2", "  9      1     2", "line 28: job 9 is out of range"),
        ("3       2    7", "3       2", "line 26: the row is miscounted"),
        ("3       2    7", "3.5     2    7", "line 26: the duration of job 2 is fractional"),
        ("3       2    7", "3      -2    7", "line 26: a demand of job 2 is negative"),
        ("    4   12", "    4", "line 33: the capacity of R2 is missing"),
        ("    4   12", "    4   12  3", "line 33: the file is miscounted"),
        ("):  5", "):  6", "line 12: the file is miscounted"),
        ("):  5", "):  999999999", "too many activities"),
        (":  2   R", ":  1   R", "line 23: the file declares 1 resources"),
        (
            "   2        1 ",
            "   2        3 ",
            "job 2 has 3 by PRECEDENCE RELATIONS, so mode 2 should come here",
        ),
        (":  0   N", ":  1   N", "line 23: the file declares 3 resources"),
        (":  0   D", ":  1   D", "line 8: doubly constrained"),
        (":  1\n", ":  2\n", "line 2: multi-project"),
        ("RESOURCEAVAILABILITIES", "PROJECT INFORMATION", "line 31: the section PROJECT INFORMATION appears"),
    ],
)
def test_psplib_faults(refusal, old, new, message):
    assert message in refusal(edited(SM, old, new), "a.sm")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("5 2\n", "6 2\n", "line 8: the duration of job 6 of 6 is missing"),
        ("5 2\n", "5 1\n", "line 2: the row is miscounted"),
        ("5 2\n", "5 201\n", "line 1: too many resources"),
        ("7 1 4", "7 2 4", "line 5: the row is miscounted"),
        ("7 1 4", "7 0 4", "line 5: the row is miscounted"),
        ("7 1 4", "7 1 6", "line 5: successor 6 of job 2 is out of range"),
        ("7 1 4", "7 99999999 4", "line 5: too many precedence links"),
        ("7 1 4", "x 1 4", "line 5: a demand of job 2 must be a whole number, not 'x'"),
        ("3 2 7", "9" * 30 + " 2 7", "past the limit"),
        ("0 0 0 0\n", "0 0 0 0\n1 0 0 0\n", "line 9: the file is miscounted"),
        ("0 0 0 0\n", "0 0 0 0\n0.25 0.0 0.0\n", "line 9: alternative subgraphs"),
        ("1 4\n", "1 1:4\n", "multi-project"),
    ],
)
def test_patterson_faults(refusal, old, new, message):
    assert message in refusal(edited(RCP, old, new), "a.rcp")


@pytest.mark.parametrize(("text", "name"), [(SM[: SM.rindex("12") + 2], "a.sm"), (RCP.rstrip(), "a.rcp")])
def test_a_file_cut_anywhere_is_refused_with_a_line(refusal, text, name):
    for length in range(1, len(text)):
        assert refusal(text[:length], name).startswith(", line ")


@pytest.mark.parametrize("suffix", [None, ".rcp", ".sm", ".txt"])
def test_every_unsupported_file_is_refused_by_name(data, refusal, suffix):
    causes = {".rcmp": "multi-project", ".rcp": "alternative sub"}
    files = [path for path in (data / "unsupported").iterdir() if path.suffix not in (".sch", ".mm")]
    assert len(files) == len(causes)
    for path in files:
        assert causes[path.suffix] in refusal(path.read_bytes(), "a" + (suffix or path.suffix))


def test_a_list_of_results_is_not_a_project(data):
    with pytest.raises(InvalidProject, match="list of results"):
        read(data / "psplib-lists" / "j30opt.sm")


@pytest.mark.parametrize("folder", ["j30", "j60", "j120", "patterson", "cv", "rg300"])
def test_clean_files_agree_with_the_psplib_package(data, folder):
    psplib = pytest.importorskip("psplib")
    paths = sorted((data / folder).iterdir())[::7]
    assert paths
    for path in paths:
        theirs = psplib.parse(path, "psplib" if path.suffix == ".sm" else "patterson")
        ours = read(path)
        assert list(ours.resources.values()) == [resource.capacity for resource in theirs.resources]
        assert [(a.duration, [a.needs.get(r, 0) for r in ours.resources]) for a in ours.activities] == [
            (a.modes[0].duration, a.modes[0].demands) for a in theirs.activities
        ]
        assert {(int(other) - 1, int(a.id) - 1) for a in ours.activities for other in a.after} == {
            (job, successor) for job, a in enumerate(theirs.activities) for successor in a.successors
        }
