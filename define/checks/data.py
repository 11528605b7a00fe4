"""define.xml against the datasets that it describes."""

import operator
from collections.abc import Collection, Iterator, Mapping
from functools import cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from adam.frames.coded_text import PLAIN_TEXT
from adam.frames.packing import distinct_values
from adam.metadata import Dataset
from adam.schema.findings import Finding, samples_of
from adam.schema.rules import NUMERIC, family
from define.checks.reading import Define, Fault, Item, description, fault, whole_number, with_id
from define.checks.terminology import terms_of
from define.markup import Element

Mask = NDArray[np.bool_]
_ORDERINGS = {"LT": operator.lt, "LE": operator.le, "GT": operator.gt, "GE": operator.ge}


def same_metadata(
    define: Define, datasets: Mapping[str, Dataset], unread: Collection[str]
) -> Iterator[Fault]:
    for name, group in define.groups.items():
        if name not in datasets and name not in unread and group.get("HasNoData") != "Yes":
            yield fault(group, "define.xml has the dataset, but the folder does not", name)
    for name, dataset in datasets.items():
        if name not in define.groups:
            yield fault(None, "The folder has the dataset, but define.xml does not", name)
            continue
        group = define.groups[name]
        if dataset.label and dataset.label.strip() != (stated := description(group)):
            message = f"The dataset's label is {dataset.label!r}, but {stated!r} in define.xml"
            yield fault(group, message, name)
        items = {item.variable: item for item in define.variables if item.dataset == name}
        for extra in (each for each in dataset.variables if each not in items):
            yield fault(group, f"The file has {extra}, but define.xml does not", name, extra)
        for item in items.values():
            yield from _same_variable(item, dataset)


def _same_variable(item: Item, dataset: Dataset) -> Iterator[Fault]:
    name = item.variable
    if (variable := dataset.variables.get(name)) is None:
        yield item.fault(f"define.xml has {name}, but the file does not")
        return
    # Define-XML's date and time types are ISO 8601 text.
    stated = item.definition.get("DataType")
    if (stated in NUMERIC) == (variable.type == "text"):
        yield item.fault(f"{name} is {family(variable.type)}, but {stated} in define.xml")
    if variable.label and variable.label.strip() != (label := description(item.definition)):
        yield item.fault(f"The label of {name} is {variable.label!r}, but {label!r} in define.xml")


class _UnclearError(Exception):
    """A where clause that cannot be tried on this dataset."""


class _Records:
    """Tests are tried on the distinct values of a variable, which are few."""

    def __init__(self, define: Define, dataset: Dataset) -> None:
        self.define, self.dataset = define, dataset
        self.distinct = cache(lambda name: pd.Index(distinct_values(dataset.data[name])))
        self._places = cache(lambda name: pd.factorize(dataset.data[name])[0])

    def spread(self, name: str, verdicts: Mask, if_missing: bool = False) -> Mask:
        """From the distinct values to the records."""
        return np.asarray(np.append(verdicts, if_missing)[self._places(name)])

    def typed(self, name: str, texts: list[str]) -> pd.Index:
        if self.dataset.variables[name].type == "text":
            return pd.Index([text.rstrip(" ") for text in texts])
        return pd.Index(pd.to_numeric(texts, errors="coerce"))

    def meeting(self, item: Item) -> Mask:
        if item.parent is None:
            return np.ones(len(self.dataset.data), bool)
        met = np.zeros(len(self.dataset.data), bool)
        for link in item.reference.iterfind("WhereClauseRef"):
            clause = self.define.find("WhereClauseDef", link.get("WhereClauseOID"))
            if clause is None or clause.find("RangeCheck") is None:
                raise _UnclearError
            met |= np.all([self._passing(each) for each in clause.iterfind("RangeCheck")], axis=0)
        return met

    def _passing(self, check: Element) -> Mask:
        tested = self.define.find("ItemDef", check.get("ItemOID"))
        name = "" if tested is None else tested.get("Name", "")
        variable = self.dataset.variables.get(name)
        if variable is None or variable.type not in ("text", *NUMERIC):
            raise _UnclearError
        texts = [value.text or "" for value in check.iterfind("CheckValue")]
        values = self.typed(name, [text for text in texts if text.strip()])
        distinct, comparator = self.distinct(name), check.get("Comparator", "")
        if comparator in _ORDERINGS and len(values) == 1:
            return self.spread(name, np.asarray(_ORDERINGS[comparator](distinct, values[0]), bool))
        if comparator not in ("EQ", "IN", "NE", "NOTIN"):
            raise _UnclearError
        among = self.spread(name, distinct.isin(values), if_missing=len(values) < len(texts))
        return among if comparator in ("EQ", "IN") else ~among


def declared_values(define: Define, datasets: Mapping[str, Dataset]) -> Iterator[Fault]:
    for name, dataset in datasets.items():
        records = _Records(define, dataset)
        if name not in define.groups:
            yield fault(None, "define.xml does not describe it", name, severity="unchecked")
        for item in define.items:
            if item.dataset == name and item.variable in dataset.variables:
                try:
                    yield from _obeyed(item, records)
                except _UnclearError:
                    reason = f"A where clause of {item.variable} could not be tried on the records"
                    yield item.fault(reason, "unchecked")


def _obeyed(item: Item, records: _Records) -> Iterator[Fault]:
    name, dataset = item.variable, records.dataset
    variable, suspects = dataset.variables[name], {}
    codelist = records.define.codelist(item)
    terms = [] if codelist is None else [t.get("CodedValue", "") for t in terms_of(codelist)]
    if codelist is not None and terms and variable.type in ("text", *NUMERIC):
        outside = ~records.distinct(name).isin(records.typed(name, terms))
        suspects[f"is not in the codelist {codelist.get('OID')}"] = outside
    length = whole_number(item.definition.get("Length"))
    is_text = variable.type == "text" == item.definition.get("DataType")
    if length and is_text and (variable.length is None or variable.length > length):
        longer = np.asarray(records.distinct(name).astype(PLAIN_TEXT).str.len() > length, bool)
        suspects[f"is longer than its declared {length} characters"] = longer
    for words, verdicts in suspects.items():
        if (
            verdicts.any()
            and (rows := records.spread(name, verdicts) & records.meeting(item)).any()
        ):
            shown = [each for each in ("PARAMCD", name) if each in dataset.variables]
            samples = samples_of(dataset.data, pd.Series(rows, dataset.data.index), shown)
            message = f"{item.title} {words}"
            yield with_id(
                Finding("", message, dataset.name, (name,), "error", int(rows.sum()), samples)
            )
