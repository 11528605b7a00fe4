"""Metadata to define.xml and the specification, and results to ARS."""

from define.writing import write_define

__all__ = ["write_define"]
