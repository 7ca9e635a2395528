"""The plan that every planner's format fills, and its one translation to a `Project` and back."""

from .model import Plan
from .options import Options
from .projects import translation_for
from .timings import Timing
from .translate import translate
from .translation import Late, Translation, carry, translation_of, without_translation

__all__ = [
    "Late",
    "Options",
    "Plan",
    "Timing",
    "Translation",
    "carry",
    "translate",
    "translation_for",
    "translation_of",
    "without_translation",
]
