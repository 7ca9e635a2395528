"""Making a feasible schedule active. After retries, a decoded one may hold an activity that could start
earlier."""

from __future__ import annotations

from ..jit import inline, kernel
from ..profile import occupy, step_at, vacate
from .calendars import resume
from .placer import Placer, book, clear, unplace
from .problem import SOURCE
from .rules import calendar_of, finish_of, least_start


@kernel
def settle(placer: Placer) -> int:
    """Move each activity of the list, which is by start, as early as the others allow. True if any moved."""
    net, steps, step, moved = placer.net, placer.steps, 0, False
    clear(placer)
    patience, steps.patience = steps.patience, 2**61
    for j in range(net.size):
        placer.finish[j] = finish_of(placer.rules, j, placer.start[j])
    for position in range(net.size):
        j = placer.order[position]
        step = step_at(steps, placer.start[j], step)
        if placer.rules.duration[j]:
            occupy(steps, placer.need[j], step, placer.start[j], placer.finish[j])
            step = steps.hurried
        placer.step[j] = step
    steps.patience = patience
    for position in range(net.size):
        j = placer.order[position]
        start = placer.start[j]
        _move_earlier(placer, j)
        moved |= placer.start[j] < start
    return moved


@inline
def _move_earlier(placer: Placer, j: int) -> None:
    rules, steps, start = placer.rules, placer.steps, placer.start[j]
    ready, earlier = placer.floor[j], 0
    for index in range(rules.first_in[j], rules.first_in[j + 1]):
        arc = rules.arcs_in[index]
        i = arc[SOURCE]
        if i != j:
            ready = max(ready, least_start(rules, arc, placer.start[i], placer.finish[i]))
            earlier = placer.step[i] if steps.time[earlier] < steps.time[placer.step[i]] <= ready else earlier
    ready = resume(rules.calendars, calendar_of(rules, j), ready)
    if ready >= start or steps.patience < 0:
        return
    if rules.duration[j]:
        vacate(steps, placer.need[j], placer.step[j], placer.finish[j], steps.count)
    placer.step[j] = earlier
    while True:  # its old place fits and keeps its links, so this ends there at the latest
        placer.start[j] = placer.finish[j] = ready
        placer.booked[j] = 0
        if rules.duration[j]:
            book(placer, j, ready)
        ready = _asked_of_itself(placer, j)
        if ready <= placer.start[j]:
            return
        unplace(placer, j)
        placer.step[j] = earlier


@inline
def _asked_of_itself(placer: Placer, j: int) -> int:
    rules, time = placer.rules, 0
    for index in range(rules.first_in[j], rules.first_in[j + 1]):
        if rules.arcs_in[index, SOURCE] == j:
            time = max(time, least_start(rules, rules.arcs_in[index], placer.start[j], placer.finish[j]))
    return time
