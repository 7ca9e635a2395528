"""Seeded mutations of good files: a reader returns or raises its own error, and nothing else."""

import json
import os
import random
import re
from collections import Counter

import pytest
from cutset import InvalidProject, check
from cutset.formats import InvalidSchedule, project_from_dict, project_to_dict, read, read_schedule

from .samples import NUMBERED, RCP, SM, TABLE, TANK, repacked, workbook_of, xlsx_of

pytestmark = pytest.mark.filterwarnings("ignore::cutset.formats.IgnoredColumn")

ROUNDS = int(os.environ.get("CUTSET_FUZZ_ROUNDS", "600"))
WORDS = [
    *b'0 1 2 -1 2.5 1e999 1,000 NaN null true [] {} [[1]] {"a":1} "" " , ; : *'.split(),
    *b"FS+ SS capacity id start".split(),
    *(b"", b"\n", b"\t", b"\r", b"\0", b"\x1a", b"\xff\xfe", b"9" * 25, b"9" * 5000, b"sep=\\\n", b"\\ud800"),
    *(word.encode() for word in ("²", "٣", "\u2028", "\ufeff", "İ", "3 days", "Outline Level", "Resources")),
]
PROJECTS = {
    "a.sm": SM,
    "a.rcp": RCP,
    "a.csv": TABLE,
    "a.tsv": TABLE.replace(",", "\t"),
    "a.json": json.dumps(project_to_dict(TANK), indent=0),
}
SCHEDULES = [
    '{"format": "cutset-result", "version": 1, "makespan": 7, "starts": {"2": 0, "3": 3, "4": 3}}',
    '[{"id": 2, "start": 0},\n{"id": 3, "start": 3},\n[4, 3]]',
    "id,start\n2,0\n3,3\n4,3\nmakespan,7\n",
    "2 0\n3 3\n4 3\n",
    "0 0 3 3 7\n",
]


def mutated(data, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        pieces = rng.choice([re.split(rb"(\w+)", data), re.split(rb'("\w*")', data), data.splitlines(True)])
        pieces = pieces or [b""]
        here, there = rng.randrange(len(pieces)), rng.randrange(len(pieces))
        match rng.randrange(7):
            case 0:
                del pieces[here]
            case 1:
                pieces.insert(here, pieces[there])
            case 2:
                pieces[here], pieces[there] = pieces[there], pieces[here]
            case 3:
                del pieces[here:]
            case 4:
                pieces[here] += rng.randbytes(1)
            case _:
                pieces[here] = rng.choice(WORDS)
        data = b"".join(pieces)
    return data


def assert_projects_or_refusals(paths, **options):
    outcomes = Counter()
    for path in paths:
        try:
            project = read(path, **options)
        except InvalidProject as error:
            assert str(error).startswith(str(path))
            outcomes["refused"] += 1
        else:
            assert project_from_dict(project_to_dict(project)) == project
            outcomes["read"] += 1
    assert outcomes["read"] and outcomes["refused"]


@pytest.mark.parametrize("name", PROJECTS)
def test_text_projects(save, name):
    rng = random.Random(name)
    assert_projects_or_refusals(save(mutated(PROJECTS[name].encode(), rng), name) for _ in range(ROUNDS))


PLAN = """Project start,2027-03-01
ID,WBS,Name,Duration,Predecessors,Max lag,Constraint Type,Constraint Date,Deadline,% Complete,Resource Names
1,1,Shell,9 days,,,,,2027-06-01,,
2,1.1,Dig,2 days,,,,,,100%,Ana[50%]
3,1.2,Pour,4 hrs,2FS+2 edays,,Start No Earlier Than,Mon 3/15/27,,50%,"Ana,Bo"
4,1.3,Roof,1.5 wks,3SS+50%,9d,,,,,Bo
5,2,Paint,3 days,1SS;1FF-1d,,Must Finish On,2027-05-03 12:00,,,Bo

Name,Max Units
Ana,100%
"""


@pytest.mark.parametrize(
    "options", [{}, {"status_date": "2027-03-16", "away": {"Bo": "2027-03-18"}}], ids=len
)
def test_plans(save, options):
    rng = random.Random(len(options))
    paths = (save(mutated(PLAN.encode(), rng)) for _ in range(ROUNDS // 2))
    assert_projects_or_refusals(paths, capacities={"*": 1}, **options)


@pytest.mark.parametrize("part", [None, "xl/worksheets/sheet1.xml", "xl/workbook.xml"])
def test_workbooks(save, part):
    rng = random.Random(str(part))
    good = xlsx_of(workbook_of(Plan=TABLE))

    def mutant():
        return repacked(good, lambda xml: mutated(xml, rng), part) if part else mutated(good, rng)

    assert_projects_or_refusals(
        [save(good, "good.xlsx"), *(save(mutant(), f"{k}.xlsx") for k in range(ROUNDS // 6))]
    )


@pytest.mark.parametrize("text", SCHEDULES)
def test_schedules(save, text):
    rng = random.Random(text)
    outcomes = set()
    for _ in range(ROUNDS):
        try:
            claim = read_schedule(save(mutated(text.encode(), rng), "a.txt"), NUMBERED)
        except InvalidSchedule:
            outcomes.add("refused")
        else:
            outcomes.add("infeasible" if check(NUMBERED, claim.starts) else "feasible")
    assert outcomes == {"refused", "infeasible", "feasible"}
