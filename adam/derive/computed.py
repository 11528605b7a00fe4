"""Records computed from others: summaries of a parameter, and new parameters."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from adam.derive.aggregates import (
    STATISTIC_WORDS,
    IfMissing,
    Statistic,
    missing_phrase,
    passed_over,
    warn_of_gaps,
)
from adam.derive.arguments import Constant, Names, NewName, Pick
from adam.derive.declaration import step
from adam.derive.description import (
    describe,
    describe_derived_records,
    describe_links,
    describe_records,
    describe_where,
    is_gathering_links,
)
from adam.derive.doses import check_treatments
from adam.derive.formula_terms import (
    are_parameters,
    codes_and_variables,
    constant_in_group,
    is_split_by_date,
    lacks_a_repeat,
    parameters_of,
    side_by_side,
)
from adam.derive.frames import append, flag, name_of, need, with_constants, with_name
from adam.derive.new_records import (
    assign,
    companions,
    group_records,
    refuse_after_change,
    summarise,
)
from adam.derive.ordering import group_ids
from adam.derive.phrases import assignments, in_words, where_phrase
from adam.derive.results import check_pooling
from adam.derive.scopes import Scope, condition_of, parameter_scope
from adam.derive.variables import inputs_present
from adam.errors import DefinitionError
from adam.expression import Condition, Expression, evaluate, select, variables_in
from adam.expression.literals import check_literals
from adam.expression.syntax import names_in, parse, walk
from adam.expression.undecided import is_no_flag, is_undecided
from adam.expression.values import as_kind
from adam.frames.columns import show_records
from adam.frames.keys import positions_in
from adam.metadata import Codelist, Term
from adam.warning import warn

_OF_ONE_PARAMETER = (
    r"PARAM.*|PARCAT.*|AVAL.*|BASE(C|CA.*)?|ABLFL|P?CHG.*|R2.*|SHIFT.*|M?CRIT.*|[AB]NR.*"
    r"|NUMER|DENOM"
)


@step
def add_summary_records(
    data: pd.DataFrame,
    *,
    statistic: Statistic,
    by: Names,
    where: Condition | None = None,
    min_count: int = 1,
    if_missing: IfMissing = None,
    keep: Names = (),
    dated: Pick | None = None,
    values: Mapping[str, Constant],
) -> pd.DataFrame:
    """A record with the statistic of AVAL for each group that has `min_count` values.

    The record takes the `by` variables and what follows from them (PARAM from PARAMCD), those in
    `keep`, the first or last date if `dated`, and the constants in `values`, such as DTYPE.
    `if_missing` is as in `add_aggregate`.
    """
    rule = (
        f"the {STATISTIC_WORDS.get(statistic, statistic)} of AVAL for each {in_words(by)}"
        f"{where_phrase(where)}{f', if there are {min_count} or more' if min_count > 1 else ''}"
        f"{missing_phrase(if_missing)}"
    )
    sources = ["AVAL", *by, *variables_in(where)]
    scope = Scope(condition_of(values), assignments(values))
    describe_where(scope, "AVAL", f"{rule}.", sources=sources)
    describe_derived_records(
        values.get("DTYPE", ""), f"Records with {assignments(values)} are added: {rule}."
    )
    describe_dates(dated, scope)
    refuse_after_change(data)
    chosen = data[select(data, where)]
    need(chosen, "AVAL")
    groups = group_ids(chosen, by)
    if if_missing == "blank":
        chosen = chosen[~groups.isin(groups[chosen["AVAL"].isna()])]
    elif if_missing is None and min_count == 1:
        gaps = passed_over(chosen, chosen["AVAL"], groups, "AVAL", statistic)
        warn_of_gaps(chosen[gaps], "AVAL", "AVAL", statistic)
    if statistic != "count":
        check_pooling(chosen, by, "AVAL", where, "AVAL", is_total=statistic == "sum")
        check_treatments(chosen, by, "AVAL", where, "AVAL")
    visit = _visit_of_date(data, by, values)
    shared = visit if "PARAMCD" in values else ()
    records = summarise(
        chosen, by, statistic, keep=keep, shared=shared, dated=dated, min_count=min_count
    )
    if "AVISIT" in visit and "AVISIT" not in records and chosen["AVISIT"].notna().any():
        warn(
            "no-visit",
            "The summary records have a date but no visit, so no table by visit shows them.",
            "Add AVISIT to `keep`. If they are to have none, give `AVISIT: ''` in `values`.",
            records=records,
            variables=["AVISIT", *by],
        )
    if records.empty:
        _warn_of_no_records(
            data, f"No group has the values for a record with {assignments(values)}."
        )
    result = append(data, assign(records, values, "the summary records"))
    if is_gathering_links():
        words, used = f"The records whose {statistic} this is", chosen["AVAL"].notna()
        _link_groups(words, data, records.index, group_ids(chosen[used], by))
    return result


def _link_groups(words: str, data: pd.DataFrame, added: pd.Index, groups: pd.Series) -> None:
    """`added` has the group of each record appended to the data, and `groups` of each used."""
    records = pd.DataFrame({"group": added}, pd.RangeIndex(len(data), len(data) + len(added)))
    describe_links(words, records, with_name(groups.to_frame("group"), name_of(data)), by=["group"])


@step
def add_parameter_records(
    data: pd.DataFrame,
    *,
    code: NewName,
    parameter: str,
    value: Expression,
    by: Names,
    where: Condition | None = None,
    keep: Names = (),
    dated: Pick | None = None,
    values: Mapping[str, Constant] | None = None,
) -> pd.DataFrame:
    """A parameter computed from others: in `value`, a PARAMCD stands for its AVAL in the group.

    Any other name is a variable that has one value in the group, such as a height from ADSL. A
    group gets a record where the result is not missing, and if `by` has a date the record takes
    the visit of its inputs. To fill the gaps of a collected parameter, give its `code`, and a
    `where` that leaves out the groups that have it. The other arguments are those of
    `add_summary_records`.
    """
    codes, variables = codes_and_variables(data, value)
    each_name = f"each name but {in_words(variables)}" if variables else "each name"
    rule = f"{value}, where {each_name} is AVAL of that PARAMCD with the same {in_words(by)}"
    describe_parameter(code, parameter, rule + where_phrase(where), [*by, *variables], dated)
    need(data, "PARAMCD", "AVAL")
    chosen = select(data, where)
    inputs = data[chosen & data["PARAMCD"].isin(codes) if codes else chosen]
    groups = group_ids(inputs, by)
    shared = _visit_of_date(data, by, values or {})
    records = group_records(inputs, by, groups, keep=keep, shared=shared, dated=dated)
    terms = side_by_side(inputs, groups, codes, by).reindex(records.index)
    terms = records[list(by)].assign(**{name: terms[name] for name in codes})
    terms = terms.assign(
        **{name: constant_in_group(inputs, groups, name, by) for name in variables}
    )
    records["AVAL"] = as_kind(evaluate(terms, value), "number", "AVAL")
    made = records["AVAL"].notna()
    explained = (
        not are_parameters(data, codes)
        or is_split_by_date(terms, records, codes, by, code)
        or lacks_a_repeat(terms, codes, made, code)
    )
    if not (explained or made.any() or code in parameters_of(data)):
        _warn_of_no_records(data, f"No group has all that {code} needs.", code)
    _refuse_second_value(data, records[made], code, parameter, by)
    if is_gathering_links():
        used = groups[inputs["AVAL"].notna()] if codes else groups
        _link_groups(f"The records in {value}", data, records.index[made], used)
    added = as_parameter(records[made], code, parameter)
    return append(data, assign(added, values or {}, f"the {code} records"))


def _visit_of_date(
    data: pd.DataFrame, by: Sequence[str], values: Mapping[str, Constant]
) -> list[str]:
    """The timing that follows from a date in `by`, unless the step gives a visit of its own."""
    if not {"ADT", "ADTM", "ADY"} & {*by} or {"AVISIT", "AVISITN"} & {*values}:
        return []
    return [name for name in companions(data, ["ADT", "ADY", "AVISIT"]) if name in data]


def _warn_of_no_records(data: pd.DataFrame, cause: str, code: str = "") -> None:
    if "AVAL" in data and data["AVAL"].notna().any():
        remedy = "See that the step's conditions and groups fit the data."
        warn("no-records", f"{cause} The step adds none.", remedy, values=filter(None, [code]))


def _refuse_second_value(
    data: pd.DataFrame, records: pd.DataFrame, code: str, parameter: str, by: Sequence[str]
) -> None:
    """New records may fill the gaps of a parameter that is in the data, and no more."""
    collected = data[data["PARAMCD"] == code]
    if "PARAM" in data and (others := {*collected["PARAM"].dropna()} - {parameter}):
        raise DefinitionError(
            f"Parameter {code} is already in the data, as '{min(others)}'. Choose another code, "
            "or give that text as `parameter` to fill its gaps."
        )
    keys = [name for name in by if name not in companions(data, ["PARAMCD"])]
    twice = positions_in(collected[collected["AVAL"].notna()], records, keys) >= 0
    if twice.any():
        raise DefinitionError(
            f"Parameter {code} is already in the data for {show_records(records[twice], keys)}. "
            "Choose another code. To fill its gaps, flag the groups that have it with "
            "add_exists_flag, and leave them out with `where`."
        )


@step
def add_responder_records(
    data: pd.DataFrame,
    *,
    code: NewName,
    parameter: str,
    of: str,
    where: Condition | None = None,
    response: Condition,
) -> pd.DataFrame:
    """A yes-or-no parameter from each record of the parameter `of` that meets `where`.

    AVAL is 1 and AVALC is Y if `response` holds, and else 0 and N; both are missing if a variable
    that `response` reads is. The record keeps its timing, but no other analysis value.
    """
    rule = (
        f"1 if {response} on the {of} record of the same time{where_phrase(where)}, otherwise 0; "
    )
    describe_parameter(
        code, parameter, rule + "missing if a value is", variables_in(response), None
    )
    describe_where(parameter_scope(code), "AVALC", "'Y' for 1, 'N' for 0.", sources=["AVAL"])
    need(data, "PARAMCD")
    check_literals(data, "PARAMCD", [of])
    judged = data[(data["PARAMCD"] == of) & select(data, where)]
    met, known = select(judged, response), inputs_present(judged, response)
    _check_unjudged(judged, response, met, known, code)
    if judged.empty and of in parameters_of(data):
        _warn_of_no_records(data, f"There is no {of} record{where_phrase(where)}.", code)
    records = judged[[name for name in judged if not re.fullmatch(_OF_ONE_PARAMETER, name)]]
    records = records.assign(AVAL=met.astype(float).where(known), AVALC=flag(met, "N").where(known))
    if is_gathering_links():
        words = f"The {of} record of the same time"
        _link_groups(words, data, judged.index, judged.index.to_series())
    return append_parameter(data, records, code, parameter, None)


def _check_unjudged(
    judged: pd.DataFrame, response: str, met: pd.Series, known: pd.Series, code: str
) -> None:
    """Warn where the response is left missing, though its condition has an answer."""
    if known.all():
        return
    handled = [
        name
        for node in walk(parse(response))
        if node.kind == "is missing" or (node.kind, node.value) == ("call", "coalesce")
        for name in names_in(node)
    ]
    answered = (met | judged[handled].isna().any(axis=1)) & ~is_undecided(
        judged, response, is_no_flag
    )
    warn(
        "left-missing",
        f"{code} is missing where a variable of `response` is, though the condition has an answer.",
        "Derive the answer with add_flag and `otherwise: N`, and test that flag in `response`.",
        records=judged[answered & ~known],
        variables=variables_in(response),
        values=[code],
    )


def describe_parameter_variables() -> None:
    """Put these two first in a dataset that steps fill. Their methods follow with the records."""
    for name in ("PARAMCD", "PARAM"):
        describe(name, "", codelist=Codelist(name), origin="Assigned")


def refuse_existing_parameters(data: pd.DataFrame, codes: Sequence[str]) -> None:
    if "PARAMCD" in data and len(taken := data["PARAMCD"][data["PARAMCD"].isin(codes)].unique()):
        raise DefinitionError(
            f"Parameter {in_words(sorted(taken))} is already in the data. Choose another code, or "
            "leave the collected records out with the dataset's `where`."
        )


def describe_dates(dated: Pick | None, scope: Scope) -> None:
    if dated:
        describe_where(scope, "ADT", f"the {dated} ADT of the records used.", sources=["ADT"])


def describe_parameter(
    code: str, parameter: str, rule: str, by: Sequence[str], dated: Pick | None
) -> None:
    scope = parameter_scope(code)
    describe_where(scope, "AVAL", f"{rule}.", sources=["AVAL", "PARAMCD", *by])
    describe_dates(dated, scope)
    describe_records(f"Parameter {code} ({parameter}) is computed from other parameters.")


def append_parameter(
    data: pd.DataFrame,
    records: pd.DataFrame,
    code: str,
    parameter: str,
    values: Mapping[str, Constant] | None,
) -> pd.DataFrame:
    refuse_existing_parameters(data, [code])
    added = as_parameter(records, code, parameter)
    return append(data, assign(added, values or {}, f"the {code} records"))


def as_parameter(records: pd.DataFrame, code: str, parameter: str) -> pd.DataFrame:
    rule = "On added records, the code of the parameter that AVAL describes (see its method)."
    describe("PARAMCD", rule, codelist=Codelist("PARAMCD", (Term(code),)), origin="Assigned")
    rule = "On added records, the decode of PARAMCD."
    describe("PARAM", rule, codelist=Codelist("PARAM", (Term(parameter),)), origin="Assigned")
    return with_constants(records, PARAMCD=code, PARAM=parameter)
