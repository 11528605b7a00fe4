"""Records that repeat an observed value: carried into an empty visit, or chosen as the worst."""

from collections.abc import Mapping
from typing import Literal

import numpy as np
import pandas as pd

from adam.dates.cutoff import cutoff_day, cutoff_rule
from adam.derive.arguments import Constant, Names, Order, Pick
from adam.derive.declaration import step
from adam.derive.description import (
    describe,
    describe_derived_records,
    describe_parents,
    describe_where,
)
from adam.derive.findings import has_value, parameter_keys
from adam.derive.frames import append, need
from adam.derive.new_records import assign, refuse_after_change
from adam.derive.ordering import choose, group_ids, leaders, refuse_ties
from adam.derive.phrases import assignments, in_words, order_phrase, where_phrase
from adam.derive.pooling import warn_of_pooled_groups
from adam.derive.scopes import value_scope
from adam.derive.visits import Visit, Visits, visit_codelists, visit_columns
from adam.errors import DefinitionError
from adam.expression import Condition, select, variables_in
from adam.warning import warn

_GROUP = "_group"


@step
def add_carried_records(
    data: pd.DataFrame,
    *,
    visits: Visits,
    method: Literal["LOCF", "WOCF", "BOCF"] = "LOCF",
    worst: Literal["highest", "lowest"] | None = None,
    by: Names | None = None,
    where: Condition = "ANL01FL = 'Y'",
    from_baseline: bool = True,
    day: str = "ADY",
) -> pd.DataFrame:
    """A record for each visit that has no value: the last, the worst or the baseline one before it.

    Only records that meet `where` and have a value fill a visit or are carried. The copy keeps its
    date and sequence number, takes the visit, and has the method as DTYPE. WOCF needs `worst`.
    `by` defaults to subject, parameter, and BASETYPE and APERIOD if present. With `from_baseline`
    false, neither the baseline nor a value from before its visit is carried.

    At a data cut-off, a visit is filled only if the subject has a later one or is past its last
    `day`: its `high`, else its `target`, else the latest on which any subject has had it.
    """
    if (method == "WOCF") != (worst is not None):
        raise DefinitionError("`worst` (highest or lowest) goes with `method: WOCF`, and only so.")
    by = [*parameter_keys(data), *(["APERIOD"] if "APERIOD" in data else [])] if by is None else by
    which = {"LOCF": "last", "WOCF": f"{worst}", "BOCF": "baseline"}[method]
    rule = f"the {which} value of an earlier visit where {where}, for the same {in_words(by)}"
    if method != "BOCF":
        rule += ", baseline included" if from_baseline else ", baseline and earlier visits excluded"
    scope = value_scope("DTYPE", method)
    describe_where(scope, "AVAL", f"{rule}.", sources=["AVAL", "AVISITN"])
    names, numbers = visit_codelists(visits)
    describe_where(scope, "AVISIT", "the visit that is filled.", codelist=names)
    describe("AVISITN", "", codelist=numbers)
    describe_derived_records(
        method,
        f"A record with DTYPE '{method}' is added at {in_words((v.name for v in visits), 'or')} "
        f"if the visit has no value where {where}."
        + cutoff_rule(" A visit that could still be held after {cutoff} is not filled."),
    )
    for name in ("ADT", *(name for name in variables_in(where) if name.startswith("ANL"))):
        if name in data:
            describe_where(scope, name, "that of the record carried forward.")
    refuse_after_change(data)
    need(data, "AVISITN", *by)

    valued = data[select(data, has_value(data))]
    valued = valued.assign(**{_GROUP: group_ids(valued, by)})
    observed = valued[select(data, f"({where}) and AVISITN is not missing")[valued.index]]
    twice = observed.duplicated([_GROUP, "AVISITN"], keep=False)
    refuse_ties(observed, twice, [*by, "AVISITN"], (), " in add_analysis_flag, before this step")
    donors = observed
    if method == "BOCF":
        donors = donors[select(donors, "ABLFL = 'Y'")]
    elif not from_baseline:
        baselines = valued[select(valued, "ABLFL = 'Y'")].groupby(_GROUP)["AVISITN"].max()
        donors = donors[~(donors["AVISITN"] <= donors[_GROUP].map(baselines))]
    order = ["AVAL desc" if worst == "highest" else "AVAL"] if worst else []

    copies = []
    for visit in visits:
        filled = observed[_GROUP][observed["AVISITN"] == visit.number]
        earlier = donors[(donors["AVISITN"] < visit.number) & ~donors[_GROUP].isin(filled)]
        chosen = leaders(earlier, [_GROUP], [*order, "AVISITN desc"])
        chosen = chosen[_is_past(visit, chosen, observed, day)]
        copies.append(chosen.assign(AVISITN=visit.number))
    carried = append(*copies)
    describe_parents(np.concatenate([each.index for each in (data, *copies)]))
    warn_of_pooled_groups(observed, by, "DTYPE")
    _warn_of_other_visits(observed, visits)
    if carried.empty:
        _warn_of_nothing_carried(valued, observed, method, where)
    if worst:
        _warn_of_unranked(donors, carried)
    if (method == "BOCF" or from_baseline) and "ABLFL" in data and len(observed):
        _warn_of_unused_baselines(valued, observed, carried, visits, where)
    carried = carried.drop(columns=[_GROUP, "ABLFL"], errors="ignore")
    columns = visit_columns(visits, carried["AVISITN"], carried.get(day))
    carried = carried.assign(**{name: values for name, values in columns.items() if name in data})
    whose = (
        "a copy, at a visit with no value, of the record carried forward. The copy takes that "
        "visit and its window, has no ABLFL, and keeps every other variable"
    )
    return append(data, assign(carried, {"DTYPE": method}, whose))


def _is_past(visit: Visit, donors: pd.DataFrame, observed: pd.DataFrame, day: str) -> pd.Series:
    """Whether the time for the visit had run out by the cut-off, for the subject of each donor."""
    if (cutoff := cutoff_day()) is None:
        return pd.Series(True, donors.index)
    is_past = donors[_GROUP].isin(observed[_GROUP][observed["AVISITN"] > visit.number])
    if "ADT" not in donors or day not in donors:
        warn(
            "left-missing",
            f"Without ADT and {day} it cannot be told whether a visit was due by the cut-off, so "
            "nothing is carried beyond a subject's last visit.",
            f"Derive ADT and {day} before this step.",
            records=donors[~is_past],
            variables=["DTYPE", "AVISITN"],
        )
        return is_past
    held = observed[day][observed["AVISITN"] == visit.number].max()
    last = next((each for each in (visit.high, visit.target) if each is not None), held)
    reached = donors[day] + (cutoff - donors["ADT"]).dt.days
    if day.endswith("DY"):  # there is no day 0
        reached += (donors[day] < 0) & (reached >= 0)
    return is_past | (reached >= last)


def _warn_of_other_visits(observed: pd.DataFrame, visits: Visits) -> None:
    if "AVISIT" not in observed:
        return
    differing = pd.Series(False, observed.index)
    for visit in visits:
        differing |= (observed["AVISIT"] == visit.name) != (observed["AVISITN"] == visit.number)
    warn(
        "other-spelling",
        "`visits` names or numbers a visit otherwise than the records do, so the carried records "
        "would not join the observed ones.",
        "Give this step the names and numbers that add_visits has.",
        records=observed[differing],
        variables=["AVISIT", "AVISITN"],
    )


def _warn_of_nothing_carried(
    valued: pd.DataFrame, observed: pd.DataFrame, method: str, where: str
) -> None:
    if observed.empty:
        warn(
            "no-records",
            f"No {method} record is added, as no record with a value and a visit meets {where}.",
            "Correct `where`, or derive the visit and the flag before this step.",
            records=valued,
            variables=["DTYPE", *variables_in(where)],
        )
    elif "DTYPE" in observed and "DTYPE" not in variables_in(where):
        warn(
            "no-records",
            f"No {method} record is added, as records carried earlier fill the visits.",
            "To carry from the observed records alone, add `and DTYPE is missing` to `where`.",
            records=observed[observed["DTYPE"].isin({"LOCF", "WOCF", "BOCF"} - {method})],
            variables=["DTYPE", "AVISITN"],
        )


def _warn_of_unranked(donors: pd.DataFrame, carried: pd.DataFrame) -> None:
    last_filled = donors[_GROUP].map(carried.groupby(_GROUP)["AVISITN"].max())
    warn(
        "missing-passed-over",
        "The worst value is chosen by AVAL, and these results have AVALC alone.",
        "Give them an AVAL, or leave them out with `where`.",
        records=donors[donors["AVAL"].isna() & (donors["AVISITN"] < last_filled)],
        variables=["AVAL", "AVALC"],
    )


def _warn_of_unused_baselines(
    valued: pd.DataFrame, observed: pd.DataFrame, carried: pd.DataFrame, visits: Visits, where: str
) -> None:
    baselines = valued[valued["ABLFL"] == "Y"]
    later = [v.number for v in visits if not v.number <= baselines["AVISITN"].max()]
    if cutoff_day() is not None:  # the others may be empty only because they are not due yet
        later = [number for number in later if (observed["AVISITN"] == number).any()]
    filled = append(observed[[_GROUP, "AVISITN"]], carried[[_GROUP, "AVISITN"]])
    counts = filled[_GROUP][filled["AVISITN"].isin(later)].value_counts()
    has_gap = baselines[_GROUP].map(counts).fillna(0) < len(later)
    warn(
        "left-missing",
        f"A visit stays empty because the baseline has no visit or does not meet {where}.",
        "Give the baseline a visit and let it meet `where`, or set `from_baseline: false`.",
        records=baselines[has_gap & ~baselines.index.isin(observed.index)],
        variables=["DTYPE", "PARAMCD", "AVISITN"],
    )


@step
def add_selected_records(
    data: pd.DataFrame,
    *,
    by: Names | None = None,
    where: Condition | None = None,
    order: Order,
    pick: Pick = "first",
    values: Mapping[str, Constant],
) -> pd.DataFrame:
    """A copy of one record with a value from each group: the worst case, or the last on treatment.

    `values` sets what marks the copy, such as AVISIT, AVISITN and DTYPE. `by` defaults to subject,
    parameter and BASETYPE (if present).
    """
    by = parameter_keys(data) if by is None else by
    whose = (
        f"the copy of the {pick} record{order_phrase(order)} for each {in_words(by)}, "
        f"among those with a value{where_phrase(where)}"
    )
    describe_derived_records(
        values.get("DTYPE", ""),
        f"Records with {assignments(values)} are added: each is {whose}.",
        "It has no ABLFL or window, and keeps every other variable.",
    )
    refuse_after_change(data)
    valued = select(data, has_value(data))
    eligible = data[select(data, where) & valued]
    chosen = choose(eligible, by, order, pick, gaps_matter=True)
    if "PARAMCD" not in values:
        warn_of_pooled_groups(eligible, by, next(iter(values), "PARAMCD"))
    if chosen.empty and valued.any():
        warn(
            "no-records",
            f"No record with {assignments(values)} is added, as none with a value meets {where}.",
            "Correct `where`.",
            variables=values,
        )
    describe_parents(np.concatenate([data.index, chosen.index]))
    stale = ["ABLFL", "AWRANGE", "AWLO", "AWHI", "AWTARGET", "AWTDIFF", "AWU"]
    return append(data, assign(chosen.drop(columns=stale, errors="ignore"), values, whose))
