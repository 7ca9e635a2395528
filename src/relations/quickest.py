"""The network of a project with modes, as one that no choice of modes can beat."""

from __future__ import annotations

from dataclasses import replace

from ..common.activity import Activity, Link
from ..common.project import Project, all_links, longest, modes_of


def quickest(project: Project) -> Project:
    """Each activity takes its shortest time and needs nothing.

    Where a link holds back its finish, a longer mode would let it start earlier. That finish becomes a
    milestone, which may come as much later as the longest mode allows.
    """
    links = [link for stated in all_links(project) for link in stated.minimum_lags()]
    held = {link.target for link in links if link.kind[1] == "F"}
    mark = max((activity.id for activity in project.activities), key=len)  # makes an id longer than any other
    activities, finishes, stretches = [], {}, []
    for a in project.activities:
        least = min(mode.duration for mode in modes_of(a))
        activities.append(Activity(a.id, least, release=a.release, calendar=a.calendar))
        if a.id in held and least < longest(a):
            finishes[a.id] = finish = f"{mark} {a.id}"
            activities.append(Activity(finish, 0))
            stretches.append(Link(a.id, finish, "FS", 0, longest(a) - least, a.calendar))

    def point(id: str, letter: str) -> str:
        return finishes.get(id, id) if letter == "F" else id

    links = [replace(k, source=point(k.source, k.kind[0]), target=point(k.target, k.kind[1])) for k in links]
    return Project({}, activities, links + stretches, calendars=project.calendars)
