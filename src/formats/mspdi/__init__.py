"""MS Project's XML format (MSPDI): reading a plan, and giving it back levelled."""
