"""`verify` for any project, also one that was translated from a plan."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import wraps
from typing import Any

from .. import verifier
from ..common.checker import check, require_feasible
from ..common.project import Project
from ..formats.plan import translation_of
from ..verifier import Verdict, Verification


@wraps(verifier.verify)
def verify(project: Project, starts: Mapping[str, int] | None, **settings: Any) -> Verification:
    translation = translation_of(project) if isinstance(project, Project) else None
    modes = settings.get("modes")
    project = translation.admitting(project, starts, modes) if translation else project
    relaxed = translation and translation.relaxed(project)
    if not relaxed:
        return verifier.verify(project, starts, **settings)
    # Only the relaxed project can confirm a claim, and only a schedule of the project itself can refute it.
    given = starts and require_feasible(project, starts, modes)
    loose = verifier.verify(relaxed, given, **settings)
    if loose.starts is None or not check(project, loose.starts, loose.modes):
        return loose
    strict = verifier.verify(project, given, **settings)
    verdict = strict.verdict if strict.verdict is Verdict.REFUTED else Verdict.UNDECIDED
    return replace(strict, verdict=verdict, seconds=loose.seconds + strict.seconds)
