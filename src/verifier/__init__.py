"""A second opinion from OR-Tools CP-SAT, which shares nothing with our solvers but the `Project`."""

from .claims import DEFAULT_TIME_LIMIT, Verdict, Verification, verify
from .search import require_ortools

__all__ = ["DEFAULT_TIME_LIMIT", "Verdict", "Verification", "require_ortools", "verify"]
