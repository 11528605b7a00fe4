"""Simulated SDTM for the CDISC pilot. No record describes a real person."""

from studies.simulation.cdiscpilot.trial import simulate

__all__ = ["simulate"]
