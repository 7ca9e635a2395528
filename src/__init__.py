"""Resource-constrained project scheduling: proofs, short schedules and answers you can check."""

from .common.checker import InfeasibleSchedule, Violation, check
from .common.project import Activity, InvalidProject, Project
from .common.result import Interrupted, Progress, Result, Status

__all__ = [
    "Activity",
    "InfeasibleSchedule",
    "Interrupted",
    "InvalidProject",
    "Progress",
    "Project",
    "Result",
    "Status",
    "Violation",
    "check",
]
