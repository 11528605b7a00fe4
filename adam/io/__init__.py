"""Datasets to and from XPT, sas7bdat, Parquet, CSV, Excel and Dataset-JSON files."""

from adam.io.files import convert, read, write

__all__ = ["convert", "read", "write"]
