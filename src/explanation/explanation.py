"""What `explain` returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from os import PathLike
from typing import Any

from ..common.project import with_modes
from ..common.result import Result
from ..common.supplied import supplied
from ..formats.plan.words import json_number
from .links import Links
from .reason import Link
from .savings import Saving
from .shifts import Shift, shifts
from .terms import Terms


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """Why the active schedule in `result` is as long as it is.

    `chain` runs from the first link to the last finish. An activity can slip by its `floats` entry, pushing
    others, or by its `free_floats` entry, pushing none, with the makespan and every rule kept.
    Floats count plain periods, from its start to its latest start.
    `savings` are measured from `best_makespan`, the shortest known with the present capacities.
    They are those of one more unit, and `budget_savings` those of lifting each budget altogether.
    `moved` has the former starts of the activities of a given schedule that had to move earlier to make it
    active.
    """

    result: Result
    critical_path: int
    best_makespan: int
    chain: tuple[Link, ...] = field(repr=False)
    floats: Mapping[str, int] = field(repr=False)
    free_floats: Mapping[str, int] = field(repr=False)
    savings: tuple[Saving, ...] = field(default=(), repr=False)
    moved: Mapping[str, int] = field(default_factory=dict, repr=False)
    budget_savings: tuple[Saving, ...] = field(default=(), repr=False)

    @property
    def excess(self) -> int:
        """How much longer the plan is than the critical path."""
        return self.result.makespan - self.critical_path

    @property
    def shifts(self) -> tuple[Shift, ...]:
        """The tasks whose dates differ from those in the planner's file."""
        terms = Terms(self.result.project, self.result.makespan, modes=self.result.modes)
        return tuple(shifts(terms, terms.translation.timings(self.result.starts)))

    def export(self, path: str | PathLike[str], *, handovers: bool = False) -> None:
        """Write the task table (.csv, .xlsx or .json) with the extra relations added as predecessors.

        A plain critical-path pass over it gives this plan. With `handovers`, it also gives these floats, and
        the plan stays within the capacities when an activity slips. A wait for a rise in availability becomes
        a release time. What a table has no column for raises `ValueError`; .json holds everything.
        Each activity is written in the mode that was picked.
        """
        supplied("export")(self.result, path, handovers)

    def __str__(self) -> str:
        return supplied("explanation_text")(self)

    def _repr_html_(self) -> str:
        return supplied("notebook_html")(self)


def details(explanation: Explanation) -> dict[str, Any]:
    """The JSON keys that an explanation adds to those of a result."""
    result = explanation.result
    terms = Terms(result.project, result.makespan, modes=result.modes)
    data = {
        "critical_path": explanation.critical_path,
        "excess": explanation.excess,
        "best_makespan": explanation.best_makespan,
        "chain": [_link_details(terms, link) for link in explanation.chain],
        "floats": dict(explanation.floats),
        "free_floats": dict(explanation.free_floats),
        "savings": [_saving_details(saving) for saving in explanation.savings],
        "moved": dict(explanation.moved),
    }
    if result.project.budgets:
        data["budget_savings"] = [_saving_details(saving) for saving in explanation.budget_savings]
    if terms.dated and any(task.start or task.finish for task in terms.translation.plan.tasks):
        links = Links(with_modes(result.project, result.modes), result.starts)
        data["shifts"] = [_shift_details(terms, s, links.of(s.activity)) for s in explanation.shifts]
    return data


def _link_details(terms: Terms, link: Link) -> dict[str, Any]:
    """Amounts of a resource are in the user's units."""
    data = asdict(link)
    for key in ("needed", "free") if link.resource else ():
        data[key] = json_number(terms.translation.units(data["resource"], data[key]))
    return data | {"text": terms.sentence(link)}


def _saving_details(saving: Saving) -> dict[str, Any]:
    data = asdict(saving) | {"capacity": json_number(saving.units), "proved": saving.proved}
    del data["scale"], data["enough"]
    if saving.enough is not None:
        data["enough"] = json_number(Fraction(saving.enough, saving.scale))
    return data


def _shift_details(terms: Terms, shift: Shift, link: Link) -> dict[str, Any]:
    dates = {"was": shift.was.isoformat(), "now": shift.now.isoformat()}
    return (
        asdict(shift)
        | dates
        | {"amount": json_number(shift.amount), "unit": terms.unit, "reason": terms.reason(link)}
    )
