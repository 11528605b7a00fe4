"""The standard outputs of a draft: those that its derived datasets can fill."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from adam.errors import some
from adam.metadata import Dataset
from adamkit.draft.page import Entry, Review
from adamkit.draft.survey import FINDINGS

_SAFETY_FINDINGS = ("LB", "VS", "EG")
_DEMOGRAPHICS = {"SEX": "Sex", "RACE": "Race", "ETHNIC": "Ethnicity"}
_SEXES = {"F": "Female", "M": "Male", "U": "Unknown"}
_MOST_ARMS_ACROSS = 3
_SEVERITIES = ["MILD", "MODERATE", "SEVERE"]


def draft_outputs(datasets: Mapping[str, Dataset], arms: list[str]) -> Entry:
    adsl = datasets["ADSL"].data
    sets = {"itt": {"label": "Intent-to-Treat Set", "flag": "ITTFL"}}
    planned = safety = _population("itt", adsl["TRT01P"], arms)
    if _has(adsl, "TRT01A"):
        sets["safety"] = {"label": "Safety Set", "flag": "SAFFL", "treatment": "TRT01A"}
        safety = _population("safety", adsl["TRT01A"], arms)
    outputs: list[Any] = [
        Review(
            "Numbers, titles and contents are usual ones, not your plan's. None is of efficacy."
        ),
        _disposition(adsl, planned),
        *_demographics(adsl, planned),
    ]
    if _has(adsl, "TRTDURD"):
        days = {"summary": {"of": "TRTDURD", "label": "Days from the first dose to the last"}}
        outputs.append(_table("14.1.3", "Duration of Treatment", safety, [days]))
    if "ADAE" in datasets:
        outputs += _events(datasets["ADAE"].data, safety, len(arms))
    names = [name for prefix in _SAFETY_FINDINGS for name in datasets if name[2:4] == prefix]
    for number, name in enumerate(names, 1):
        outputs += _by_visit(f"14.3.4.{number}", name, datasets[name].data, safety)
    return {"analysis_sets": sets, "outputs": outputs}


def _has(data: pd.DataFrame, name: str) -> bool:
    return name in data and bool(data[name].notna().any())


def _population(name: str, treatments: pd.Series, arms: list[str]) -> Entry:
    present = [arm for arm in arms if arm in set(treatments.dropna())]
    return {
        "set": name,
        **({"arms": present} if present != arms else {}),
        **({"total": True} if len(present) > 1 else {}),
    }


def _table(number: str, title: str, keys: Entry, analyses: list[Any], *notes: str) -> Entry:
    table = {"table": number, "title": title, **keys, "analyses": analyses}
    return table | ({"footnotes": list(notes)} if notes else {})


def _rows(conditions: Mapping[str, str]) -> list[Entry]:
    return [{"subjects": {"label": label, "having": where}} for label, where in conditions.items()]


def _disposition(adsl: pd.DataFrame, population: Entry) -> Entry:
    rows = {"Assigned to an arm": "ITTFL = 'Y'"}
    if _has(adsl, "TRT01A"):
        rows["Treated"] = "SAFFL = 'Y'"
    if "EOSSTT" in adsl:
        rows |= {each.title(): f"EOSSTT = '{each}'" for each in ("COMPLETED", "ONGOING")}
    analyses = _rows(rows)
    if "EOSSTT" in adsl:
        reasons = {"where": "EOSSTT = 'DISCONTINUED'", "terms": "DCSREAS"}
        analyses.append({"subjects": {"overall": "Discontinued", **reasons}})
    keys = {**population, "allow_empty": True}
    return _table("14.1.1", "Disposition of Subjects", keys, analyses, "Percentages are of N.")


def _demographics(adsl: pd.DataFrame, population: Entry) -> list[Any]:
    notes, analyses = [], []
    units = sorted(adsl["AGEU"].dropna().unique())
    if len(units) > 1:
        notes.append(Review(f"Age is NOT summarised, as it has several units: {some(units)}."))
    elif _has(adsl, "AGE"):
        label = f"Age ({units[0].lower()})" if units else "Age"
        analyses.append({"summary": {"of": "AGE", "label": label}})
    for name, label in _DEMOGRAPHICS.items():
        if values := sorted(adsl[name].dropna().unique() if name in adsl else []):
            categories = {value: _SEXES.get(value, value) for value in values}
            listed: Entry = {"categories": categories if name == "SEX" else values}
            analyses.append({"counts": {"of": name, "label": label, **listed}})
    note = "Percentages are of the subjects with a value."
    return [
        *notes,
        *[_table("14.1.2", "Demographics", population, analyses, note)] * bool(analyses),
    ]


def _events(adae: pd.DataFrame, population: Entry, arms: int) -> list[Any]:
    keys = {**population, "dataset": "ADAE", "allow_empty": True}
    events, notes = "Adverse Events", ["A subject counts once in a row. Percentages are of N."]
    counted = adae
    if "TRTEMFL" in adae:
        keys["where"] = "TRTEMFL = 'Y'"
        events, counted = f"Treatment-Emergent {events}", adae[adae["TRTEMFL"] == "Y"]
    rows = {"Any event": "AETERM is not missing"}
    if _has(adae, "AESER"):
        rows["Serious event"] = "AESER = 'Y'"
    terms = ["ABODSYS", "ADECOD"] if "ADECOD" in adae else ["AEBODSYS", "AEDECOD"]
    by_term = {"terms": terms, "overall": "Any event"}
    outputs: list[Any] = [
        _table("14.3.1.1", f"Overview of {events}", keys, _rows(rows), *notes),
        _table("14.3.1.2", f"{events} by Term", keys, [{"subjects": by_term}], *notes),
    ]
    if _has(adae, "AESER"):
        serious = [{"subjects": {**by_term, "where": "AESER = 'Y'"}}]
        outputs.append(_table("14.3.1.3", f"Serious {events}", keys, serious, *notes))
    if _has(counted, "AESEV"):
        if unrated := (~counted["AESEV"].isin(_SEVERITIES)).sum():
            text = f"There is NO table by severity: state a rule for AESEV, missing on {unrated:,}."
            outputs.append(Review(text))
        else:
            layout = {k: v for k, v in keys.items() if k != "total"}
            narrow = arms <= _MOST_ARMS_ACROSS
            layout |= (
                {"across": ["arm", "category"]} if narrow else {"across": "category", "down": "arm"}
            )
            worst = [{"subjects": {**by_term, "worst": "AESEV"}}]
            outputs.append(_table("14.3.1.4", f"{events} by Worst Severity", layout, worst, *notes))
    shown = ["AESTDTC", "AEENDTC", "AESEV", "AESER", "AEREL", "AEOUT", "TRTEMFL"]
    listing = {
        "listing": "16.2.7",
        "title": "Adverse Events",
        "set": "itt",
        "dataset": "ADAE",
        "sort": ["USUBJID", "ASTDT", "AESEQ"],
        "columns": [
            {"of": "USUBJID", "label": "Subject"},
            {"of": "TRTA" if "TRTA" in adae else "TRTP"},
            {"of": [terms[1], "AETERM"], "label": "Preferred term / reported term"},
            *({"of": name} for name in shown if _has(adae, name)),
        ],
    }
    return [*outputs, *[listing] * (not adae.empty)]


def _by_visit(number: str, name: str, data: pd.DataFrame, population: Entry) -> list[Entry]:
    data = data[data["SAFFL"] == "Y"] if population["set"] == "safety" else data
    if not _has(data, "ANL01FL"):
        return []
    by = ["PARAM", *["BASETYPE"] * ("BASETYPE" in data), "AVISIT"]
    lines = {"AVAL": "Value", "CHG": "Change from baseline"}
    analyses = [
        {
            "summary": {
                "of": variable,
                "where": f"{variable} is not missing",
                "by": by,
                "label": "",
                "show": {label: "{mean:4s} ({sd:3s}) [{n}]"},
            }
        }
        for variable, label in lines.items()
        if _has(data[data["ANL01FL"] == "Y"], variable)
    ]
    keys = {key: value for key, value in population.items() if key != "total"}
    keys |= {"dataset": name, "where": "ANL01FL = 'Y'", "down": by}
    title = f"{FINDINGS[name[2:4]]}: Values and Changes by Visit"
    return [_table(number, title, keys, analyses, "Each cell gives mean (SD) [n].")]
