"""Small MS Project documents, written without the code under test. They start on Monday 1 March 2027."""

from random import Random
from xml.sax.saxutils import escape

from cutset import read
from cutset.common.project import all_links, shift
from cutset.formats.plan import translation_of

KINDS = {"FF": 0, "FS": 1, "SF": 2, "SS": 3}
ALAP, MSO, MFO, SNET, SNLT, FNET, FNLT = range(1, 8)
OFFICE = (("08:00", "12:00"), ("13:00", "17:00"))
DAY = 4800  # of lag


def xml(tag, *inner, **fields):
    values = "".join(f"<{k}>{escape(str(v))}</{k}>" for k, v in fields.items() if v is not None)
    return f"<{tag}>{values}{''.join(inner)}</{tag}>\n"


def march(day, time="08:00"):
    return f"2027-03-{day:02}T{time}:00"


def hours(count):
    return f"PT{int(count)}H{round(count % 1 * 60)}M0S"


def task(uid, length=8, *inner, **fields):
    usual = {"UID": uid, "ID": uid, "Name": f"Task {uid}", "Type": 0, "OutlineLevel": 1}
    usual |= {
        "Duration": hours(length),
        "DurationFormat": 7,
        "Milestone": int(not length),
        "ConstraintType": 0,
    }
    return xml("Task", *inner, **usual | fields)


def after(uid, kind="FS", lag=0, format=7, **fields):
    return xml(
        "PredecessorLink", PredecessorUID=uid, Type=KINDS[kind], LinkLag=lag, LagFormat=format, **fields
    )


def resource(uid, *inner, **fields):
    return xml(
        "Resource", *inner, **{"UID": uid, "ID": uid, "Name": f"R{uid}", "Type": 1, "MaxUnits": 1} | fields
    )


def assign(task, resource=1, length=None, *inner, units=1, **fields):
    work = None if length is None else hours(length * units)
    usual = {"UID": 100 * task + abs(resource), "TaskUID": task, "ResourceUID": resource}
    return xml("Assignment", *inner, **usual | {"Units": units, "Work": work} | fields)


def working(times):
    spans = (xml("WorkingTime", FromTime=f"{a}:00", ToTime=f"{b}:00") for a, b in times)
    return xml("WorkingTimes", *spans) if times else ""


def week(**days):
    """Such as sat=OFFICE, fri=()."""
    names = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"]
    rows = (
        xml("WeekDay", working(t), DayType=names.index(d) + 1, DayWorking=int(bool(t)))
        for d, t in days.items()
    )
    return xml("WeekDays", *rows)


def period(first, last):
    return xml("TimePeriod", FromDate=f"{first}T00:00:00", ToDate=f"{last}T23:59:00")


def exception(first, last=None, times=(), **fields):
    fields = {"Type": 1, "DayWorking": int(bool(times))} | fields
    return xml("Exception", period(first, last or first), working(times), **fields)


def calendar(uid, *inner, base=-1, exceptions=()):
    listed = xml("Exceptions", *exceptions) if exceptions else ""
    fields = {"UID": uid, "Name": f"C{uid}", "IsBaseCalendar": int(base < 0), "BaseCalendarUID": base}
    return xml("Calendar", *inner, listed, **fields)


OFFICE_WEEK = {"sun": (), **dict.fromkeys(["mon", "tue", "wed", "thu", "fri"], OFFICE), "sat": ()}


def standard(*inner, exceptions=()):
    return calendar(1, week(**OFFICE_WEEK), *inner, exceptions=exceptions)


def document(*tasks, resources=(), assignments=(), calendars=None, **fields):
    lists = {"Calendars": [standard()] if calendars is None else calendars, "Tasks": tasks}
    lists |= {"Resources": resources, "Assignments": assignments}
    usual = {"StartDate": march(1), "CalendarUID": 1, "MinutesPerDay": 480, "MinutesPerWeek": 2400}
    body = xml("Project", *(xml(name, *rows) for name, rows in lists.items()), **usual | fields)
    named = body.replace("<Project>", '<Project xmlns="http://schemas.microsoft.com/project">')
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{named}'


def rivals(*tasks, lengths=(16, 8), **more):
    """The first tasks share one person."""
    assignments = [assign(uid, 1, length) for uid, length in enumerate(lengths, 1)]
    return document(*tasks, **{"resources": [resource(1)], "assignments": assignments} | more)


def earliest(project):
    """Each start with resources and deadlines ignored."""
    starts, links = {a.id: a.release for a in project.activities}, list(all_links(project))
    while True:
        before = dict(starts)
        for link in links:
            source, target = starts[link.source], project.activity(link.target)
            point = project.finish(link.source, source) if link.kind[0] == "F" else source
            point = shift(project, link.calendar, point, link.lag)
            if link.kind[1] == "F" and target.duration:  # its last period ends then, or after the next break
                last = shift(project, target.calendar, point - 1, 1)
                point = shift(project, target.calendar, last, -target.duration)
            starts[target.id] = max(starts[target.id], point)
        for a in project.activities:
            if a.calendar and a.duration:
                starts[a.id] = project.calendars[a.calendar].resume(starts[a.id])
        if starts == before:
            return starts


def dates(path, **options):
    """Each task's start and finish with resources ignored, such as ("03-01 08:00", "03-01 17:00")."""
    project = read(path, **options)
    timings = translation_of(project).timings(earliest(project))
    return {id: (f"{t.begins:%m-%d %H:%M}", f"{t.ends:%m-%d %H:%M}") for id, t in timings.items()}


def random_document(seed, *, staffed=True, kinds=("FS", "FS", "SS", "FF")):
    """Two phases with every kind of link, lag and earliest date, on three calendars."""
    rng, tasks, assignments = Random(seed), [], []
    for uid in range(1, 13):
        if uid in (1, 7):
            links = [after(1)] * (uid == 7 and rng.random() < 0.5)
            tasks.append(task(uid, 8, *links, Summary=1))
            continue
        length, earlier = rng.choice([0, 4, 8, 8, 16, 24]), [k for k in range(2, uid) if k != 7]
        lags = [(0, 7), (0, 7), (0, 7), (DAY, 7), (1200, 5), (50, 19), (28_800, 8)]
        links = [
            after(source, rng.choice(kinds), *rng.choice(lags))
            for source in rng.sample(earlier, min(len(earlier), rng.randrange(3)))
        ]
        fields = {"OutlineLevel": 2, "CalendarUID": rng.choice([-1, -1, -1, 2])}
        if rule := rng.choice([0, 0, 0, SNET, FNET]):
            fields |= {
                "ConstraintType": rule,
                "ConstraintDate": march(9, "08:00" if rule == SNET else "17:00"),
            }
        assigned = staffed and length and rng.random() < 0.8
        tasks.append(task(uid, length, *links, **fields | {"Type": 0 if assigned else 1}))
        if assigned:
            assignments.append(assign(uid, rng.choice([1, 2]), length, units=rng.choice([1, 1, 0.5])))
    calendars = [
        standard(exceptions=[exception("2027-03-04")]),
        calendar(2, week(**OFFICE_WEEK | {"sat": OFFICE})),
        calendar(3, base=1, exceptions=[exception("2027-03-10", "2027-03-11")]),
        calendar(4, base=1),
    ]
    resources = [resource(1, CalendarUID=3), resource(2, CalendarUID=4)]
    return document(*tasks, resources=resources, assignments=assignments, calendars=calendars)
