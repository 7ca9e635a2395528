"""What the readers of periods produce: a project that is not yet validated, and where its parts came from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from ..common.activity import Activity, Link
from ..common.calendar import Calendar
from ..common.project import Project
from ..common.values import InvalidProject, whole
from .cells import Names
from .errors import FormatError, listed, shown


@dataclass
class Draft:
    resources: dict[str, int]
    activities: list[Activity]
    places: dict[str, str] = field(default_factory=dict)  # activity id -> its place in the file
    ignored: list[str] = field(default_factory=list)  # a sentence for each thing left out
    links: list[Link] = field(default_factory=list)
    availability: dict[str, dict[int, int]] = field(default_factory=dict)
    calendars: dict[str, Calendar] = field(default_factory=dict)
    budgets: dict[str, int] = field(default_factory=dict)

    def build(self, capacities: Mapping[str, Fraction]) -> Project:
        """The project with these capacities in place of the file's, which may be too small by themselves."""
        resources, budgets = dict(self.resources), dict(self.budgets)
        names = Names(limits := resources | budgets)
        for cited, capacity in capacities.items():
            name = names.find(cited)
            if name is None:
                known = f"its resources are {listed(limits)}" if limits else "it has none"
                raise FormatError(f"a capacity is given for {shown(cited)}, an unknown resource; {known}")
            (budgets if name in budgets else resources)[name] = whole(
                capacity, f"the capacity of {shown(name)}"
            )
        try:
            return Project(resources, self.activities, self.links, self.availability, self.calendars, budgets)
        except InvalidProject as error:
            raise FormatError(str(error), self.places.get(error.activity or "", ""), error.activity) from None
