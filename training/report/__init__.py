"""The report that comes with each version."""
