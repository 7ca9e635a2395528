"""Files that people have published."""

import re

import pytest
from cutset import InvalidProject, read
from cutset.formats.mspdi.calendars import Calendars
from cutset.formats.mspdi.document import parse
from cutset.formats.plan import translation_of

from .samples import earliest

REFUSED = {
    "C2012-02.xml": "above its capacity",
    "mspditimephased.xml": "above its capacity",
    "mspditimephasedsegments.xml": "above its capacity",
    "sample.xml": "share no working time",
    "sample1.xml": "share no working time",
}


@pytest.fixture(scope="module")
def outcomes(data):
    def outcome(path):
        try:
            return read(path)
        except InvalidProject as error:
            return str(error)

    found = {path: outcome(path) for path in sorted((data / "plans").glob("*/*.xml"))}
    return {path: what for path, what in found.items() if "the project has no tasks" not in str(what)}


def test_each_file_is_read_or_refused_by_name(outcomes):
    refused = {path.name: what for path, what in outcomes.items() if isinstance(what, str)}
    assert refused.keys() == REFUSED.keys()
    assert all(REFUSED[name] in message for name, message in refused.items())
    assert len(refused) < 0.1 * len(outcomes)


def test_without_resources_the_dates_are_those_of_mpxj(outcomes, judge):
    differing = set()
    for path, project in outcomes.items():
        if path.name not in REFUSED and not re.search(r"project20(0|1[036])", path.name):
            translation = translation_of(project)
            timings, theirs = translation.timings(earliest(project)), judge(path)["dates"]
            for task in (
                task for task in translation.plan.tasks if task.duration.amount and task.uid in theirs
            ):
                ours = [when.isoformat(timespec="minutes") for when in timings[task.id][2:4]]
                differing |= {path.name} if ours != theirs[task.uid] else set()
    assert differing == {
        "customerfeedback.xml",
        "mspdiassignmentfields.xml",
    }  # MPXJ drops assignments' delays


def test_recurring_exceptions_fall_where_ms_project_lists_them(data):
    """It repeats each occurrence in the way that Project 2003 reads."""
    root = parse((data / "plans/mspdi/calendar-recurring-exceptions-project2016-mspdi.xml").read_bytes())

    def days():
        calendars = Calendars(root)
        exceptions = calendars.used[calendars.name(1)].exceptions
        return {
            (day, e.hours) for e in exceptions for day in range(e.first.toordinal(), e.last.toordinal() + 1)
        }

    expanded = days()
    root.find("Calendars/Calendar/Exceptions").clear()
    assert len(expanded) > 100 and expanded == days()
