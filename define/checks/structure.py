"""The document as a whole: its schema, its links and its references."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator
from urllib.parse import unquote

from adam.schema.findings import SAMPLES, Finding
from define.checks.reading import Define, Fault, fault, with_id
from define.markup import Element

_TARGETS = {
    "ItemOID": "ItemDef",
    "ParameterOID": "ItemDef",
    "ItemGroupOID": "ItemGroupDef",
    "CodeListOID": "CodeList",
    "RoleCodeListOID": "CodeList",
    "MethodOID": "MethodDef",
    "ValueListOID": "ValueListDef",
    "WhereClauseOID": "WhereClauseDef",
    "CommentOID": "CommentDef",
    "StandardOID": "Standard",
    "leafID": "leaf",
    "ArchiveLocationID": "leaf",
}


def schema(define: Define) -> Iterator[Fault]:
    metadata = define.all("MetaDataVersion")[0]
    stated = metadata.get("DefineVersion", "")
    if define.version != "2.1":
        yield fault(metadata, f"This is Define-XML {define.version}, not 2.1")
        yield fault(None, "Only the schema of Define-XML 2.1 is held", severity="unchecked")
    elif not re.fullmatch(r"2\.1\.\d+", stated):
        yield fault(metadata, f"def:DefineVersion is {stated!r}, not 2.1.n")
    if (file_type := define.root.get("FileType")) != "Snapshot":
        yield fault(define.root, f"FileType is {file_type!r}, not Snapshot")
    if errors := define.schema_errors:
        samples = tuple({"line": str(line), "fault": text} for line, text in errors[:SAMPLES])
        message = "define.xml breaks CDISC's schema"
        yield with_id(Finding("", message, count=len(errors), samples=samples))


def linked_files(define: Define) -> Iterator[Fault]:
    sheets = [
        match[2]
        for node in define.root.itersiblings(preceding=True)
        if getattr(node, "target", "") == "xml-stylesheet"
        and (match := re.search(r"""href\s*=\s*(["'])(.*?)\1""", node.text or ""))
    ]
    if not sheets:
        yield fault(None, "define.xml names no stylesheet")
    links: list[tuple[Element | None, str]] = [(None, sheet) for sheet in sheets]
    for node, link in links + [(leaf, leaf.get("href", "")) for leaf in define.all("leaf")]:
        path = unquote(link.partition("#")[0]).replace("\\", "/")
        # Even to ask whether a file on another machine exists would contact that machine.
        if re.match("/|[A-Za-z][A-Za-z0-9+.-]*:", path):
            yield fault(
                node,
                f"The link {link!r} is not relative, and was not followed",
                "",
                "href",
                "unchecked",
            )
        elif not os.path.isfile(define.folder / path):  # noqa: PTH113 (never raises)
            yield fault(
                node,
                f"The {'stylesheet' if node is None else 'linked file'} {link!r} does not exist",
            )


def unique_ids(define: Define) -> Iterator[Fault]:
    for tag in dict.fromkeys(_TARGETS.values()):
        yield from repeated_values(define.all(tag), "ID" if tag == "leaf" else "OID")


def repeated_values(nodes: list[Element], attribute: str, dataset: str = "") -> Iterator[Fault]:
    by_value = defaultdict(list)
    for node in nodes:
        by_value[node.get(attribute)].append(node)
    for value, same in by_value.items():
        if value is not None and len(same) > 1:
            message = f"{len(same)} {same[0].tag} elements have the {attribute} {value!r}"
            yield fault(same[1], message, dataset)


def _links(within: Element) -> Iterator[tuple[Element, str, str]]:
    for node in within.iter("*"):
        for attribute, oid in node.items():
            if attribute in _TARGETS:
                yield node, str(attribute), str(oid)


def dangling_references(define: Define, within: Element) -> Iterator[Fault]:
    for node, attribute, oid in _links(within):
        if define.find(_TARGETS[attribute], oid) is None:
            yield fault(node, f"{attribute} {oid!r} of {node.tag} names no {_TARGETS[attribute]}")


def references(define: Define) -> Iterator[Fault]:
    metadata = define.all("MetaDataVersion")[0]
    if (oid := metadata.get("CommentOID")) and define.find("CommentDef", oid) is None:
        yield fault(metadata, f"CommentOID {oid!r} of MetaDataVersion names no CommentDef")
    for part in metadata.iterchildren("*"):
        if part.tag != "AnalysisResultDisplays":  # those are check 71's
            yield from dangling_references(define, part)


def unused_definitions(define: Define) -> Iterator[Fault]:
    used = {(_TARGETS[attribute], oid) for _, attribute, oid in _links(define.root)}
    for tag in dict.fromkeys(_TARGETS.values()):
        for node in define.all(tag) if tag != "ItemGroupDef" else ():
            if node.get("PublishingSet") == "DEFINE-XML":
                continue  # it governs the document itself
            if (tag, oid := node.get("OID") or node.get("ID")) not in used:
                yield fault(node, f"Nothing refers to the {tag} {oid!r}", severity="warning")
