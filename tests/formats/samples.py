"""Two small projects of our own, in each format."""

import csv
import io
import zipfile

from cutset import Activity, Link, Project
from openpyxl import Workbook

TABLE = """\
id,name,duration,predecessors,release,crew,crane
capacity,,,,,4,1
dig,Dig the pit,3,,,3,
lift,Lift the café's tank,2,dig,4,2,1
pipe,Lay pipes,4,digFS+2,,1,
fill,Backfill,5,"lift,pipe",,2,
"""
TANK = Project(
    {"crew": 4, "crane": 1},
    [
        Activity("dig", 3, {"crew": 3}, name="Dig the pit"),
        Activity("lift", 2, {"crew": 2, "crane": 1}, ["dig"], 4, name="Lift the café's tank"),
        Activity("pipe", 4, {"crew": 1}, lags={"dig": 2}, name="Lay pipes"),
        Activity("fill", 5, {"crew": 2}, ["lift", "pipe"], name="Backfill"),
    ],
)

RCP = """\
5 2
4 12

0 0 0 2 2 3
3 2 7 1 4
4 3 0 1 5
2 1 9 1 5
0 0 0 0
"""
SM = """\
************************************************************************
projects                      :  1
jobs (incl. supersource/sink ):  5
horizon                       :  9
RESOURCES
  - renewable                 :  2   R
  - nonrenewable              :  0   N
  - doubly constrained        :  0   D
************************************************************************
PROJECT INFORMATION:
pronr.  #jobs rel.date duedate tardcost  MPM-Time
    1      3      0        5        1        5
************************************************************************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          2           2   3
   2        1          1           4
   3        1          1           5
   4        1          1           5
   5        1          0
************************************************************************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  R 2
------------------------------------------------------------------------
  1      1     0       0    0
  2      1     3       2    7
  3      1     4       3    0
  4      1     2       1    9
  5      1     0       0    0
************************************************************************
RESOURCEAVAILABILITIES:
  R 1  R 2
    4   12
************************************************************************
"""
NUMBERED = Project(
    {"R1": 4, "R2": 12},
    [
        Activity("1", 0),
        Activity("2", 3, {"R1": 2, "R2": 7}, ["1"]),
        Activity("3", 4, {"R1": 3}, ["1"]),
        Activity("4", 2, {"R1": 1, "R2": 9}, ["2"]),
        Activity("5", 0, after=["3", "4"]),
    ],
)


SCH = """\
2	2	0	0
0	1	2	1	2	[0]	[0]
1	1	2	2	3	[1]	[3]
2	1	2	1	3	[-4]	[2]
3	1	0
0	1	0	0	0
1	1	3	2	7
2	1	2	3	0
3	1	0	0	0
4	12
"""
LAGGED = Project(
    {"R1": 4, "R2": 12},
    [Activity("0", 0), Activity("1", 3, {"R1": 2, "R2": 7}), Activity("2", 2, {"R1": 3}), Activity("3", 0)],
    [
        Link(str(i), str(j), "SS", lag)
        for i, j, lag in [(0, 1, 0), (0, 2, 0), (1, 2, 1), (1, 3, 3), (2, 1, -4), (2, 3, 2)]
    ],
)


def edited(text, old, new):
    assert old in text
    return text.replace(old, new)


def rows_of(text):
    return list(csv.reader(io.StringIO(text)))


def csv_of(rows, delimiter=",", **options):
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, **options).writerows(rows)
    return out.getvalue()


def workbook_of(**sheets):
    """A sheet for each CSV text, with its digits as numbers."""
    workbook = Workbook()
    workbook.remove(workbook.active)
    for title, text in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows_of(text):
            sheet.append([int(cell) if cell.isdigit() else cell or None for cell in row])
    return workbook


def xlsx_of(workbook):
    out = io.BytesIO()
    workbook.save(out)
    return out.getvalue()


def repacked(data, change, part="xl/worksheets/sheet1.xml"):
    """The workbook with one part passed through `change`."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return out.getvalue()
