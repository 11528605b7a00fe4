"""The visits of a draft, and a BDS dataset for each findings domain."""

from itertools import count
from typing import Any

import pandas as pd

from adam.errors import count_of, some
from adam.expression.functions import LIMIT
from adam.frames.coded_text import PLAIN_TEXT
from adam.frames.columns import as_plain_text
from adamkit.draft.page import Entry, Review, Setting, literal
from adamkit.draft.subjects import Steps, SubjectDraft, subject_variables
from adamkit.draft.survey import FINDINGS, Survey, date_step, has_clock_times, is_partial

_NO_TIME_POINT = "No time point"


def findings_domains(survey: Survey) -> list[str]:
    """Those that can be drafted. The survey is told of the others."""
    usable = []
    for name in (each for each in survey.domains if each[:2] in FINDINGS):
        needs = [f"{name[:2]}{suffix}" for suffix in ("TESTCD", "STRESN")]
        if lacking := [each for each in needs if not survey.has(name, each)]:
            survey.reviews.append(Review(f"{name} IS NOT USED: it has no {' or '.join(lacking)}."))
        else:
            usable.append(name)
    return usable


def draft_visits(survey: Survey, domains: list[str]) -> Steps:
    """The scheduled visits, as they were collected."""
    seen = [
        pd.DataFrame({"name": survey.column(d, "VISIT"), "number": survey.column(d, "VISITNUM")})
        for d in domains
        if survey.has(d, "VISIT")
    ]
    if not seen:
        return []
    pairs = pd.concat(seen).dropna(subset="name").astype({"number": float}).drop_duplicates()
    pairs = pairs[~as_plain_text(pairs["name"]).str.contains("unsch|unplanned", case=False)]
    pairs = pairs.sort_values(["number", "name"])
    text = "Visits are as collected, with no windows. Unscheduled records belong to none."
    numbers = pairs["number"].round(6)
    if numbers.isna().any() or numbers.duplicated().any() or pairs["name"].duplicated().any():
        pairs = pairs.drop_duplicates("name")
        numbers = pd.Series(range(1, len(pairs) + 1), dtype=float)
        text += " VISITNUM does not match VISIT one to one, so CHECK THIS ORDER."
    visits = [
        {"name": name, "number": int(n) if n.is_integer() else n, "collected": name}
        for name, n in zip(pairs["name"], numbers, strict=True)
    ]
    return [Review(text), *visits] if visits else []


def draft_findings(
    survey: Survey, domain: str, subjects: SubjectDraft, visits: bool
) -> tuple[Entry, list[str]]:
    """The dataset, and its time points in order."""
    prefix = domain[:2]
    data = survey.domains[domain].data
    data = data[data["USUBJID"].isin(subjects.members)]

    def filled(*suffixes: str) -> list[str]:
        return survey.filled(domain, *(prefix + suffix for suffix in suffixes))

    value, sequence = f"{prefix}STRESN", f"{prefix}SEQ"
    steps, kinds = _parameters(data, prefix, filled("TEST", "STRESU", "CAT", "SPEC", "POS", "LAT"))
    steps.append({"add_variable": {"name": "AVAL", "value": value}})
    if results := filled("STRESC", "ORRES"):
        worded = data[results].notna().any(axis=1) & data[value].isna()
        if worded.any():
            example = data[results[0]].fillna(data[results[-1]])[worded].min()
            text = f"{count_of(worded.sum(), 'result')} (such as {example}) with no {value}: "
            text += "in no summary, and never a baseline."
            words = data[results[0]][worded].astype(PLAIN_TEXT)
            if words.str.fullmatch(LIMIT, na=False).any():
                text += (
                    " Leaving out those BEYOND A LIMIT biases a mean. To count them at the limit, "
                    f"take AVAL from coalesce({value}, limit({results[0]}))."
                )
            steps += [
                Review(text),
                {
                    "add_variable": {"name": "AVAL", "value": "missing"},
                    "only": f"{value} is missing",
                },
            ]

    order, timed = [], False
    if dates := filled("DTC"):
        if partial := is_partial(data[dates[0]]).sum():
            steps.append(
                Review(f"ADT is missing on {count_of(partial, 'record')}: a partial date.")
            )
        steps.append(date_step("ADT", dates[0], data[dates[0]]))
        if timed := has_clock_times(data[dates[0]]):
            steps.append(date_step("ADTM", dates[0], data[dates[0]]))
        if subjects.dosed:
            steps.append({"add_study_day": None})
        order = (
            ["ADT", *dates] if as_plain_text(data[dates[0]]).str.contains("T").any() else ["ADT"]
        )
    order += [*survey.filled(domain, "VISITNUM"), sequence]
    visited = visits and survey.has(domain, "VISIT")
    numbered = not visited and survey.has(domain, "VISITNUM")
    if visited:
        steps.append({"add_visits": {"visits": Setting("visits")}})
    elif numbered:
        steps += [
            Review("With no scheduled VISIT, each VISITNUM is a visit, and gives their order."),
            {
                "add_variable": {"name": "AVISIT", "value": "'Visit ' || text(VISITNUM)"},
                "only": "VISITNUM is not missing",
            },
            {"add_variable": {"name": "AVISITN", "value": "VISITNUM"}},
        ]

    points: list[str] = []
    if filled("TPT"):
        point = f"{prefix}TPT"
        points = list(data.sort_values([*filled("TPTNUM"), point])[point].dropna().unique())
        if data[point].isna().any():
            points.append(_NO_TIME_POINT)
        basetype = f"coalesce(ATPT, {literal(_NO_TIME_POINT)})"
        steps += [
            Review(
                "Each time point has a baseline of its own, which suits positions but NOT times "
                f"after a dose: {some(points)}."
            ),
            {"add_variable": {"name": "ATPT", "value": point}},
            {"add_variable": {"name": "BASETYPE", "value": basetype}, "codelist": f"{domain}TPT"},
        ]
    ranged = filled("STNRLO", "STNRHI")
    if ranged:
        steps += [{"add_variable": {"name": f"ANR{n[-2:]}", "value": n}} for n in ranged]
    if len(ranged) == 2:
        steps.append({"add_range_indicator": None})

    series = ["USUBJID", *kinds, *filled("TPT")]
    valued = data[data[value].notna()]
    tied = valued.duplicated([*series, *dates, *survey.filled(domain, "VISITNUM")]).sum()
    flags = [name for name in filled("BLFL", "LOBXFL") if (data[name] == "Y").any()]
    if flags or (dates and subjects.dosed):
        where, text = _baseline_rule(flags, timed and subjects.timed)
        if flags:
            bases = valued[valued[flags[0]] == "Y"].drop_duplicates(series)
            if lacking := len(valued.drop_duplicates(series)) - len(bases):
                text += f" {lacking:,} series of a subject's values have no such record."
        if tied:
            text += f" {sequence} decides among values of one time ({count_of(tied, 'tie')})."
        steps += [Review(text), {"add_baseline": {"where": where, "order": order}}]
        if dates or visited or numbered:
            steps.append({"add_change": {"variables": ["CHG", "PCHG"]}})
        else:
            steps.append(Review("With no dates or visits, nothing is known to follow baseline."))
    else:
        steps.append(Review(f"With no {prefix}BLFL and no study day, there is no baseline."))
    if visited:
        if again := valued.dropna(subset="VISIT").duplicated([*series, "VISIT"]).sum():
            text = f"A visit has more than one value ({count_of(again, 'repeat')}). "
            steps.append(Review(text + "The first is analysed, not their mean."))
        steps.append({"add_analysis_flag": {"order": order}})

    keep = survey.labelled(domain, "VISITNUM", "VISIT", f"{prefix}STRESC", *dates)
    dataset = {
        "label": f"{FINDINGS[prefix]} Analysis Dataset",
        "source": domain,
        "adsl": subject_variables(subjects),
        **({"keep": keep} if keep else {}),
        "keys": ["USUBJID", "PARAMCD", *["ADT"] * bool(dates), sequence],
        "steps": steps,
    }
    return dataset, points


def _baseline_rule(flags: list[str], timed: bool) -> tuple[str, str]:
    """The condition, and what it means."""
    if flags:
        return f"{flags[0]} = 'Y'", f"Baseline is the last value with {flags[0]} = 'Y'."
    if not timed:
        text = "Baseline is the last value with ADY <= 1, even one taken after the dose on Day 1."
        return "ADY <= 1", text
    return (
        "ADY <= 1 and (ADTM is missing or TRTSDTM is missing or ADTM <= TRTSDTM)",
        "Baseline is the last value up to the time of the first dose, or up to its day if either "
        "time is unknown.",
    )


def _parameters(data: pd.DataFrame, prefix: str, filled: list[str]) -> tuple[Steps, list[str]]:
    """The steps to PARAMCD and PARAM, and the variables that tell parameters apart."""
    code, test, unit = (prefix + suffix for suffix in ("TESTCD", "TEST", "STRESU"))
    call = {"code": code, "test": test if test in filled else code}
    call |= {"unit": unit} if unit in filled else {}
    splitting: dict[str, list[str]] = {}
    for name in filled:
        # A position that follows from the time point is kept apart by BASETYPE.
        point = [f"{prefix}TPT"] if name == f"{prefix}POS" and f"{prefix}TPT" in data else []
        # A number with no unit may be in any unit.
        rows = data[name].notna() | (data[f"{prefix}STRESN"].notna() & (name == unit))
        found = data.loc[rows, [code, *point, name]].drop_duplicates()
        for each in found[code][found.duplicated([code, *point])].dropna().unique():
            splitting.setdefault(each, []).append(name)
    names = data.groupby(code)[[name for name in filled if name in (test, unit)]].first()
    if test in names:
        for each in names.index[names.duplicated(keep=False)]:
            splitting.setdefault(each, [])
    if not splitting:
        return [{"add_parameters": call}], [code]

    taken = set(data[code].dropna())
    rows_of_split = []
    for each, by in sorted(splitting.items()):
        kinds = data.loc[data[code] == each, [code, *by]].drop_duplicates().sort_values([code, *by])
        for kind in kinds.to_dict("records"):
            numbered = (f"{each[: 8 - len(str(n))]}{n}" for n in count(1))
            new = next(name for name in numbered if name not in taken) if by else each
            taken.add(new)
            usual = {str(k): v for k, v in names.loc[each].items()}
            facts = usual | {str(k): v for k, v in kind.items()}
            conditions = (
                f"{name} is missing" if pd.isna(value) else f"{name} = {literal(value)}"
                for name, value in kind.items()
            )
            name = _parameter_name(facts, prefix, by, shared=names.duplicated(keep=False)[each])
            rows_of_split.append((new, name, " and ".join(conditions)))
    told = (f"{each} by {some(by) or 'its code'}" for each, by in sorted(splitting.items()))
    steps: Steps = [
        Review(
            "Results that differ in unit or kind are separate parameters, and nothing is "
            f"converted: {some(told, 10)}."
        )
    ]
    for new, name, where in rows_of_split:
        steps.append(
            {
                "add_parameters": {"code": literal(new), "test": literal(name)},
                "only": where,
            }
        )
    steps.append({"add_parameters": call, "only": "PARAMCD is missing"})
    return steps, [code, *dict.fromkeys(name for by in splitting.values() for name in by)]


def _parameter_name(facts: dict[str, Any], prefix: str, by: list[str], shared: bool) -> str:
    known = {name.removeprefix(prefix): value for name, value in facts.items() if pd.notna(value)}
    qualifiers = [name.removeprefix(prefix) for name in by]
    words = [known.get("TEST", known["TESTCD"]), *[known["TESTCD"]] * bool(shared)]
    words += [known.get(n, f"no {prefix}{n}") for n in qualifiers if n not in ("TEST", "STRESU")]
    unit = known.get("STRESU", "no unit" if "STRESU" in qualifiers else "")
    return ", ".join(words) + (f" ({unit})" if unit else "")
