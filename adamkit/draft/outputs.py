"""The standard outputs of a draft: those that its datasets, derived or given, can fill."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from adam.errors import count_of, some
from adam.metadata import Dataset
from adamkit.draft.page import Entry, Review, among, literal
from adamkit.draft.survey import FINDINGS

_SAFETY_FINDINGS = ("LB", "VS", "EG")
_DEMOGRAPHICS = {"AGEGR1": "Age group", "SEX": "Sex", "RACE": "Race", "ETHNIC": "Ethnicity"}
_MEASUREMENTS = ("HEIGHTBL", "WEIGHTBL", "BMIBL")
_SEXES = {"F": "Female", "M": "Male", "U": "Unknown"}
_SEVERITIES = ["MILD", "MODERATE", "SEVERE"]
_MOST_ARMS_ACROSS = 3


def draft_outputs(datasets: Mapping[str, Dataset], arms: list[str]) -> Entry:
    """For the datasets that a draft derives from SDTM."""
    adsl = datasets["ADSL"].data
    sets = {"itt": {"label": "Intent-to-Treat Set", "flag": "ITTFL"}}
    planned = safety = population_keys("itt", adsl["TRT01P"], arms)
    rows = {"Assigned to an arm": "ITTFL = 'Y'"}
    if has(adsl, "TRT01A"):
        sets["safety"] = {"label": "Safety Set", "flag": "SAFFL", "treatment": "TRT01A"}
        safety = population_keys("safety", adsl["TRT01A"], arms)
        rows["Treated"] = "SAFFL = 'Y'"
    outputs: list[Any] = [
        Review(
            "Numbers, titles and contents are usual ones, not your plan's. None is of efficacy."
        ),
        *disposition(adsl, planned, rows),
        *demographics(adsl, planned),
        *exposure(adsl, safety),
    ]
    if "ADAE" in datasets:
        adae = datasets["ADAE"].data
        outputs += event_tables(adae, safety, len(arms))
        outputs += event_listing(adae, "itt", "TRTA" if "TRTA" in adae else "TRTP")
    names = [name for prefix in _SAFETY_FINDINGS for name in datasets if name[2:4] == prefix]
    for number, name in enumerate(names, 1):
        data = datasets[name].data
        data = data[data["SAFFL"] == "Y"] if safety["set"] == "safety" else data
        if has(data, "ANL01FL"):
            by = ["PARAM", "BASETYPE", "AVISIT"] if "BASETYPE" in data else ["PARAM", "AVISIT"]
            keys = {**safety, "dataset": name, "where": "ANL01FL = 'Y'"}
            flagged = data[data["ANL01FL"] == "Y"]
            outputs.append(by_visit(f"14.3.4.{number}", FINDINGS[name[2:4]], keys, flagged, by))
    return {"analysis_sets": sets, "outputs": outputs}


def has(data: pd.DataFrame, name: str) -> bool:
    return name in data and bool(data[name].notna().any())


def first_filled(data: pd.DataFrame, *names: str) -> str:
    """The first of these variables that has a value, or blank."""
    return next((name for name in names if has(data, name)), "")


def population_keys(name: str, treatments: pd.Series, arms: list[str]) -> Entry:
    present = [arm for arm in arms if arm in set(treatments.dropna())]
    return {
        "set": name,
        **({"arms": present} if present != arms else {}),
        **({"total": True} if len(present) > 1 else {}),
    }


def without_total(keys: Entry) -> Entry:
    return {key: value for key, value in keys.items() if key != "total"}


def table(number: str, title: str, keys: Entry, analyses: list[Any], *notes: str) -> Entry:
    entry = {"table": number, "title": title, **keys, "analyses": analyses}
    return entry | ({"footnotes": list(notes)} if notes else {})


def _rows(conditions: Mapping[str, str]) -> list[Entry]:
    return [{"subjects": {"label": label, "having": where}} for label, where in conditions.items()]


def disposition(adsl: pd.DataFrame, population: Entry, sets: Mapping[str, str]) -> list[Any]:
    """`sets` has the label and the condition of each row that stands above the statuses."""
    notes, analyses = [], _rows(sets)
    if "EOSSTT" in adsl:
        spelt = {str(each).upper(): str(each) for each in adsl["EOSSTT"].dropna().unique()}
        stopped = f"EOSSTT = {literal(spelt.pop('DISCONTINUED', 'DISCONTINUED'))}"
        statuses = {"COMPLETED": "COMPLETED", "ONGOING": "ONGOING"} | spelt
        analyses += _rows({k.title(): f"EOSSTT = {literal(v)}" for k, v in statuses.items()})
        ended = adsl[adsl["EOSSTT"].astype(str).str.upper() == "DISCONTINUED"]
        if "DCSREAS" in adsl and (ended.empty or has(ended, "DCSREAS")):
            reasons: Entry = {"where": stopped, "terms": "DCSREAS"}
            if ended["DCSREAS"].hasnans:
                reasons["labels"] = {"Not coded": "Reason missing"}
            analyses.append({"subjects": {"overall": "Discontinued", **reasons}})
        else:
            notes.append(Review("NO reasons for discontinuing are shown, as there is no DCSREAS."))
            analyses += _rows({"Discontinued": stopped})
    elif has(adsl, "DCDECOD"):
        notes.append(Review("With no EOSSTT, DCDECOD is taken for how each subject's study ended."))
        ends = {"where": "DCDECOD is not missing", "terms": "DCDECOD"}
        analyses.append({"subjects": {"overall": "Ended the study", **ends}})
    if not analyses:
        return []
    keys = {**population, "allow_empty": True}
    note = "Percentages are of N."
    return [*notes, table("14.1.1", "Disposition of Subjects", keys, analyses, note)]


def demographics(adsl: pd.DataFrame, population: Entry) -> list[Any]:
    outputs: list[Any] = []
    analyses: list[Entry] = []
    units = sorted(adsl["AGEU"].dropna().unique()) if "AGEU" in adsl else []
    if len(units) > 1:
        outputs.append(Review(f"Age is NOT summarised, as it has several units: {some(units)}."))
    elif has_numbers(adsl, "AGE"):
        label = f"Age ({str(units[0]).lower()})" if units else "Age"
        analyses.append({"summary": {"of": "AGE", "label": label}})
    for name, label in _DEMOGRAPHICS.items():
        if values := _categories(adsl, name):
            categories = {value: _SEXES.get(value, value) for value in values}
            listed: Entry = {"categories": categories if name == "SEX" else values}
            analyses.append({"counts": {"of": name, "label": label, **listed}})
    for name in (each for each in _MEASUREMENTS if has_numbers(adsl, each)):
        analyses.append({"summary": {"of": name, "formats": {"precision": 1}}})
    if analyses:
        note = "Percentages are of the subjects with a value."
        outputs.append(table("14.1.2", "Demographics", population, analyses, note))
    return outputs


def has_numbers(data: pd.DataFrame, name: str) -> bool:
    return has(data, name) and data[name].dtype.kind == "f"


def _categories(adsl: pd.DataFrame, name: str) -> list[Any]:
    """The values in the order of their numeric twin, or of the ages that they group."""
    if not has(adsl, name) or has_numbers(adsl, name):
        return []
    twins = [f"{name}N", "AGE"] if name == "AGEGR1" else [f"{name}N"]
    if twin := next((each for each in twins if has_numbers(adsl, each)), None):
        return list(adsl.groupby(name)[twin].min().sort_values(kind="stable").index)
    return sorted(adsl[name].dropna().unique())


def exposure(adsl: pd.DataFrame, population: Entry) -> list[Entry]:
    if has_numbers(adsl, "TRTDURD"):
        days = {"of": "TRTDURD", "label": "Days from the first dose to the last"}
    elif has_numbers(adsl, "TRTDUR"):
        days = {"of": "TRTDUR"}  # its name gives no unit, so it keeps its own label
    else:
        return []
    return [table("14.1.3", "Duration of Treatment", population, [{"summary": days}])]


def event_tables(adae: pd.DataFrame, population: Entry, arms: int) -> list[Any]:
    keys = {**population, "dataset": "ADAE", "allow_empty": True}
    events, notes = "Adverse Events", ["A subject counts once in a row. Percentages are of N."]
    serious = has(adae, "AESER") and not has_numbers(adae, "AESER")
    is_serious = among("AESER", _spellings_of_yes(adae["AESER"])) if serious else ""
    if "TRTEMFL" in adae:
        yes = _spellings_of_yes(adae["TRTEMFL"])
        keys["where"] = " and ".join(filter(None, [keys.get("where"), among("TRTEMFL", yes)]))
        events, adae = f"Treatment-Emergent {events}", adae[adae["TRTEMFL"].isin(yes)]
    term = "AETERM" if "AETERM" in adae and adae["AETERM"].notna().all() else "USUBJID"
    rows = {"Any event": f"{term} is not missing"}
    if serious:
        rows["Serious event"] = is_serious
    outputs: list[Any] = [table("14.3.1.1", f"Overview of {events}", keys, _rows(rows), *notes)]
    if not (terms := _terms(adae)):
        return [*outputs, Review("There is NO table by term, as ADAE has no AEDECOD.")]
    by_term: Entry = {"terms": terms, "overall": "Any event"}
    if uncoded := adae[terms].isna().any(axis=1).sum():
        lacking = f"{' or '.join(terms)} is missing on {count_of(uncoded, 'event')}"
        outputs.append(Review(f"{lacking}. The tables by term LEAVE OUT such events."))
        conditions = [keys.get("where"), *(f"{each} is not missing" for each in terms)]
        keys["where"] = " and ".join(filter(None, conditions))
        by_term["overall"] = "Any coded event"
        notes.append("Events that are not coded are left out.")
        adae = adae.dropna(subset=terms)
    outputs.append(table("14.3.1.2", f"{events} by Term", keys, [{"subjects": by_term}], *notes))
    if serious:
        analyses = [{"subjects": {**by_term, "where": is_serious}}]
        outputs.append(table("14.3.1.3", f"Serious {events}", keys, analyses, *notes))
    if severity := first_filled(adae, "ASEV", "AESEV"):
        if unrated := (~adae[severity].astype(str).str.upper().isin(_SEVERITIES)).sum():
            text = f"state a rule for {severity}, missing on {unrated:,}."
            outputs.append(Review(f"There is NO table by severity: {text}"))
        else:
            layout = without_total(keys) | _arms_and_categories(arms)
            worst = [{"subjects": {**by_term, "worst": severity}}]
            outputs.append(table("14.3.1.4", f"{events} by Worst Severity", layout, worst, *notes))
    return outputs


def _spellings_of_yes(flags: pd.Series) -> list[str]:
    found = (str(each) for each in flags.dropna().unique())
    return sorted(each for each in found if each.strip().upper() in ("Y", "YES")) or ["Y"]


def _arms_and_categories(arms: int) -> Entry:
    """A layout with a column for each category, which fits the page."""
    if arms <= _MOST_ARMS_ACROSS:
        return {"across": ["arm", "category"]}
    return {"across": "category", "down": "arm"}


def _terms(adae: pd.DataFrame) -> list[str]:
    """The body system, if there is one, and the preferred term."""
    if "ADECOD" in adae and "ABODSYS" in adae:
        return ["ABODSYS", "ADECOD"]
    if "AEDECOD" not in adae:
        return []
    system = first_filled(adae, "AEBODSYS", "AESOC") or ("AEBODSYS" if adae.empty else "")
    return [system, "AEDECOD"] if system in adae else ["AEDECOD"]


def event_listing(adae: pd.DataFrame, analysis_set: str, treatment: str) -> list[Entry]:
    if adae.empty:
        return []
    names = {**dict.fromkeys(_terms(adae)[-1:], "Preferred term"), "AETERM": "reported term"}
    names = {name: label for name, label in names.items() if name in adae}
    dates = [first_filled(adae, "AESTDTC", "ASTDT"), first_filled(adae, "AEENDTC", "AENDT")]
    shown = [*dates, "AESEV", "AESER", "AEREL", "AEOUT", "TRTEMFL"]
    columns: list[Entry] = [{"of": "USUBJID", "label": "Subject"}]
    if treatment:
        columns.append({"of": treatment})
    if names:
        columns.append({"of": list(names), "label": " / ".join(names.values()).capitalize()})
    listing = {
        "listing": "16.2.7",
        "title": "Adverse Events",
        "set": analysis_set,
        "dataset": "ADAE",
        "sort": [name for name in ("USUBJID", "ASTDT", "AESEQ") if name in adae],
        "columns": [*columns, *({"of": name} for name in shown if has(adae, name))],
    }
    return [listing]


def mean_line(variable: str, label: str, by: Sequence[str], where: str = "") -> Entry:
    return {
        "summary": {
            "of": variable,
            "where": " and ".join(filter(None, [where, f"{variable} is not missing"])),
            "by": list(by),
            "label": "",
            "show": {label: "{mean:4s} ({sd:3s}) [{n}]"},
        }
    }


def by_visit(
    number: str, subject: str, keys: Entry, data: pd.DataFrame, by: list[str], where: str = ""
) -> Entry:
    """Values and changes of `data`, which are the records that `keys` and `where` select."""
    lines = {"AVAL": "Value", "CHG": "Change from baseline"}
    analyses = [
        mean_line(n, label, by, where) for n, label in lines.items() if has_numbers(data, n)
    ]
    title = f"{subject}: Values and Changes by Visit"
    keys = {**without_total(keys), "down": by}
    return table(number, title, keys, analyses, "Each cell gives mean (SD) [n].")
