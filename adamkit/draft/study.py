"""Put a draft together, try each dataset on the data, and write the study folder."""

import textwrap
import warnings
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from adam.datasets.building import derive_datasets
from adam.errors import AdamkitError, DataWarning, Problem, some
from adam.metadata import Dataset
from adamkit.draft.events import draft_dictionaries, draft_events
from adamkit.draft.findings import draft_findings, draft_visits, findings_domains
from adamkit.draft.given.files import adam_folder
from adamkit.draft.given.study import draft_given
from adamkit.draft.outputs import draft_outputs
from adamkit.draft.page import WIDTH, Entry, Review, render, review
from adamkit.draft.subjects import draft_subjects
from adamkit.draft.survey import Survey
from adamkit.study.definition import FORMAT
from adamkit.study.folders import STUDY_FILE, refuse_used
from adamkit.study.loading import load_study
from adamkit.workspace.progress import Progress


@dataclass(frozen=True)
class Draft:
    reviews: list[Problem]
    """Each guess, with its file and line."""
    faults: tuple[Problem, ...]
    """Why ADSL cannot be derived as it stands, if so."""

    def __str__(self) -> str:
        lines = [
            f"Check these {len(self.reviews)} guesses against your plan. Each is marked REVIEW."
        ]
        for each in self.reviews:
            lines += textwrap.wrap(str(each), WIDTH, initial_indent="  ", subsequent_indent=" " * 6)
        if self.faults:
            lines.append("\nThe draft does not build yet, so it has no outputs:")
            lines += [f"  {each}" for each in self.faults]
        return "\n".join([*lines, ""])


def draft_study(data: Path, folder: Path, dates: str | None, progress: Progress) -> Draft:
    refuse_used(folder)
    with warnings.catch_warnings():
        # The data are read several times here, and a build tells of each note once.
        warnings.simplefilter("ignore", DataWarning)
        faults: tuple[Problem, ...] = ()
        if adam := adam_folder(data):
            files = draft_given(data, adam, dates, progress)
        else:
            files, faults = _compose(Survey(data, dates, progress), progress)
    folder.mkdir(parents=True, exist_ok=True)
    reviews = []
    for name, document in files.items():
        text, found = render(document)
        (folder / name).write_text(text, encoding="utf-8", newline="\n")
        reviews += [Problem(str(each), f"{name}, line {line}") for line, each in found]
    return Draft(reviews, faults)


def _compose(survey: Survey, progress: Progress) -> tuple[dict[str, Entry], tuple[Problem, ...]]:
    subjects = draft_subjects(survey)
    datasets = {"ADSL": subjects.dataset}
    shared: Entry = {}
    if "AE" in survey.domains:
        datasets["ADAE"] = draft_events(survey, subjects)
        shared["dictionaries"] = draft_dictionaries(survey)
    domains = findings_domains(survey)
    if visits := draft_visits(survey, domains):
        shared["settings"] = {"visits": visits}
    for domain in domains:
        datasets[f"AD{domain}"], points = draft_findings(survey, domain, subjects, bool(visits))
        if points:
            shared.setdefault("codelists", {})[f"{domain}TPT"] = points
    used = [name for name in survey.sources if name in ("DM", "DS", "EX", "AE", *domains)]
    main: Entry = {
        "format": FORMAT,
        "study": _about(survey),
        "arms": subjects.arms,
        "sources": {
            **dict.fromkeys(survey.reviews),
            **{name: survey.sources[name] or None for name in used},
        },
        **shared,
    }

    derived: dict[str, Dataset] = {}
    faults: tuple[Problem, ...] = ()
    for name, dataset in datasets.items():
        progress.on_activity(f"Trying {name}")
        try:
            derived |= _try({**main, "datasets": {"ADSL": subjects.dataset, name: dataset}}, survey)
        except AdamkitError as error:
            # Places are lines of the trial's file, which nobody will see.
            causes = tuple(Problem(each.cause, name, each.remedy) for each in error.problems)
            if name == "ADSL":
                faults = causes
                break
            reason = " ".join(map(str, causes[:3]))
            main.setdefault("left_out", []).extend(
                [
                    Review(f"{name} IS NOT MADE until this entry is deleted. {reason}"),
                    {"reason": "The drafted rules do not fit the data.", "datasets": [name]},
                ]
            )
    files = {f"{name.lower()}.yaml": {"datasets": {name: each}} for name, each in datasets.items()}
    if derived:
        arms = [arm["name"] for arm in subjects.arms if isinstance(arm, dict)]
        files["outputs.yaml"] = draft_outputs(derived, arms)
    head = {"format": FORMAT, "study": main["study"], "include": list(files)}
    return {STUDY_FILE: head | main, **files}, faults


def _about(survey: Survey) -> Entry:
    ids = sorted(survey.column("DM", "STUDYID").unique())
    note = review(f"DM has several studies, all pooled here: {some(ids)}.") if ids[1:] else {}
    titles = survey.column("TS", "TSVAL")[survey.column("TS", "TSPARMCD").isin(["TITLE"])].dropna()
    if titles.empty:
        return {**note, "id": ids[0], **review("TS gives no title."), "title": f"Study {ids[0]}"}
    # SDTM carries text beyond 200 characters on in TSVAL1 and so on.
    more = (survey.column("TS", f"TSVAL{n}")[titles.index[:1]].dropna() for n in range(1, 10))
    return {
        **note,
        "id": ids[0],
        "title": " ".join([titles.iloc[0], *(t for m in more for t in m)]),
    }


def _try(document: Entry, survey: Survey) -> dict[str, Dataset]:
    document = {key: value for key, value in document.items() if key != "left_out"}
    with TemporaryDirectory() as scratch:
        (Path(scratch) / STUDY_FILE).write_text(render(document)[0], encoding="utf-8")
        plan = load_study(scratch).plan
    return dict(derive_datasets(plan, survey.domains, False, lambda _name: None))
