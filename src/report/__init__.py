"""Results as files, pages and terminal text."""

from .files import check_output, save

__all__ = ["check_output", "save"]
