"""A Kaplan-Meier table and figure for each parameter of a given time-to-event dataset."""

from collections.abc import Iterator
from itertools import count
from typing import Any

import pandas as pd

from adamkit.draft.outputs import first_filled, has, has_numbers, table, without_total
from adamkit.draft.page import Entry, Review, literal

_MOST_TIMES = 8
_AT_EACH_TIME = {
    "At risk": "{at_risk}",
    "Probability of no event (95% CI)": "{survival} ({survival_lower}, {survival_upper})",
}


def survival_outputs(number: str, keys: Entry, data: pd.DataFrame, subjects: int) -> Iterator[Any]:
    """`data` are the records that `keys` select, and `subjects` the size of their set."""
    name, code = keys["dataset"], first_filled(data, "PARAMCD", "PARAM")
    if not (code and has_numbers(data, "AVAL") and has_numbers(data, "CNSR")):
        yield Review(f"{name} has NO output: that takes PARAMCD, and numbers in AVAL and CNSR.")
        return
    twin = ["PARAMN"] if has_numbers(data, "PARAMN") else []
    values = data.sort_values([*twin, code])[code].dropna().unique()
    for place, value in enumerate(values, 1):
        records = data[data[code].isin([value])]
        conditions = [keys.get("where"), f"{code} = {literal(str(value))}"]
        guess = f"{name}, {value}: the set is {keys['set']}, and CNSR 0 is an event."
        if has(records, "ANL01FL") and not records["ANL01FL"].isin(["Y"]).all():
            records = records[records["ANL01FL"].isin(["Y"])]
            conditions.append("ANL01FL = 'Y'")
            guess += " ANL01FL is taken to mark the records that are analysed."
        if fault := _fault(records):
            yield Review(f"{name} has NO output of {value}: {fault}. State which records to take.")
            continue
        title = str(records["PARAM"].dropna().iloc[0] if has(records, "PARAM") else value).strip()
        own = {**without_total(keys), "where": " and ".join(filter(None, conditions))}
        times, unit = _round_times(records["AVAL"].max()), _unit(records)
        notes = [f"Times are in {unit}." if unit else "Times are in the unit of AVAL."]
        if len(records) < subjects:
            notes.append("Only subjects with a record are analysed, and percentages are of them.")
            guess += f" ONLY {len(records):,} of its {subjects:,} subjects have a record."
        at_times = {"times": times[1:], "label": "By time", "show": _AT_EACH_TIME}
        estimates = [{"kaplan_meier": {"label": ""}}, {"kaplan_meier": at_times}]
        yield Review(guess)
        yield table(f"{number}.{place}", f"{title}: Kaplan-Meier Estimates", own, estimates, *notes)
        yield {
            "figure": f"{number}.{place}",
            "title": f"{title}: Kaplan-Meier Plot",
            **own,
            "analyses": [{"kaplan_meier": {"times": times, "show": {}}}],
            "plot": {"survival": {"x": f"Time ({unit})" if unit else "Time"}},
            **({"footnotes": notes[1:]} if notes[1:] else {}),
        }


def _fault(records: pd.DataFrame) -> str:
    if records.empty:
        return "no record is flagged"
    if records["USUBJID"].duplicated().any():
        return "a subject has several records"
    if not ((records["AVAL"] >= 0) & (records["CNSR"] >= 0) & (records["CNSR"] % 1 == 0)).all():
        return "AVAL or CNSR is missing or negative on some records"
    return "" if records["AVAL"].max() > 0 else "every time is 0"


def _round_times(last: float) -> list[float]:
    steps = (digit * 10**power for power in count(-2) for digit in (1, 2, 3, 5))
    step = next(each for each in steps if last / each < _MOST_TIMES)
    return [round(step * each, 2) for each in range(int(last / step) + 1)]


def _unit(records: pd.DataFrame) -> str:
    """As AVALU states it, or days if the dates show that."""
    if has(records, "AVALU") and records["AVALU"].nunique() == 1:
        return str(records["AVALU"].dropna().iloc[0]).lower()
    if all(name in records and records[name].dtype.kind == "M" for name in ("ADT", "STARTDT")):
        days = (records["ADT"] - records["STARTDT"]).dt.days
        if (records["AVAL"] - days).isin([0, 1]).all():
            return "days"
    stated = str(records["PARAM"].dropna().iloc[0]).lower() if has(records, "PARAM") else ""
    return next(
        (unit for unit in ("days", "weeks", "months", "years") if f"({unit})" in stated), ""
    )
