"""Links, outlines, and the rows and resources of a table."""

import pytest

from ..levelling import days, notes_of, plan_of, project_of, refusal_of


def links(text, **options):
    return [(k.source, k.target, k.kind, *k.lag[:2]) for k in plan_of(text, **options).links]


def parents(text, **options):
    return {task.id: task.parent for task in plan_of(text, **options).tasks if task.parent}


@pytest.mark.parametrize(
    ("cell", "link"),
    [
        ("3SS+2d", ("SS", 2, "days")),
        ("3 ff", ("FF", 0, "days")),
        ("3SF-1w", ("SF", -1, "weeks")),
        ("3FS+50%", ("FS", 50, "%")),
        ("3FS+1,5 days", ("FS", 1.5, "days")),
        ("3-2d", ("FS", -2, "days")),
        ("3-SS=P2D", ("SS", 2, "days")),
        ("3-FS=P-1D", ("FS", -1, "days")),
        ("3: FF 2", ("FF", 2, "days")),
        ("3AA+2 Tage", ("SS", 2, "days")),
        ("3DD+2 jours", ("SS", 2, "days")),
        ("3FC-1 día", ("FS", -1, "days")),
        ("3TT", ("FF", 0, "days")),
        ("3IF+4 ore", ("SF", 4, "hours")),
        ("['3']", ("FS", 0, "days")),
    ],
)
def test_kinds_and_lags(cell, link):
    assert links(f'id,duration,predecessors / 3,4d / 4,1d,"{cell}"') == [("3", "4", *link)]


@pytest.mark.parametrize("cell", ["A and B", "A & B", "A|B", "A/B", "AB", "A-B", "A,B", "\"['A', 'B']\""])
def test_lists_of_links(cell):
    assert project_of(f"id,duration,predecessors / A,1 / B,1 / C,1,{cell}").activity("C").after == ("A", "B")


def test_columns_of_kinds_and_lags_hold_for_their_row():
    text = (
        'id,duration,predecessors,Type,Lag,Successors / a,1d,,,,c / b,1d / c,1d,"a,b","SS,Finish to Finish",2'
    )
    assert links(text) == [("a", "c", "SS", 2, "days"), ("b", "c", "FF", 2, "days")]
    assert links("id,duration,Predecessors (SS) / a,1 / b,1,a") == [("a", "b", "SS", 0, "days")]


def test_links_cite_rows_or_ids():
    both = "WBS,duration,predecessors / 1.1,2 / 1.2,3 / 2,1 / 3,4,2"
    assert "line 5: the link '2' is ambiguous" in refusal_of(both)
    assert (days(both, links_cite="rows"), days(both, links_cite="ids")) == (7, 5)
    assert days(both + ";1.1") == 6
    assert days("ID,WBS,duration,predecessors / 1,1.1,2 / 2,1.2,3,1.1") == 5
    assert "unknown predecessor '1'" in refusal_of("id,duration,predecessors / a,2 / b,3,1")


def test_rows_are_counted_with_headings_and_without_the_capacities():
    text = "Task,Duration,Predecessors,crew / capacity,,,1 / Phase one / Sand,2 / Sand,3,2 / Paint,4,3"
    assert days(text) == 9
    assert "'Sand' is ambiguous" in refusal_of("Task,Duration,Predecessors / Sand,2 / Sand,3 / Paint,4,Sand")


def test_empty_rows_may_have_been_numbered():
    assert days("Task,Duration,Predecessors / a,1 / b,2,1 / ,, / c,4,2 / d,8,4") == 15
    assert "ambiguous" in refusal_of("Task,Duration,Predecessors / a,1 / ,, / b,2 / c,4 / d,8,3")


OUTLINES = {
    "levels": "id,duration,Outline Level / s,9,1 / a,1,2 / t,9,2 / b,1,3 / c,1,1",
    "parents": "id,duration,Parent / b,1,t / s,, / a,1,s / t,,S / c,1,0",
    "numbers": "id,duration,WBS / s,9,1.0 / a,1,1.1 / t,9,1.10 / b,1,1.10.2.1. / c,1,2",
    "spaces": "id,duration / s,9 /   a,1 /   t,9 /     b,1 / c,1",
    "tabs": 'id,duration / s,? / "\ta",1 / "\tt",? / "\t\tb",1 / c,1',
}


@pytest.mark.parametrize("form", OUTLINES)
def test_outlines(form):
    assert parents(OUTLINES[form]) == {"a": "s", "t": "s", "b": "t"}
    assert days(OUTLINES[form]) == 1


def test_a_flag_holds_the_rows_below_it():
    text = "id,duration,predecessors,Summary / s,9,,Yes / a,1,,No / b,2,,No / c,4,s,No / empty,9,,Yes"
    assert parents(text) == {"a": "s", "b": "s"}
    assert days(text) == 6


@pytest.mark.parametrize(
    "text",
    [
        "id,name,duration / a,Dig,2 / b, Pour,3",
        "id,   name, duration / long, Dig,  2 / b,    Pour, 3",
        "id,duration,predecessors / 1,1 / 1.1,2,1",
        "id,duration,Level / a,1,1 / b,3,2",
        "id,duration,WBS / a,1,1.1 / b,2,1.1 / c,3,1.1.1",
        "id,duration,Parent / a,1,Civil / b,3,Civil",
    ],
)
def test_what_only_looks_like_an_outline(text):
    assert (parents(text), days(text)) == ({}, 3)


def test_headings_totals_inactive_rows_and_further_tables_are_left_out():
    text = (
        "id,name,duration,predecessors,Active / ,Phase one / a,Dig,2,,Yes / b,Skip,9,a,No / c,Pour,3,a;b,Yes"
        " / ,Total,14 /  / Milestone,Date / Done,2027-03-01"
    )
    assert days(text) == 5
    notes = notes_of(text)
    for part in ("'Phase one' at line 2", "totals were left out", "links: Skip (b)", "from line 8 on"):
        assert part in notes
    assert days("id,duration / a,2 / b,3 / Gesamt,5") == 3
    assert days("| id | duration | / |---|---| / | a | 3 |") == 3


@pytest.mark.parametrize(
    "text",
    [
        "Activity,Duration / 1-2,3 / 2-3,4 / 1-3,1",
        "Activity,Start Node,End Node,Duration / A,1,2,3 / B,2,3,4 / C,1,3,1",
        "Activity,From Node,To Node,Duration / A,1,2,3 / B,2,3,4",
        "Activity,i,j,Duration / A,1,2,3 / B,2,3,4",
        "Sr. No.,Task,Duration,Predecessors,Successors / 1,A,3,Start,B / 2,B,4,A,End",
    ],
)
def test_tables_from_textbooks(text):
    assert days(text) == 7


def test_a_row_for_each_link():
    assert project_of("id,duration,predecessor / a,1 / b,2 / c,1,a / c,1,b").activity("c").after == ("a", "b")


def test_all_faults_are_listed_up_to_a_screenful():
    message = refusal_of("id,duration,predecessors,crew / capacity,,,1 / a,x,,1 / b,1,z,1 / b,1,,y")
    assert "has 4 faults" in message
    for part in (
        "line 3: the duration",
        "line 4: unknown pred",
        "line 5: duplicate id",
        "line 5: the demand",
    ):
        assert part in message
    many = refusal_of("id,duration / " + " / ".join(f"t{k},x" for k in range(50)))
    assert (many.count("\n"), many.endswith("and 30 more")) == (21, True)


@pytest.mark.parametrize(
    "cell", ["Ana[50%]", "ana[0,5]", "Ana (50%)", "Ana:0.5", "0.5 x Ana", "Ana[50%];Sand[2 t]"]
)
def test_shares(cell):
    project = project_of(f'id,duration,Owner / a,1,Ana / b,1,"{cell}" / c,1,TBD', capacities={"*": 1})
    assert (project.resources, [a.needs for a in project.activities]) == (
        {"Ana": 2},
        [{"Ana": 2}, {"Ana": 1}, {}],
    )


def test_units_in_the_column_beside_the_names():
    assert days("id,duration,Resource,Quantity / a,1,crew,2 / b,2,crew,3", capacities={"crew": 4}) == 3


def test_capacities_from_a_table_further_down():
    text = "id,duration,Resource Names,crane / a,2,Ana,1 / b,3,Ana,1"
    text += " /  / Resource,Max Units / Ana,200% / crane,1"
    assert project_of(text).resources == {"Ana": 2, "crane": 1}


def test_without_capacities_the_notes_say_that_nothing_was_levelled():
    assert "no resource was levelled" in notes_of("id,duration,Assigned To / a,2,Ana")


def test_every_demand_above_a_capacity_is_listed():
    message = refusal_of("id,duration,Resources / a,1,Ana[2] / b,1,Ana[250%]", capacities={"Ana": 1})
    assert "a needs 2 of 'Ana'" in message and "b needs 2.5 of 'Ana'" in message
    assert "--capacity Ana=2.5 would do" in message
