"""Checking a dataset against its own metadata and the ADaM rules. See docs/checks.md."""

from importlib import import_module
from typing import TYPE_CHECKING

from adam.schema.plain import as_dataset
from adam.schema.validation import schema_for, validate, validate_against_adsl

if TYPE_CHECKING:
    from adam.schema.frame_schemas import ADAE, ADQS, ADSL, ADTLFB, ADTTE

__all__ = [
    "ADAE",
    "ADQS",
    "ADSL",
    "ADTLFB",
    "ADTTE",
    "as_dataset",
    "schema_for",
    "validate",
    "validate_against_adsl",
]


def __getattr__(name: str) -> object:
    """The schemas are made when first asked for, since pandera is slow to import."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module("adam.schema.frame_schemas"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
