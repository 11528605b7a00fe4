"""Metadata to define.xml and the specification, and results to ARS."""

from define.ars import write_ars as write_ars
from define.writing import write_define

__all__ = ["write_define"]
