"""The codelists of define.xml, and their NCI codes."""

import re
from collections.abc import Iterator

from adam.errors import some
from adam.schema.findings import Severity
from adam.standards import (
    TERMINOLOGY_VERSIONS,
    Terminology,
    coding_dictionary,
    standard_codelist,
    terminology,
)
from adam.standards.variables import PRESCRIBED
from define.checks.reading import Define, Fault, fault
from define.checks.structure import repeated_values
from define.markup import Element

_HELD_IN_PART = ("UNIT",)


def terms_of(codelist: Element) -> list[Element]:
    return codelist.findall("*[@CodedValue]")


def codelists(define: Define) -> Iterator[Fault]:
    for codelist in define.all("CodeList"):
        if not terms_of(codelist) and codelist.find("ExternalCodeList") is None:
            yield fault(codelist, f"The codelist {codelist.get('OID')} has no terms")
        yield from repeated_values(terms_of(codelist), "CodedValue")
    for item in define.items:
        if (own := define.codelist(item)) is not None:
            ours, theirs = item.definition.get("DataType"), own.get("DataType")
            if ours != theirs:
                yield item.fault(f"{item.title} is {ours}, but its codelist is {theirs}")


def _nci_code(node: Element) -> str:
    alias = node.find("Alias[@Context='nci:ExtCodeID']")
    return "" if alias is None else alias.get("Name", "")


def nci_codes(define: Define) -> Iterator[Fault]:
    by_code = {each.code: each for each in terminology().values()}
    not_held = []
    for codelist in define.all("CodeList"):
        oid, code = codelist.get("OID"), _nci_code(codelist)
        if codelist.find("ExternalCodeList") is not None:
            continue
        if not code:
            if codelist.get("StandardOID"):
                yield fault(codelist, f"The codelist {oid} names a standard, but has no NCI code")
            elif define.version == "2.1" and codelist.get("IsNonStandard") != "Yes":
                yield fault(
                    codelist, f"The codelist {oid} has no NCI code and no def:IsNonStandard"
                )
            continue
        published = by_code.get(code)
        if published is None or published.name in _HELD_IN_PART:
            known = published.term_codes if published else {}
            if any(_nci_code(t) and t.get("CodedValue") not in known for t in terms_of(codelist)):
                not_held.append(code)
        yield from _terms(define, codelist, published)
    for item in define.variables:
        own, wanted = define.codelist(item), standard_codelist(item.variable)
        code = "" if own is None else _nci_code(own)
        if code and wanted and code != (right := terminology()[wanted.name].code):
            yield item.fault(f"The codelist of {item.title} is {code}, not {right}")
    if not_held:
        reason = f"adamkit does not hold the terms of {some(sorted(set(not_held)))}"
        yield fault(None, reason, variable="Alias", severity="unchecked")


def _terms(define: Define, codelist: Element, published: Terminology | None) -> Iterator[Fault]:
    standard = define.find("Standard", codelist.get("StandardOID"))
    version = None if standard is None else standard.get("Version")
    ours = TERMINOLOGY_VERSIONS[published.publisher] if published else ""
    # Terms come and go between releases, so only the release that is held can prove one wrong.
    doubt: Severity = "error" if version == ours else "warning"
    for term in terms_of(codelist):
        value, code = term.get("CodedValue", ""), _nci_code(term)
        subject = f"The term {value!r} of {codelist.get('OID')}"
        right = published.term_codes.get(value) if published else None
        if not code and term.get("ExtendedValue") != "Yes":
            yield fault(term, f"{subject} has no NCI code and no def:ExtendedValue")
        elif right and code != right:
            message = f"{subject} has {code or 'no code'}, but {right} in the release of {ours}"
            yield fault(term, message, severity=doubt)
        elif right or not published or published.name in _HELD_IN_PART:
            continue
        elif code:
            yield fault(term, f"{subject} is not in the release of {ours}", severity=doubt)
        elif not published.extensible and value not in PRESCRIBED.get(published.name, ()):
            message = f"{subject} extends {published.name}, which is not extensible"
            yield fault(term, message, severity="warning")


def meddra(define: Define) -> Iterator[Fault]:
    for item in define.variables:
        if coding_dictionary(item.variable) != "MedDRA" or item.reference.get("HasNoData"):
            continue
        codelist = define.codelist(item)
        if codelist is None or codelist.find("ExternalCodeList") is None:
            # Other events may be coded to a sponsor's list, and CDISC's own example leaves the
            # numeric codes without one.
            certain = item.variable.startswith("AE") and not item.variable.endswith("CD")
            message = f"{item.title} points to no external codelist"
            yield item.fault(message, "error" if certain else "warning")
    for source in define.all("ExternalCodeList"):
        version = source.get("Version", "")
        is_meddra = source.get("Dictionary", "").upper() == "MEDDRA"
        if is_meddra and not re.fullmatch(r"\d+\.[01]", version):
            yield fault(source, f"The MedDRA version {version!r} does not end in .0 or .1")
