"""The CodeList elements: one for each distinct list, however many variables share it."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from adam.errors import DataError, Problem, collecting, some
from adam.expression.clauses import spelt
from adam.frames.columns import show_value
from adam.frames.packing import distinct_values
from adam.metadata import Codelist, Dataset, DatasetClass, Term, Variable
from adam.standards import Terminology, codelist_for, terminology_of
from define.markup import Element, element, translated_text, yes
from define.values import ValueItem

Place = tuple[str, str]
"""A dataset's name and a variable's, or a value-level item's."""


@dataclass(frozen=True)
class _List:
    codelist: Codelist
    data_type: str
    standard: Terminology | None


class Codelists:
    """The codelists of a study, under names and OIDs that do not collide."""

    def __init__(self, datasets: Sequence[Dataset], items: Iterable[ValueItem]) -> None:
        users: dict[_List, list[Place]] = defaultdict(list)
        problems: list[Problem] = []
        # Which codelists a given dataset follows is not known, and its values may be in none.
        for dataset in (each for each in datasets if not each.given_file):
            for name, variable in dataset.variables.items():
                with collecting(problems, f"define.xml, {dataset.name}.{name}"):
                    if found := _list_of(variable, dataset.data[name], dataset.kind):
                        users[found].append((dataset.name, name))
        DataError.raise_any(problems)
        for each in items:
            if each.variable.codelist and (
                found := _list_of(each.variable, pd.Series(each.values), None)
            ):
                dataset_name, _, name = each.place.partition(".")
                users[found].append((dataset_name, name))

        names: dict[str, _List] = {}
        for item in users:
            names[_unused(_telling_name(item, users), names)] = item
        self._elements: dict[str, Element] = {}
        self._oids: dict[Place, str] = {}
        for name in sorted(names, key=str.casefold):
            oid = _unused("CL." + re.sub("[^A-Za-z0-9]+", "_", name).strip("_"), self._elements)
            self._elements[oid] = _element(names[name], oid, name)
            self._oids.update(dict.fromkeys(users[names[name]], oid))
        self.publishers = sorted({item.standard.publisher for item in users if item.standard})

    def reference(self, dataset: str, variable: str) -> Element | None:
        oid = self._oids.get((dataset, variable))
        return element("CodeListRef", CodeListOID=oid) if oid else None

    def elements(self) -> list[Element]:
        return list(self._elements.values())


def terminology_oid(publisher: str) -> str:
    return f"STD.CT.{publisher}"


def _list_of(variable: Variable, values: pd.Series, kind: DatasetClass | None) -> _List | None:
    codelist = variable.codelist
    if codelist is None and variable.type == "text":
        codelist = codelist_for(variable.name, kind, values)
    if codelist is None:
        return None
    data_type = variable.type if variable.type in ("text", "float") else "integer"
    if codelist.dictionary:
        return _List(codelist, data_type, None)
    standard = terminology_of(variable)
    if others := sorted(set(distinct_values(values).tolist()) - set(codelist.values)):
        if not (standard and standard.extensible):
            raise DataError(f"The codelist {codelist.name} lacks {some(map(show_value, others))}.")
        codelist = replace(codelist, terms=(*codelist.terms, *map(Term, others)))
    if standard:
        codelist = replace(codelist, name=standard.title)
    return _List(codelist, data_type, standard)


def _telling_name(item: _List, users: dict[_List, list[Place]]) -> str:
    """The list's name, with what sets it apart from others of that name."""
    name = item.codelist.name
    rivals = [other for other in users if other.codelist.name == name and other != item]
    if not rivals:
        return name
    if item.codelist.dictionary:
        return name if item.data_type == "text" else f"{name} codes"
    if item.standard and all(len(str(value)) <= 2 for value in item.codelist.values):
        return f"{name} ({', '.join(map(str, item.codelist.values))})"
    dataset, variable = users[item][0]
    shares_dataset = any(place[0] == dataset for other in rivals for place in users[other])
    return f"{name} ({dataset}.{variable})" if shares_dataset else f"{name} ({dataset})"


def _unused(name: str, taken: Collection[str]) -> str:
    numbered = (f"{name}.{number}" for number in range(2, len(taken) + 2))
    return next(choice for choice in (name, *numbered) if choice not in taken)


def _element(item: _List, oid: str, name: str) -> Element:
    codelist, standard = item.codelist, item.standard
    if codelist.dictionary:
        source = element(
            "ExternalCodeList", Dictionary=codelist.dictionary, Version=codelist.version
        )
        return element("CodeList", source, OID=oid, Name=name, DataType=item.data_type)
    decoded = any(term.decode for term in codelist.terms)
    terms = []
    for order, term in enumerate(codelist.terms, 1):
        value = spelt(term.value)
        code = standard.term_codes.get(value) if standard else None
        terms.append(
            element(
                "CodeListItem" if decoded else "EnumeratedItem",
                translated_text("Decode", term.decode or value) if decoded else None,
                _nci(code),
                CodedValue=value,
                OrderNumber=order,
                def_ExtendedValue=yes(standard and not code),
            )
        )
    return element(
        "CodeList",
        *terms,
        _nci(standard.code if standard else None),
        OID=oid,
        Name=name,
        DataType=item.data_type,
        def_StandardOID=standard and terminology_oid(standard.publisher),
        def_IsNonStandard=yes(not standard),
    )


def _nci(code: str | None) -> Element | None:
    return element("Alias", Context="nci:ExtCodeID", Name=code) if code else None
