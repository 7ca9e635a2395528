"""Any project as plain arrays, which are cheap to cut down, renumber and mirror."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..jit import Array
from .calendars import END, NEVER, NO_CALENDAR, Calendars
from .modes import Modes

# Columns of an arc: the target's point is at least LAG, on CALENDAR, after the source's. A point is a finish
# if FROM_END or TO_END says so. LINK is the number of the project's link that the arc comes from.
SOURCE, TARGET, FROM_END, TO_END, LAG, CALENDAR, LINK = range(7)
DEDUCED = -1  # in place of a link's number


@dataclass(frozen=True)
class Problem:
    """`release` and `cooldown` count from the two ends of a schedule, and mirror each other.

    `not_before` and `deadline` are fixed times, as are breaks and changes of supply. The mirror negates
    those.
    """

    duration: Array
    calendar: Array  # none for a milestone
    release: Array
    cooldown: Array
    not_before: Array
    deadline: Array
    demand: Array  # [activity, resource], nothing for a milestone
    arcs: Array
    supply_time: Array  # row k of `supply` holds from this time on; the first is -NEVER
    supply: Array  # [change, resource]
    calendars: Calendars
    modes: Modes | None = None  # with them, `duration` and `demand` are the least of any mode

    @property
    def size(self) -> int:
        return len(self.duration)

    @cached_property
    def calendars_in_use(self) -> list[int]:
        if not len(self.calendars.breaks):
            return []
        return [c for c in np.union1d(self.calendar, self.arcs[:, CALENDAR]).tolist() if c >= 0]

    @cached_property
    def anchored(self) -> bool:
        """Whether a schedule may stop being feasible when it is moved later as a whole."""
        return bool(len(self.supply) > 1 or self.calendars_in_use or self.deadline.min() < NEVER)

    @property
    def separable(self) -> bool:
        """Whether it has a schedule as soon as each strongly connected component has one."""
        return not self.anchored and self.modes is None

    @cached_property
    def longest(self) -> Array:
        return self.duration if self.modes is None else self.modes.most(self.modes.duration)

    @property
    def affordable(self) -> bool:
        """Whether the least demands and costs are within the supply and the budgets."""
        modes = self.modes
        if modes is not None and (modes.least(modes.cost).sum(axis=0) > modes.budget).any():
            return False
        return bool((self.demand <= self.supply.max(axis=0)).all())

    @cached_property
    def horizon(self) -> int:
        """If there is a schedule, a shortest one is no longer. `common.project.horizon` has the argument.

        A lag may be charged to the activity that it holds back, as there, or to the one it counts from.
        """
        source, target, from_end, _, lag = self.arcs.T[:5]
        waits, reach = np.zeros(self.size, np.int64), self.longest.copy()
        np.maximum.at(waits, target, lag)
        np.maximum.at(reach, source, lag + from_end * self.longest[source])
        breaks = (self.calendars.of(calendar)[-1, END] for calendar in self.calendars_in_use)
        settled = max(self.release.max(), self.supply_time[-1], *breaks)
        return int(settled + min((waits + self.longest).sum(), reach.sum()) + self.cooldown.max())

    def take(self, activities: Array) -> Problem:
        """These activities, numbered in this order, with the arcs among them."""
        number = np.full(self.size, -1)
        number[activities] = np.arange(len(activities))
        arcs = self.arcs.copy()
        arcs[:, :2] = number[arcs[:, :2]]
        return Problem(
            self.duration[activities],
            self.calendar[activities],
            self.release[activities],
            self.cooldown[activities],
            self.not_before[activities],
            self.deadline[activities],
            self.demand[activities],
            arcs if len(activities) == self.size else arcs[(arcs[:, SOURCE] | arcs[:, TARGET]) >= 0],
            self.supply_time,
            self.supply,
            self.calendars,
            self.modes and self.modes.take(activities),
        )

    def with_modes(self, modes: Modes) -> Problem:
        calendar = np.where(modes.most(modes.duration) > 0, self.calendar, NO_CALENDAR)
        duration, demand = modes.least(modes.duration), modes.least(modes.demand)
        return replace(self, duration=duration, calendar=calendar, demand=demand, modes=modes)

    def with_useful_modes(self, wanted: Array | None = None) -> Problem:
        if self.modes is None:
            return self
        rigid = np.zeros(self.size, bool)
        rigid[self.arcs[self.arcs[:, TO_END] != 0, TARGET]] = True
        return self.with_modes(self.modes.useful(self.supply.max(axis=0), rigid, wanted))

    def scarce(self) -> Problem:
        """Without the resources that could always serve all activities at once, and their changes. Without
        modes, too, if they leave no choice."""
        modes = self.modes
        if modes is not None and len(modes.owner) == self.size and not len(modes.budget):
            return replace(self, modes=None).scarce()
        kept = (self.demand if modes is None else modes.most(modes.demand)).sum(axis=0) > self.supply.min(
            axis=0
        )
        if kept.all():
            return self
        supply = self.supply[:, kept]
        changes = np.append(True, (supply[1:] != supply[:-1]).any(axis=1))
        return replace(
            self,
            demand=np.ascontiguousarray(self.demand[:, kept]),
            supply=np.ascontiguousarray(supply[changes]),
            supply_time=self.supply_time[changes],
            modes=modes and replace(modes, demand=np.ascontiguousarray(modes.demand[:, kept])),
        )

    def mirror(self) -> Problem:
        """Time negated, and activity j numbered `size - 1 - j`."""
        arcs = self.arcs.take([TARGET, SOURCE, TO_END, FROM_END, LAG, CALENDAR, LINK], axis=1)
        arcs[:, :2] = self.size - 1 - arcs[:, :2]
        arcs[:, 2:4] ^= 1
        arcs[:, CALENDAR] ^= arcs[:, CALENDAR] >= 0
        return Problem(
            self.duration[::-1].copy(),
            (self.calendar ^ (self.calendar >= 0))[::-1].copy(),
            self.cooldown[::-1].copy(),
            self.release[::-1].copy(),
            -self.deadline[::-1],
            -self.not_before[::-1],
            self.demand[::-1].copy(),
            arcs,
            np.append(-NEVER, -self.supply_time[:0:-1]),
            self.supply[::-1].copy(),
            self.calendars,
            self.modes and self.modes.take(np.arange(self.size)[::-1]),
        )
