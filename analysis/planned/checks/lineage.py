"""What the metadata tell of where an analysis's records and variables come from."""

import re
from collections.abc import Iterator

from adam.metadata import Dataset

_OCCURRENCES = re.compile(r"(AD)?(AE|CE|CM|DV|HO|MH|PR)")
"""The domains in which a subject has a record only if something happened."""


def origin_of(dataset: Dataset) -> str:
    """The domain or dataset whose records it starts from, or blank if that is not known."""
    subject = dataset.variables.get("USUBJID")
    return subject.sources[0].partition(".")[0] if subject and subject.sources else ""


def inputs_of(dataset: Dataset, name: str) -> Iterator[tuple[str, str]]:
    """The dataset and name of all that a variable is made from, through the dataset's numbers."""
    waiting, seen = [name], {name}
    while waiting:
        variable = dataset.variables.get(waiting.pop())
        for source in variable.sources if variable else ():
            owner, _, each = source.partition(".")
            yield owner, each
            own = dataset.variables.get(each) if owner == dataset.name else None
            if own and own.type in ("integer", "float") and each not in seen:
                seen.add(each)
                waiting.append(each)


def is_of_occurrences(dataset: Dataset, name: str) -> bool:
    """Whether the variable is made from records that only the subjects with an event have."""
    if dataset.kind in ("OCCDS", "AE"):
        return True
    owners = [origin_of(dataset), *(owner for owner, _ in inputs_of(dataset, name))]
    return any(map(_OCCURRENCES.fullmatch, owners))
