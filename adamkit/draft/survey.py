"""What a folder of SDTM holds, and the settings with which it can be read."""

import re
from contextlib import suppress
from pathlib import Path

import pandas as pd

from adam.dates import iso8601
from adam.errors import DataError, Problem, SettingProblem, some
from adam.io.files import READABLE
from adam.metadata import Dataset
from adam.schema.declared import LABEL_BYTES
from adam.standards import standard_codelist, standard_variable
from adam.standards.variables import PRESCRIBED, label_is_standard
from adamkit.draft.page import Entry, Review, review
from adamkit.workspace.progress import Progress
from sdtm_maps import Source
from sdtm_maps.load import load_coded_domains
from sdtm_maps.locate import find_file

FINDINGS = {
    "CV": "Cardiovascular Findings",
    "EG": "ECG",
    "FT": "Functional Tests",
    "IS": "Immunogenicity",
    "LB": "Laboratory",
    "MK": "Musculoskeletal",
    "NV": "Nervous System",
    "OE": "Ophthalmic",
    "QS": "Questionnaires",
    "RE": "Respiratory",
    "RS": "Disease Response",
    "UR": "Urinary System",
    "VS": "Vital Signs",
}
_SPELLINGS = {
    "SEX": {"MALE": "M", "FEMALE": "F", "UNKNOWN": "U"},
    "AESER": {"YES": "Y", "NO": "N"},
    "AESDTH": {"YES": "Y", "NO": "N"},
}
_CODED = ("SEX", "RACE", "ETHNIC", "AGEU", "AESER", "AESDTH", "AESEV", "AEACN", "AEOUT")
_MAX_DEFINE_BYTES = 100_000_000


class Survey:
    """The domains that a draft can use, each with its entry under `sources`."""

    def __init__(self, folder: Path, dates: str | None, progress: Progress) -> None:
        self.folder = folder
        self.domains: dict[str, Dataset] = {}
        self.sources: dict[str, Entry] = {}
        self.reviews: list[Review] = []
        find_file(folder, "DM", "DM")
        usual: Entry = {"dates": dates} if dates else {}
        try:
            self._add("DM", usual)
        except DataError as error:
            raise DataError(*error.problems, Problem(_way_out("DM", error))) from None
        files = [path for path in folder.iterdir() if path.suffix.strip().lower() in READABLE]
        names = sorted({path.stem.strip().upper() for path in files} - {"DM"})
        unused = []
        for name in names:
            split = re.fullmatch("[A-Z0-9]{2,4}", name) and name[:2] in FINDINGS
            if name not in ("AE", "DS", "EX", "TS") and not split:
                unused.append(name)
                continue
            progress.on_activity(f"Reading {name}")
            try:
                self._add(name, usual)
            except DataError as error:
                cause = " ".join(map(str, error.problems[:3]))
                self.reviews.append(Review(f"{name} IS NOT USED. {cause} {_way_out(name, error)}"))
        if unused:
            self.reviews.append(Review(f"The draft makes no use of {some(unused, 40)}."))

    def _add(self, name: str, settings: Entry) -> None:
        try:
            self.amend(name, settings)
        except DataError:
            # This setting is refused if the file has its own numbers.
            with suppress(DataError):
                note = review(f"{name} has no {name[:2]}SEQ, so its records are numbered.")
                if name not in ("DM", "TS"):
                    self.amend(name, {**settings, **note, "number_by": []})
            if name not in self.domains:
                raise
        recodes = {
            variable: changed
            for variable in _CODED
            if (changed := _respelt(self.column(name, variable), variable))
        }
        if recodes:
            note = review(f"Values of {some(recodes)} are changed to CDISC's terms.")
            self.amend(name, {**note, "recode": recodes, "unlisted": "keep"})
        if labels := _standard_labels(self.domains[name]):
            note = review(
                f"The labels of {some(labels, 20)} are changed to CDISC's, as ADaM does not permit "
                f"those of {name}. Correct them in the SDTM too."
            )
            self.amend(name, {**note, "labels": labels})

    def amend(self, name: str, settings: Entry) -> None:
        """Read a domain with further settings."""
        entry = {**self.sources.get(name, {}), **settings}
        entries = {**({"DM": self.sources["DM"]} if self.sources else {}), name: entry}
        sources = {
            domain: Source.model_validate({k: v for k, v in each.items() if isinstance(k, str)})
            for domain, each in entries.items()
        }
        self.domains[name] = load_coded_domains(self.folder, sources).datasets[name]
        self.sources[name] = entry

    def require(self, name: str, variables: list[str], dataset: str) -> None:
        """Add as empty those that ADaM requires and the domain lacks."""
        if absent := [each for each in variables if each not in self.domains[name].data]:
            note = review(f"{dataset} must have {some(absent, 20)}, which {name} lacks: all blank.")
            self.amend(name, {**note, "optional": absent})

    def column(self, name: str, variable: str) -> pd.Series:
        """All missing if the domain lacks the variable, and empty if there is no such domain."""
        data = self.domains[name].data if name in self.domains else pd.DataFrame()
        return data[variable] if variable in data else pd.Series(index=data.index, dtype="string")

    def has(self, name: str, variable: str) -> bool:
        return bool(self.column(name, variable).notna().any())

    def filled(self, name: str, *variables: str) -> list[str]:
        return [each for each in variables if self.has(name, each)]

    def labelled(self, name: str, *variables: str) -> list[str]:
        """Those that are filled and can be kept with no label of the study's own."""
        return [
            each
            for each in self.filled(name, *variables)
            if self.domains[name].variables[each].label or standard_variable(each)
        ]

    def meddra_versions(self) -> list[str]:
        """As the folder's define.xml gives them. It is searched as text, so nothing expands."""
        versions = set()
        for path in self.folder.iterdir():
            if path.name.lower() == "define.xml" and path.is_file():
                with path.open("rb") as file:
                    tags = re.findall(rb"<ExternalCodeList\b[^<>]*", file.read(_MAX_DEFINE_BYTES))
                for tag in tags:
                    if re.search(rb"(?i)Dictionary=.MedDRA", tag):
                        versions.update(re.findall(rb"Version=.([0-9]+\.[0-9]+)", tag))
        return sorted(version.decode() for version in versions)


def is_partial(dates: pd.Series) -> pd.Series:
    return dates.notna() & iso8601.parse(dates)[["year", "month", "day"]].isna().any(axis=1)


def has_clock_times(dates: pd.Series) -> bool:
    """Whether some have a time to the minute, and none a zone, which would need a rule."""
    parts = iso8601.parse(dates.drop_duplicates().dropna())
    timed = parts[["year", "month", "day", "hour", "minute"]].notna().all(axis=1)
    return bool(timed.any() and not parts["zone"].any())


def date_step(name: str, source: str, dates: pd.Series) -> Entry:
    """The step to a date or a datetime that is not imputed, which it says if that matters."""
    timed = name.endswith("DTM")
    needed = ["year", "month", "day", "hour", "minute"] if timed else ["year", "month", "day"]
    call = {"name": name, "source": source}
    if iso8601.parse(dates.drop_duplicates().dropna())[needed].isna().any(axis=None):
        call["impute"] = "none"
    return {"add_datetime" if timed else "add_date": call}


def _standard_labels(domain: Dataset) -> dict[str, str]:
    """For the variables whose own label would fail a check of ADaM."""
    labels = {}
    for name, variable in domain.variables.items():
        label, standard = variable.label, standard_variable(name)
        fits = len(label) <= LABEL_BYTES and label.isascii() and label.isprintable()
        if standard and label and not (fits and label_is_standard(name, label)):
            labels[name] = standard.label
    return labels


def _respelt(values: pd.Series, variable: str) -> dict[str, str]:
    codelist = standard_codelist(variable)
    known = [*codelist.values, *PRESCRIBED.get(codelist.name, ())] if codelist else []
    terms = {str(term): str(term) for term in known} | _SPELLINGS.get(variable, {})
    texts = sorted(each for each in values.dropna().unique() if isinstance(each, str))
    found = {value: terms.get(value.strip().upper()) for value in texts}
    return {value: term for value, term in found.items() if term and term != value}


def _way_out(name: str, error: DataError) -> str:
    if any(isinstance(each, SettingProblem) and each.setting == "dates" for each in error.problems):
        return "For a draft, give that setting as --dates."
    return f"Correct the file and draft again, or map {name} yourself as docs/sources.md shows."
