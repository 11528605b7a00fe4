"""The analyses that fit a formula, each in a file named after its key in study files."""
