"""Projects whose optimum is known without any solver."""

from itertools import permutations
from random import Random

from cutset import Activity, Project, check
from cutset.common.generator import generate


def tank():
    """Optimum 7: the crew is too small for dig and fence at once, and lift fits beside fence."""
    return Project(
        {"crane": 1, "crew": 4},
        [
            Activity("dig", 3, {"crew": 3}),
            Activity("lift", 2, {"crane": 1, "crew": 2}, ["dig"], 4),
            Activity("fence", 4, {"crew": 2}),
        ],
    )


TANK_BEST = {"dig": 0, "fence": 3, "lift": 4}
TANK_SLOW = {"fence": 0, "dig": 4, "lift": 7}


def hard():
    """Tight resources and 120 activities: far beyond any proof."""
    return generate(120, resource_factor=1, resource_strength=0.1, seed=1)


HARD_CLAIM = 230  # above the 219 that the work in hard() proves, and well below its shortest known schedule


def serial_schedule(project, order):
    """Each activity in turn at the first time that the checker allows, or None if the order is not valid."""
    placed, starts = [], {}
    for activity in order:
        if not all(other in starts for other in activity.after):
            return None
        ready = max(
            [activity.release]
            + [starts[o] + project.activity(o).duration + activity.lags.get(o, 0) for o in activity.after]
        )
        times = sorted({max(ready, starts[a.id] + a.duration) for a in placed} | {ready})
        placed.append(activity)
        part = Project(project.resources, placed)
        starts[activity.id] = next(t for t in times if not check(part, starts | {activity.id: t}))
    return starts


def best_by_enumeration(project):
    schedules = (serial_schedule(project, order) for order in permutations(project.activities))
    return min((starts for starts in schedules if starts), key=project.makespan)


def awkward(seed):
    """Five activities out of order, with lags, release times and milestones that list too large a demand."""
    random = Random(seed)
    capacities = {"a": random.randint(2, 4), "b": random.randint(1, 3)}
    activities = []
    for number in range(5):
        duration = random.choice([0, 1, 2, 3, 5])
        after = [str(other) for other in range(number) if random.random() < 0.25]
        activities.append(
            Activity(
                str(number),
                duration,
                {name: random.randint(0, units) if duration else 9 for name, units in capacities.items()},
                after,
                random.choice([0, 0, 0, 2, 6]),
                lags={other: random.choice([0, 0, 3]) for other in after},
            )
        )
    random.shuffle(activities)
    return Project(capacities, activities)
