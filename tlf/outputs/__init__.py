"""A table, listing or figure from its declaration."""
