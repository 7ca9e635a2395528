"""Resource-constrained project scheduling: proofs, short schedules and answers you can check."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .common.activity import Activity, Link, Mode
from .common.calendar import Calendar
from .common.checker import InfeasibleSchedule, Violation, check
from .common.project import Project
from .common.result import Infeasible, Interrupted, NoSchedule, Progress, Result, Status
from .common.supplied import supply as _supply
from .common.values import InvalidProject

if TYPE_CHECKING:
    from .common.generator import generate
    from .explanation import Explanation, explain
    from .formats import IgnoredColumn, InvalidSchedule, read, read_schedule, write_project
    from .relations.extra import Reachability, distance, earliest_starts, extra_relations
    from .relations.schedules import is_active, left_justify, parallel_schedule, serial_schedule
    from .report import save
    from .scatter.neighbourhood import neighbourhood
    from .solver import solve
    from .solver.verifying import verify
    from .verifier import Verdict, Verification

# Loaded on first use, so that `import cutset` pays for neither numpy nor numba.
_LAZY = {
    ".formats": ("IgnoredColumn", "InvalidSchedule", "read", "read_schedule", "write_project"),
    ".common.generator": ("generate",),
    ".relations.extra": ("Reachability", "distance", "earliest_starts", "extra_relations"),
    ".relations.schedules": ("is_active", "left_justify", "parallel_schedule", "serial_schedule"),
    ".explanation": ("Explanation", "explain"),
    ".report": ("save",),
    ".scatter.neighbourhood": ("neighbourhood",),
    ".solver": ("solve",),
    ".solver.verifying": ("verify",),
    ".verifier": ("Verdict", "Verification"),
}

_supply("export", lambda: import_module(".report.export", __name__).export)
_supply("explanation_text", lambda: import_module(".report.narrative", __name__).explanation_text)
_supply("notebook_html", lambda: import_module(".report.pages", __name__).notebook_html)

__all__ = [
    "Activity",
    "Calendar",
    "Explanation",
    "IgnoredColumn",
    "Infeasible",
    "InfeasibleSchedule",
    "Interrupted",
    "InvalidProject",
    "InvalidSchedule",
    "Link",
    "Mode",
    "NoSchedule",
    "Progress",
    "Project",
    "Reachability",
    "Result",
    "Status",
    "Verdict",
    "Verification",
    "Violation",
    "check",
    "distance",
    "earliest_starts",
    "explain",
    "extra_relations",
    "generate",
    "is_active",
    "left_justify",
    "neighbourhood",
    "parallel_schedule",
    "read",
    "read_schedule",
    "save",
    "serial_schedule",
    "solve",
    "verify",
    "write_project",
]


def __getattr__(name: str) -> Any:
    for module, names in _LAZY.items():
        if name in names:
            globals()[name] = value = getattr(import_module(module, __name__), name)
            return value
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
