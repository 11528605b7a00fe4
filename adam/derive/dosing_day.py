"""Rules that compare dates, where the times that were collected on the dosing day disagree."""

import re
from collections.abc import Iterable

import pandas as pd

from adam.derive.moments import Moment, collected_text, moment_of, span_of_text
from adam.derive.surroundings import surroundings
from adam.expression import select, variables_in
from adam.expression.literals import without_literal_checks
from adam.expression.values import kind_of
from adam.warning import warn

_FIRST_DOSE = re.compile(r"(TRT|TR\d\d|AP\d\d|APER)SDT")
_TREATMENT_FLAG = re.compile(r"(TRTEM|TREM\d\d|ONTRT|ONTR\d\d)FL")
DATES_ALONE = " Where dates are compared, the times of day are ignored."
_BY_DATE = "If the plan goes by dates alone, set `ignore_times: true`."


def _timed(records: pd.DataFrame, date: str) -> Moment | None:
    """What was collected of a date's time, or the datetime of the same name."""
    if (texts := collected_text(records, date)) is not None:
        return span_of_text(texts)
    return moment_of(records, f"{date}M", is_limit=True) if f"{date}M" in records else None


def _on_dosing_day(
    records: pd.DataFrame, date: str, dose: str, *, after: bool
) -> tuple[pd.DataFrame, list[str]]:
    """The records that are surely after, or before, the dose of their day; and what tells so."""
    if any(n not in records or kind_of(records[n]) != "date" for n in (date, dose)):
        return records[:0], []
    records = records[records[date] == records[dose]]
    if records.empty or not (own := _timed(records, date)) or not own.has_hour.any():
        return records[:0], []
    if not (given := _timed(records, dose)):
        return records[:0], []
    same_day = (own.first.dt.normalize() == records[date]) & own.has_hour
    same_day &= (given.first.dt.normalize() == records[date]) & given.has_hour
    rows = same_day & (given.is_before(own) if after else own.is_before(given))
    return records[rows], [own.expression, given.expression]


def not_after_first_dose(records: pd.DataFrame) -> pd.DataFrame:
    """The records up to the day of the first dose, less those that the times put after it."""
    if "ADY" in records and kind_of(records["ADY"]) == "number":
        records = records[records["ADY"] <= 1]
    elif all(name in records and kind_of(records[name]) == "date" for name in ("ADT", "TRTSDT")):
        records = records[records["ADT"] <= records["TRTSDT"]]
    else:
        return records[:0]
    for dose in filter(_FIRST_DOSE.fullmatch, records.columns):
        records = records.drop(_on_dosing_day(records, "ADT", dose, after=True)[0].index)
    return records


def warn_of_baseline_after_dose(baselines: pd.DataFrame, read: Iterable[str]) -> None:
    """`read` are the variables that chose these records. One such as ADY may rest on the dose."""
    behind = surroundings(baselines).behind
    names = dict.fromkeys(each for name in read for each in (name, *behind(name)))
    if "ADY" in names and not behind("ADY"):
        names["TRTSDT"] = None
    for dose in filter(_FIRST_DOSE.fullmatch, names):
        late, times = _on_dosing_day(baselines, "ADT", dose, after=True)
        if len(late):
            warn(
                "time-unknown",
                f"A baseline is chosen by its date, but {' and '.join(times)} show that it "
                "follows the first dose.",
                f"Derive both with add_datetime, and compare those in `where`. {_BY_DATE}",
                records=late,
                variables=["ABLFL", "PARAMCD", times[0], dose],
            )


def warn_of_flag_before_dose(
    data: pd.DataFrame, flagged: pd.Series, name: str, date: str, dose: str, remedy: str
) -> None:
    if date.endswith("DTM") or dose.endswith("DTM"):
        return
    early, times = _on_dosing_day(data, date, dose, after=False)
    remedy = f"Derive both with add_datetime, and {remedy}. {_BY_DATE}"
    _warn_of_early_records(early[flagged[early.index]], name, times, dose, remedy)


def check_flag_by_hand(data: pd.DataFrame, flagged: pd.Series, name: str, where: str) -> None:
    """Warn where a treatment flag is Y only as a record before the dose has the dose's date."""
    if not _TREATMENT_FLAG.fullmatch(name):
        return
    read = variables_in(where)
    behind = surroundings(data).behind
    if any(each.endswith("TM") for each in read):
        return
    step = "add_on_treatment_flag" if name.startswith("ON") else "add_treatment_emergent_flag"
    remedy = (
        f"Derive both with add_datetime and compare those. If the plan goes by dates alone, use "
        f"{step} with `ignore_times: true`."
    )
    for each in (n for n in read if n.endswith(("DT", "DY")) and not _FIRST_DOSE.fullmatch(n)):
        is_day = each.endswith("DY")
        doses = (behind(each) or ["TRTSDT"]) if is_day else read
        for dose in filter(_FIRST_DOSE.fullmatch, doses):
            early, times = _on_dosing_day(data, f"{each[:-1]}T", dose, after=False)
            if (early := early[flagged[early.index]]).empty:
                continue
            day_before = -1.0 if is_day else early[each] - pd.Timedelta(days=1)
            with without_literal_checks():
                holds_anyway = select(early.assign(**{each: day_before}), where)
            if not holds_anyway.all():
                _warn_of_early_records(early[~holds_anyway], name, times, dose, remedy)
                return


def _warn_of_early_records(
    early: pd.DataFrame, name: str, times: list[str], dose: str, remedy: str
) -> None:
    if len(early):
        warn(
            "time-unknown",
            f"{name} is Y by the dates, but {' and '.join(times)} show that the record precedes "
            "the first dose.",
            remedy,
            records=early,
            variables=[name, times[0], dose],
        )
