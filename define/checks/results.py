"""Analysis Results Metadata."""

from collections.abc import Iterator

from define.checks.reading import Define, Fault, fault
from define.checks.structure import dangling_references, repeated_values
from define.markup import Element


def identity(define: Define) -> Iterator[Fault]:
    yield from repeated_values(define.all("ResultDisplay"), "OID")
    yield from repeated_values(define.all("ResultDisplay"), "Name")
    yield from repeated_values(define.all("AnalysisResult"), "OID")
    for displays in define.all("AnalysisResultDisplays"):
        yield from dangling_references(define, displays)
    for result in define.all("AnalysisResult"):
        if result.find(".//AnalysisVariable") is None:
            yield fault(result, f"The result {result.get('OID')} has no analysis variable")
        for use, group in _datasets(define, result):
            own = {reference.get("ItemOID") for reference in group.iterfind("ItemRef")}
            for variable in use.iterfind("AnalysisVariable"):
                oid = variable.get("ItemOID")
                if oid not in own and define.find("ItemDef", oid) is not None:
                    yield fault(variable, f"{oid} is not a variable of {group.get('Name')}")


def _datasets(define: Define, result: Element) -> Iterator[tuple[Element, Element]]:
    for use in result.iter("AnalysisDataset"):
        if (group := define.find("ItemGroupDef", use.get("ItemGroupOID"))) is not None:
            yield use, group


def completeness(define: Define) -> Iterator[Fault]:
    codes = {
        (item.dataset, item.definition.get("OID"))
        for item in define.variables
        if item.variable == "PARAMCD"
    }
    for result in define.all("AnalysisResult"):
        subject, stated = f"The result {result.get('OID')}", result.get("ParameterOID")
        used = {group.get("Name", "").upper() for _, group in _datasets(define, result)}
        analysed = {
            group.get("Name", "").upper()
            for use, group in _datasets(define, result)
            if use.find("AnalysisVariable") is not None
        }
        if stated and not any((name, stated) in codes for name in used):
            yield fault(result, f"{subject} has a ParameterOID that is not its dataset's PARAMCD")
        elif not stated and any(name in analysed for name, _ in codes):
            yield fault(result, f"{subject} analyses parameters, but has no ParameterOID")
        for datasets in result.iterfind("AnalysisDatasets"):
            if len(datasets.findall("AnalysisDataset")) > 1 and not datasets.get("CommentOID"):
                yield fault(datasets, f"{subject} joins datasets, but has no comment on how")
        for code in result.iterfind("ProgrammingCode"):
            if not code.get("Context", "").strip():
                yield fault(code, f"{subject} has code without a Context")
