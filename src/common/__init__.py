"""The model, results and the checker, in plain Python."""
