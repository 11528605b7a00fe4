"""Finds values of several parameters, or in several units, that would enter one statistic."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from adam.errors import DataError, Problem, some
from adam.expression.syntax import Node, names_in, parse, walk
from adam.frames.keys import distinct_records, repeats
from adam.warning import warn
from analysis.planned.checks.lineage import inputs_of, origin_of
from analysis.planned.core.records import Records
from analysis.planned.core.subgroups import PARAMETER, conjuncts, holds

_IN_UNITS = re.compile(r"AVAL|BASE|CHG|\w\wSTRESN")
_NUMBER = re.compile(rf"{_IN_UNITS.pattern}|PCHG|R2BASE")
_RESULT = re.compile(rf"{_NUMBER.pattern}|AVALC|BASEC|(AVAL|P?CHG|BASE)CAT\d")
_LIMIT = re.compile(r"(ANR|A\d|\w\wSTNR|\w\wORNR)(LO|HI)")
_HIGHEST_GRADE = 5
_IDENTIFIERS = ("PARAMCD", "PARAM", "PARAMN")
_UNIT = re.compile(
    r".*\(([^()\s]{1,6}/[^()\s]{1,3}|beats/min|%|[kmp]?g|[cm]m|mmhg|bpm|ms|msec|[fm]?l|c|days)\)$",
    re.IGNORECASE,
)
"""The end of a PARAM, if it is surely a unit and not a remark such as (left eye)."""
_SEPARATE = "Select one with where: PARAMCD = '...', or add by: PARAMCD."


def check_values(
    records: Records, names: Sequence[str], apart: Sequence[str], takes_worst: bool = False
) -> None:
    """Stop or warn if these variables are analysed over parameters that `apart` does not part."""
    if not (results := [n for n in names if _RESULT.fullmatch(n) or _is_derived(records, n)]):
        return
    if all(len(records.all.distinct(n)) < 2 for n in ("PARAMCD", "AVALU") if n in records.data):
        return  # the usual case, told quickly
    name = results[0]
    data = records.data[_describing(records, apart)][records.data[name].notna().to_numpy()]
    pooled = _pooled(data, apart, "PARAMCD")
    if pooled.empty:
        if _IN_UNITS.fullmatch(name) and len(mixed := _pooled(data, apart, "AVALU")):
            warn(
                "parameters-pooled",
                f"{name} is analysed over several units: {_listed(mixed['AVALU'])}.",
                "Convert the values to one unit, or add by: AVALU.",
                variables=[name, "AVALU"],
            )
        return
    is_text = records.variables[name].type == "text"
    if is_text and _names_parameters(conjuncts(records.selection.where)):
        return
    grade = "AVAL" if name == "AVALC" else name
    if takes_worst and grade in records.data and _are_grades(records.data[grade], pooled):
        return
    cause = f"{name} is analysed over several parameters together: {_listed(pooled['PARAMCD'])}."
    if _IN_UNITS.fullmatch(name) and (units := _units(pooled, apart)):
        raise DataError(Problem(f"{cause} Their units differ: {units}.", remedy=_SEPARATE))
    _warn(cause, _SEPARATE, name, pooled)


def check_thresholds(records: Records, conditions: Sequence[str], by: Sequence[str]) -> None:
    """Warn if `where`, or one of these further conditions, holds parameters against one number.

    A limit of the record's own, such as ANRHI, suits them all.
    """
    if "PARAMCD" not in records.data or {*by} & {*_IDENTIFIERS}:
        return
    where = conjuncts(records.selection.where)
    for part in where:
        for test in _thresholds(records, part):
            # Among the records that it chooses from, as it may leave only the wrong parameter.
            kept = np.ones(len(records.unselected), bool)
            for other in where:
                if not any(_thresholds(records, other)):
                    kept &= holds(records.unselected, other)
            _check_threshold(records, records.unselected[kept], test, by)
    for condition in conditions:
        for test in _thresholds(records, parse(condition)):
            _check_threshold(records, records.data, test, by)


def _check_threshold(records: Records, data: pd.DataFrame, test: Node, by: Sequence[str]) -> None:
    name = names_in(test)[0]
    known = data[name].notna().to_numpy()
    pooled = _pooled(data[_describing(records, by)][known], by, "PARAMCD")
    if pooled.empty or data[name][known].isin([0, 1]).all() or _are_grades(data[name], pooled):
        return
    units_differ = _IN_UNITS.fullmatch(name) and _units(pooled, by)
    if _names_parameters(conjuncts(records.selection.where)) and not units_differ:
        return
    codes = _listed(pooled["PARAMCD"])
    cause = f"{name} is compared with one number over several parameters: {codes}."
    remedy = "Name the parameters meant in the same condition, by PARAMCD, or add by: PARAMCD."
    _warn(cause, remedy, name, pooled)


def _thresholds(records: Records, node: Node) -> Iterator[Node]:
    """The comparisons of a result with a number, unless their condition names its parameter."""
    if node.kind in ("and", "or", "not"):
        if node.kind != "and" or not _names_parameters(conjuncts(node)):
            for operand in node.operands:
                yield from _thresholds(records, operand)
    elif node.kind in ("compare", "in"):
        names = set(names_in(node))
        # The sign of a value is the same in any unit.
        has_size = any(each.kind == "number" and each.value for each in walk(node))
        # AVAL - BASE is in the parameter's unit, but AVAL > 2 * BASE suits any.
        signs = {s for each in walk(node) if isinstance(each.value, tuple) for s in each.value}
        is_ratio = len(names) > 1 and bool(signs & {"*", "/"})
        are_results = (_NUMBER.fullmatch(n) or _is_derived(records, n) for n in names)
        if names and has_size and not is_ratio and all(are_results):
            yield node


def _is_derived(records: Records, name: str) -> bool:
    """Whether it is a number made from the record's result, and not scaled by a limit."""
    dataset = records.dataset
    if name not in dataset.variables or dataset.variables[name].type not in ("integer", "float"):
        return False
    owners = (dataset.name, origin_of(dataset))
    inputs = [each for owner, each in inputs_of(dataset, name) if owner in owners]
    if not any(map(_NUMBER.fullmatch, inputs)) or any(map(_LIMIT.fullmatch, inputs)):
        return False
    # One parameter's result that is copied to all of a subject's records describes the subject.
    values = distinct_records(records.unselected, ["USUBJID", name]).dropna()
    return bool(repeats(values, ["USUBJID"]).any())


def _are_grades(values: pd.Series, pooled: pd.DataFrame) -> bool:
    """Whether the parameters share a short scale with no unit, as solicited reactions do."""
    if values.dtype.kind not in "fi" or _units_of(pooled).notna().any():
        return False
    known = values.dropna()
    return bool(known.abs().le(_HIGHEST_GRADE).all() and known.mod(1).eq(0).all())


def _names_parameters(parts: Sequence[Node]) -> bool:
    return any(PARAMETER.fullmatch(name) for part in parts for name in names_in(part))


def _describing(records: Records, apart: Sequence[str]) -> list[str]:
    names = dict.fromkeys([*apart, "PARAMCD", "PARAM", "AVALU"])
    return [name for name in names if name in records.data]


def _pooled(data: pd.DataFrame, apart: Sequence[str], name: str) -> pd.DataFrame:
    """A record for each value of the variable that shares its group with another."""
    if name not in data or name in apart:
        return data.iloc[:0]
    groups = [each for each in dict.fromkeys(apart) if each in data]
    found = distinct_records(data, list(data)).dropna(subset=name).drop_duplicates([*groups, name])
    if not groups:
        return found if len(found) > 1 else found.iloc[:0]
    return found[repeats(found, groups).to_numpy()]


def _units_of(pooled: pd.DataFrame) -> pd.Series:
    if "AVALU" in pooled:
        return pooled["AVALU"]
    if "PARAM" in pooled:
        return pooled["PARAM"].astype(object).str.extract(_UNIT)[0]
    return pd.Series(None, pooled.index, object)


def _units(pooled: pd.DataFrame, apart: Sequence[str]) -> str:
    """The different units that surely meet in one group, or blank."""
    units = _units_of(pooled)
    if units.isna().all():
        return ""
    groups = pooled[[name for name in dict.fromkeys(apart) if name in pooled]]
    plain = units.astype(object).str.lower().str.replace("iu/", "u/")
    mixed = _pooled(groups.assign(unit=plain).reset_index(drop=True), apart, "unit")
    return _listed(units.iloc[mixed.index])


def _listed(values: pd.Series) -> str:
    return some(sorted(set(values)))


def _warn(cause: str, remedy: str, name: str, pooled: pd.DataFrame) -> None:
    codes = sorted(set(pooled["PARAMCD"]))
    warn("parameters-pooled", cause, remedy, variables=[name, "PARAMCD"], values=codes)
