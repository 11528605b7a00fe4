"""The kind, name and keys of a dataset that states none."""

from adam.frames.keys import firsts, keys_of
from adam.metadata import Dataset, DatasetClass
from adam.schema.rules import PARAMETER_KINDS, names_matching, present

_TIMING = ("APERIOD", "AVISITN", "AVISIT", "ATPTN", "ATPT", "ADT", "ADTM", "ASTDT", "AENDT", "ADY")
_SEQUENCE = "(A|[A-Z]{2})SEQ"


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
    return "OCCDS" if names_matching(dataset, "[A-Z]{2}(TERM|TRT)") else "OTHER"


def likely_name(dataset: Dataset) -> str:
    """By its variables: a standard name, that of its structure, or else DATA."""
    if present(dataset, "PARAM", "PARAMCD", "AVAL", "AVALC"):
        return "ADTTE" if present(dataset, "CNSR") else "ADBDS"
    if present(dataset, "AETERM", "AEDECOD"):
        return "ADAE"
    if names_matching(dataset, "[A-Z]{2}(TERM|TRT)"):
        return "ADOCCDS"
    if (
        not present(dataset, "USUBJID")
        or names_matching(dataset, _SEQUENCE)
        or present(dataset, *_TIMING)
    ):
        return "DATA"
    # An ADSL in which a subject repeats is still to be checked as one.
    is_adsl = present(dataset, "TRT01P", "ARM") or dataset.data["USUBJID"].is_unique
    return "ADSL" if is_adsl else "DATA"


def likely_keys(dataset: Dataset) -> tuple[str, ...]:
    """The usual key variables that it takes to identify a record; none if they all do not."""
    keys = present(dataset, "USUBJID")
    if not keys:
        return ()
    further = [*names_matching(dataset, _SEQUENCE), *present(dataset, *_TIMING)]
    if dataset.kind == "ADSL":
        further = []
    elif dataset.kind in PARAMETER_KINDS:
        keys += present(dataset, "PARAMCD", "PARAM")[:1]
        further = [
            *present(dataset, "BASETYPE", *_TIMING, "DTYPE"),
            *names_matching(dataset, _SEQUENCE),
        ]
    distinct = len(firsts(keys_of(dataset.data, keys)))
    for name in further:
        if distinct == len(dataset.data):
            break
        if (finer := len(firsts(keys_of(dataset.data, [*keys, name])))) > distinct:
            keys, distinct = (*keys, name), finer
    return keys if distinct == len(dataset.data) else ()
