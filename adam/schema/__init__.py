"""Checking a dataset against its own metadata and the ADaM rules. See docs/checks.md."""

from adam.schema.plain import as_dataset
from adam.schema.validation import schema_for, validate, validate_against_adsl

__all__ = ["as_dataset", "schema_for", "validate", "validate_against_adsl"]
