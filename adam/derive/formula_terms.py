"""The terms of a formula over parameters: what each name stands for in a group of records."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from adam.derive.new_records import single_values
from adam.derive.phrases import in_words
from adam.derive.surroundings import surroundings
from adam.errors import DataError, suggest
from adam.expression import variables_in
from adam.expression.literals import distinct_values
from adam.frames.columns import show_records
from adam.frames.keys import keys_of, values_at
from adam.warning import warn


def parameters_of(data: pd.DataFrame) -> list[str]:
    whole = surroundings(data).whole
    return [str(code) for code in distinct_values(whole["PARAMCD"])] if "PARAMCD" in whole else []


def codes_and_variables(data: pd.DataFrame, value: str) -> tuple[list[str], list[str]]:
    """The names of a formula. One that is both a parameter and a variable is the parameter."""
    names, parameters = variables_in(value), parameters_of(data)
    variables = [name for name in names if name in data and name not in parameters]
    return [name for name in names if name not in variables], variables


def are_parameters(data: pd.DataFrame, codes: Sequence[str]) -> bool:
    """Whether the data have these parameters. The user is told of any other."""
    parameters = parameters_of(data)
    unknown = [code for code in codes if code not in parameters]
    for code in unknown if parameters else ():
        warn(
            "value-not-found",
            f"{code} is no parameter and no variable, so it is missing in every group.",
            suggest(code, parameters),
            variables=["PARAMCD"],
            values=[code],
        )
    return not unknown


def side_by_side(
    inputs: pd.DataFrame, groups: pd.Series, codes: Sequence[str], by: Sequence[str]
) -> pd.DataFrame:
    """AVAL in a column for each parameter, and a row for each group that has one."""
    answers = pd.DataFrame({"group": groups, "code": inputs["PARAMCD"], "value": inputs["AVAL"]})
    answers = answers[answers["value"].notna() & answers["code"].isin(codes)]
    if (twice := answers.duplicated(["group", "code"], keep=False)).any():
        records = show_records(inputs.loc[answers.index[twice]], [*by, "PARAMCD"], limit=6)
        raise DataError(
            f"A parameter has two values in one group: {records}. "
            "Add what separates them to `by`, or choose one with `where`."
        )
    wide = answers.pivot(index="group", columns="code", values="value")
    return wide.reindex(columns=list(codes)).astype(float)


def constant_in_group(
    inputs: pd.DataFrame, groups: pd.Series, name: str, by: Sequence[str]
) -> pd.Series:
    """The variable's one value in each group."""
    numbers, index = pd.factorize(groups, sort=True)
    rows, several = single_values(inputs[name], numbers, len(index))
    warn(
        "left-missing",
        f"{name} has several values in one group, so the formula takes it as missing there.",
        f"Add {name} to `by`, or choose the records with `where`.",
        records=inputs[several[numbers]],
        variables=[name, *by],
    )
    return values_at(inputs[name], np.where(several, -1, rows), index)


def is_split_by_date(
    terms: pd.DataFrame, records: pd.DataFrame, codes: Sequence[str], by: Sequence[str], code: str
) -> bool:
    """Whether a visit has every input, but no result as their dates differ. The user is told."""
    dates = [name for name in by if name in ("ADT", "ADTM", "ADY") or name.endswith("DTC")]
    visits = [name for name in ("AVISIT", "AVISITN", "VISIT", "VISITNUM") if name in records]
    present = terms[list(codes)].notna()
    if not dates or not visits or len(codes) < 2 or records["AVAL"].notna().all():
        return False
    groups = keys_of(records, [visits[0], *(name for name in by if name not in dates)])
    done = (records["AVAL"].notna() | present.all(axis=1)).groupby(groups).transform("any")
    has_all = present.groupby(groups).transform("any").all(axis=1)
    unscheduled = records[visits[0]].astype(str).str.contains("unsch", case=False, na=False)
    lost = has_all & ~done & records[visits[0]].notna() & ~unscheduled
    warn(
        "left-missing",
        f"A visit has {in_words(codes)}, but not with the same "
        f"{in_words(dates)}, so it has no {code}.",
        f"Group by the visit, take {in_words(dates)} out of `by`, and date the "
        "record with `dated`. "
        "If the dates must agree, leave these records out with `where`.",
        records=records[lost],
        variables=[visits[0], *by],
        values=[code],
    )
    return bool(lost.any())


def lacks_a_repeat(terms: pd.DataFrame, codes: Sequence[str], made: pd.Series, code: str) -> bool:
    """Whether a parameter such as height is measured once, but needed again. The user is told."""
    if "USUBJID" not in terms or made.all():
        return False
    for name in codes:
        measured = terms["USUBJID"][terms[name].notna()]
        others = terms[[each for each in codes if each != name]].notna().all(axis=1)
        lost = ~made & others & terms[name].isna() & terms["USUBJID"].isin(measured)
        if len(codes) > 1 and measured.is_unique and lost.any():
            warn(
                "left-missing",
                f"No subject has {name} more than once, so {code} is not computed at other times.",
                f"Put {name} on every record with add_lookup, and use that variable. If {code} "
                "is wanted at that one time, say so in `where`.",
                records=terms[lost],
                variables=[each for each in terms if each not in codes],
                values=[code],
            )
            return True
    return False
