"""Reading projects and schedules from files, and writing our own."""

from .cells import escape_cell, unescape_cell
from .claim import Claim
from .errors import IgnoredColumn, InvalidSchedule
from .native import project_from_dict, project_to_dict, result_to_dict, write_project
from .output import ensure_writable, write_atomic
from .project_file import PROJECT_SUFFIXES, read
from .schedule_file import read_schedule

__all__ = [
    "PROJECT_SUFFIXES",
    "Claim",
    "IgnoredColumn",
    "InvalidSchedule",
    "ensure_writable",
    "escape_cell",
    "project_from_dict",
    "project_to_dict",
    "read",
    "read_schedule",
    "result_to_dict",
    "unescape_cell",
    "write_atomic",
    "write_project",
]
