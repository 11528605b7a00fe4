"""Subjects who drop out of an analysis because they had no event, and so have no value.

A dropout has no value either. So each check needs a sign in the data: that nobody who is analysed
is without an event.
"""

import re
from collections.abc import Callable, Sequence

import pandas as pd

from adam.expression import variables_in
from adam.frames.keys import positions_in
from adam.warning import warn
from analysis.planned.checks.lineage import inputs_of, is_of_occurrences
from analysis.planned.core.population import ARM
from analysis.planned.core.records import Records
from analysis.planned.core.subgroups import (
    PARAMETER,
    PERIOD,
    expected_subjects,
    meeting_all,
    restrictions,
)

_Sign = Callable[[pd.Series], bool]
_MEASURE = re.compile(r"\w*(DT[CM]?|DY|DUR\w?|SEVN?|TOXGRN?|RELN?|DOSE|STRESN)")
_COMMON = 0.1
"""Where this share of the counts are 1, some would be 0."""
_ZEROS = (
    "Give them 0, in a dataset with source: ADSL: add_aggregate does so with statistic: count, "
    "and coalesce() after a sum."
)
_NON_EVENTS = "Give them N, in a dataset with source: ADSL: add_exists_flag with otherwise: N."
_CENSORED = "Give them a censored time, as add_time_to_event_records does with its censoring."


def check_zeros(records: Records, name: str, by: Sequence[str], is_count: bool = False) -> None:
    """For a statistic that stands for the whole arm, as a model's does."""
    of_events = _is_of_events(records, name)

    def lacks_zeros(values: pd.Series) -> bool:
        looks_cut = of_events or (is_count and values.eq(1).mean() >= _COMMON)
        return bool(looks_cut and values.min() > 0)

    if _is_number(records, name) and (of_events or is_count):
        _check(records, name, by, lacks_zeros, f"No value of {name} is 0", _ZEROS)


def check_summarised_zeros(records: Records, name: str, by: Sequence[str]) -> None:
    """Only of counts: the length or the grade of events is rightly of the subjects who had one."""
    inputs = [name, *(each for _, each in inputs_of(records.dataset, name))]
    if name in variables_in(records.selection.where) or any(map(_MEASURE.fullmatch, inputs)):
        return
    if _is_number(records, name) and _is_of_events(records, name):
        _check(records, name, by, _counts_from_one, f"No value of {name} is 0", _ZEROS)


def check_non_events(records: Records, name: str, by: Sequence[str]) -> None:
    _check(records, name, by, _all_events, f"Every value of {name} is an event", _NON_EVENTS)


def check_counted_non_events(records: Records, name: str, by: Sequence[str]) -> None:
    """Only of a flag or of events: all who answer a question may well say yes."""
    if name in variables_in(records.selection.where):
        return
    if _is_number(records, name):
        check_summarised_zeros(records, name, by)
    elif name.endswith("FL") or _is_of_events(records, name):
        remedy = "For percentages of all the subjects, use denominator: set."
        _check(records, name, by, _all_events, f"Every value of {name} is Y", remedy)


def check_censoring(records: Records, censor: str, by: Sequence[str]) -> None:
    _check(records, censor, by, _none_censored, "No time is censored", _CENSORED)


def _counts_from_one(values: pd.Series) -> bool:
    return bool(values.min() == 1 and values.mod(1).eq(0).all())


def _all_events(values: pd.Series) -> bool:
    return set(values.unique()) <= {1, "Y"}


def _none_censored(values: pd.Series) -> bool:
    return bool(values.eq(0).all())


def _is_number(records: Records, name: str) -> bool:
    return records.variables[name].type in ("integer", "float")


def _is_of_events(records: Records, name: str) -> bool:
    owner = records.dataset if name in records.dataset.variables else records.population.adsl
    return name in owner.variables and is_of_occurrences(owner, name)


def _check(
    records: Records, name: str, by: Sequence[str], shows: _Sign, sign: str, remedy: str
) -> None:
    """Warn of the subjects with no value of a parameter whose values show the sign."""
    parameters = [each for each in by if PARAMETER.fullmatch(each)]
    names = [*parameters, "PARAMCD", "USUBJID", ARM, name]
    data = records.data[[each for each in dict.fromkeys(names) if each in records.data]]
    data = data[data[name].notna().to_numpy()]
    parts = [part for _, part in data.groupby(parameters)] if parameters else [data]
    places = {
        place
        for part in parts
        if len(part) and shows(part[name]) and _holds_elsewhere(records, part, name, shows)
        for place in _absent(records, part, name)
    }
    warn(
        "denominator",
        f"{sign}, and the subjects who have no value are left out, though they may have had "
        "no event.",
        f"{remedy} If they are rightly left out, declare an analysis set without them.",
        records=records.subjects[["USUBJID"]].loc[sorted(places)],
        variables=[name],
        counted_in="subject",
    )


def _holds_elsewhere(records: Records, part: pd.DataFrame, name: str, shows: _Sign) -> bool:
    """If other visits have subjects with no event, the dataset does keep a record for them."""
    if "PARAMCD" not in part or expected_subjects(records, []) is None:
        return True
    others = records.unselected
    values = others[name][others["PARAMCD"].isin(part["PARAMCD"].unique()).to_numpy()].dropna()
    return shows(values) or not values.isin([0, "N"]).any()


def _absent(records: Records, part: pd.DataFrame, name: str) -> pd.Index:
    """The places in ADSL of the subjects whom `where` could select, and who are not in `part`."""
    among = meeting_all(records, (r for r in restrictions(records) if name not in r.variables))
    members = records.population.members
    members = members[among[members.index]]
    named = variables_in(records.selection.where)
    # One period of a crossover holds only one of a subject's arms.
    keys = ["USUBJID"] if any(map(PERIOD.fullmatch, named)) else ["USUBJID", ARM]
    present = part[keys].drop_duplicates().astype(object)
    return members.index[positions_in(present, members[keys].astype(object), keys) < 0]
