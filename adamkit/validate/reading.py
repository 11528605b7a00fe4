"""Anyone's folder of datasets, with what their files leave unsaid."""

import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from adam.errors import DataError, DataWarning, Problem, SettingProblem
from adam.frames.columns import DTYPES
from adam.io.files import read_coded
from adam.io.reading import Options
from adam.io.xpt_layout import header_start
from adam.metadata import Dataset
from adam.schema.declared import NAME
from adam.schema.findings import Finding
from adam.schema.kinds import likely_kind
from adam.schema.rules import NUMERIC
from adam.standards import standard_variable
from define.checks import Define

# In order of preference. Files of the last four kinds are often not datasets.
_SUFFIXES = (".xpt", ".sas7bdat", ".parquet", ".json", ".ndjson", ".csv", ".xlsx")
_UNTYPED = (".csv", ".xlsx")
_UNLABELLED = (".parquet", *_UNTYPED)
_FOREIGN = r"(?i).*\.(xls|xlsm|ods|tsv|rds|rda|rdata|sav|dta|feather|arrow|dsjc|v8xpt|cpt|gz|zip)"
_OPTION = "`adamkit convert` has that option: convert the file, and validate the result"
_OUR_OWN = ("validation.json", "spec.xlsx", "manifest.json")


@dataclass
class Folder:
    datasets: dict[str, Dataset] = field(default_factory=dict)
    unlabelled: set[str] = field(default_factory=set)
    """Datasets in a format that need not have labels."""
    unread: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def is_unlabelled(file: str) -> bool:
    """Whether the file's format need not have labels."""
    return file.endswith(_UNLABELLED)


def read_adam(path: Path, define: Define | None, on_file: Callable[[str], None]) -> Folder:
    described = map(re.escape, define.groups if define else ())
    folder = _read(path, "|".join(["AD.*", *described]), define, on_file)
    _find_foreign_files(path, folder)
    datasets = {n: _described(each, define) for n, each in folder.datasets.items()}
    if adsl := datasets.get("ADSL"):
        for name in datasets:
            if {name, "ADSL"} & folder.unlabelled:
                datasets[name] = _with_formats_of(adsl, datasets[name])
    folder.datasets = dict(sorted(datasets.items(), key=lambda pair: (pair[0] != "ADSL", pair[0])))
    return folder


def _find_foreign_files(path: Path, folder: Folder) -> None:
    """Datasets that are here only in a format that adamkit does not read."""
    for file in sorted(path.iterdir()):
        name = file.name.partition(".")[0].upper()
        is_dataset = name.startswith("AD") and re.fullmatch(NAME, name) and name != "ADAM"
        is_new = name not in folder.datasets and name not in folder.unread
        if is_dataset and is_new and re.fullmatch(_FOREIGN, file.name):
            folder.unread.append(name)
            folder.findings.append(
                Finding(
                    "files",
                    f"{file.name} is in a format that adamkit does not read",
                    name,
                    severity="error" if name == "ADSL" else "warning",
                    remedy="Unpack it, or export it as XPT.",
                )
            )


def read_sdtm(path: Path, on_file: Callable[[str], None]) -> Mapping[str, Dataset]:
    """A domain that is split over several files is also given whole."""
    folder = _read(path, "(SUPP)?[A-Z]{2}[A-Z0-9]{0,2}|RELREC", None, on_file)
    DataError.raise_any(Problem(f.message) for f in folder.findings if f.dataset in folder.unread)
    domains = dict(folder.datasets)
    for code in {name[:2] for name in domains if len(name) in (3, 4)} - set(domains):
        parts = [each for name, each in folder.datasets.items() if _is_part(each, name, code)]
        if parts:
            data = pd.concat([part.data for part in parts], ignore_index=True)
            variables = {n: v for part in parts for n, v in part.variables.items()}
            variables = {n: v for n, v in variables.items() if data[n].dtype == DTYPES[v.type]}
            domains[code] = Dataset(code, data[list(variables)], variables)
    return domains


def _is_part(dataset: Dataset, name: str, code: str) -> bool:
    return name.startswith(code) and f"{code}SEQ" in dataset.variables


def _read(path: Path, names: str, define: Define | None, on_file: Callable[[str], None]) -> Folder:
    folder = Folder()
    files = [f for f in sorted(path.iterdir()) if f.suffix.lower() in _SUFFIXES and f.is_file()]
    files = [f for f in files if not f.name.startswith((".", "~$")) and f.name not in _OUR_OWN]
    for file in sorted(files, key=lambda each: _SUFFIXES.index(each.suffix.lower())):
        name, suffix = file.stem.upper(), file.suffix.lower()
        if name in folder.datasets or name in folder.unread:
            folder.notes.append(f"{file.name} was not read: {name} is taken from another file.")
        elif suffix in _SUFFIXES[3:] and not re.fullmatch(names, name):
            folder.notes.append(f"{file.name} was not read: it is not named like a dataset.")
        elif suffix in _SUFFIXES[3:] and not re.fullmatch(NAME, name) and not _has_subjects(file):
            folder.notes.append(f"{file.name} was not read: {name} cannot name a dataset.")
        else:
            on_file(f"Reading {file.name}")
            _read_file(file, define, folder)
    if not folder.datasets:
        problems = [Problem(finding.message) for finding in folder.findings]
        remedy = f"Name the folder that has the {', '.join(_SUFFIXES)} files."
        raise DataError(*problems or [Problem("There is no dataset here.", str(path), remedy)])
    return folder


def _has_subjects(file: Path) -> bool:
    """Whether it is a dataset under a wrong name, and not a document such as a specification."""
    try:
        with warnings.catch_warnings(action="ignore", category=DataWarning):
            return "USUBJID" in read_coded(file, Options(infer_types=False)).variables
    except DataError:
        return False


def _read_file(file: Path, define: Define | None, folder: Folder) -> None:
    name, suffix = file.stem.upper(), file.suffix.lower()
    try:
        dataset = read_coded(file)
        if suffix in _UNTYPED:
            with warnings.catch_warnings(action="ignore", category=DataWarning):  # as just given
                dataset = _retyped(dataset, read_coded(file, Options(infer_types=False)), define)
    except DataError as error:
        folder.unread.append(name)
        for problem in error.problems:
            needs_option = isinstance(problem, SettingProblem)
            message = f"{problem} {_OPTION}" if needs_option else str(problem).rstrip(".")
            folder.findings.append(Finding("files", message, name))
        return
    if suffix == ".xpt":
        if dataset.name != name:
            folder.findings.append(Finding("files", f"{file.name} holds {dataset.name}", name))
        with file.open("rb") as opened:
            if opened.read(80).startswith(header_start("LIBV8")):
                folder.findings.append(Finding("files", f"{file.name} is XPT version 8", name))
    if suffix in _UNLABELLED:
        folder.unlabelled.add(name)
    folder.datasets[name] = replace(dataset, name=name)


def _retyped(guessed: Dataset, as_text: Dataset, define: Define | None) -> Dataset:
    """For a table without types: SITEID stays text, and an empty column takes its due type."""
    stated = {
        item.variable: item.definition.get("DataType")
        for item in (define.variables if define else ())
        if item.dataset == guessed.name
    }
    columns, variables = {}, dict(guessed.variables)
    for name, variable in guessed.variables.items():
        standard = standard_variable(name)
        wanted = standard.type if standard else variable.type
        if not standard and name in stated:
            wanted = "text" if stated[name] not in NUMERIC else "float"
        if guessed.data[name].isna().all():
            columns[name] = pd.Series(index=guessed.data.index, dtype=DTYPES[wanted])
            variables[name] = replace(variable, type=wanted)
        elif wanted == "text" == as_text.variables[name].type:
            columns[name], variables[name] = as_text.data[name], as_text.variables[name]
    return replace(guessed, data=guessed.data.assign(**columns), variables=variables)


def _described(dataset: Dataset, define: Define | None) -> Dataset:
    kind = likely_kind(dataset)
    if define is None or dataset.name not in define.groups:
        return replace(dataset, kind=kind)
    stated = define.kind(dataset.name)
    # Only 2.1 has subclasses. Time to event is told by CNSR in any version.
    refined = (stated, kind) == ("BDS", "TTE") or (
        (stated, kind) == ("OCCDS", "AE") and define.version != "2.1"
    )
    if not refined and (stated or (define.version != "1.0" and define.class_names(dataset.name))):
        kind = stated
    return replace(dataset, kind=kind, keys=define.keys(dataset.name) or dataset.keys)


def _with_formats_of(adsl: Dataset, dataset: Dataset) -> Dataset:
    """A file that cannot hold formats does not contradict ADSL's."""
    shared = {
        name: replace(variable, format=adsl.variables[name].format)
        for name, variable in dataset.variables.items()
        if name in adsl.variables
    }
    return replace(dataset, variables={**dataset.variables, **shared})
