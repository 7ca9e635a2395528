"""A destructive bound from the sets that can run together inside time windows. `engine` is the way in."""
