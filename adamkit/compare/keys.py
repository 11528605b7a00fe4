"""Choose the keys of a comparison for which none were given."""

from collections.abc import Iterator, Sequence

from adam.metadata import Dataset

RESULT_KEYS = (
    *("OUTPUT", "ANALYSIS", "VARIABLE", "ARM", "REFERENCE", "GROUP", "LEVEL", "STATISTIC"),
)
_IDENTIFIERS = (
    *("USUBJID", "PARAMCD", "BASETYPE", "ASEQ", "--SEQ", "AVISITN", "AVISIT", "ATPTN", "ATPT"),
    *("ADT", "ADTM", "DTYPE"),
)


def names_of(dataset: Dataset) -> dict[str, str]:
    return {name.upper(): name for name in dataset.variables}


def is_results_table(dataset: Dataset) -> bool:
    return {"OUTPUT", "STATISTIC", "VALUE"} <= set(names_of(dataset))


def choose_keys(
    base: Dataset, qc: Dataset, stated: Sequence[tuple[Sequence[str], str]]
) -> tuple[Sequence[str], str]:
    """The first keys that both sides have, and where they came from. `stated` are tried first."""
    shared = [name for name in names_of(base) if name in names_of(qc)]

    def candidates() -> Iterator[tuple[Sequence[str], str]]:
        yield from stated
        yield base.keys, "from the BASE file"
        yield qc.keys, "from the QC file"
        if is_results_table(base) and is_results_table(qc):
            yield [name for name in RESULT_KEYS if name in shared], "of a results table"
        yield _identifying(base, qc, shared), "guessed"

    for keys, origin in candidates():
        if keys and all(key.upper() in shared for key in keys):
            return keys, origin
    return (), "none were found"


def _identifying(base: Dataset, qc: Dataset, shared: list[str]) -> list[str]:
    """ADaM's usual identifiers, in their order, until they tell one side's records apart."""
    usual = [
        name for wanted in _IDENTIFIERS for name in shared if wanted in (name, f"--{name[2:]}")
    ]
    for count in range(1, len(usual) + 1):
        for side in (base, qc):
            columns = [names_of(side)[name] for name in usual[:count]]
            if len(side.data) and not side.data.duplicated(columns).any():
                return usual[:count]
    return usual
