"""An oracle for the wider model, and the random projects to put to it.

It reads a project's fields and nothing else: no engine, no checker, no `Calendar.shift`. Time is walked
period by period, so the numbers must be small.
"""

from dataclasses import replace
from functools import lru_cache
from heapq import heappop, heappush
from itertools import count, product
from random import Random

from cutset import Activity, Calendar, Link, Mode, Project

ALL = frozenset(
    {"links", "leads", "max_lags", "cycles", "deadlines", "availability", "calendars", "lag_calendars"}
)
CHOICES = frozenset({"modes", "budgets"})
WIDEST = ALL | CHOICES


def works(breaks, period):
    return not any(begin <= period < end for begin, end in breaks)


@lru_cache(maxsize=100_000)
def walk(breaks, time, periods):
    while periods > 0:
        periods -= works(breaks, time)
        time += 1
    while periods < 0:
        time -= 1
        periods += works(breaks, time)
    return time


def _in_mode(activity, index):
    if not activity.modes:
        return activity
    mode = activity.modes[index]
    return replace(activity, duration=mode.duration, needs=mode.needs, modes=())


class Rules:
    """What each statement of a project means. A schedule is a list of starts in the project's order."""

    def __init__(self, project, modes=None):
        self.project, self.modes = project, modes or {}
        self.activities = [_in_mode(a, self.modes.get(a.id, 0)) for a in project.activities]
        self.breaks = {None: ()} | {name: tuple(c.breaks) for name, c in project.calendars.items()}
        number = {a.id: k for k, a in enumerate(self.activities)}
        self.gaps = [  # (i, its point, j, its point, lag, calendar): j's point >= i's, shifted by the lag
            (number[i], "F", number[a.id], "S", a.lags.get(i, 0), None)
            for a in self.activities
            for i in a.after
        ]
        for link in project.links:
            source, target = (number[link.source], link.kind[0]), (number[link.target], link.kind[1])
            self.gaps.append((*source, *target, link.lag, link.calendar))
            if link.max_lag is not None:
                self.gaps.append((*target, *source, -link.max_lag, link.calendar))

    def point(self, k, point, start):
        activity = self.activities[k]
        return start if point == "S" else walk(self.breaks[activity.calendar], start, activity.duration)

    def finishes(self, starts):
        return [self.point(k, "F", start) for k, start in enumerate(starts)]

    def may_start(self, k, start):
        activity = self.activities[k]
        return start >= activity.release and (
            not activity.duration or works(self.breaks[activity.calendar], start)
        )

    def holds(self, gap, starts):
        i, here, j, there, lag, calendar = gap
        least = walk(self.breaks[calendar], self.point(i, here, starts[i]), lag)
        return self.point(j, there, starts[j]) >= least

    def late(self, starts):
        pairs = zip(self.activities, self.finishes(starts), strict=True)
        return any(a.deadline is not None and finish > a.deadline for a, finish in pairs)

    def spent(self, budget):
        return sum(a.needs.get(budget, 0) for a in self.activities)

    def affordable(self):
        return all(self.spent(budget) <= total for budget, total in self.project.budgets.items())

    def units(self, resource, period):
        changes = self.project.availability.get(resource, {})
        last = max((time for time in changes if time <= period), default=None)
        return self.project.resources[resource] if last is None else changes[last]

    def overload(self, starts, periods):
        """The first of these periods in which a resource is short, and a few users that are too many."""
        finishes = self.finishes(starts)
        for period in periods:
            running = [k for k, start in enumerate(starts) if start <= period < finishes[k]]
            for resource in self.project.resources if running else ():
                left, users = self.units(resource, period), []
                for units, k in sorted((-self.activities[k].needs.get(resource, 0), k) for k in running):
                    left, users = left + units, [*users, k]
                    if left < 0:
                        return period, users
        return None


def feasible(project, starts, modes=None):
    rules, starts = Rules(project, modes), [starts[a.id] for a in project.activities]
    return (
        all(rules.may_start(k, start) for k, start in enumerate(starts))
        and all(rules.holds(gap, starts) for gap in rules.gaps)
        and not rules.late(starts)
        and rules.affordable()
        and not rules.overload(starts, range(max(rules.finishes(starts))))
    )


def optimum(project):
    """The least makespan, or None if there is no schedule."""
    starts, modes = best_with_modes(project)
    return starts and max(Rules(project, modes).finishes(starts.values()))


def best_schedule(project):
    return best_with_modes(project)[0]


def choices(project):
    """Every way to pick the modes."""
    several = [a for a in project.activities if a.modes]
    for indices in product(*(range(len(a.modes)) for a in several)):
        yield {a.id: index for a, index in zip(several, indices, strict=True)}


def best_with_modes(project):
    """Starts and modes, or None twice. Best first over each choice's earliest starts, which only ever rise.

    Where some activities overload a period, they go on doing so until one of them ends or the availability
    changes. So one of them starts no earlier than that, and each is tried.
    """
    changes = {time for steps in project.availability.values() for time in steps}
    last, heap, seen, serial = far_enough(project), [], set(), count()

    def offer(rules, starts):
        if (starts := _raised(rules, starts, last)) and (rules, starts) not in seen:
            seen.add((rules, starts))
            heappush(heap, (max(rules.finishes(starts)), -sum(starts), starts, next(serial), rules))

    for modes in choices(project):
        if (rules := Rules(project, modes)).affordable():
            offer(rules, [0] * len(project.activities))
    while heap:
        makespan, _, starts, _, rules = heappop(heap)
        moments = sorted({*starts, *(time for time in changes if time < makespan)}, reverse=True)
        if not (overload := rules.overload(starts, moments)):
            return {a.id: start for a, start in zip(project.activities, starts, strict=True)}, rules.modes
        period, users = overload
        relief = min([*(rules.point(k, "F", starts[k]) for k in users), *(t for t in changes if t > period)])
        for k in users:
            offer(rules, [*starts[:k], relief, *starts[k + 1 :]])
    return None, None


def far_enough(project):
    """Later than the product's own horizon, so that a schedule which that would cut off is found."""
    rules = Rules(project)
    stated = [
        *(a.release for a in project.activities),
        *(end for breaks in rules.breaks.values() for _, end in breaks),
        *(time for steps in project.availability.values() for time in steps),
    ]
    work = sum(max(way.duration for way in a.modes or [a]) for a in project.activities)
    return max(stated) + work + sum(max(gap[4], 0) for gap in rules.gaps) + 5


def _raised(rules, starts, last):
    """The least starts from these on that keep every rule but the capacities, or None."""
    before = None
    while before != starts:
        before = list(starts)
        for k in range(len(starts)):
            while not rules.may_start(k, starts[k]):
                starts[k] += 1
        for gap in rules.gaps:
            while starts[gap[2]] <= last and not rules.holds(gap, starts):
                starts[gap[2]] += 1
        if max(starts) > last:
            return None
    return None if rules.late(starts) else tuple(starts)


def random_wide_project(seed, features=ALL, size=None):
    """Small and awkward. With every feature, about a quarter have no schedule, whatever the size.

    Links and deadlines are drawn around a hidden schedule. In some projects a few of them then ask for more
    than that schedule gives. "links" allows kinds other than FS; a maximum lag is no "cycle".
    "modes" and "budgets" are added to the project that the same seed gives without them.
    """
    features = frozenset(features)
    assert features <= WIDEST, features - WIDEST
    random = Random(seed)
    size = size or random.choice([1, 2, 3, 4, 4, 5, 5, 5, 6, 6])
    project = _unlinked(random, features, size)
    hidden = _hidden_schedule(random, project)
    harsh = random.random() < 0.45
    activities = [_tied(random, features, project, hidden, a, harsh) for a in project.activities]
    links = []
    if features & {"links", "leads", "max_lags", "cycles", "lag_calendars"}:
        for _ in range(random.randint(1, size + 1)):
            pair = (links[-1].source, links[-1].target) if links and random.random() < 0.15 else None
            links += _link(random, features, project, hidden, pair, harsh)
    random.shuffle(activities)
    project = replace(project, activities=activities, links=links)
    return _with_choices(random, features, project) if features & CHOICES else project


def _with_choices(random, features, project):
    """Each activity keeps its hidden mode among the new ones. A budget is near what some choice spends."""
    names = [f"n{k}" for k in range(random.choice([1, 1, 2, 2, 3]))] if "budgets" in features else []
    activities, spent, combinations = [], dict.fromkeys(names, 0), 1
    for activity in project.activities:
        modes = [Mode(activity.duration, {**activity.needs, **_costs(random, names)})]
        for name in names:
            spent[name] += modes[0].needs.get(name, 0)
        if "modes" in features and combinations < 6 * len(project.activities) and random.random() < 0.75:
            for _ in range(random.choice([0, 1, 1, 1, 2, 2, 3])):
                modes.append(_other_mode(random, project, modes, names))
            random.shuffle(modes)
            combinations *= len(modes)
            activities.append(replace(activity, duration=None, needs={}, modes=modes))
        else:
            activities.append(replace(activity, needs=modes[0].needs))
    budgets = {name: max(spent[name] + random.choice([-4, -1, 0, 0, 0, 1, 2, 4, 50]), 0) for name in names}
    return replace(project, activities=activities, budgets=budgets)


def _costs(random, names):
    return {name: random.randint(0, 5) for name in names if random.random() < 0.75}


def _other_mode(random, project, modes, budgets):
    """A copy, a dominated mode, one that never fits, a milestone, or most often just another."""
    like, kind = random.choice(modes), random.random()
    if kind < 0.06:
        return like
    if kind < 0.18:
        return Mode(
            like.duration + random.randint(0, 2), {r: n + random.randint(0, 1) for r, n in like.needs.items()}
        )
    needs = {r: random.randint(0, c) for r, c in project.resources.items()} | _costs(random, budgets)
    if kind < 0.28:
        needs[random.choice([*project.resources, *budgets])] = 99
    return Mode(0 if random.random() < 0.1 else random.randint(1, 5), needs)


def _unlinked(random, features, size):
    span = 2 * size + 4
    resources = {f"r{k}": random.choice([1, 2, 3, 4, 6]) for k in range(random.choice([1, 1, 1, 2, 2, 3]))}
    calendars, availability = {}, {}
    if features & {"calendars", "lag_calendars"}:
        for name in ["c", "d"][: random.randint(1, 2)]:
            begins = [random.randint(-2, span) for _ in range(random.randint(1, 2 + size // 3))]
            calendars[name] = Calendar([(begin, begin + random.randint(1, 3)) for begin in begins])
    for resource, capacity in resources.items():
        if "availability" in features and random.random() < 0.6:
            times = sorted(random.sample(range(span), random.randint(1, 3 + size // 4)))
            availability[resource] = {time: random.randint(0, capacity + 2) for time in times}
            if random.random() < (0.75 if size < 8 else 0.95):
                availability[resource][times[-1]] = capacity + random.choice([0, 0, 1])
    activities = []
    for k in range(size):
        duration = 0 if random.random() < 0.12 else random.randint(1, 4)
        needs = {r: random.randint(c // 3, c if duration else c + 2) for r, c in resources.items()}
        for resource in availability:
            if random.random() < 0.1 / size:
                needs[resource] = resources[resource] + 1
        release = random.randint(1, 6) if random.random() < 0.15 else 0
        calendar = random.choice([None, *calendars, *calendars]) if "calendars" in features else None
        activities.append(Activity(f"a{k}", duration, needs, release=release, calendar=calendar))
    return Project(resources, activities, availability=availability, calendars=calendars)


def _hidden_schedule(random, project):
    """Each activity where it first fits, or anywhere if it never does: id -> {"S": start, "F": finish}."""
    rules, starts, last = Rules(project), [], far_enough(project)
    for k in range(len(project.activities)):
        times = [t for t in range(random.choice([0, 0, 0, k]), last) if rules.may_start(k, t)]
        fits = (t for t in times if not rules.overload([*starts, t], range(t, rules.point(k, "F", t))))
        starts.append(next(fits, times[0]))
    points = zip(project.activities, starts, rules.finishes(starts), strict=True)
    return {a.id: {"S": start, "F": finish} for a, start, finish in sorted(points, key=lambda p: p[1])}


def _slack(random, harsh, size):
    """How much less than the hidden schedule gives a statement asks for."""
    return -random.randint(1, 3) if harsh and random.random() < 2.5 / (size + 2) else random.choice([0, 1, 3])


def _tied(random, features, project, hidden, activity, harsh):
    ids, own = list(hidden), hidden[activity.id]
    over = [id for id in ids[: ids.index(activity.id)] if hidden[id]["F"] <= own["S"]]
    after = [id for id in over if random.random() < 0.8 / len(ids)]
    lags = {id: random.randint(0, min(own["S"] - hidden[id]["F"], 3)) for id in after}
    due = "deadlines" in features and random.random() < 0.25
    deadline = own["F"] + _slack(random, harsh, len(ids)) if due else None
    return replace(activity, after=after, lags=lags, deadline=deadline)


def _link(random, features, project, hidden, pair, harsh):
    """One link, or none if the features allow none of the sort that was drawn."""
    ids = list(hidden)
    source, target = pair or random.choices(ids, k=2)
    if source == target and ("cycles" not in features or random.random() < 0.6):
        return []
    if "cycles" not in features or random.random() < 0.6:
        source, target = sorted((source, target), key=ids.index)
    kind = random.choice(["FS", "SS", "FF", "SF"]) if "links" in features else "FS"
    calendar = random.choice([None, *project.calendars]) if "lag_calendars" in features else None
    breaks = Rules(project).breaks[calendar]
    here, there = hidden[source][kind[0]], hidden[target][kind[1]]
    gap = sum(works(breaks, t) for t in range(here, there)) - sum(
        works(breaks, t) for t in range(there, here)
    )
    lag = min(gap - _slack(random, harsh, len(ids)), random.randint(-3 if "leads" in features else 0, 5))
    if lag < 0 and "leads" not in features:
        if gap < 0 and not (harsh and random.random() < 0.5):
            return []
        lag = 0
    most = None
    if "max_lags" in features and random.random() < 0.4:
        most = max(lag, gap + _slack(random, harsh, len(ids)))
    return [Link(source, target, kind, lag, most, calendar)]
