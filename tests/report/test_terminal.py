import io

import pytest
from cutset import Activity, Project
from cutset.explanation import explain
from cutset.report.layout import Layout
from cutset.report.narrative import print_explanation
from cutset.report.terminal import print_result
from rich.cells import cell_len
from rich.console import Console

from tests.explanation.cases import TANK, TANK_STARTS, lanes, result_of
from tests.report.cases import NAMES, SITE_RESULT, awkward, levelled, march, office, under_way


def printed(result, width=80, encoding="utf-8", show=print_result, **options):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    show(Console(file=stream, width=width, color_system=None), result, **options)
    stream.seek(0)
    return stream.read()


def test_the_schedule_and_its_chart():
    lines = printed(result_of(TANK, TANK_STARTS), width=60).splitlines()
    assert lines[:6] == [
        "id    name            start  finish  |0        |5",
        "sign  Paint the sign      0       2  ▒▒▒▒",
        "dig   Dig the pit         1       4    ██████",
        "lift  Lift the tank       4       6          ████",
        "test  Test the seals      8       9                  ██",
        "done  Hand over           9       9                    ◆",
    ]
    assert "Makespan 9, proved optimal" in lines


def test_an_open_gap_is_not_called_optimal():
    text = printed(result_of(TANK, TANK_STARTS, lower_bound=8))
    assert "Makespan 9, feasible, lower bound 8 (gap 11.1%)" in text and "optimal" not in text


def test_dates():
    text = printed(result_of(TANK, TANK_STARTS), start_date="2027-03-01")
    assert "2027-03-05  2027-03-08" in text
    assert "9 working days, from Mon 2027-03-01 to Thu 2027-03-11" in text


def test_names_stay_text():
    result = awkward()
    explained = Layout(explain(result.project, result.starts, savings=False))
    for text in printed(result, width=200), printed(explained, width=200, show=print_explanation):
        assert all(name in text for name in NAMES)


def test_control_characters_do_not_reach_the_terminal():
    result = awkward(["a\x1b[2J", "b\nc\u202e"])
    explained = Layout(explain(result.project, result.starts, savings=False))
    for text in printed(result), printed(explained, show=print_explanation):
        assert r"a\x1b[2J" in text and r"b c\u202e" in text and "\x1b" not in text


def test_an_ascii_terminal():
    text = printed(awkward(["Béton"]), encoding="ascii")
    assert r"B\xe9ton" in text and "####" in text


@pytest.mark.parametrize("width", [60, 80, 150])
@pytest.mark.parametrize("length", [0, 7, 10**9])
def test_the_chart_fits_the_terminal(width, length):
    project = Project({}, [Activity("a", length, name="基礎 " * 60), Activity("z", 0, after=["a"])])
    lines = printed(result_of(project, {"a": 0, "z": length}), width).splitlines()
    assert max(map(cell_len, lines)) <= width


def test_every_activity_of_a_large_plan_is_listed():
    assert printed(lanes(3000)).count("Task number") == 3000


def test_pauses_and_deadlines():
    lines = printed(SITE_RESULT, width=47).splitlines()
    assert lines[2] == "pour       3       9        ▒▒▒▒····▒▒▒▒  ▼"


def test_a_planners_file_keeps_its_outline_and_its_units():
    text = printed(levelled(office(task8={"deadline": march(8)})), width=100)
    assert "\n5    Furniture     2027-03-05 08:00  2027-03-10 17:00 " in text
    assert "Makespan 7 working days, proved optimal\nFrom Mon 2027-03-01 to Wed 2027-03-10" in text
    assert "Late: Open (8) finishes 1 working day after its deadline, 2027-03-08" in text


def test_a_plan_without_dates_counts_in_its_unit():
    text = printed(levelled(office(start=None, task8={"deadline": None})))
    assert "Wire desks       5     5.5" in text and "Makespan 7 days" in text


def test_what_moved_and_why():
    result = levelled(office())
    text = str(explain(result.project, result.starts, savings=False))
    assert (
        "4 of 5 tasks moved later. The plan ends 2 working days later than the file's 2027-03-05.\n"
        "Order desks (3) starts 2027-03-03 and not 2027-03-01, 2 working days later\n"
        "  waits for Survey (2): Ann is fully booked\n"
        "3 more tasks follow a predecessor that moved."
    ) in text
    assert "period" not in text


def test_progress_in_words():
    layout = Layout(levelled(under_way(task7={"manual": True, "start": march(11)})))
    assert [layout.reason(id) for id in "237"] == [
        "is finished",
        "is under way, and goes on from 2027-03-03",
        "is manually scheduled for 2027-03-11",
    ]
