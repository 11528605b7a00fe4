"""The ADAE of a draft."""

from adam.errors import count_of
from adam.standards import required_variables
from adamkit.draft.page import Entry, Review, review
from adamkit.draft.subjects import Steps, SubjectDraft, subject_variables
from adamkit.draft.survey import Survey, date_step, has_clock_times, is_partial


def draft_events(survey: Survey, subjects: SubjectDraft) -> Entry:
    collected = [n for n in required_variables("AE") if n[:2] == "AE" and n[:4] != "AEND"]
    survey.require("AE", collected, "ADAE")
    ae = survey.domains["AE"].data
    ae = ae[ae["USUBJID"].isin(subjects.members)]
    steps: Steps = []
    start: Entry = {"name": "ASTDT", "source": "AESTDTC", "impute": "month"}
    text = f"A partial start date ({count_of(is_partial(ae['AESTDTC']).sum(), 'record')}) becomes "
    if subjects.dosed:
        start["prefer"] = "TRTSDT"
        text += "the day of the first dose if that is possible, and else "
    steps += [
        Review(text + "its first possible day. A partial end date is not imputed."),
        {"add_date": {**start, "not_after": "AEENDTC"}},
        {"add_date": {"name": "AENDT", "source": "AEENDTC", "impute": "none"}},
    ]
    dataset: Entry = {"source": "AE", "adsl": subject_variables(subjects)}
    if subjects.dosed:
        emergence, since = None, "the day of the first dose"
        if subjects.timed and has_clock_times(ae["AESTDTC"]):
            steps.append(date_step("ASTDTM", "AESTDTC", ae["AESTDTC"]))
            emergence = {"times": {"start": "ASTDTM", "treatment_start": "TRTSDTM"}}
            since = "the time of the first dose, or from its day if either time is unknown"
        steps += [
            {"add_study_day": {"name": "ASTDY", "date": "ASTDT"}},
            {"add_study_day": {"name": "AENDY", "date": "AENDT"}},
            Review(
                f"An event is treatment-emergent from {since}, with no end "
                "(`days_after` sets one). So is one with no start date "
                f"({count_of(ae['AESTDTC'].isna().sum(), 'record')}), unless it ended earlier."
            ),
            {"add_treatment_emergent_flag": emergence},
        ]
    else:
        note = "With no first dose, no event is known to be treatment-emergent. All are counted."
        dataset |= {**review(note), "kind": "OCCDS"}
    if uncoded := (ae["AEDECOD"].isna() | ae["AEBODSYS"].isna()).sum():
        steps += [
            Review(f"Coding is missing on {count_of(uncoded, 'record')}, shown as UNCODED."),
            {
                "add_variable": {"name": "ABODSYS", "value": "coalesce(AEBODSYS, 'UNCODED')"},
                "label": "Analysis Body System",
            },
            {
                "add_variable": {
                    "name": "ADECOD",
                    "value": "coalesce(AEDECOD, AETERM || ' (UNCODED)')",
                },
                "label": "Analysis Term",
            },
        ]
    elif subjects.dosed:
        steps.append({"add_occurrence_flags": None})
    keep = survey.labelled("AE", "AESEV", "AETOXGR", "AEACN", "AEOUT", "AESDTH")
    keep += [] if subjects.dosed else collected
    return {**dataset, **({"keep": keep} if keep else {}), "steps": steps}


def draft_dictionaries(survey: Survey) -> Entry:
    versions = survey.meddra_versions()
    if len(versions) == 1:
        return {**review("The version is that of the data's define.xml."), "MedDRA": versions[0]}
    note = "The version of MedDRA IS UNKNOWN. Replace 0.0, which is none, with the coders' version."
    return {**review(note), "MedDRA": "0.0"}
