"""The simulated CDISC pilot."""
