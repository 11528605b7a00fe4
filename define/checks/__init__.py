"""Checks 55 to 72: anyone's define.xml, in itself and against the datasets that it describes."""

from collections.abc import Callable, Iterable, Iterator, Mapping

from adam.metadata import Dataset
from adam.schema.findings import Finding
from define.checks import data, items, results, structure, terminology
from define.checks.reading import Define, Fault, UnusableError, read_define

IDS = tuple(map(str, range(55, 73)))
_CHECKS: dict[int, Callable[[Define], Iterable[Fault]]] = {
    55: structure.schema,
    56: structure.linked_files,
    57: structure.unique_ids,
    58: structure.references,
    59: structure.unused_definitions,
    60: items.datasets,
    61: items.keys,
    62: items.variables,
    63: items.origins,
    64: items.lengths,
    65: items.value_level,
    66: terminology.codelists,
    67: terminology.nci_codes,
    68: terminology.meddra,
    71: results.identity,
    72: results.completeness,
}
_SUBJECTS = {65: "ValueListDef", 66: "CodeList", 67: "CodeList", 71: "ResultDisplay"}
_SUBJECTS[72] = "ResultDisplay"

__all__ = ["IDS", "Define", "UnusableError", "check_define", "read_define"]


def check_define(
    define: Define, datasets: Mapping[str, Dataset], unread: Iterable[str] = ()
) -> Iterator[tuple[str, list[Finding]]]:
    """Each check that has something to look at, with what it finds."""
    checks = _CHECKS | {
        69: lambda _: data.same_metadata(define, datasets, set(unread)),
        70: lambda _: data.declared_values(define, datasets),
    }
    for number, check in sorted(checks.items()):
        if number != 55 and define.version == "1.0":
            reason = "define.xml is Define-XML 1.0, of which only the classes were read"
            yield str(number), [Finding(str(number), reason, severity="unchecked")]
        elif number not in _SUBJECTS or define.all(_SUBJECTS[number]):
            yield str(number), [fault(str(number)) for fault in check(define)]
