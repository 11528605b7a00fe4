"""Documents as Word files, with the same bytes for the same content."""

from tlf.word.package import write_word
from tlf.word.report import Chapter, write_report

__all__ = ["Chapter", "write_report", "write_word"]
