"""The kind of a dataset that states none, as no file format does."""

from adam.metadata import Dataset, DatasetClass
from adam.schema.rules import named, present


def likely_kind(dataset: Dataset) -> DatasetClass | None:
    """By its name and variables. OTHER means only that nothing points to a structure."""
    if dataset.name == "ADSL":
        return "ADSL"
    if dataset.name == "ADAE":
        return "AE"
    if present(dataset, "PARAM", "PARAMCD", "AVAL", "AVALC"):
        return "TTE" if dataset.name == "ADTTE" or present(dataset, "CNSR") else "BDS"
    if not dataset.name.startswith("AD"):
        return None
    return "OCCDS" if named(dataset, "[A-Z]{2}(TERM|TRT)") else "OTHER"
