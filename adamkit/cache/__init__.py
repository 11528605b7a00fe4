"""Reuse of what an earlier build made in the same folder, from the same content."""
