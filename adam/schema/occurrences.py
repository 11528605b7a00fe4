"""Checks of the occurrence data structure, adverse events included."""

from collections.abc import Iterator
from itertools import permutations

from adam.metadata import Dataset
from adam.schema.rules import (
    NUMERIC,
    OCCURRENCE_KINDS,
    Prohibition,
    absent,
    check,
    checks_in,
    filled_only_with,
    has,
    names_matching,
    one_to_one,
    only_values,
    present,
)


@check(49, *OCCURRENCE_KINDS)
def no_parameters(dataset: Dataset) -> Iterator[Prohibition]:
    for name in present(dataset, "PARAM", "AVAL", "AVALC"):
        yield Prohibition(
            f"{name} has no place in occurrence data",
            remedy="Drop it, or use kind BDS.",
            about=name,
        )


@check(52, *OCCURRENCE_KINDS)
def severity_codes(dataset: Dataset) -> Iterator[Prohibition]:
    for name in names_matching(dataset, "AE?SEVN", *NUMERIC):
        yield only_values(name, [1, 2, 3], f"{name} is not 1, 2 or 3")
        if has(dataset, [name[:-1]]):
            yield from one_to_one(name[:-1], name)


@check(53, *OCCURRENCE_KINDS)
def filled_together(dataset: Dataset) -> Iterator[Prohibition]:
    if has(dataset, ["ADURN"]):
        yield from absent(dataset, "ADURU", "ADURN")
        if has(dataset, ["ADURU"]):
            yield filled_only_with("ADURN", "ADURU")
    for query in dict.fromkeys(name[:5] for name in names_matching(dataset, r"SMQ\d\d(NAM|CD|SC)")):
        parts = [query + part for part in ("NAM", "CD", "SC")]
        for part in parts:
            yield from absent(dataset, part, query)
        for first, second in permutations(present(dataset, *parts), 2):
            yield filled_only_with(first, second)


@check(54, *OCCURRENCE_KINDS)
def emergent_in_period(dataset: Dataset) -> Iterator[Prohibition]:
    for name in names_matching(dataset, r"TREM\d\dFL", "text"):
        yield from absent(dataset, "TRTEMFL", name)
        if has(dataset, ["TRTEMFL"]):
            yield _emergent_overall(name)


def _emergent_overall(name: str) -> Prohibition:
    return Prohibition(
        f"{name} is Y but TRTEMFL is not",
        (name, "TRTEMFL"),
        lambda d: (d[name] == "Y") & (d["TRTEMFL"] != "Y"),
    )


CHECKS = checks_in(globals())
