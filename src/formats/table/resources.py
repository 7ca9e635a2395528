"""A table's resources and demands: from their own columns, lists of names, and the tables beside it."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ..cells import Names, fold, is_nothing
from ..errors import Faults, FormatError, shown
from ..headers import find_roles, meaning
from ..plan.model import Resource, Task
from ..plan.options import EVERY_NAME, Options
from ..tables import Row, Table
from ..vocabulary import notions
from .choices import Choice, Demands, crews, entries
from .columns import Columns
from .shares import Assignment, as_share, assignments, share_of, without_currency

_JOINED = re.compile(r"\s*[/+&]\s*|\s+(?:and|or|und|oder|et|ou)\s+", re.IGNORECASE)


class Resources:
    """A name is the same resource in any letter case. The user's spelling of it wins."""

    def __init__(self, table: Table, columns: Columns, options: Options, faults: Faults) -> None:
        self._table, self._columns, self._faults = table, columns, faults
        self.by_name = {resource.name: resource for resource in columns.demands.values()}
        self.columns = [*columns.demands, *columns.names]
        self._known = Names(self.by_name)
        self._given = Names(name for name in options.capacities if name != EVERY_NAME)
        self._spelled: dict[str, Resource] = {}
        self._tasks: dict[str, Task] = {}

    def crews(self, row: Row) -> list[tuple[Demands, str]]:
        """The row's demands for each way to pick among its alternatives, and who is picked."""
        demands, choices = self._own_demands(row), list[Choice]()
        for column in self._columns.names:
            header, listed = self._table.header.cell(column), set()
            for entry in self._entries(row, column):
                choice = tuple((self._resource(one, header, row.place).name, one.units) for one in entry)
                if len(choice) > 1:
                    choices.append(choice)
                    continue
                ((name, units),) = choice
                if name in listed or (name in demands and self.by_name[name].column == ""):
                    raise FormatError(f"the demand for {shown(name)} is given twice")
                listed.add(name)
                demands[name] = max(units, demands.get(name, Fraction(0)))
        return [({r: n for r, n in crew.items() if n}, who) for crew, who in crews(demands, choices)]

    def doubts(self) -> Iterator[str]:
        """A note if a name, such as `Ann/Bob` beside `Ann`, may stand for several resources."""
        for resource in self._spelled.values():
            parts = _JOINED.split(resource.name)
            stated = resource.capacity is not None or self._given.find(resource.name)
            if len(parts) > 1 and not stated and any(fold(part) in self._spelled for part in parts):
                both, either = shown(", ".join(parts)), shown("|".join(parts))
                cause = f"names such as {shown(resource.name)} were each read as one resource of its own"
                yield f"{cause}; write {both} for all of them, or {either} for any one"
                return

    def _own_demands(self, row: Row) -> Demands:
        """A demand that is merged over several resources' columns counts in each."""
        demands, own = {}, self._columns.demands
        for column, resource in own.items():
            origin = row.merged.get(column)
            if not is_nothing(cell := row.cell(origin if origin in own else column)):
                amount = without_currency(cell) if resource.kind == "budget" else cell
                demands[resource.name] = share_of(amount, f"the demand for {resource.name!r}")
        return demands

    def read_beside(self, rows: Sequence[Row], tasks: Sequence[Task]) -> bool:
        """Takes in a table of resources or assignments among these rows. False if there is none."""
        roles: dict[str, int] = {}
        found = False
        for row in rows:
            if stated := _side_roles(row):
                roles, found = stated, True
            elif roles and row.cell(roles["resource"]):
                with self._faults.at(row.place):
                    (self._read_assignment if "task" in roles else self._read_capacity)(row, roles, tasks)
        return found

    def _entries(self, row: Row, column: int) -> Sequence[Sequence[Assignment]]:
        """A name with a comma or a bar in it is one name if the user has given it a capacity."""
        cell, amount = row.cell(column), row.cell(self._columns.amounts.get(column))
        found: Sequence[Sequence[Assignment]]
        if ("," in cell or "|" in cell) and self._given.find(cell):
            found = [[Assignment(cell)]]
        else:
            found = entries(cell) if "|" in cell else [[one] for one in assignments(cell)]
        if is_nothing(amount):
            return found
        return [
            [one._replace(units=share_of(amount, f"the demand for {shown(one.name)}")) for one in entry]
            for entry in found
        ]

    def _resource(self, assignment: Assignment, header: str, place: str) -> Resource:
        if name := self._known.find(assignment.name):
            return self.by_name[name]
        if (key := fold(assignment.name)) not in self._spelled:
            name = self._given.find(assignment.name) or assignment.name
            resource = Resource(name, kind=assignment.kind, column=header, place=place)
            self._spelled[key] = self.by_name[name] = resource
        return self._spelled[key]

    def _read_capacity(self, row: Row, roles: dict[str, int], tasks: Sequence[Task]) -> None:
        name, cell = row.cell(roles["resource"]), row.cell(roles["capacity"])
        resource = self._resource(Assignment(name), "", row.place)
        if (kind := fold(row.cell(roles.get("type")))) in ("material", "cost"):
            resource.kind = kind
        elif resource.capacity is None and not is_nothing(cell):
            resource.capacity = share_of(cell, f"the capacity of {shown(name)}")

    def _read_assignment(self, row: Row, roles: dict[str, int], tasks: Sequence[Task]) -> None:
        if not self._tasks:
            self._tasks = {task.id: task for task in tasks}
            self._task_names = Names(self._tasks, {task.id: task.name for task in tasks})
        cited, units = row.cell(roles["task"]), row.cell(roles.get("unit")) or "1"
        if (id := self._task_names.find(cited)) is None:
            raise FormatError(f"a resource is assigned to {shown(cited)}, which is no task of the table")
        if "|" in (who := row.cell(roles["resource"])) and not self._given.find(who):
            raise FormatError(f"a choice such as {shown(who)} belongs in the task's own row")
        kind = "material" if as_share(units) is None else "work"
        name = self._resource(Assignment(who, kind=kind), "", row.place).name
        for way in self._tasks[id].all_ways:
            way.demands[name] = share_of(units, "the units") if kind == "work" else Fraction(1)


def capacities_beside(rows: Sequence[Row]) -> dict[str, str]:
    """What a table of resources among these rows gives each of them, as text."""
    roles: dict[str, int] = {}
    found = {}
    for row in rows:
        if stated := _side_roles(row):
            roles = stated
        elif "capacity" in roles:
            found[row.cell(roles["resource"])] = row.cell(roles["capacity"])
    return found


def _side_roles(row: Row) -> dict[str, int]:
    """The columns under a header such as "Name, Max Units" or "Task Name, Resource Name, Units"."""
    roles = find_roles(row.cells)
    named = roles.get("name", roles.get("id"))
    if "capacity" in roles and (resource := roles.get("resources", named)) is not None:
        return {role: roles[role] for role in ("capacity", "type") if role in roles} | {"resource": resource}
    found = meaning(row.cell(roles.get("duration")))
    if (
        "resources" in roles
        and "id" in roles
        and "unit" in roles
        and not (found and found.field == "duration")
    ):
        task = next((c for c in (roles["id"], named) if "task" in notions(row.cell(c))), None)
        return {} if task is None else {"resource": roles["resources"], "task": task, "unit": roles["unit"]}
    return {}
