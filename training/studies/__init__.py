"""The five published comparisons, to run on any record."""
