"""Our types and checks as pandera's, for a DataFrame in whatever form its reader gave it."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date, time, timedelta
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import pandera.pandas as pandera
from pandera.api.base.checks import CheckResult
from pandera.engines import pandas_engine

from adam.errors import DataError
from adam.frames.coded_text import PLAIN_TEXT
from adam.frames.columns import DTYPES, NUMBER, as_plain_text, show_value
from adam.metadata import Dataset, DatasetClass, Variable, VariableType
from adam.schema.findings import catalogue
from adam.schema.plain_columns import (
    TEMPORAL,
    column_type,
    from_csv_forms,
    from_sas_numbers,
    normal_column,
    type_by_name,
    without_utc,
)
from adam.schema.rules import NUMERIC, Check, NeverNull, Prohibition

_PYTHON_TYPES: dict[str, tuple[type, ...]] = {
    "text": (str,),
    "float": (Real,),
    "date": (date, Real),
    "datetime": (date, Real),
    "time": (time, timedelta, Real),
}
_OF_TYPES = ("standard-types", "timing-types")
_PLACING = ("USUBJID", "PARAMCD", "BASETYPE")


@dataclass(frozen=True, init=False, repr=False)
class AdamType(pandas_engine.DataType):  # type: ignore[misc]
    """Text, a number, a date or a time, in any dtype that holds it. A date may be SAS's number."""

    held_as: VariableType

    def __init__(self, type_: VariableType) -> None:
        object.__setattr__(self, "held_as", "float" if type_ in NUMERIC else type_)
        object.__setattr__(self, "type", PLAIN_TEXT if type_ == "text" else DTYPES[type_])

    def __str__(self) -> str:
        return "numeric" if self.held_as == "float" else self.held_as

    def __repr__(self) -> str:
        return f"DataType({self})"

    def check(self, pandera_dtype: object, data_container: pd.Series | None = None) -> Any:
        """True, or else which of the values are of this type."""
        if data_container is None:
            return self == pandera_dtype
        try:
            normal = normal_column(without_utc(data_container))
        except DataError:
            pass
        else:
            is_sas_number = self.held_as in TEMPORAL and normal.dtype == NUMBER
            if normal.dtype == DTYPES[self.held_as] or is_sas_number or normal.isna().all():
                return True
        values = data_container.astype(object)
        fits = values.map(lambda each: isinstance(each, _PYTHON_TYPES[self.held_as])).astype(bool)
        absent = values.isna() | values.map(lambda each: isinstance(each, str) and not each.strip())
        # Values may each be right and yet not be held, as with a time zone.
        return absent if (fits | absent).all() else fits | absent

    def coerce(self, data_container: pd.Series) -> pd.Series:
        return as_plain_text(
            from_sas_numbers(from_csv_forms(normal_column(without_utc(data_container))))
        )


def is_not_blank(values: pd.Series) -> pd.Series:
    """SAS's missing text is a blank, which pandera does not take for a null."""
    return values.astype("string").str.strip(" ").ne("").fillna(True).astype(bool)


class FrameReader:
    """Gives the checks of one schema a frame as a Dataset, which it makes once a validation."""

    def __init__(self, name: str, kind: DatasetClass, checks: int) -> None:
        self._name, self._kind, self._checks = name, kind, checks
        self._latest: tuple[pd.DataFrame, Dataset, set[str]] | None = None

    def dataset(self, frame: pd.DataFrame, check: str) -> Dataset:
        latest = self._latest
        # A check that asks again is in a later validation, and the frame may have been edited.
        if latest is None or latest[0] is not frame or check in latest[2]:
            latest = frame, self._read(frame), set()
        latest[2].add(check)
        self._latest = latest if len(latest[2]) < self._checks else None
        return latest[1]

    def _read(self, frame: pd.DataFrame) -> Dataset:
        """A standard variable whose values cannot be held is in the metadata alone."""
        columns, variables = {}, {}
        for name, values in frame.reset_index(drop=True).items():
            if not isinstance(name, str):
                continue
            due = type_by_name(name)
            try:
                columns[name] = normal = from_sas_numbers(normal_column(without_utc(values)))
            except DataError:
                if due:
                    variables[name] = Variable(name, type=due)
                continue
            type_ = column_type(normal)
            # As a date, so that the records with a time of day are named.
            is_date = (due, type_) == ("date", "datetime")
            variables[name] = Variable(name, type="date" if is_date else type_)
        data = pd.DataFrame(columns, index=pd.RangeIndex(len(frame)), copy=False)
        return Dataset(self._name, data, variables, kind=self._kind)


class FrameCheck(pandera.Check):  # type: ignore[misc]
    """One of the build's checks, with a failure case for each record and rule, not for each cell.

    What the schema's `columns` state is left to them, so that a user can change it there.
    """

    def __init__(self, check: Check, reader: FrameReader, columns: Collection[str]) -> None:
        title = f"check {check.entry}: {catalogue()[check.entry].title}"
        super().__init__(check.rules, name=check.id, error=title, ignore_na=False)
        self.source, self.reader, self.columns = check, reader, frozenset(columns)

    def __call__(self, check_obj: pd.DataFrame, column: str | None = None) -> CheckResult:
        dataset = self.reader.dataset(check_obj, self.name)
        passes, cases = np.ones(len(check_obj), bool), []
        for rule in self._rules(dataset):
            if rule.broken is None:
                passes[:] = False
                cases.append(_cases(rule.about or None, [rule.cause], [None]))
            elif (broken := rule.broken(dataset.data).to_numpy(bool)).any():
                passes &= ~broken
                cases.append(_cases_of_records(rule, dataset.data[broken], check_obj.index[broken]))
        failures = pd.concat(cases, ignore_index=True) if cases else None
        return CheckResult(pd.Series(passes, check_obj.index), not cases, check_obj, failures)

    def _rules(self, dataset: Dataset) -> Iterator[Prohibition]:
        unheld = [name for name in dataset.variables if name not in dataset.data]
        if self.source.name == _OF_TYPES[0]:
            for name in unheld:
                if name not in self.columns:
                    cause = f"{name} cannot be held as {dataset.variables[name].type}"
                    yield Prohibition(cause, about=name)
        for rule in self.source.rules(dataset):
            if self.source.name in _OF_TYPES and rule.about in self.columns:
                continue
            if isinstance(rule, NeverNull) and rule.variables[0] in self.columns:
                continue
            is_error = rule.fails_schema or not (rule.warning or rule.unchecked)
            if is_error and not set(rule.variables).intersection(unheld):
                yield rule


def _cases_of_records(rule: Prohibition, records: pd.DataFrame, index: pd.Index) -> pd.DataFrame:
    names = list(dict.fromkeys(rule.variables))
    text = f"{rule.cause}:"
    for name in names:
        codes, distinct = pd.factorize(records[name], use_na_sentinel=False)
        text = text + np.array([f" {name}={show_value(each)}" for each in distinct], object)[codes]
    labels = map(str, index) if isinstance(index, pd.MultiIndex) else index  # as pandera has them
    return _cases(next((n for n in names if n not in _PLACING), names[-1]), text, list(labels))


def _cases(column: str | None, texts: Any, labels: list[object]) -> pd.DataFrame:
    return pd.DataFrame({"column": column, "index": labels, "failure_case": texts}, dtype=object)
