"""MPXJ as the outside judge. It runs in a process of its own, so that Java stays out of the tests' one.

Each line of input is a path, and each line of output what MPXJ finds in that file.
"""

import json
import subprocess
import sys
from collections import defaultdict
from itertools import pairwise

from cutset.formats.mpxj.java import java_class


class Judge(subprocess.Popen):
    def __init__(self):
        super().__init__(
            [sys.executable, "-P", __file__], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def __call__(self, path):
        print(path, file=self.stdin, flush=True)
        return json.loads(self.stdout.readline())


def minutes(calendar, one, other):
    first, last = sorted([one, other], key=str)
    return calendar.getWork(first, last, java_class("org.mpxj.TimeUnit").MINUTES).getDuration()


def content(task):
    """What levelling must leave as it is."""
    links = [
        [k.getPredecessorTask().getUniqueID(), str(k.getType()), str(k.getLag())]
        for k in task.getPredecessors()
    ]
    return {
        "name": task.getName(),
        "level": task.getOutlineLevel(),
        "duration": None if task.getSummary() else str(task.getDuration()),
        "links": sorted(links),
        "resources": sorted([a.getResource().getName() or "", float(a.getUnits())] for a in staffing(task)),
        "text": task.getText(1),
        "active": bool(task.getActive()),
    }


def staffing(task):
    assignments = task.getResourceAssignments()
    return [a for a in assignments if a.getResource() and a.getResource().getType().name() == "WORK"]


def overloads(tasks):
    """The resources that, at some time, are needed for more units than they have."""
    spans = defaultdict(list)
    for task in tasks:
        for assignment in staffing(task) if task.getActualFinish() is None else ():
            start = (task.getActualStart() and task.getResume()) or task.getStart()
            spans[assignment.getResource()].append((start, task.getFinish(), float(assignment.getUnits())))
    for resource, held in spans.items():
        edges = {str(when): when for start, finish, _ in held for when in (start, finish)}
        held = [(str(start), str(finish), units) for start, finish, units in held]
        for since, until in pairwise(sorted(edges)):
            load = sum(units for start, finish, units in held if start <= since < finish)
            entry = resource.getAvailability().getEntryByDate(edges[since])
            calendar = resource.getCalendar() or tasks[0].getEffectiveCalendar()
            over = load > (float(entry.getUnits()) if entry else 0) + 0.01
            if over and minutes(calendar, edges[since], edges[until]):
                yield resource.getName()
                break


def findings(path):
    project = java_class("org.mpxj.reader.UniversalProjectReader")().read(path)
    rows = [task for task in project.getTasks() if task.getUniqueID() and not task.getNull()]
    work = [task for task in rows if task.getActive() and not task.getSummary()]
    found = {"content": {str(task.getUniqueID()): content(task) for task in rows}}
    stated = {task: (task.getStart(), task.getFinish()) for task in work}
    if all(start and finish for start, finish in stated.values()):
        found["overloaded"] = sorted(overloads(work))
    found["incomplete"] = [task.getUniqueID() for task in work if fill_in(task)]
    try:
        java_class("org.mpxj.cpm.MicrosoftScheduler")().schedule(
            project, project.getProjectProperties().getStartDate()
        )
    except java_class("java.lang.Exception") as error:
        return found | {"failure": str(error)}
    found["dates"] = {str(t.getUniqueID()): [str(t.getStart()), str(t.getFinish())] for t in work}
    found["moved"] = {
        f"{task.getUniqueID()} {point}": [str(was), str(now)]
        for task, dates in stated.items()
        for point, was, now in zip(
            ("start", "finish"), dates, (task.getStart(), task.getFinish()), strict=True
        )
        if was
        and not was.equals(now)
        and (not is_milestone(task) or minutes(task.getEffectiveCalendar(), was, now))
    }
    return found


def fill_in(task):
    """The scheduler needs lengths that MPXJ's own writer leaves out when they are zero."""
    nothing = java_class("org.mpxj.Duration").getInstance(0, java_class("org.mpxj.TimeUnit").HOURS)
    lacking = task.getActualDuration() is None or task.getRemainingDuration() is None
    task.setActualDuration(task.getActualDuration() or nothing)
    task.setRemainingDuration(
        task.getRemainingDuration() or (nothing if task.getActualFinish() else task.getDuration())
    )
    return lacking


def is_milestone(task):
    """One on Friday evening and one on Monday morning are in the same place."""
    return not task.getDuration().getDuration()


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(findings(line.rstrip("\n"))), flush=True)
