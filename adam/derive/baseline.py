"""Baseline, and each result's distance from it."""

import re
from collections.abc import Mapping, Sequence
from typing import Annotated, Literal

import numpy as np
import pandas as pd
from pydantic import Field

from adam.derive.arguments import Names, NewName, Order
from adam.derive.declaration import step
from adam.derive.description import (
    describe,
    describe_derived_records,
    describe_links,
    describe_links_within,
    describe_parents,
    describe_records,
    describe_where,
    is_gathering_links,
)
from adam.derive.dosing_day import DATES_ALONE, not_after_first_dose, warn_of_baseline_after_dose
from adam.derive.findings import has_value, parameter_keys
from adam.derive.frames import added_to, append, flag_on, need, put, text_where
from adam.derive.joins import spread
from adam.derive.new_records import companions, summarise
from adam.derive.ordering import group_ids, leaders, order_variables, refuse_ties
from adam.derive.phrases import in_words, order_phrase
from adam.derive.results import check_pooling
from adam.derive.scopes import value_scope
from adam.derive.surroundings import surroundings
from adam.derive.variables import codelist_of
from adam.errors import DataError
from adam.expression import Condition, evaluate, select, variables_in
from adam.expression.literals import without_literal_checks
from adam.expression.undecided import is_undecided
from adam.frames.arrays import Array
from adam.frames.columns import TEXT, show_records
from adam.frames.keys import positions_in, repeats, take_variables, values_at
from adam.warning import warn

Records = Literal["after_baseline", "all"]
_AT_BASELINE = {"AVAL": "BASE", "AVALC": "BASEC", "ANRIND": "BNRIND"}
_CLOCKS = ("ADT", "ADTM", "ADY", "AVISITN", "ATPTN")
_COLLECTED_CLOCKS = re.compile(r"VISITNUM|\w\w(TPTNUM|DTC)")
_CHANGES = {"CHG": "AVAL - BASE", "PCHG": "100 * (AVAL - BASE) / BASE", "R2BASE": "AVAL / BASE"}


@step
def add_basetype_records(
    data: pd.DataFrame, *, basetypes: Annotated[Mapping[str, Condition], Field(min_length=1)]
) -> pd.DataFrame:
    """BASETYPE: a copy of each record for each definition of baseline whose condition it meets.

    A record that meets none is kept, with BASETYPE blank.
    """
    rule = "; ".join(f"'{name}' where {condition}" for name, condition in basetypes.items())
    codelist = codelist_of("BASETYPE", basetypes)
    describe("BASETYPE", f"{rule}.", sources=variables_in(*basetypes.values()), codelist=codelist)
    describe_records("A record appears once for each BASETYPE that it belongs to.")
    members = {name: select(data, condition) for name, condition in basetypes.items()}
    copies = [put(data[rows], BASETYPE=text_where(rows, name)) for name, rows in members.items()]
    parts = [data[~pd.DataFrame(members).any(axis=1)], *copies]
    describe_parents(np.concatenate([part.index for part in parts]))
    return append(*parts)


@step
def add_baseline(
    data: pd.DataFrame,
    *,
    by: Names | None = None,
    where: Condition,
    order: Order = ("ADT",),
    ties: Literal["error", "mean"] = "error",
    ignore_times: bool = False,
) -> pd.DataFrame:
    """ABLFL on the last record with a value that meets `where`, and BASE from it.

    BASEC and BNRIND come too, if the data have AVALC or ANRIND. `by` defaults to subject, parameter
    and BASETYPE (if present). Candidates that tie are an error; with `ties: mean` their mean is
    added as a record with DTYPE AVERAGE, and is the baseline.

    A baseline that is chosen by date draws a warning if the collected times show that it follows
    the first dose, unless `ignore_times` says that the plan goes by dates. A subject with no
    baseline draws one if --BLFL or --LOBXFL flags a value that is not after the first dose, unless
    `where` names the flag.
    """
    by = parameter_keys(data) if by is None else by
    eligible = f"({where}) and {has_value(data)}"
    rule = f"'Y' on the last record{order_phrase(order)} for each {in_words(by)}, "
    rule += f"among those with a value where {where}."
    rule += " If several tie, on their mean." if ties == "mean" else " A tie stops the build."
    rule += DATES_ALONE if ignore_times else ""
    sources = [*by, *order_variables(order), *variables_in(eligible)]
    describe("ABLFL", rule, sources=sources, type="text")
    copied = {value: base for value, base in _AT_BASELINE.items() if value in data}
    for value, base in copied.items():
        rule = f"{value} of the record with ABLFL = 'Y' and the same {in_words(by)}."
        describe(base, rule, sources=[value, "ABLFL"], like=value)

    candidates = data[select(data, eligible)]
    last = leaders(candidates, by, order, "last", gaps_matter=True)
    tied = repeats(last, by)
    if ties == "error":
        refuse_ties(last, tied, by, order, ", or set `ties: mean`")
    _check_candidates(data, last, by, eligible)
    if not ignore_times:
        warn_of_baseline_after_dose(last, variables_in(where))
    if "PARAMCD" not in by:
        check_pooling(data, by, next(iter(copied)), where, "BASE")
    data = put(data, ABLFL=flag_on(data, last.index[~tied]))
    if ties == "mean":
        given, data = data, append(data, _mean_of_ties(last[tied], by, order))
        describe_links("The records whose mean this is", added_to(given, data), last[tied], by=by)

    groups = group_ids(data, by)
    at_baseline = _baseline_records(data, by, groups)
    if is_gathering_links():
        _link_baselines(data, groups)
    return put(data, **{base: spread(at_baseline[value], groups) for value, base in copied.items()})


def _link_baselines(data: pd.DataFrame, groups: pd.Series) -> None:
    series = groups.to_frame("series")
    baselines = series[data["ABLFL"] == "Y"]
    records = series[groups.isin(baselines["series"])]
    explained = [*_AT_BASELINE.values(), *_CHANGES]
    describe_links_within("The baseline record", records, baselines, explained)


def _check_candidates(
    data: pd.DataFrame, baselines: pd.DataFrame, by: Sequence[str], eligible: str
) -> None:
    """Warn of a value that may be the baseline but has no date to tell, or of no baseline."""
    read = variables_in(eligible)
    dates = [name for name in ("ADT", "ADTM", "ADY") if name in read]
    # A subject who was never dosed has no study day either, and rightly no baseline.
    own = ["ADT" if name == "ADY" and "ADT" in data else name for name in dates]
    anchors = [name for name in read if name not in dates and name.endswith(("DT", "DTM"))]
    undated = data[data[own].isna().any(axis=1) & data[anchors].notna().all(axis=1)]
    undated = undated[is_undecided(undated, eligible)]
    clocks = [name for name in (*_CLOCKS, "VISITNUM") if name in data]
    rows = positions_in(baselines, undated, by)
    unplaced = undated[_direction(undated, baselines, rows, clocks) == 0]
    if len(unplaced):
        warn(
            "left-missing",
            f"A value with no {in_words(dict.fromkeys(own), 'or')} may be the baseline, but cannot "
            "be placed before or after the start of treatment.",
            "Impute its date with add_date, or say in `where` what holds without one.",
            records=unplaced,
            variables=["ABLFL", *by, *own],
        )
    elif baselines.empty:
        warn(
            "left-missing",
            "No record with a value meets `where`, so nobody has a baseline.",
            "See that `where` fits the data, and that `only` does not hide the baseline records.",
            records=data[select(data, has_value(data))],
            variables=["ABLFL", *by, *read],
        )
    else:
        _check_source_flags(data, baselines, by, read)


def _check_source_flags(
    data: pd.DataFrame, baselines: pd.DataFrame, by: Sequence[str], read: Sequence[str]
) -> None:
    """Warn of a subject with no baseline, though the source flags a value in time to be one."""
    flags = [n for n in data.columns if n[2:] in ("BLFL", "LOBXFL") and data[n].dtype == TEXT]
    if not flags or {*flags} & {*read}:
        return
    # The source's flag speaks for one definition of baseline, not for each.
    series = [name for name in by if name != "BASETYPE"] or by
    flagged = (data[flags] == "Y").any(axis=1) & select(data, has_value(data))
    rows = np.flatnonzero(flagged)
    passed_over = data.iloc[
        rows[positions_in(baselines, take_variables(data, series, rows), series) < 0]
    ]
    warn(
        "left-missing",
        f"A subject has no baseline, though {in_words(flags, 'or')} flags a "
        "value that is not after "
        "the day of the first dose.",
        f"Widen `where`, as with `or {flags[0]} = 'Y'`. If the plan rules such values out, accept "
        "this with a waiver.",
        records=not_after_first_dose(passed_over),
        variables=["ABLFL", *series, *flags, *read],
    )


def _mean_of_ties(tied: pd.DataFrame, by: Sequence[str], order: Sequence[str]) -> pd.DataFrame:
    rule = "The mean of the baseline candidates that tie"
    describe_where(value_scope("DTYPE", "AVERAGE"), "AVAL", f"{rule.lower()}.", sources=["AVAL"])
    codelist = codelist_of("DTYPE", ["AVERAGE"])
    describe("DTYPE", f"'AVERAGE' on {rule.lower()}.", codelist=codelist)
    describe_derived_records("AVERAGE", f"{rule} is added, with DTYPE 'AVERAGE'.")
    timing = ["ADT", "ADTM", "ADY", "AVISIT", "AVISITN", "APERIOD", *order_variables(order)]
    shared = [name for name in companions(tied, [*by, *timing]) if name in tied and name != "AVAL"]
    groups = group_ids(tied, by)
    need(tied, "AVAL")
    warn(
        "left-missing",
        "Baseline candidates tie and have only text, so there is no mean and no baseline.",
        "Give an `order` that separates them.",
        records=tied[~groups.isin(groups[tied["AVAL"].notna()])],
        variables=["ABLFL", *by, "AVALC"],
    )
    return summarise(tied, by, "mean", shared=shared).assign(DTYPE="AVERAGE", ABLFL="Y")


def _baseline_records(data: pd.DataFrame, by: Sequence[str], groups: pd.Series) -> pd.DataFrame:
    """The flagged record of each group, indexed by the group's number."""
    need(data, "ABLFL")
    chosen = data["ABLFL"] == "Y"
    flagged = data[chosen]
    if (twice := groups[chosen].duplicated(keep=False)).any():
        raise DataError(
            f"There is more than one baseline on {show_records(flagged[twice], by)}. "
            "Give each its own BASETYPE, or name what separates them in `by`."
        )
    return flagged.set_axis(groups[chosen])


def _direction(
    data: pd.DataFrame, baselines: pd.DataFrame, rows: Array, clocks: Sequence[str]
) -> Array:
    """1 after the baseline at `rows`, -1 before, by the first clock that tells; else 0."""
    direction = np.zeros(len(data), np.int8)
    for clock in reversed(clocks):
        baseline = values_at(baselines[clock], rows, data.index)
        direction[(data[clock] > baseline).to_numpy()] = 1
        direction[(data[clock] < baseline).to_numpy()] = -1
    return direction


def _selected(
    data: pd.DataFrame, by: Names | None, records: Records, name: str, values: pd.Series
) -> pd.Series:
    """After baseline means later in time; at the same or an unknown time, at a later visit."""
    if records == "all":
        return select(data, None)
    by = parameter_keys(data) if by is None else by
    baselines = _baseline_records(data, by, group_ids(data, by))
    clocks = [name for name in _CLOCKS if name in data]
    need(data, *(clocks or ["ADT"]))
    if (known := surroundings(data)).only:
        flagged = known.whole[known.whole["ABLFL"] == "Y"]
        baselines = append(baselines, flagged[~repeats(flagged, by)])
    rows = positions_in(baselines, data, by)
    direction = _direction(data, baselines, rows, clocks)
    level = (direction == 0) & (values.notna() & (data["ABLFL"] != "Y")).to_numpy()
    if level.any():
        warn(
            "left-missing",
            f"{name} is missing where {in_words(clocks, 'or')} cannot place a "
            "record before or after "
            "its baseline record.",
            "Derive a date, a visit or a time point that tells them apart (ADT, ADTM, AVISITN or "
            "ATPTN), or choose the records with `only` and `records: all`.",
            records=_unplaced(data[level], baselines, rows[level], clocks),
            variables=[name, *by, *clocks],
        )
    return pd.Series(direction > 0, data.index)


def _unplaced(
    level: pd.DataFrame, baselines: pd.DataFrame, rows: Array, clocks: Sequence[str]
) -> pd.DataFrame:
    """Of the records that no clock parts from baseline, those that are not just repeats of it."""
    same_time = np.zeros(len(level), bool)
    for clock in clocks:
        same_time |= (level[clock] == values_at(baselines[clock], rows, level.index)).to_numpy()
    collected = [name for name in level if _COLLECTED_CLOCKS.fullmatch(name)]
    collected.sort(key=lambda name: level[name].dtype != TEXT)
    return level[~same_time | (_direction(level, baselines, rows, collected) > 0)]


def _records_phrase(records: Records) -> str:
    return ", on records after the baseline record" if records == "after_baseline" else ""


@step
def add_change(
    data: pd.DataFrame,
    *,
    variables: Sequence[Literal["CHG", "PCHG", "R2BASE"]] = ("CHG",),
    by: Names | None = None,
    records: Records = "after_baseline",
    decimals: Annotated[int, Field(ge=0, le=12)] | None = None,
) -> pd.DataFrame:
    """Change (CHG), percent change (PCHG) and ratio (R2BASE) from baseline.

    The baseline record and earlier ones are left missing unless `records` is `all`. A record is
    after baseline by the first of ADT, ADTM, ADY, AVISITN and ATPTN that tells them apart, and
    the baseline record is found even if `only` leaves it out.
    `decimals: 10` makes changes such as 0.3 - 0.1 and 0.4 - 0.2 equal, so that rank tests tie them.
    """
    formulas = {
        name: _CHANGES[name] if decimals is None else f"round({_CHANGES[name]}, {decimals})"
        for name in variables
    }
    for name in variables:
        rule = f"{formulas[name]}{_records_phrase(records)}."
        rule += "" if name == "CHG" else " Missing if BASE is 0."
        describe(name, rule, sources=["AVAL", "BASE"], type="float")
    with without_literal_checks():  # the method tells of a BASE of 0
        changes = {name: evaluate(data, formula) for name, formula in formulas.items()}
    if not changes:
        return data
    rows = _selected(data, by, records, *next(iter(changes.items())))
    return put(data, **{name: values.where(rows) for name, values in changes.items()})


@step
def add_shift(
    data: pd.DataFrame,
    *,
    name: NewName = "SHIFT1",
    start: str = "BNRIND",
    end: str = "ANRIND",
    by: Names | None = None,
    records: Records = "after_baseline",
) -> pd.DataFrame:
    """Such as `NORMAL to HIGH`; blank if either side is. `records` is as in `add_change`."""
    rule = f"{start}, ' to ' and {end} joined{_records_phrase(records)}. Blank if either is."
    describe(name, rule, sources=[start, end], type="text")
    shifts = evaluate(data, f"text({start}) || ' to ' || text({end})")
    return put(data, **{name: shifts.where(_selected(data, by, records, name, shifts))})
