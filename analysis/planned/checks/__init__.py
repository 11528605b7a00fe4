"""Checks of the records of an analysis, for what would make its results mislead."""
