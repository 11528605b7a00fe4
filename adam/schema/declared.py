"""Checks of the metadata themselves, and of the records against what the metadata declare."""

import re
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from adam.errors import some
from adam.frames.coded_text import as_coded_text
from adam.frames.columns import has_time_of_day, show_value
from adam.frames.keys import repeats
from adam.metadata import Dataset, Variable
from adam.schema.plain_columns import TEMPORAL, type_by_name
from adam.schema.rules import (
    NUMERIC,
    PARAMETER_KINDS,
    Prohibition,
    check,
    checks_in,
    family,
    names_matching,
    never_null,
    only_values,
    present,
)
from adam.schema.standard_datasets import expectation, record_identity
from adam.standards import required_variables, standard_codelist, standard_variable, terminology_of
from adam.standards.variables import POPULATION_FLAGS, PRESCRIBED, label_is_standard

NAME = "[A-Z][A-Z0-9_]{0,7}"
NAME_RULE = "Use a capital letter, then up to 7 capital letters, digits or underscores."
LABEL_BYTES = 40
TEXT_BYTES = 200
_TOO_LONG = "Split the text with the step add_text_parts, or shorten it with substr()."
_FILLED_BY_ANOTHER_CHECK: dict[str | None, tuple[str, ...]] = {
    "ADSL": POPULATION_FLAGS,
    **dict.fromkeys(PARAMETER_KINDS, ("PARAM", "PARAMCD")),
}


@check(2)
def dataset_name(dataset: Dataset) -> Iterator[Prohibition]:
    if not re.fullmatch(NAME, dataset.name):
        yield Prohibition(f"{dataset.name!r} cannot name a dataset", remedy=NAME_RULE)
    elif dataset.kind and not dataset.name.startswith("AD"):
        yield Prohibition("The name of an ADaM dataset must begin with AD")


@check(3)
def variable_names(dataset: Dataset) -> Iterator[Prohibition]:
    for name in dataset.variables:
        if not re.fullmatch(NAME, name):
            yield Prohibition(f"{name!r} cannot name a variable", remedy=NAME_RULE, about=name)


@check(4)
def labels(dataset: Dataset) -> Iterator[Prohibition]:
    owners = {"the dataset": dataset.label} | {n: v.label for n, v in dataset.variables.items()}
    for owner, label in owners.items():
        fault = partial(Prohibition, about=owner if owner in dataset.variables else "")
        if not label.strip():
            yield fault(f"There is no label for {owner}", remedy="Give it one.")
            continue
        subject = f"The label of {owner}, {label!r},"
        if (size := len(label.encode("utf-8", "replace"))) > LABEL_BYTES:
            yield fault(f"{subject} takes {size} bytes", remedy=f"Shorten it to {LABEL_BYTES}.")
        if not (label.isascii() and label.isprintable()):
            yield fault(f"{subject} is not printable ASCII", remedy="Spell the character out.")
        if not _paired(label):
            yield fault(
                f"{subject} has an unpaired bracket, quotation mark or apostrophe",
                warning=True,
            )


def _paired(label: str) -> bool:
    brackets = all(label.count(left) == label.count(right) for left, right in ("()", "[]", "{}"))
    return brackets and all(label.count(mark) % 2 == 0 for mark in "'\"")


@check(4)
def text_lengths(dataset: Dataset) -> Iterator[Prohibition]:
    for name in names_matching(dataset, ".*", "text"):
        length = dataset.variables[name].length
        if length is not None and not 1 <= length <= TEXT_BYTES:
            yield Prohibition(
                f"The length of {name} is {length}", remedy=f"Use 1 to {TEXT_BYTES}.", about=name
            )
        yield _no_longer_than(name, min(length or TEXT_BYTES, TEXT_BYTES))


def _no_longer_than(name: str, limit: int) -> Prohibition:
    def broken(data: pd.DataFrame) -> pd.Series:
        text = as_coded_text(data[name])
        sizes = pc.binary_length(text.terms).fill_null(0).to_numpy()
        return pd.Series(text.where_term(sizes > limit), data.index, copy=False)

    remedy = "Raise its length." if limit < TEXT_BYTES else _TOO_LONG
    return Prohibition(f"{name} is longer than {limit} bytes", (name,), broken, remedy)


@check(5)
def required(dataset: Dataset) -> Iterator[Prohibition]:
    for name in required_variables(dataset.kind):
        if name not in dataset.variables and name not in ("AVAL", "CNSR"):  # those are check 47's
            yield Prohibition(
                f"{name} is required in a dataset of kind {dataset.kind}",
                remedy="Add it, even if it stays empty.",
                about=name,
            )
    if dataset.kind == "OCCDS" and not names_matching(dataset, "[A-Z]{2}(TERM|TRT)"):
        yield Prohibition("There is no --TERM or --TRT to say what occurred", warning=True)


@check(6)
def standard_types(dataset: Dataset) -> Iterator[Prohibition]:
    for name, variable in dataset.variables.items():
        standard = standard_variable(name, dataset.kind)
        if standard and family(standard.type) != family(variable.type):
            cause = f"{name} is {variable.type}, but the standard makes it {standard.type}"
            yield Prohibition(cause, about=name)


@check(6)
def standard_labels(dataset: Dataset) -> Iterator[Prohibition]:
    for name, variable in dataset.variables.items() if dataset.kind else ():
        standard = standard_variable(name)
        if standard and variable.label.strip() and not label_is_standard(name, variable.label):
            yield Prohibition(
                f"The label of {name} is {variable.label!r}, not the standard {standard.label!r}",
                remedy="Use the standard's label, or give the variable another name. In a study "
                "file, `labels` under a source sets the label of a copied variable.",
                about=name,
            )


@check(13)
def timing_types(dataset: Dataset) -> Iterator[Prohibition]:
    for name, variable in dataset.variables.items():
        if (wanted := type_by_name(name)) in TEMPORAL and variable.type != wanted:
            yield Prohibition(
                f"{name} is {variable.type}, but its name makes it a {wanted}",
                remedy=f"Make it a number with a {wanted} format, or change its name.",
                about=name,
            )


@check(None)
def values_fit_type(dataset: Dataset) -> Iterator[Prohibition]:
    for variable in dataset.variables.values():
        yield from _type_rules(variable.name, variable.type)


def _type_rules(name: str, type_: str) -> Iterator[Prohibition]:
    if type_ in NUMERIC:
        yield Prohibition(f"{name} is infinite", (name,), lambda d: np.isinf(d[name]))
    if type_ == "integer":
        yield Prohibition(
            f"{name} is declared integer but is not whole",
            (name,),
            lambda d: np.floor(d[name]) < d[name],
            "Round it, or declare it float.",
        )
    if type_ == "date":
        yield Prohibition(
            f"{name} is a date but has a time of day",
            (name,),
            lambda d: has_time_of_day(d[name]),
            "Take its date, or declare it datetime.",
        )


@check(None)
def mandatory(dataset: Dataset) -> Iterator[Prohibition]:
    for name, variable in dataset.variables.items():
        standard = standard_variable(name, dataset.kind)
        if name in _FILLED_BY_ANOTHER_CHECK.get(dataset.kind, ()):
            continue
        if variable.mandatory or (standard and standard.mandatory):
            yield never_null(name)


@check(61)
def unique_keys(dataset: Dataset) -> Iterator[Prohibition]:
    keys = dataset.keys
    if unknown := [key for key in keys if key not in dataset.variables]:
        yield Prohibition(f"The keys name {some(unknown)}, which the dataset lacks")
    elif len(set(keys)) < len(keys):
        yield Prohibition(f"The keys {', '.join(keys)} name a variable twice")
    elif keys:
        yield Prohibition(
            f"The keys {', '.join(keys)} repeat",
            keys,
            lambda d: _exact_repeats(d, keys),
            "Add the variable that tells these records apart to the keys, or correct the source.",
        )
    elif identity := record_identity(dataset):
        yield expectation(
            f"Records repeat in {', '.join(identity)}",
            identity,
            lambda d: _exact_repeats(d, identity),
            "Remove the copies, or add ASEQ to tell these records apart.",
        )
    elif dataset.kind not in (None, "ADSL") and dataset.variables:  # ADSL has check 22
        yield Prohibition(
            "Whole records repeat",
            present(dataset, "USUBJID") or tuple(dataset.variables)[:1],
            lambda d: repeats(d, list(d.columns)),
            "Remove the copies, or add the variable that tells these records apart.",
            warning=True,
        )


@check(21)
def codelists(dataset: Dataset) -> Iterator[Prohibition]:
    for name, variable in dataset.variables.items():
        own, published = variable.codelist, terminology_of(variable)
        standard = standard_codelist(name, dataset.kind) if variable.type == "text" else None
        # Flags have checks of their own, which say more.
        checked_as_flag = standard and name.endswith(("FL", "DTF", "TMF"))
        if own and own.terms and not (checked_as_flag and own == standard):
            extensible = bool(published and published.extensible and own.name == published.name)
            yield from _in_codelist(variable, own.name, own.values, warning=extensible)
            if published and not (published.extensible or checked_as_flag):
                known = {*published.term_codes, *PRESCRIBED.get(published.name, ())}
                added = [value for value in own.values if value not in known]
                if added:
                    yield _outside_closed_list(name, published.name, added)
        elif standard and published and not checked_as_flag:
            values = [*standard.values, *PRESCRIBED.get(standard.name, ())]
            yield from _in_codelist(variable, standard.name, values, published.extensible)


def _outside_closed_list(name: str, codelist: str, added: list[str | float]) -> Prohibition:
    return Prohibition(
        f"{name} is not in CDISC's {codelist}, which is not extensible",
        (name,),
        lambda d: d[name].isin(added),
        "Recode the value to one of CDISC's terms.",
    )


def _in_codelist(
    variable: Variable, codelist: str, values: list[str | float], warning: bool
) -> Iterator[Prohibition]:
    name = variable.name
    if any(isinstance(value, str) != (variable.type == "text") for value in values):
        yield Prohibition(
            f"{name} is {variable.type}, unlike the terms of its codelist {codelist}", about=name
        )
        return
    if len(set(values)) < len(values):
        yield Prohibition(f"The codelist {codelist} of {name} has a term twice", about=name)
    terms = some(map(show_value, values), 12)
    remedy = f"Its terms are {terms}. Recode the value, or give {name} a codelist that has it."
    yield only_values(name, values, f"{name} is not in the codelist {codelist}", remedy, warning)


CHECKS = checks_in(globals())


def _exact_repeats(data: pd.DataFrame, keys: Sequence[str]) -> pd.Series:
    """`repeats` also joins numbers that differ by noise, which a file still tells apart."""
    found = repeats(data, keys)
    return found & data.duplicated(list(keys), keep=False) if found.any() else found
