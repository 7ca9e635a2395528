import re
from pathlib import Path

from cutset import check, read, read_schedule

ROOT = Path(__file__).parents[2]


def test_each_listed_record_has_a_feasible_schedule_of_that_length(data):
    text = (ROOT / "docs" / "performance.md").read_text(encoding="utf-8")
    listed = re.findall(r"^\| (j120\d+_\d+) \| \d+ to \d+ \| \*\*(\d+)\*\* \|$", text, re.MULTILINE)
    found = []
    for path in (ROOT / "instances").glob("*-schedule.csv"):
        name = path.name.removesuffix("-schedule.csv")
        project = read(data / "j120" / f"{name}.sm")
        starts = read_schedule(path, project).starts
        assert check(project, starts) == [], name
        found.append((name, str(project.makespan(starts))))
    assert sorted(found) == sorted(listed) != []
