"""Baseline, and each result's distance from it."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Literal

import pandas as pd
from pydantic import Field

from adam.columns import show_records
from adam.derive.arguments import Names, NewName, Order
from adam.derive.declaration import describe, describe_records, step
from adam.derive.findings import has_value, parameter_keys
from adam.derive.frames import append, flag_on, need, put, text_where
from adam.derive.joins import spread
from adam.derive.new_records import companions, summarise
from adam.derive.ordering import group_ids, leaders, order_variables, refuse_ties
from adam.derive.phrases import listed, order_phrase
from adam.derive.variables import codelist_of
from adam.errors import DataError
from adam.expression import Condition, evaluate, select, variables_in
from adam.keys import repeats

Records = Literal["after_baseline", "all"]
_AT_BASELINE = {"AVAL": "BASE", "AVALC": "BASEC", "ANRIND": "BNRIND"}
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
    return append(data[~pd.DataFrame(members).any(axis=1)], *copies)


@step
def add_baseline(
    data: pd.DataFrame,
    *,
    by: Names | None = None,
    where: Condition,
    order: Order = ("ADT",),
    ties: Literal["error", "mean"] = "error",
) -> pd.DataFrame:
    """ABLFL on the last record with a value that meets `where`, and BASE from it.

    BASEC and BNRIND come too, if the data have AVALC or ANRIND. `by` defaults to subject, parameter
    and BASETYPE (if present). Candidates that tie are an error; with `ties: mean` their mean is
    added as a record with DTYPE AVERAGE, and is the baseline.
    """
    by = parameter_keys(data) if by is None else by
    eligible = f"({where}) and {has_value(data)}"
    rule = f"'Y' on the last record{order_phrase(order)} for each {listed(by)}, "
    rule += f"among those with a value where {where}."
    rule += " If several tie, on their mean." if ties == "mean" else " A tie stops the build."
    sources = [*by, *order_variables(order), *variables_in(eligible)]
    describe("ABLFL", rule, sources=sources, type="text")
    copied = {value: base for value, base in _AT_BASELINE.items() if value in data}
    for value, base in copied.items():
        rule = f"{value} of the record with ABLFL = 'Y' and the same {listed(by)}."
        describe(base, rule, sources=[value, "ABLFL"], like=value)

    last = leaders(data[select(data, eligible)], by, order, "last")
    tied = repeats(last, by)
    if ties == "error":
        refuse_ties(last, tied, by, order, ", or set `ties: mean`")
    data = put(data, ABLFL=flag_on(data, last.index[~tied]))
    if ties == "mean":
        data = append(data, _mean_of_ties(last[tied], by, order))

    groups = group_ids(data, by)
    at_baseline = _baseline_records(data, by, groups)
    return put(data, **{base: spread(at_baseline[value], groups) for value, base in copied.items()})


def _mean_of_ties(tied: pd.DataFrame, by: Sequence[str], order: Sequence[str]) -> pd.DataFrame:
    rule = "The mean of the baseline candidates that tie"
    describe("AVAL", f"Where DTYPE is 'AVERAGE': {rule.lower()}.", sources=["AVAL"])
    codelist = codelist_of("DTYPE", ["AVERAGE"])
    describe("DTYPE", f"'AVERAGE' on {rule.lower()}.", codelist=codelist)
    describe_records(f"{rule} is added, with DTYPE 'AVERAGE'.")
    timing = ["ADT", "ADTM", "ADY", "AVISIT", "AVISITN", "APERIOD", *order_variables(order)]
    shared = [name for name in companions(tied, [*by, *timing]) if name in tied and name != "AVAL"]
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


def _selected(data: pd.DataFrame, by: Names | None, records: Records) -> pd.Series:
    """After baseline means later in time; at the same or an unknown time, at a later visit."""
    if records == "all":
        return select(data, None)
    by = parameter_keys(data) if by is None else by
    groups = group_ids(data, by)
    at_baseline = _baseline_records(data, by, groups)
    clocks = [name for name in ("ADT", "ADTM", "ADY", "AVISITN", "ATPTN") if name in data]
    need(data, *(clocks or ["ADT"]))
    later = pd.Series(False, index=data.index)
    for clock in reversed(clocks):
        baseline = spread(at_baseline[clock], groups)
        later = (data[clock] > baseline) | (later & ~(data[clock] < baseline))
    return later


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
    after baseline by the first of ADT, ADTM, ADY, AVISITN and ATPTN that tells them apart.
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
    rows = _selected(data, by, records)
    return put(data, **{name: evaluate(data, formulas[name]).where(rows) for name in variables})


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
    return put(data, **{name: shifts.where(_selected(data, by, records))})
