"""A Dataset from a plain DataFrame."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from adam.errors import DataError, DataWarning, DefinitionError, Problem, collecting, some
from adam.frames.columns import NUMBER, TEXT, plain_dataset, require
from adam.metadata import DAY_ORIGIN, Codelist, Dataset, Term, Variable
from adam.schema.kinds import likely_keys, likely_kind, likely_name
from adam.schema.plain_columns import (
    category_values,
    column_type,
    from_csv_forms,
    from_sas_numbers,
    normal_column,
    without_utc,
)
from adam.standards import standard_variable
from adam.standards.variables import ADSL_LABEL


def as_dataset(
    frame: pd.DataFrame | Dataset,
    name: str | None = None,
    *,
    label: str | None = None,
    keys: Sequence[str] | None = None,
    labels: Mapping[str, str | None] | None = None,
) -> Dataset:
    """Make a Dataset of a DataFrame, which is left as it was.

    A variable's label is taken from `labels`, else from `frame.attrs["labels"]`, else from the
    standard. The types, the kind, and a name or keys that are not given, are inferred. Of a
    Dataset, only what is given here is replaced.

        adsl = as_dataset(frame, "ADSL", labels={"SMOKER": "Smokes at Baseline"})
    """
    if not isinstance(frame, pd.DataFrame | Dataset):
        raise DefinitionError(
            f"A DataFrame or a Dataset is needed, not {type(frame).__name__}. "
            "Read a file with adam.io.read. Of the pair that pyreadstat gives, pass the first."
        )
    dataset = frame if isinstance(frame, Dataset) else _inferred(frame, name, keys is None)
    if name:
        dataset = replace(dataset, name=name.upper())
    if label is not None:
        dataset = replace(dataset, label=label)
    if keys is not None:
        dataset = replace(dataset, keys=(keys,) if isinstance(keys, str) else tuple(keys))
        require(dataset.data, dataset.keys, dataset.name)
    if labels:
        require(dataset.data, labels, dataset.name)
        variables = {
            each: replace(variable, label=labels.get(each) or variable.label)
            for each, variable in dataset.variables.items()
        }
        dataset = replace(dataset, variables=variables)
    return dataset


def require_dataset(given: object, function: str) -> None:
    """Stop, and say how to make a Dataset, where a DataFrame's metadata would not do."""
    if not isinstance(given, Dataset):
        raise DefinitionError(
            f"{function} needs a Dataset, which has metadata, not a {type(given).__name__}. "
            "Make one of a DataFrame with adam.schema.as_dataset(frame, name)."
        )


def _inferred(frame: pd.DataFrame, name: str | None, with_keys: bool) -> Dataset:
    plain = _with_plain_index(frame)
    data = _normal_data(plain)
    labels = frame.attrs.get("labels") or {}
    variables = {
        each: Variable(
            each,
            labels.get(each) or _standard_label(each),
            column_type(data[each]),
            codelist=_codelist(plain[each]),
        )
        for each in data.columns
    }
    dataset = Dataset("", data, variables)
    name = str(name or frame.attrs.get("name") or likely_name(dataset)).upper()
    dataset = replace(dataset, name=name, label=ADSL_LABEL if name == "ADSL" else "")
    dataset = replace(dataset, kind=likely_kind(dataset))
    return plain_dataset(replace(dataset, keys=likely_keys(dataset)) if with_keys else dataset)


def _with_plain_index(frame: pd.DataFrame) -> pd.DataFrame:
    """A named level of the index is a variable, as after `set_index` or `groupby`."""
    names = frame.columns
    if unnamed := [repr(each) for each in names if not isinstance(each, str) or not each.strip()]:
        raise DataError(f"A column's name must be text, not {some(unnamed)}. Rename or drop it.")
    if names.has_duplicates:
        repeated = some(names[names.duplicated()].unique())
        raise DataError(f"There is more than one column {repeated}. Give each its own name.")
    frame = frame.copy(deep=False)
    frame.attrs = {}  # pandas copies them to each column that is read
    levels = [each for each in frame.index.names if isinstance(each, str) and each not in names]
    return (frame.reset_index(levels) if levels else frame).reset_index(drop=True)


def _normal_data(frame: pd.DataFrame) -> pd.DataFrame:
    problems: list[Problem] = []
    columns, counted_from_1960, in_utc = {}, [], []
    for name, values in frame.items():
        with collecting(problems):
            if (zoneless := without_utc(values)) is not values:
                in_utc.append(name)
            columns[name] = normal = from_csv_forms(normal_column(zoneless))
            if DAY_ORIGIN not in frame and (dated := from_sas_numbers(normal)) is not normal:
                columns[name] = dated
                counted_from_1960.append(name)
    DataError.raise_any(problems)
    if in_utc:
        text = (
            f"The times of {some(in_utc)} are in UTC. They were taken as they read, with no zone."
        )
        warnings.warn(text, DataWarning, stacklevel=4)
    if counted_from_1960:
        warnings.warn(
            f"The numbers in {some(counted_from_1960)} were taken as SAS holds dates and times: "
            "days or seconds since 1960, or seconds since midnight.",
            DataWarning,
            stacklevel=4,
        )
    return pd.DataFrame(columns, index=frame.index, copy=False)


def _standard_label(name: str) -> str:
    standard = standard_variable(name)
    return standard.label if standard else ""


def _codelist(values: pd.Series) -> Codelist | None:
    if not isinstance(values.dtype, pd.CategoricalDtype):
        return None
    terms = from_sas_numbers(from_csv_forms(normal_column(category_values(values))))
    if terms.dtype not in (TEXT, NUMBER) or not terms.count():
        return None
    return Codelist(str(values.name), tuple(map(Term, terms.dropna().drop_duplicates().tolist())))
