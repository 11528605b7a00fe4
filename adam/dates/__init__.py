"""ISO 8601 text, day counts in place of dates, and the time written into files."""
