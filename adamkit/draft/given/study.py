"""The files of a study that takes its ADaM as given."""

import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import pandas as pd

from adam.errors import count_of, some
from adam.metadata import Dataset
from adamkit.draft.given.files import read_files
from adamkit.draft.given.sets import DraftedSet, DraftedSets
from adamkit.draft.given.survival import survival_outputs
from adamkit.draft.given.visits import visit_tables
from adamkit.draft.outputs import (
    demographics,
    disposition,
    event_listing,
    event_tables,
    exposure,
    has,
    has_numbers,
)
from adamkit.draft.page import Entry, Review, review
from adamkit.draft.survey import FINDINGS
from adamkit.study.definition import FORMAT
from adamkit.study.folders import STUDY_FILE
from adamkit.workspace.progress import Progress
from sdtm_maps.given import require_one_record_each

_OUTPUTS_FILE = "outputs.yaml"
_NO_PERIOD = "Records that are in no period are left out."
_OF_SAFETY = ("LB", "VS", "EG", "EX", "AE", "PC", "PP")


def draft_given(
    data: Path, folder: Path, dates: str | None, progress: Progress
) -> dict[str, Entry]:
    """Draft from the ADaM in `folder`, for builds whose data folder is `data`."""
    files = read_files(data, folder, dates, progress)
    adsl = files.datasets["ADSL"]
    require_one_record_each(adsl)
    sets = DraftedSets(adsl)
    main = {
        "format": FORMAT,
        "study": _about(adsl.data),
        "include": [_OUTPUTS_FILE],
        "arms": sets.arms(),
        "sources": files.sources,
    }
    outputs = [
        Review("Numbers, titles and contents are usual ones, not your plan's."),
        *_of_subjects(sets),
        *_of_records(files.datasets, sets, progress),
    ]
    only_guesses = all(isinstance(each, Review) for each in outputs)
    stated: Entry = {"analysis_sets": sets.entries()}
    stated |= dict.fromkeys(outputs) if only_guesses else {"outputs": outputs}
    return {STUDY_FILE: main, _OUTPUTS_FILE: stated}


def _about(adsl: pd.DataFrame) -> Entry:
    ids = sorted(map(str, adsl["STUDYID"].dropna().unique())) if "STUDYID" in adsl else []
    note = review(f"ADSL has several studies, all pooled here: {some(ids)}.") if ids[1:] else {}
    name = ids[0] if ids else "UNKNOWN"
    return {**note, "id": name, **review("ADaM gives no title."), "title": f"Study {name}"}


def _of_subjects(sets: DraftedSets) -> Iterator[Any]:
    planned, safety = sets.planned, sets.safety
    flags = {each.entry["label"]: each.entry.get("flag") for each in sets.sets.values()}
    rows = {label: f"{flag} = 'Y'" for label, flag in flags.items() if flag}
    subjects = planned.subjects
    if not has(subjects, "EOSSTT") or has_numbers(subjects, "EOSSTT"):
        subjects = subjects.drop(columns="EOSSTT", errors="ignore")
    yield from disposition(subjects, planned.keys, rows)
    yield from demographics(subjects, planned.keys)
    if not sets.has_periods:  # the duration is that of all the treatments together
        yield from exposure(safety.subjects, safety.keys)


def _of_records(
    datasets: dict[str, Dataset], sets: DraftedSets, progress: Progress
) -> Iterator[Any]:
    safety_numbers = (f"14.3.4.{each}" for each in count(1))
    efficacy_numbers = (f"14.2.{each}" for each in count(1))
    for name, dataset in datasets.items():
        if name == "ADSL":
            continue
        progress.on_activity(f"Drafting the outputs of {name}")
        if name != "ADAE" and dataset.kind not in ("BDS", "TTE"):
            yield Review(f"{name} is checked, but no output of it is drafted.")
            continue
        of_safety = name[2:4] in _OF_SAFETY
        otherwise = sets.planned if dataset.kind == "TTE" else sets.efficacy
        chosen = sets.safety if of_safety else otherwise
        keys, data, guesses = _selected(dataset, datasets["ADSL"].data, chosen, sets.has_periods)
        yield from guesses
        if keys is None:
            continue
        if name == "ADAE":
            outputs = list(_of_events(data, keys, chosen, dataset.data))
        elif dataset.kind == "TTE":
            number = next(safety_numbers if of_safety else efficacy_numbers)
            outputs = list(survival_outputs(number, keys, data, len(chosen.subjects)))
        else:
            number = next(safety_numbers if of_safety else efficacy_numbers)
            outputs = visit_tables(number, _subject_of(dataset), keys, data, chosen.arm_count)
        if "subtitles" in keys and chosen.records(dataset.data)["APERIOD"].hasnans:
            for each in (each for each in outputs if isinstance(each, dict) and "analyses" in each):
                each["footnotes"] = [*each.get("footnotes", ()), _NO_PERIOD]
        yield from outputs


def _subject_of(dataset: Dataset) -> str:
    """What a title calls the dataset."""
    label = re.sub(r"(?i)\s*\bAnalysis( Data ?(set)?)?\b\s*", " ", dataset.label).strip()
    return label or FINDINGS.get(dataset.name[2:], dataset.name)


def _of_events(
    data: pd.DataFrame, keys: Entry, chosen: DraftedSet, adae: pd.DataFrame
) -> Iterator[Any]:
    if "TRTEMFL" not in data:
        yield Review("ADAE has no TRTEMFL, so ALL EVENTS ARE COUNTED, even those before treatment.")
    if flags := [name for name in data if name.startswith("ANL") and name.endswith("FL")]:
        yield Review(f"The tables of ADAE make no use of {some(flags)}.")
    yield from event_tables(data, keys, chosen.arm_count)
    treatment = "TRTA" if has(adae, "TRTA") else chosen.treatment
    yield from event_listing(chosen.records(adae), chosen.keys["set"], treatment)


def _selected(
    dataset: Dataset, adsl: pd.DataFrame, chosen: DraftedSet, has_periods: bool
) -> tuple[Entry | None, pd.DataFrame, list[Review]]:
    """The keys of the dataset's outputs, or None if it can have none, and their records."""
    name, data, guesses = dataset.name, chosen.records(dataset.data), []
    keys = {**chosen.keys, "dataset": name}
    subjects = dataset.data["USUBJID"]
    if (strays := ~subjects.isin(adsl["USUBJID"])).any():
        text = (
            f"{name} has {count_of(strays.sum(), 'record')} of subjects who are NOT IN ADSL, and "
        )
        guesses.append(Review(f"{text}so in no output: {some(subjects[strays].unique(), 3)}."))
    if has_periods and has_numbers(data, "APERIOD"):
        if (unplaced := data["APERIOD"].isna()).any():
            records = count_of(unplaced.sum(), "record")
            text = f"The tables of {name} LEAVE OUT {records} with no APERIOD"
            guesses.append(Review(f"{text}, of {some(data['USUBJID'][unplaced].unique(), 3)}."))
        data = data[data["APERIOD"] == 1]
        keys |= {"subtitles": ["Period 1"], "where": "APERIOD = 1"}
    elif has_periods and dataset.kind != "TTE":
        text = f"{name} has NO output: the study has several periods, and it has no APERIOD."
        return None, data, [*guesses, Review(text)]
    if data.empty and (name != "ADAE" or len(dataset.data)):
        text = f"{name} has NO output, as it has no record in the set {keys['set']}."
        return None, data, [*guesses, Review(text)]
    own = "TRTA" if chosen.treatment in ("TRT01A", "ACTARM") else "TRTP"
    if chosen.treatment and has(data, own):
        arms = data["USUBJID"].map(chosen.subjects.set_index("USUBJID")[chosen.treatment])
        if differ := (data[own].notna() & (data[own].astype(object) != arms.astype(object))).sum():
            text = f"{name} goes by ADSL's {chosen.treatment}, from which its own {own} DIFFERS "
            guesses.append(Review(f"{text}on {count_of(differ, 'record')}."))
    return keys, data, guesses
