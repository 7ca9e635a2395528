"""The project model, its file formats, schedules and the checker."""
