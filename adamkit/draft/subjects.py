"""The arms and ADSL of a draft."""

import re
from dataclasses import dataclass
from typing import Any

import pandas as pd

from adam.errors import DataError, Problem, count_of, some
from adamkit.draft.page import Entry, Review, among, literal, review
from adamkit.draft.survey import Survey, date_step, has_clock_times, is_partial

NO_ARM = r"(?i)\s*(scr(ee)?n[ _-]*fail.*|not[ _]*ass(i?gn|igned)|not (randomi[sz]ed|treated))\s*"
_CONTROL = r"(?i)\s*(placebo|control|vehicle|sham)"
_MILESTONE = r"(?i)\s*(randomi[sz]|informed consent|enrol|entered)"
Steps = list[Any]


@dataclass(frozen=True)
class SubjectDraft:
    dataset: Entry
    arms: Steps
    members: pd.Series
    """USUBJID of those in ADSL."""
    dosed: bool
    """Whether ADSL has TRTSDT, SAFFL and TRT01A."""
    timed: bool
    """Whether it has TRTSDTM."""


def draft_subjects(survey: Survey) -> SubjectDraft:
    arm = next(iter(survey.filled("DM", "ARM", "ACTARM", "ARMCD")), "")
    steps = _required(survey, arm)
    dm = survey.domains["DM"].data
    planned = dm[arm] if arm else pd.Series("All Subjects", index=dm.index)
    selection, assigned = _selection(survey, arm, planned)
    if not assigned.any():
        cause = "No subject has an arm, so there is nobody to analyse."
        raise DataError(Problem(cause, f"{survey.folder}, DM", "Fill ARM."))
    sizes = planned[assigned].value_counts()
    names = sorted(sizes.index, key=arm_order)
    members = dm["USUBJID"][assigned]

    steps += [
        {"add_variable": {"name": "TRT01P", "value": "ARM"}, "codelist": "ARM"},
        {"add_code": {"name": "TRT01PN", "source": "TRT01P", "codelist": "ARMN"}},
        Review("The intent-to-treat set is every subject who has an arm."),
        {"add_flag": {"name": "ITTFL", "where": "TRT01P is not missing", "otherwise": "N"}},
    ]
    dosing, treated = _dosing(survey, members)
    further: list[str] = []
    if dosing:
        actual, further = _actual_treatment(survey, planned, assigned & dm["USUBJID"].isin(treated))
        dosing += actual
    else:
        steps.append(
            Review(
                "With no EXSTDTC, RFXSTDTC or RFSTDTC, there is no first dose and no safety set."
            )
        )
    steps += [*dosing, *_disposition(survey, members)]
    arms: Steps = [
        Review(
            f"Arms and their subjects: {', '.join(f'{name} ({sizes[name]})' for name in names)}. "
            "Put them in the order of the columns, the control first. They are taken as parallel; "
            "for a crossover see docs/crossover.md."
        ),
        *({"name": name} for name in [*names, *(n for n in further if n not in names)]),
    ]
    keep = survey.labelled("DM", "ACTARM", "ETHNIC", "COUNTRY", "DTHFL", "RFSTDTC", "RFENDTC")
    dataset = {"source": "DM", **selection, **({"keep": keep} if keep else {}), "steps": steps}
    timed = any(isinstance(step, dict) and "add_datetime" in step for step in dosing)
    return SubjectDraft(dataset, arms, members, bool(dosing), timed)


def arm_order(name: str) -> tuple[bool, list[str | int]]:
    """The control, then 5 mg before 10 mg."""
    parts = re.split("([0-9]+)", name)
    return not re.match(_CONTROL, name), [int(p) if i % 2 else p for i, p in enumerate(parts)]


def _required(survey: Survey, arm: str) -> Steps:
    survey.require("DM", ["AGE", "AGEU", "SEX", "RACE"], "ADSL")
    steps: Steps = []
    stand_ins = {"SUBJID": "USUBJID", "SITEID": "'UNKNOWN'", "ARM": arm or "'All Subjects'"}
    for name, value in stand_ins.items():
        blank = survey.column("DM", name).isna()
        if blank.all() or (blank.any() and name != "ARM"):
            only = {} if blank.all() else {"only": f"{name} is missing"}
            steps += [
                Review(
                    f"{name} is missing for {count_of(blank.sum(), 'subject')}, and is {value}."
                ),
                {"add_variable": {"name": name, "value": value}, **only},
            ]
    return steps


def _selection(survey: Survey, arm: str, planned: pd.Series) -> tuple[Entry, pd.Series]:
    """The rule names who is left out, so an arm that is new in later data is an error."""
    assigned, conditions = planned.notna(), [f"{arm} is not missing"]
    for name in dict.fromkeys(survey.filled("DM", arm, "ARMCD")):
        values = survey.column("DM", name)
        out = assigned & _matches(values, f"{NO_ARM}$")
        if out.any():
            conditions.append(among(name, sorted(values[out].unique()), negated=True))
            assigned &= ~out
    if assigned.all():
        return {}, assigned
    text = f"ADSL leaves out {count_of((~assigned).sum(), 'subject')} of {len(assigned):,} in DM, "
    text += "who failed screening or had no arm."
    left_out = survey.column("DM", "USUBJID")[~assigned]
    exposed = left_out.isin(survey.column("EX", "USUBJID"))
    exposed |= survey.column("DM", "RFXSTDTC")[~assigned].notna()
    if exposed.any():
        text += f" SOME WERE DOSED, and are in no safety table: {some(left_out[exposed])}."
    return {**review(text), "where": " and ".join(conditions)}, assigned


def _matches(values: pd.Series, pattern: str) -> pd.Series:
    return values.isin([each for each in values.dropna().unique() if re.match(pattern, each)])


def _dosing(survey: Survey, members: pd.Series) -> tuple[Steps, pd.Series]:
    """The steps to TRTSDT, TRTEDT and SAFFL, and who was treated."""
    if survey.has("EX", "EXSTDTC"):
        return _from_exposure(survey, members)
    start = next(iter(survey.filled("DM", "RFXSTDTC", "RFSTDTC")), "")
    if not start:
        return [], members[:0]
    dm = survey.domains["DM"].data.loc[members.index]
    steps: Steps = [
        Review(f"With no dates in EX, {start} is the first dose, and who has one is in SAFFL."),
        *_first_dose(start, dm[start]),
        {"add_flag": {"name": "SAFFL", "where": f"{start} is not missing", "otherwise": "N"}},
    ]
    if survey.has("DM", "RFXENDTC"):
        steps += _last_dose("RFXENDTC", dm["RFXENDTC"][dm[start].notna()])
    return steps, members[dm[start].notna()]


def _from_exposure(survey: Survey, members: pd.Series) -> tuple[Steps, pd.Series]:
    ex = survey.domains["EX"].data
    untaken = survey.column("EX", "EXOCCUR").isin(["N"])
    taken = {"source": "EX", **({"where": "EXOCCUR != 'N'"} if untaken.any() else {})}
    ex = ex[ex["USUBJID"].isin(members) & ~untaken].sort_values(
        ["EXSTDTC", "EXSEQ"], na_position="first"
    )
    end = "EXENDTC" if survey.has("EX", "EXENDTC") else "EXSTDTC"
    firsts = ex.groupby("USUBJID")["EXSTDTC"].first()
    steps: Steps = [
        Review(
            "Every EX record is a dose of study treatment, even one of 0 or of a run-in. "
            f"Dosing runs from the earliest EXSTDTC to the latest {end}."
        ),
        {"add_exists_flag": {"name": "SAFFL", **taken, "otherwise": "N"}},
        {"add_lookup": {"name": "_FIRST", **taken, "value": "EXSTDTC", "order": "EXSTDTC"}},
        *_first_dose("_FIRST", firsts),
    ]
    last = {**taken, "value": end, "pick": "last"}
    latest: Entry = {"add_lookup": {"name": "_LAST", **last, "order": end}}
    closing = ex.drop_duplicates("USUBJID", keep="last").set_index("USUBJID")[end]
    if closing.isna().any():
        steps.append({"add_lookup": {"name": "_FINAL", **last, "order": ["EXSTDTC", "EXSEQ"]}})
        latest["only"] = "_FINAL is not missing"
    lasts = ex.sort_values(end).groupby("USUBJID")[end].last().where(closing.notna())
    return [*steps, latest, *_last_dose("_LAST", lasts)], ex["USUBJID"]


def _first_dose(source: str, dates: pd.Series) -> Steps:
    steps: Steps = []
    call = {"name": "TRTSDT", "source": source}
    if partial := is_partial(dates).sum():
        call["impute"] = "month"
        text = f"The first dose has a partial date for {count_of(partial, 'subject')}. "
        steps.append(Review(text + "It is put on the first possible day, and flagged."))
    if source == "_FIRST" and (undated := dates.index[dates.isna()]).size:
        text = f"No dose has a date, so NO EVENT IS TREATMENT-EMERGENT, for {some(undated)}."
        steps.append(Review(text))
    steps.append({"add_date": call})
    if has_clock_times(dates):
        steps.append(date_step("TRTSDTM", source, dates))
    return steps


def _last_dose(source: str, dates: pd.Series) -> Steps:
    steps: Steps = []
    if unknown := (dates.isna() | is_partial(dates)).sum():
        text = f"Dosing has no complete end date for {count_of(unknown, 'subject')}, "
        steps.append(Review(text + "whose TRTEDT and TRTDURD stay missing."))
    return [
        *steps,
        date_step("TRTEDT", source, dates),
        {"add_duration": {"name": "TRTDURD", "start": "TRTSDT", "end": "TRTEDT"}},
    ]


def _actual_treatment(
    survey: Survey, planned: pd.Series, treated: pd.Series
) -> tuple[Steps, list[str]]:
    """The steps to TRT01A, and its values."""
    actual = survey.column("DM", "ACTARM")
    no_arm = _matches(actual, f"{NO_ARM}$")
    usable = treated & actual.notna() & ~no_arm
    steps: Steps = []
    only = "SAFFL = 'Y'"
    if usable.any():
        differ = (actual[usable] != planned[usable]).sum()
        if (treated & no_arm).any():
            only += " and " + among("ACTARM", sorted(actual[no_arm].unique()), negated=True)
        steps += [
            Review(
                "Safety tables go by ACTARM, which differs from the planned arm for "
                f"{count_of(differ, 'subject')}."
            ),
            {
                "add_variable": {"name": "TRT01A", "value": "ACTARM"},
                "only": only,
                "codelist": "ARM",
            },
        ]
        only = "SAFFL = 'Y' and TRT01A is missing"
    if lacking := (treated & ~usable).sum():
        steps += [
            Review(
                f"ACTARM gives no arm for {count_of(lacking, 'treated subject')}, "
                "taken to have had the planned treatment."
            ),
            {"add_variable": {"name": "TRT01A", "value": "ARM"}, "only": only, "codelist": "ARM"},
        ]
    steps.append({"add_code": {"name": "TRT01AN", "source": "TRT01A", "codelist": "ARMN"}})
    return steps, sorted(actual[usable].unique(), key=arm_order)


def _disposition(survey: Survey, members: pd.Series) -> Steps:
    term = next(iter(survey.filled("DS", "DSDECOD", "DSTERM")), "")
    none = [Review("With no disposition event in DS, there is no end-of-study status.")]
    if not term:
        return none
    ds = survey.domains["DS"].data
    rows, conditions = ds["USUBJID"].isin(members), []
    for name, pattern, wanted in [
        ("DSCAT", r"(?i)\s*disposition event", True),
        ("DSSCAT", r"(?i)(?!.*(treat|drug|medic|dos)).*\b(study|trial)\b", True),
        ("EPOCH", r"(?i)\s*(screening|run-in)", False),
        (term, _MILESTONE, False),
    ]:
        values = survey.column("DS", name)
        if (found := rows & _matches(values, pattern)).any():
            conditions.append(among(name, sorted(values[found].unique()), negated=not wanted))
            rows &= found if wanted else ~found
        elif name == "DSCAT" and values.notna().any():
            return none
    if not rows.any():
        return none
    record: Entry = {"source": "DS", **({"where": " and ".join(conditions)} if conditions else {})}
    done = sorted(ds[term][rows & _matches(ds[term], r"(?i)\s*(study )?complete")].unique())
    ongoing = (~members.isin(ds["USUBJID"][rows])).sum()
    text = (
        f"A subject's record below ends the study: {some(map(literal, done)) or 'no term'} means "
    )
    text += f"completed, any other term discontinued, and none ({count_of(ongoing, 'subject')}) "
    text += "ongoing."
    if several := (ds["USUBJID"][rows].value_counts() > 1).sum():
        record |= {"order": [*survey.filled("DS", "DSSTDTC"), "DSSEQ"], "pick": "last"}
        text += f" There are several for {count_of(several, 'subject')}, and the last is taken."
    statuses = {
        "COMPLETED": among("_DSDECOD", done or ["COMPLETED"]),
        "ONGOING": "_DSDECOD is missing",
    }
    steps: Steps = [
        Review(text),
        {"add_lookup": {"name": "_DSDECOD", **record, "value": term}},
        {"add_category": {"name": "EOSSTT", "categories": statuses, "otherwise": "DISCONTINUED"}},
        {
            "add_variable": {"name": "DCSREAS", "value": "_DSDECOD"},
            "only": "EOSSTT = 'DISCONTINUED'",
        },
    ]
    if survey.has("DS", "DSSTDTC"):
        ends = ds["DSSTDTC"][rows]
        steps.append({"add_lookup": {"name": "_ENDED", **record, "value": "DSSTDTC"}})
        if partial := is_partial(ends).sum():
            steps.append(Review(f"A partial date ({count_of(partial, 'record')}) gives no EOSDT."))
        steps.append(date_step("EOSDT", "_ENDED", ends))
    return steps


def subject_variables(subjects: SubjectDraft) -> list[Any]:
    """What every other dataset takes from ADSL."""
    dosed = ["SAFFL", "TRTSDT", {"TRTA": "TRT01A"}] if subjects.dosed else []
    timed = ["TRTSDTM"] if subjects.timed else []
    return ["ITTFL", {"TRTP": "TRT01P"}, *dosed, *timed]
