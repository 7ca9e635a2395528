"""Slow, obvious versions of what the kernels do, and the random projects to compare them on."""

from dataclasses import replace
from functools import cache
from random import Random

from cutset import Activity, Project


def random_project(seed, size=None):
    """Small and awkward: milestones, release times, lags, shuffled ids, no dummies, unequal capacities."""
    random = Random(seed)
    size = size or random.randint(1, 8)
    resources = {f"r{k}": random.choice([1, 2, 3, 4, 6, 9]) for k in range(random.choice([0, 1, 1, 2, 2, 3]))}
    longest, density = random.choice([2, 4, 7]), random.choice([0, 0.1, 0.1, 0.3])
    waits = random.choice([0, 0, 0.3])
    activities = []
    for k in range(size):
        duration = 0 if random.random() < 0.1 else random.randint(1, longest)
        after = [f"a{i}" for i in range(k) if random.random() < density]
        top = {r: c + 2 if not duration else random.choice([c, (c + 1) // 2]) for r, c in resources.items()}
        activities.append(
            Activity(
                f"a{k}",
                duration,
                {r: random.randint(0, most) for r, most in top.items()},
                after,
                random.randint(1, 6) if random.random() < waits else 0,
                lags={i: random.randint(1, 4) for i in after if random.random() < waits},
            )
        )
    random.shuffle(activities)
    return Project(resources, activities)


def rescaled(project, time=1, amount=1):
    """The same project in finer units, where each amount is blurred too little to change what fits."""
    slack = amount // 2
    return Project(
        {r: c * amount + slack for r, c in project.resources.items()},
        [
            replace(
                a,
                duration=a.duration * time,
                release=a.release * time,
                lags={i: lag * time for i, lag in a.lags.items()},
                needs={r: units * amount + slack // 16 for r, units in a.needs.items()},
            )
            for a in project.activities
        ],
    )


def with_odd_times(project, seed):
    """Long durations that share no divisor."""
    random = Random(seed)
    return Project(
        project.resources,
        [
            replace(a, duration=a.duration and a.duration * 1000 + random.randrange(500))
            for a in project.activities
        ],
    )


def fits(project, starts, activity, start):
    """Load can only rise at a start, so those are the moments to look at."""
    others = [(project.activity(id), time) for id, time in starts.items() if id != activity.id]
    moments = [t for t in [start, *starts.values()] if start <= t < start + activity.duration]
    return all(
        units + sum(a.needs.get(resource, 0) for a, s in others if s <= t < s + a.duration)
        <= project.resources[resource]
        for resource, units in activity.needs.items()
        for t in moments
    )


def first_fit(project, starts, activity):
    ends = {id: start + project.activity(id).duration for id, start in starts.items()}
    ready = max([activity.release, *(ends[i] + activity.lags.get(i, 0) for i in activity.after)])
    times = sorted({ready, *(end for end in ends.values() if end > ready)})
    return next(time for time in times if fits(project, starts, activity, time))


def is_active(project, starts):
    return all(first_fit(project, starts, a) == starts[a.id] for a in project.activities)


@cache
def active_schedules(project):
    """Every active schedule: the serial scheme on every activity list."""
    level = {frozenset()}
    for _ in project.activities:
        level = {
            partial | {(a.id, first_fit(project, starts, a))}
            for partial in level
            for starts in [dict(partial)]
            for a in project.activities
            if a.id not in starts and all(i in starts for i in a.after)
        }
    return [dict(schedule) for schedule in sorted(map(sorted, level))]


def optimum(project):
    return min(map(project.makespan, active_schedules(project)))


def in_series(projects):
    """One project after the other, so that the optimum of a large project is a sum of small ones."""
    resources, activities, previous = {}, [], []
    for k, project in enumerate(projects):
        resources |= {f"{k}.{r}": c for r, c in project.resources.items()}
        activities.append(Activity(f"{k}.open", 0, after=previous))
        previous = [f"{k}.{a.id}" for a in project.activities]
        activities += [
            Activity(
                f"{k}.{a.id}",
                a.duration,
                {f"{k}.{r}": units for r, units in a.needs.items()},
                [f"{k}.{i}" for i in a.after],
                lags={f"{k}.open": a.release} | {f"{k}.{i}": lag for i, lag in a.lags.items()},
            )
            for a in project.activities
        ]
    return Project(resources, activities)


def hard_project(seed, size, longest=10):
    """Few precedences, and room for two to four activities at a time."""
    random = Random(seed)
    return Project(
        dict.fromkeys("xyz", 16),
        [
            Activity(
                str(k),
                random.randint(1, longest),
                {resource: random.randint(1, 10) for resource in "xyz"},
                [str(i) for i in range(k) if random.random() < 2.5 / size],
            )
            for k in range(size)
        ],
    )
