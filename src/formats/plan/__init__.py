"""The plan that every planner's format fills, and its one translation to a `Project` and back."""
