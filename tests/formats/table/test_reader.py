import csv
import random

import pytest
from cutset import Activity, Project
from cutset.common.values import MAX_ACTIVITIES, MAX_RESOURCES
from cutset.formats import IgnoredColumn, read

from ..samples import TABLE, TANK, csv_of, edited, rows_of

pytestmark = pytest.mark.filterwarnings("error")

ROWS = rows_of(TABLE)
HEADER = "id,name,duration,predecessors,release"


def with_column(header, *cells):
    """The sample with one more column; the first cell is in the capacity row."""
    return csv_of([*row, cell] for row, cell in zip(ROWS, [header, *cells], strict=True))


SAME = {
    "semicolons": csv_of(ROWS, ";"),
    "tabs": csv_of(ROWS, "\t"),
    "all quoted": csv_of(ROWS, ";", quoting=csv.QUOTE_ALL),
    "sep line": "sep=;\r\n" + csv_of(ROWS, ";"),
    "unusual sep line": "sep=~\n" + csv_of(ROWS, "~"),
    "title": "Tank; phase 1, draft\nDuration,14\n\n" + TABLE,
    "title with commas over semicolons": "Plan, final, by id, 2027\n" + csv_of(ROWS, ";"),
    "empty rows": TABLE.replace("\n", "\n\n,,,,,,\n"),
    "empty columns": csv_of(["", *row[:2], "", *row[2:], "", ""] for row in ROWS),
    "columns reversed": csv_of([*row[4::-1], *row[5:]] for row in ROWS),
    "capacity row last": csv_of([ROWS[0], *ROWS[2:], ROWS[1]]),
    "capacity row above the header": csv_of([ROWS[1], ROWS[0], *ROWS[2:]]),
    "capacity under name": edited(TABLE, "capacity,,", ",Capacity,"),
    "repeated header": csv_of([*ROWS[:4], ROWS[0], *ROWS[4:]]),
    "short rows": TABLE.replace(",\n", "\n"),
    "a separator after each row": csv_of([ROWS[0], *([*row, ""] for row in ROWS[1:])]),
    "padding": csv_of([f" {cell}\N{NO-BREAK SPACE}" for cell in row] for row in ROWS),
    "usual names": edited(TABLE, HEADER, " ID ,Task Name,Duration (days),Depends on,Earliest_Start"),
    "activity as name": edited(TABLE, HEADER, "Id,Activity,DURATION,Predecessor(s),Release time"),
    "activity as id": edited(TABLE, HEADER, "Activity,Description,Days,After,Not before"),
    "cited in another case": edited(TABLE, "lift,pipe", "LIFT, Pipe"),
    "cited by name": edited(TABLE, "lift,pipe", "lift;lay pipes"),
    "semicolons in a list": edited(TABLE, '"lift,pipe"', "lift; pipe;"),
    "spaces in a list": edited(TABLE, '"lift,pipe"', "lift pipe"),
    "lines in a list": edited(TABLE, "lift,pipe", "lift\npipe"),
    "dashes for nothing": edited(TABLE, "3,,,3,", "3,-,-,3,-"),
    "zeros for nothing": edited(TABLE, "3,,,3,", "3,0,0,3,0"),
    "an ignored column": with_column("weight", "Ignore", 1, 2, 3, 4),
}


@pytest.mark.parametrize("form", SAME)
def test_the_same_project_however_it_is_saved(save, form):
    assert read(save(SAME[form])) == TANK


def test_rows_in_any_order(save):
    for seed in range(10):
        project = read(save(csv_of([ROWS[0], *random.Random(seed).sample(ROWS[1:], 5)])))
        assert project.resources == TANK.resources
        assert set(project.activities) == set(TANK.activities)


@pytest.mark.parametrize(
    ("cell", "duration"),
    [
        *((cell, 4) for cell in ("4 days", "4d", "4 Days?", "4,0", "4.00", "4,0 days", "4e0", "\uff14")),
        *((cell, 1200) for cell in ("1 200", "1,200.00", "1.200,0", "1'200", "1.2E+03")),
        ("1,200,000", 1_200_000),
    ],
)
def test_durations(save, cell, duration):
    assert read(save(f"id;duration\na;{cell}\nb;1\n")).activity("a").duration == duration


@pytest.mark.parametrize(
    "text",
    [
        "id,duration,predecessors\na,2 wks,\nm,0 days,a\nb,3w,aFS+1 week\n",
        "id,Duration (weeks),predecessors\na,2,\nm,0,a\nb,3 weeks,aFS+1w\n",
    ],
)
def test_any_one_unit_is_a_period(save, text):
    assert read(save(text)).activity("b") == Activity("b", 3, lags={"a": 1})


@pytest.mark.parametrize(
    ("cell", "lags"),
    [
        ("aFS+6", {"a": 6}),
        ("3FS+2 days", {"3": 2}),
        ("A fs + 2d; 3FS", {"a": 2, "3": 0}),
        ("a+2", {"a": 2}),
        ("a (FS+2)", {"a": 2}),
        ("aFS-0", {"a": 0}),
        ("aFS+1,aFS+5,a", {"a": 5}),
        ("3.0", {"3": 0}),
        ("3,0", {"3": 0}),
        ("003", {"3": 0}),
        ("glass", {"GLASS": 0}),
        ("GLASSFS+1", {"GLASS": 1}),
        ("GLASS+1", {"GLASS": 1}),
        ("ROOFS", {"ROOFS": 0}),
        ("ROOFS+2", {"ROOFS": 2}),
        ("a-1", {"a-1": 0}),
        ("a-1FS+1", {"a-1": 1}),
        ("first  fix, a", {"First fix": 0, "a": 0}),
        ("cut, bendFS+1, a", {"cut, bend": 1, "a": 0}),
        ("none", {"None": 0}),
    ],
)
def test_links(save, cell, lags):
    ids = ["a", "3", "GLASS", "ROOFS", "a-1", "First fix", "cut, bend", "None"]
    text = csv_of([["id", "duration", "predecessors"], *([id, 1] for id in ids), ["z", 1, cell]])
    assert read(save(text)).activity("z") == Activity("z", 1, lags=lags)


def test_successors_and_several_columns_of_predecessors(save):
    text = "id,duration,Predecessor 1,Predecessor 2,Successors\na,1,,,dFS+2\nb,1\nc,1\nd,1,b,c\n"
    assert read(save(text)).activity("d") == Activity("d", 1, after=["b", "c"], lags={"a": 2})


def test_ids_saved_as_floats(save):
    project = read(save("id,duration,predecessors\n1.0,3.0,\n2.0,1.0,1.0\n"))
    assert project == Project({}, [Activity("1", 3), Activity("2", 1, after=["1"])])


def test_ids_that_differ_only_in_case(save, refusal):
    text = "id,duration,predecessors\nab,1\nAB,1\nc,1,{}\n"
    assert read(save(text.format("AB"))).activity("c").after == ("AB",)
    assert "line 4: 'Ab' is ambiguous" in refusal(text.format("Ab"))


def test_escaped_cells_are_restored(save):
    project = read(save("id,name,duration,predecessors\n'-a,'=1+1,1\nb,'tis,1,'-a\n"))
    assert project == Project(
        {}, [Activity("-a", 1, name="=1+1"), Activity("b", 1, after=["-a"], name="'tis")]
    )


def test_a_task_may_be_called_capacity_and_a_resource_lead(save):
    project = read(save("id,duration,lead\ncapacity,2,1\ncapacity,,3\n"))
    assert project == Project({"lead": 3}, [Activity("capacity", 2, {"lead": 1})])


def test_capacities_are_given_or_overridden(save):
    assert read(save(edited(TABLE, "capacity,,,,,4,1\n", "")), capacities={"CREW": 4, "crane": 1}) == TANK
    assert read(save(edited(TABLE, ",4,1", ",1,1")), capacities={"crew": 4}) == TANK
    twins = save("id,duration,crew,Crew\ncapacity,,1,1\na,1,1,1\n")
    assert read(twins, capacities={"Crew": 5}).resources == {"crew": 1, "Crew": 5}


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (with_column("Owner", "", "Al", "Bo", "", ""), "column 'Owner' was ignored"),
        (with_column("Owner", "checked", "Al", "Bo", "", ""), "column 'Owner' was ignored"),
        (with_column("Cost", "", 10, 20, 30, 40), "column 'Cost' was ignored"),
        (with_column("Unused", "", "", "", "", ""), "column 'Unused' was ignored"),
        (with_column("", "", "see above", "", "", ""), r"column 8 \(no header\) was ignored"),
        (csv_of([k - 1 if k else "", *row] for k, row in enumerate(ROWS)), r"column 1 \(no header\)"),
    ],
)
def test_an_ignored_column_is_reported(save, text, note):
    with pytest.warns(IgnoredColumn, match=note):
        assert read(save(text)) == TANK


MS_PROJECT = """\
ID,Active,Task Mode,Name,Duration,Start,Finish,Predecessors,Outline Level,% Complete,Resource Names
1,Yes,Auto Scheduled,Dig,3 days?,Mon 3/1/27,Wed 3/3/27,,1,0%,Crew[300%]
2,Yes,Auto Scheduled,Lift,2 days,Mon 3/8/27,Tue 3/9/27,1FS+2 days,1,0%,"crew[2],Crane"
"""


def test_an_ms_project_export(save, refusal):
    with pytest.warns(IgnoredColumn, match="'Active', 'Task Mode', 'Start', 'Finish'"):
        project = read(save(MS_PROJECT), capacities={"Crew": 4, "Crane": 1})
    assert project.activities == (
        Activity("1", 3, {"Crew": 3}, name="Dig"),
        Activity("2", 2, {"Crew": 2, "Crane": 1}, lags={"1": 2}, name="Lift"),
    )
    with pytest.warns(IgnoredColumn) as notes:
        assert read(save(MS_PROJECT)).resources == {}
    assert "'Resource Names' was ignored; to use it, give --capacity" in str(notes[0].message)
    assert "no capacity is given for 'Crane'" in refusal(MS_PROJECT, capacities={"Crew": 4})


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("digFS+2", "digFS+2 weeks", "mixed units"),
        ("digFS+2", "digFS lift", "unknown predecessor 'digFS lift'"),
        ("digFS+2", "dog", "line 5: unknown predecessor 'dog'"),
        ("digFS+2", "1.2", "write the list with semicolons"),
        ("digFS+2", "fill", "cycle: Lay pipes (pipe) -> Backfill (fill) -> Lay pipes (pipe)"),
        ("pit,3", "pit,-3", "negative"),
        ("pit,3", "pit,1.200", "ambiguous"),
        ("pit,3", "pit,1e400", "past the limit"),
        ("pit,3", "pit,3 fortnights", "must be a number, not '3 fortnights'"),
        ("pit,3", "pit,3w", "mixed units"),
        ("pit,3", "pit,", "line 3: the row of 'dig' has no duration"),
        ("dig,4", "dig,2027-03-01", "line 4: the date 2027-03-01 needs the project's start"),
        ("dig,Dig", ",Dig", "line 3: the row of 'Dig the pit' has no id"),
        ("pipe,Lay", "lift,Lay", "line 5: duplicate id 'lift', also at line 4"),
        ("3,,,3,", "3,,,5,", "line 3: Dig the pit (dig) needs 5 of 'crew'"),
        ("3,,,3,", "3,,,#REF!,", "line 3: the demand for 'crew' must be a number"),
        (",4,1", ",4,", "line 1: column 'crane' holds numbers but has no capacity"),
        (",4,1", ",four,1", "line 2: the capacity of 'crew' must be a number"),
        (",,,,,4,1", ",,,,4,1", "line 2: the capacity row has 4 under 'release'"),
        ("dig,Dig", "capacity,,,,,5,1\ndig,Dig", "line 3: a second capacity row"),
        ("crane", "crew", "two columns are headed 'crew'"),
        ("release", "Duration", "two columns are headed 'Duration'"),
        ("crane", "", "column 7 holds numbers but has no header"),
        ('"lift,pipe"', "lift,pipe", "line 6: the row has 8 cells but the header has 7"),
        ("Lay pipes", '"Lay pipes', "line 5: a cell that opens with a quote"),
        ("duration", "size", "no header row found"),
        (
            "id,name",
            "top,Early,2,,,1,\nid,name",
            "line 1: this looks like a task, but it is above the header",
        ),
    ],
)
def test_faults_are_refused_by_name(refusal, old, new, message):
    assert message in refusal(edited(TABLE, old, new))


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (("welders", "", 1, "", "two", 2), "column 'welders' holds numbers but has no capacity"),
        (("Cost engineer", "", 1, "", "", 2), "column 'Cost engineer' holds numbers but has no capacity"),
        (("Outline Level", "", 1, 2, 2, 1), "is linked to its own summary 'Dig the pit (dig)'"),
        (("Link type", "", "", "SS", "soon", "FS"), "line 5: unknown kind of link 'soon'"),
        (("Lag", "", "", "", "1d", ""), "line 5: a link has the lag '2', but its row has '1d'"),
        (("Calendar", "", "", "Nights", "", ""), "calendars of their own, 'nights'"),
        (("Related", "", "fill", "fill", "", ""), "column 'Related' looks like links; give --column"),
        (("Unit", "", "", "days", "weeks", "days"), "line 5: possibly mixed units"),
    ],
)
def test_columns_that_cannot_be_ignored(refusal, column, message):
    assert message in refusal(with_column(*column))


def test_a_result_is_not_a_project(refusal):
    assert "this is a result" in refusal("id,name,start,finish,duration,critical_chain\na,,0,1,1,yes\n")


def test_ten_thousand_activities_and_a_hundred_resources(save):
    ids = [f"activity number {k}" for k in range(9_999)]
    rows = [
        ["id", "duration", "predecessors", *(f"r{k}" for k in range(100))],
        ["capacity", "", "", *[2] * 100],
    ]
    rows += [[id, 100_000, "", *[""] * (k % 100), 1] for k, id in enumerate(ids)]
    project = read(save(csv_of([*rows, ["end", 10**9, ",".join(ids)]])))
    assert (len(project.activities), len(project.resources)) == (10_000, 100)
    assert project.activity("end") == Activity("end", 10**9, after=ids)
    assert project.activity(ids[199]).needs == {"r99": 1}


def test_past_the_limits(refusal):
    for count in (MAX_ACTIVITIES + 1, 3 * MAX_ACTIVITIES):
        assert "limit is 20,000" in refusal("id,duration\n" + "".join(f"{k},1\n" for k in range(count)))
    names = [f"r{k}" for k in range(MAX_RESOURCES + 1)]
    wide = csv_of([["id", "duration", *names], ["capacity", "", *[1] * len(names)], ["a", 1]])
    assert "too many resources" in refusal(wide)
    assert "limit is 1,000,000,000,000" in refusal(f"id,duration\na,{10**12}\nb,1\n")
    assert "too many cells" in refusal(TABLE + "," * 7_000_000)
    assert "line 3: a cell is too long" in refusal("id,duration,after\na,1\nb,1," + "a " * 600_000)
    assert "too many precedence links" in refusal(f"id,duration,after\na,1\nb,1,a;a\nc,1,{';' * 999_999}")
