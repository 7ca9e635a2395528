"""What `-o levelled.xml` writes, and what MPXJ makes of it."""

import re
from datetime import date
from pathlib import Path
from xml.etree import ElementTree

import cutset
import pytest
from cutset import Activity, Calendar, InvalidSchedule, Link, Project, read, read_schedule
from cutset.formats.mspdi.writer import levelled_xml
from cutset.formats.plan import translation_of

from .samples import (
    ALAP,
    DAY,
    FNLT,
    MFO,
    MSO,
    SNET,
    SNLT,
    after,
    assign,
    calendar,
    dates,
    document,
    march,
    period,
    random_document,
    resource,
    rivals,
    standard,
    task,
    xml,
)

BAKERY = Path(__file__).parents[3] / "instances" / "bakery.xml"
DATES = {"Start", "Finish", "FinishDate", "ConstraintType", "ConstraintDate"}


def rows(path, tag="Task"):
    """Each row's fields, by its UID."""
    found = ElementTree.parse(path).iterfind(f".//{{*}}{tag}")
    return {row.findtext("{*}UID"): {f.tag.partition("}")[2]: f.text for f in row} for row in found}


@pytest.fixture
def written(save):
    """The file for these starts of a document or a project."""

    def written(source, starts, start_date=None, **options):
        project = source if isinstance(source, Project) else read(save(source, "plan.txt"), **options)
        assert not cutset.check(project, starts)
        path = save(levelled_xml(project, starts, start_date), "levelled.xml")
        assert read_schedule(path, project).starts == starts
        return path

    return written


@pytest.fixture
def levelled(tmp_path):
    def levelled(path, **options):
        result = cutset.solve(read(path, **options), workers=1)
        cutset.save(result, tmp_path / "levelled.xml")
        assert read_schedule(tmp_path / "levelled.xml", result.project).starts == result.starts
        return tmp_path / "levelled.xml"

    return levelled


def assert_holds(judge, path):
    found = judge(path)
    assert (found["moved"], found["overloaded"], found["incomplete"]) == ({}, [], [])
    return found


def test_the_bundled_plan_comes_back_with_only_its_dates_changed(levelled, judge):
    before, path = judge(BAKERY), levelled(BAKERY)
    assert before["overloaded"] and not before["moved"]
    assert assert_holds(judge, path)["content"] == before["content"]
    changed = set(BAKERY.read_text().splitlines()) ^ set(path.read_text().splitlines())
    assert {re.search(r"\w+", line)[0] for line in changed} <= DATES | {"Duration", "RemainingDuration"}
    assert "<FinishDate>2027-05-04T17:00:00" in path.read_text()


@pytest.mark.parametrize("seed", range(12))
def test_mpxj_leaves_any_levelled_plan_where_it_is(save, levelled, judge, seed):
    source = save(random_document(seed), "plan.xml")
    assert assert_holds(judge, levelled(source))["content"] == judge(source)["content"]


@pytest.mark.parametrize("seed", range(12))
def test_without_resources_the_dates_are_those_of_mpxj(save, judge, seed):
    path = save(random_document(seed, staffed=False, kinds=["FS", "SS"]), "plan.xml")
    ours = {id: [f"2027-{when.replace(' ', 'T')}" for when in pair] for id, pair in dates(path).items()}
    work = {id: pair for id, pair in judge(path)["dates"].items() if pair[0] != pair[1]}
    assert work and work.items() <= ours.items()


def test_only_a_delayed_task_gets_a_constraint(written):
    custom = xml("ExtendedAttribute", FieldID=188743731, Value="a & b")
    tasks = [task(1, 16), task(2, 8, custom, LevelingDelay=DAY, TotalSlack=9), task(3, 8, after(2))]
    path = written(rivals(*tasks), {"1": 0, "2": 2, "3": 3})
    found = rows(path)
    assert [row["ConstraintType"] for row in found.values()] == ["0", "4", "0"]
    assert (found["2"]["ConstraintDate"], found["2"]["LevelingDelay"]) == (march(3), "0")
    assert "TotalSlack" not in found["2"]
    assert rows(path, "Assignment")["201"]["Finish"] == march(3, "17:00")
    assert custom.strip() in path.read_text()


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"ConstraintType": ALAP}, (SNET, march(3), None)),
        ({"ConstraintType": FNLT, "ConstraintDate": march(9, "17:00")}, (SNET, march(3), march(9, "17:00"))),
        ({"ConstraintType": SNLT, "ConstraintDate": march(5)}, (SNET, march(3), march(5, "17:00"))),
        (
            {"ConstraintType": SNLT, "ConstraintDate": march(5), "Deadline": march(4, "17:00")},
            (SNET, march(3), march(4, "17:00")),
        ),
        ({"ConstraintType": MFO, "ConstraintDate": march(3, "17:00")}, (MFO, march(3, "17:00"), None)),
        ({"Manual": 1, "Start": march(1), "Finish": march(1, "17:00")}, (0, None, None)),
    ],
)
def test_what_becomes_of_a_delayed_tasks_own_constraint(written, judge, fields, expected):
    path = written(rivals(task(1, 16), task(2, 8, **fields)), {"1": 0, "2": 2})
    row = rows(path)["2"]
    assert (int(row["ConstraintType"]), row.get("ConstraintDate"), row.get("Deadline")) == expected
    assert assert_holds(judge, path)["dates"]["2"] == ["2027-03-03T08:00", "2027-03-03T17:00"]


def test_a_latest_date_that_is_missed_becomes_a_deadline(save, levelled, judge):
    late = task(2, 8, after(1), ConstraintType=FNLT, ConstraintDate=march(2, "17:00"))
    path = levelled(save(document(task(1, 16), late)), allow_late=True)
    assert rows(path)["2"]["Deadline"] == march(2, "17:00")
    assert_holds(judge, path)


def test_elapsed_work_that_starts_in_the_evening_stays_there(save, levelled, judge):
    path = levelled(
        save(document(task(1, 32), task(2, 48, after(1), DurationFormat=8), task(3, 8, after(2))))
    )
    assert assert_holds(judge, path)["dates"]["2"] == ["2027-03-04T17:00", "2027-03-06T17:00"]
    assert rows(path)["2"]["ConstraintType"] == str(MSO)


def piece(kind, day, work):
    return xml("TimephasedData", Type=kind, Start=march(day), Finish=march(day, "17:00"), Value=work)


@pytest.mark.parametrize(("last", "contour", "pieces"), [(2, "8", [3, 4, 1]), (4, "0", [1])])
def test_work_spread_by_hand_moves_along_and_a_split_closes(written, last, contour, pieces):
    span = {"Start": march(1), "Finish": march(last, "17:00")}
    spread = [piece(1, 1, "PT2H"), piece(1, last, "PT8H"), piece(4, 1, "PT8H")]  # the third is the baseline
    assignments = [assign(1, 1, 16), assign(2, 1, 10, *spread, WorkContour=8, **span)]
    tasks = [task(1, 16), task(2, 16, **span), task(3, 8, after(2))]
    path = written(rivals(*tasks, assignments=assignments), {"1": 0, "2": 2, "3": 4})
    assert rows(path, "Assignment")["201"]["WorkContour"] == contour
    starts = ElementTree.parse(path).iterfind(".//{*}TimephasedData/{*}Start")
    assert [start.text for start in starts] == list(map(march, pieces))
    assert rows(path)["3"]["ConstraintDate"] == march(5)


@pytest.mark.parametrize(("status", "duration", "finish"), [(9, "PT40H", 11), (3, "PT32H", 5)])
def test_a_task_under_way_resumes_at_the_status_date(save, levelled, judge, status, duration, finish):
    done = {"PercentComplete": 100, "ActualStart": march(1), "ActualFinish": march(1, "17:00")}
    begun = {"PercentComplete": 40, "ActualStart": march(2), "RemainingDuration": "PT24H0M0S"}
    text = rivals(task(1, 8, **done), task(2, 40, **begun), task(3, 8, after(2)), lengths=(8, 40, 8))
    path = levelled(save(text), status_date=date(2027, 3, status))
    row = rows(path)["2"]
    assert (row["ActualStart"], row["Resume"], row["Finish"]) == (
        march(2),
        march(status),
        march(finish, "17:00"),
    )
    assert row["Duration"].startswith(duration)
    assert set(judge(path)["moved"]) <= {"2 finish"}  # its scheduler knows nothing of a resumed task
    assert dates(path)["2"] == ("03-02 08:00", f"03-{finish:02} 17:00")


def test_progress_that_was_not_used_moves_with_its_task(written, judge):
    begun = {"Start": march(1), "Finish": march(1, "17:00"), "PercentComplete": 50, "ActualStart": march(1)}
    path = written(rivals(task(1, 16), task(2, 8, **begun)), {"1": 0, "2": 2})
    assert rows(path)["2"]["ActualStart"] == march(3)
    assert_holds(judge, path)


OLD_HOLIDAY = xml("WeekDays", xml("WeekDay", period("2027-03-12", "2027-03-12"), DayType=0, DayWorking=0))


@pytest.mark.parametrize(
    "calendars",
    [[standard(), calendar(2, base=1)], [calendar(1, OLD_HOLIDAY), calendar(2, base=1)], [standard()], []],
)
def test_the_options_are_written_into_the_file(save, levelled, judge, calendars):
    resources = [resource(1, CalendarUID=len(calendars) or None), resource(2)]
    assignments = [assign(1, 1, 64), assign(2, 2, 64), assign(3, 2, 64)]
    text = document(
        *(task(k, 64) for k in (1, 2, 3)), resources=resources, assignments=assignments, calendars=calendars
    )
    options = {"start_date": "2027-03-03", "workweek": "mon-sat", "holidays": ["2027-03-04..2027-03-05"]}
    options |= {"away": {"R1": "2027-03-08"}, "capacities": {"R2": 2}}
    source = save(text, "plan.xml")
    path = levelled(source, **options)
    assert_holds(judge, path)
    assert dates(path) == dates(source, **options)
    assert read(path).resources["R2"] == 2


TABLE = """id,name,outline level,duration,predecessors,deadline,crew,room
capacity,,,,,,3,
A,=Shell <b>&\x01,1,,,,,
dig,Dig,2,2 days,,,2,north
pour,Pour,2,4 hours,dig+1d,,2,
fence,Fence,1,1 week,dig SS+50%,2027-04-01,1.5,
done,Done,1,0,A;fence,,,
"""


@pytest.mark.filterwarnings("ignore::cutset.IgnoredColumn")
def test_a_table_becomes_a_new_file(save, levelled, judge):
    source, options = save(TABLE), {"start_date": "2027-03-01", "holidays": ["2027-03-04"]}
    path = levelled(source, **options)
    content = assert_holds(judge, path)["content"]
    assert [(t["name"], t["level"], t["text"], t["duration"]) for t in content.values()] == [
        ("=Shell <b>& ", 1, "A", None),
        ("Dig", 2, "dig", "2.0d"),
        ("Pour", 2, "pour", "4.0h"),
        ("Fence", 1, "fence", "1.0w"),
        ("Done", 1, "done", "0.0d"),
    ]
    assert (content["4"]["links"], content["4"]["resources"]) == ([[2, "SS", "50.0%"]], [["crew", 150]])
    assert rows(path)["4"]["Deadline"] == "2027-04-01T17:00:00"
    assert "<Value>north</Value>" in path.read_text()


def test_a_bare_project_keeps_its_calendars_availability_and_lags(written, judge):
    project = Project(
        {"crew": 1},
        [Activity("5", 3, {"crew": 1}, calendar="site"), Activity("9", 2, {"crew": 2}, release=1)],
        [Link("5", "9", "FS", 1, max_lag=4), Link("9", "5", "SS", -20)],
        {"crew": {6: 2}},
        {"site": Calendar([(1, 2)])},
    )
    path = written(project, {"5": 0, "9": 6}, "2027-03-01")
    assert assert_holds(judge, path)["dates"] == {
        "5": ["2027-03-01T08:00", "2027-03-04T17:00"],
        "9": ["2027-03-09T08:00", "2027-03-10T17:00"],
    }
    assert "maximum lag of 4" in rows(path)["9"]["Notes"]
    assert "SS link from 9" in rows(path)["5"]["Notes"]


def test_a_plan_without_a_start_begins_today(written):
    today, path = date.today(), written(Project({}, [Activity("a", 1)]), {"a": 0})
    assert 0 <= (translation_of(read(path)).plan.start.date() - today).days <= 1


def test_a_plan_past_the_calendar_is_refused():
    with pytest.raises(ValueError, match="outside the years 1900 to 2199"):
        levelled_xml(Project({}, [Activity("a", 10**9)]), {"a": 0})


def test_a_files_own_dates_can_be_checked(save):
    project = read(BAKERY)
    assert {v.kind for v in cutset.check(project, read_schedule(BAKERY, project).starts)} == {"resource"}
    with pytest.raises(InvalidSchedule, match="UID 99: the project has no such task"):
        read_schedule(save(document(task(99, Start=march(1)))), project)


def test_the_junctions_of_a_large_outline_are_found_again(written, monkeypatch):
    monkeypatch.setattr("cutset.formats.plan.network.MOST_HANDED_DOWN", 0)
    inner = [task(uid, OutlineLevel=2) for uid in (2, 3, 5, 6)]
    text = document(task(1), *inner[:2], task(4, 8, after(1, "FS", DAY)), *inner[2:])
    path = written(text, {"2": 0, "3": 0, "5": 2, "6": 2, "finish of 1": 1, "start of 4": 2})
    assert rows(path)["4"]["Start"] == march(3)
