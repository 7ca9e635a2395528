"""Small projects and slow, obvious versions of what the explanations claim."""

import random
from itertools import count, permutations
from pathlib import Path

from cutset import Activity, Project, Result, check
from cutset.common.result import Progress

CLINIC = Path(__file__).parents[2] / "instances" / "clinic.csv"

TANK = Project(
    {"crew": 4, "crane": 1},
    [
        Activity("dig", 3, {"crew": 4}, release=1, name="Dig the pit"),
        Activity("lift", 2, {"crew": 2, "crane": 1}, name="Lift the tank", release=2),
        Activity("test", 1, lags={"lift": 2}, name="Test the seals"),
        Activity("sign", 2, name="Paint the sign"),
        Activity("done", 0, after=["test", "sign"], name="Hand over"),
    ],
)
TANK_STARTS = {"dig": 1, "lift": 4, "test": 8, "sign": 0, "done": 9}


def result_of(project, starts, lower_bound=None):
    assert not check(project, starts)
    makespan = project.makespan(starts)
    bound = makespan if lower_bound is None else lower_bound
    history = (
        Progress(seconds=0.001, makespan=makespan + 3, lower_bound=0),
        Progress(seconds=0.4, makespan=makespan, lower_bound=bound),
    )
    return Result(
        project=project,
        starts=starts,
        makespan=makespan,
        lower_bound=bound,
        seconds=0.5,
        method="hybrid",
        history=history,
    )


def random_project(seed, size=12):
    """With milestones that list a demand, lags and release times, and not in precedence order."""
    rng = random.Random(seed)
    resources = {name: rng.randint(1, 5) for name in ["crew", "crane", "van"][: rng.randint(1, 3)]}
    activities = []
    for k in range(size):
        after = [f"t{other}" for other in range(k) if rng.random() < 0.15]
        activities.append(
            Activity(
                f"t{k}",
                rng.choice([0, 1, 2, 2, 3, 5]),
                {name: rng.randint(0, capacity) for name, capacity in resources.items()},
                after,
                release=rng.choice([0, 0, 0, rng.randint(1, 9)]),
                lags={other: rng.randint(1, 3) for other in after if rng.random() < 0.3},
            )
        )
    rng.shuffle(activities)
    return Project(resources, activities)


def ready(project, activity, starts):
    ends = (starts[i] + project.activity(i).duration + activity.lags.get(i, 0) for i in activity.after)
    return max([activity.release, *ends])


def load(project, starts, resource, time):
    activities = map(project.activity, starts)
    return sum(a.needs.get(resource, 0) for a in activities if 0 <= time - starts[a.id] < a.duration)


def serial(project, order=None, delay=lambda: 0):
    """Each activity in turn at the first time that it fits: an active schedule, unless some are delayed."""
    starts = {}
    for activity in order or project.in_order():
        starts[activity.id] = next(
            start
            for start in count(ready(project, activity, starts) + delay())
            if all(
                load(project, starts, resource, time) + units <= project.resources[resource]
                for resource, units in activity.needs.items()
                for time in range(start, start + activity.duration)
            )
        )
    return starts


def optimum(project):
    def in_precedence_order(order):
        return all(set(a.after) <= {b.id for b in order[:k]} for k, a in enumerate(order))

    orders = filter(in_precedence_order, permutations(project.activities))
    return min(project.makespan(serial(project, order)) for order in orders)


def forward_pass(project, not_before=None):
    """What a plain critical-path tool does: it knows nothing of resources."""
    starts = {}
    for activity in project.in_order():
        starts[activity.id] = max(ready(project, activity, starts), (not_before or {}).get(activity.id, 0))
    return starts


def lanes(size, width=8):
    """A large plan that is active by construction: `width` crews, each doing its own tasks in turn."""
    rng = random.Random(size)
    clocks, activities, starts = [0] * width, [], {}
    for k in range(size):
        lane, duration = k % width, rng.randint(1, 9)
        after = [f"t{k - width}"] if k >= width and k % 3 == 0 else []
        activities.append(Activity(f"t{k}", duration, {f"crew {lane}": 1}, after, name=f"Task number {k}"))
        starts[f"t{k}"] = clocks[lane]
        clocks[lane] += duration
    return result_of(Project({f"crew {lane}": 1 for lane in range(width)}, activities), starts)
