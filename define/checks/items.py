"""What define.xml must say of each dataset, variable and value-level item."""

import re
from collections.abc import Iterator
from pathlib import PurePosixPath

from define.checks.reading import Define, Fault, Item, description, fault, whole_number
from define.checks.structure import repeated_values


def datasets(define: Define) -> Iterator[Fault]:
    for name, group in define.groups.items():
        leaf, sas_name = group.find("leaf"), group.get("SASDatasetName", "")
        stem = "" if leaf is None else PurePosixPath(leaf.get("href", "")).stem
        faults = {
            "The dataset has no description": not description(group),
            "The dataset has no class": not define.class_names(name),
            f"Purpose is {group.get('Purpose')!r}, not Analysis": group.get("Purpose")
            != "Analysis",
            "An analysis dataset has no Domain attribute": group.get("Domain") is not None,
            "The dataset names no file": not stem and group.get("HasNoData") != "Yes",
            f"SASDatasetName is {sas_name!r}, but the file's stem is {stem!r}": (
                stem and sas_name.upper() != stem.upper()
            ),
        }
        yield from (fault(group, message, name) for message, found in faults.items() if found)


def keys(define: Define) -> Iterator[Fault]:
    for name, group in define.groups.items():
        if group.find("ItemRef[@KeySequence]") is None:
            yield fault(group, "The dataset has no keys", name)
        for attribute in ("KeySequence", "OrderNumber", "ItemOID"):
            yield from repeated_values(group.findall("ItemRef"), attribute, name)
    for values in define.all("ValueListDef"):
        yield from repeated_values(values.findall("ItemRef"), "OrderNumber")


def _origin_types(item: Item) -> set[str]:
    return {origin.get("Type", "") for origin in item.definition.iterfind("Origin")}


def variables(define: Define) -> Iterator[Fault]:
    for item in define.variables:
        if not description(item.definition):
            yield item.fault(f"{item.title} has no label")
        if not item.definition.get("SASFieldName"):
            yield item.fault(f"{item.title} has no SASFieldName")
        if not _origin_types(item):
            values = define.values_of(item)
            if not (values and all(map(_origin_types, values))):
                yield item.fault(f"{item.title} has no origin, of its own or on all its values")


def origins(define: Define) -> Iterator[Fault]:
    for item in define.items:
        if "Derived" in _origin_types(item) and not _has_method(define, item):
            yield item.fault(f"{item.title} is derived, but has no method")
        for origin in item.definition.iterfind("Origin[@Type='Predecessor']"):
            if not re.search(r"\b[A-Za-z]\w*\.[A-Za-z_]\w*", description(origin)):
                yield item.fault(f"{item.title} does not name its source as DATASET.VARIABLE")


def _has_method(define: Define, item: Item) -> bool:
    """Its own, its variable's, or one on each of its derived values."""
    if any(each and each.reference.get("MethodOID") for each in (item, item.parent)):
        return True
    values = [] if item.parent else define.values_of(item)
    return bool(values) and all(each.reference.get("MethodOID") for each in values)


def lengths(define: Define) -> Iterator[Fault]:
    takers = {"Length": ("text", "integer", "float"), "SignificantDigits": ("float",)}
    for item in define.items:
        type_ = item.definition.get("DataType")
        for attribute, types in takers.items():
            if (stated := item.definition.get(attribute) is not None) != (type_ in types):
                verb = "takes no" if stated else "needs"
                yield item.fault(f"{item.title} is {type_}, and so {verb} {attribute}")


def value_level(define: Define) -> Iterator[Fault]:
    for item in define.items:
        if item.parent is None:
            continue
        own, limit = (whole_number(each.definition.get("Length")) for each in (item, item.parent))
        if own and limit and own > limit:
            yield item.fault(f"{item.title} has length {own}, but its variable {limit}")
        ours, theirs = _origin_types(item), _origin_types(item.parent)
        if ours and theirs and not ours <= theirs:
            yield item.fault(
                f"{item.title} has origin {min(ours - theirs)}, but its variable {min(theirs)}"
            )
