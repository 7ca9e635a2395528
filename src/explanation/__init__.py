"""Why a plan is as long as it is."""

from .analysis import explain
from .explanation import Explanation
from .reason import Link
from .savings import Saving

__all__ = ["Explanation", "Link", "Saving", "explain"]
