"""Records computed from others: summaries of a parameter, and new parameters."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from adam.columns import show_records
from adam.derive.arguments import Constant, Names, NewName, Pick
from adam.derive.declaration import describe, describe_records, step
from adam.derive.frames import append, flag, need, with_constants
from adam.derive.joins import STATISTIC_WORDS, Statistic
from adam.derive.new_records import assign, group_records, refuse_after_change, summarise
from adam.derive.ordering import group_ids
from adam.derive.phrases import assignments, listed, where_phrase
from adam.derive.variables import inputs_present
from adam.errors import DataError, DefinitionError
from adam.expression import Condition, Expression, evaluate, select, variables_in
from adam.expression.values import as_kind
from adam.metadata import Codelist, Term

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
    keep: Names = (),
    dated: Pick | None = None,
    values: Mapping[str, Constant],
) -> pd.DataFrame:
    """A record with the statistic of AVAL for each group that has `min_count` values.

    The record takes the `by` variables and what follows from them (PARAM from PARAMCD), those in
    `keep`, the first or last date if `dated`, and the constants in `values`, such as DTYPE.
    """
    rule = (
        f"the {STATISTIC_WORDS.get(statistic, statistic)} of AVAL for each {listed(by)}"
        f"{where_phrase(where)}{f', if there are {min_count} or more' if min_count > 1 else ''}"
    )
    sources = ["AVAL", *by, *variables_in(where)]
    describe("AVAL", f"Where {assignments(values)}: {rule}.", sources=sources)
    describe_records(f"Records with {assignments(values)} are added: {rule}.")
    describe_dates(dated, assignments(values))
    refuse_after_change(data)
    chosen = data[select(data, where)]
    records = summarise(chosen, by, statistic, keep=keep, dated=dated, min_count=min_count)
    return append(data, assign(records, values, "the summary records"))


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

    A group gets a record where the result is not missing. The other arguments are those of
    `add_summary_records`.
    """
    rule = f"{value}, where each name is AVAL of that PARAMCD with the same {listed(by)}"
    describe_parameter(code, parameter, rule + where_phrase(where), by, dated)
    wide, records = side_by_side(data, variables_in(value), by, where, keep, dated)
    records["AVAL"] = as_kind(evaluate(wide, value), "number", "AVAL")
    return append_parameter(data, records[records["AVAL"].notna()], code, parameter, values)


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
    describe("AVALC", f"Where PARAMCD = '{code}': 'Y' for 1, 'N' for 0.", sources=["AVAL"])
    need(data, "PARAMCD")
    judged = data[(data["PARAMCD"] == of) & select(data, where)]
    met, known = select(judged, response), inputs_present(judged, response)
    records = judged[[name for name in judged if not re.fullmatch(_OF_ONE_PARAMETER, name)]]
    records = records.assign(AVAL=met.astype(float).where(known), AVALC=flag(met, "N").where(known))
    return append_parameter(data, records, code, parameter, None)


def describe_parameter_variables() -> None:
    """Put these two first in a dataset that steps fill. Their methods follow with the records."""
    for name in ("PARAMCD", "PARAM"):
        describe(name, "", codelist=Codelist(name), origin="Assigned")


def refuse_existing_parameters(data: pd.DataFrame, codes: Sequence[str]) -> None:
    if "PARAMCD" in data and len(taken := data["PARAMCD"][data["PARAMCD"].isin(codes)].unique()):
        raise DefinitionError(
            f"Parameter {listed(sorted(taken))} is already in the data. Choose another code, or "
            "leave the collected records out with the dataset's `where`."
        )


def describe_dates(dated: Pick | None, marked: str) -> None:
    if dated:
        describe("ADT", f"Where {marked}: the {dated} ADT of the records used.", sources=["ADT"])


def describe_parameter(
    code: str, parameter: str, rule: str, by: Sequence[str], dated: Pick | None
) -> None:
    describe("AVAL", f"Where PARAMCD = '{code}': {rule}.", sources=["AVAL", "PARAMCD", *by])
    describe_dates(dated, f"PARAMCD = '{code}'")
    describe_records(f"Parameter {code} ({parameter}) is computed from other parameters.")


def side_by_side(
    data: pd.DataFrame,
    codes: Sequence[str],
    by: Sequence[str],
    where: str | None,
    keep: Sequence[str],
    dated: Pick | None,
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """For each group: AVAL in a column per parameter, and the record that a result would go on."""
    need(data, "PARAMCD", "AVAL")
    inputs = data[data["PARAMCD"].isin(codes) & select(data, where)]
    groups = group_ids(inputs, by)
    answers = pd.DataFrame({"group": groups, "code": inputs["PARAMCD"], "value": inputs["AVAL"]})
    answers = answers[answers["value"].notna()]
    if (twice := answers.duplicated(["group", "code"], keep=False)).any():
        records = show_records(inputs.loc[answers.index[twice]], [*by, "PARAMCD"], limit=6)
        raise DataError(
            f"A parameter has two values in one group: {records}. "
            "Add what separates them to `by`, or choose one with `where`."
        )
    records = group_records(inputs, by, groups, keep=keep, dated=dated)
    wide = answers.pivot(index="group", columns="code", values="value")
    return wide.reindex(index=records.index, columns=list(codes)).astype(float), records


def append_parameter(
    data: pd.DataFrame,
    records: pd.DataFrame,
    code: str,
    parameter: str,
    values: Mapping[str, Constant] | None,
) -> pd.DataFrame:
    refuse_existing_parameters(data, [code])
    named = as_parameter(records, code, parameter)
    return append(data, assign(named, values or {}, f"the {code} records"))


def as_parameter(records: pd.DataFrame, code: str, parameter: str) -> pd.DataFrame:
    rule = "On added records, the code of the parameter that AVAL describes (see its method)."
    describe("PARAMCD", rule, codelist=Codelist("PARAMCD", (Term(code),)), origin="Assigned")
    rule = "On added records, the decode of PARAMCD."
    describe("PARAM", rule, codelist=Codelist("PARAM", (Term(parameter),)), origin="Assigned")
    return with_constants(records, PARAMCD=code, PARAM=parameter)
