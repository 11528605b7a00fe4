"""Parameters, and what is said of one result: its range indicator and criteria."""

from collections.abc import Mapping
from typing import Annotated

import pandas as pd
from pydantic import Field

from adam.derive.arguments import NewName, Otherwise
from adam.derive.declaration import step
from adam.derive.description import describe
from adam.derive.frames import flag, need, put, text_where
from adam.derive.phrases import filled_phrase
from adam.derive.variables import add_recode, add_variable, codelist_of, inputs_present
from adam.errors import DataError
from adam.expression import Condition, Expression, compare, evaluate, select, variables_in
from adam.expression.evaluation import joined_text
from adam.frames.columns import show_records
from adam.frames.keys import distinct_records, keys_of, positions_in, values_at
from adam.warning import warn


def parameter_keys(data: pd.DataFrame) -> list[str]:
    """The variables that identify one series of results."""
    return ["USUBJID", "PARAMCD", *(["BASETYPE"] if "BASETYPE" in data else [])]


def has_value(data: pd.DataFrame) -> str:
    """The condition that a record has a result."""
    if "AVALC" not in data:
        return "AVAL is not missing"
    return (
        "(AVAL is not missing or AVALC is not missing)"
        if "AVAL" in data
        else "AVALC is not missing"
    )


@step
def add_parameters(
    data: pd.DataFrame,
    *,
    code: str,
    test: Expression,
    unit: str | None = None,
    rename: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """PARAMCD from `code`, with those in `rename` changed, and PARAM from `test` and `unit`.

    A record with no unit takes its parameter's, with a warning if it has a result. Two units for
    one parameter are an error, as their values cannot be analysed together.
    """
    if rename:
        recodes: dict[str | float, str | float] = dict(rename.items())
        data = add_recode(data, name="PARAMCD", source=code, values=recodes, unlisted="keep")
    else:
        data = add_variable(data, name="PARAMCD", value=code)
    rule = f"{test}, then the parameter's {unit} in brackets." if unit else f"{test}."
    describe("PARAM", rule, sources=variables_in(test, unit), type="text")
    names = evaluate(data, test)
    if unit:
        need(data, unit)
        units = distinct_records(data, ["PARAMCD", unit]).dropna()
        if (mixed := units.duplicated("PARAMCD", keep=False)).any():
            raise DataError(
                "A parameter has more than one unit: "
                f"{show_records(units[mixed], ['PARAMCD', unit], limit=10)}. "
                "Convert the results to one unit, or give each unit its own code."
            )
        suffixes = " (" + units[unit] + ")"
        own = values_at(suffixes, positions_in(units, data, ["PARAMCD"]), data.index)
        _check_results_have_units(data, unit, own.notna() & data[unit].isna(), code)
        names = joined_text(names, own).where(own.notna(), names)
    return put(data, PARAM=names)


def _check_results_have_units(data: pd.DataFrame, unit: str, lent: pd.Series, code: str) -> None:
    own = unit[:2] + ("ORRES" if unit.endswith("ORRESU") else "STRESN")
    others = (name for name in data.columns if name == "AVAL" or name[2:] == "STRESN")
    result = own if own in data else next(others, None)
    if result and lent.any():
        warn(
            "unit-missing",
            f"A result has no {unit}, and is taken to be in the unit of its parameter.",
            f"Convert it or leave it out. If the unit is right, fill {unit} before this step, "
            f"with add_variable and `only: {unit} is missing`.",
            records=data[lent & data[result].notna()],
            variables=[unit, *variables_in(code), result],
        )


@step
def add_range_indicator(
    data: pd.DataFrame,
    *,
    name: NewName = "ANRIND",
    value: Expression = "AVAL",
    low: Expression = "ANRLO",
    high: Expression = "ANRHI",
) -> pd.DataFrame:
    """LOW, NORMAL or HIGH; a value on a limit is NORMAL. Blank with no value or no limit.

    With one limit missing, the range is open on that side. That draws a warning if the value is
    beyond a limit that other records of its parameter have there.
    """
    sources = variables_in(value, low, high)
    describe(
        name,
        f"'LOW' if {value} < {low}; 'HIGH' if {value} > {high}; otherwise 'NORMAL'. "
        "Blank if the value, or both limits, are missing.",
        sources=sources,
        codelist=codelist_of("NRIND", ["LOW", "NORMAL", "HIGH"]),
    )
    values, lows, highs = (evaluate(data, each).astype(float) for each in (value, low, high))
    if (crossed := compare(lows, ">", highs)).any():
        records = show_records(data[crossed], sources)
        raise DataError(f"{low} is above {high} on {records}. Correct the range.")
    indicator = text_where(values.notna() & (lows.notna() | highs.notna()), "NORMAL")
    if indicator.isna().all():
        warn(
            "left-missing",
            f"{name} is blank on every record, as no value has {low} or {high}.",
            "Derive the limits before this step.",
            records=data[values.notna()],
            variables=[name, *sources],
        )
    indicator = indicator.mask(compare(values, "<", lows), "LOW")
    indicator = indicator.mask(compare(values, ">", highs), "HIGH")
    normal = indicator == "NORMAL"
    for limit, doubtful in (
        (low, _beyond_others(data, normal, -values, -lows)),
        (high, _beyond_others(data, normal, values, highs)),
    ):
        warn(
            "missing-passed-over",
            f"{name} is NORMAL where {limit} is missing, though the value is beyond the {limit} "
            "of other records of its parameter.",
            "Fill the limit, as with coalesce(), or leave these records out with `only`.",
            records=data[doubtful],
            variables=[name, "PARAMCD", *sources],
        )
    return put(data, **{name: indicator})


def _beyond_others(
    data: pd.DataFrame, normal: pd.Series, values: pd.Series, limits: pd.Series
) -> pd.Series:
    """Where a value has no upper limit, and is above one that its parameter has elsewhere."""
    unlimited = normal & limits.isna()
    if not unlimited.any():
        return unlimited
    tests = ["PARAMCD"] if "PARAMCD" in data else [name for name in data if name[2:] == "TESTCD"]
    return unlimited & compare(values, ">", limits.groupby(keys_of(data, tests)).transform("min"))


@step
def add_criterion(
    data: pd.DataFrame,
    *,
    name: Annotated[str, Field(pattern=r"^CRIT[1-9][0-9]?$")] = "CRIT1",
    text: str,
    where: Condition,
    otherwise: Otherwise = None,
) -> pd.DataFrame:
    """CRITy and CRITyFL, filled where the condition holds.

    With `otherwise: N` every record has the text, and the flag is N where the condition fails on
    complete data. It stays blank where a missing value leaves the criterion undecided.
    """
    sources = variables_in(where)
    rule = f"'{text}'." if otherwise else f"'{text}' where {name}FL is 'Y'."
    describe(name, rule, sources=sources, codelist=codelist_of(name, [text]))
    rest = f"otherwise 'N' if {filled_phrase(sources)}" if otherwise else "otherwise blank"
    describe(f"{name}FL", f"'Y' if {where}; {rest}.", sources=sources, type="text")
    met = select(data, where)
    flags = flag(met, otherwise).where(met | inputs_present(data, where))
    return put(data, **{name: text_where(met | bool(otherwise), text), f"{name}FL": flags})
