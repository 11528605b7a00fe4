"""Find a folder's finished ADaM, and the settings with which each file can be read."""

from dataclasses import dataclass, field
from pathlib import Path

from adam.errors import DataError, Problem, some
from adam.io.files import READABLE
from adam.metadata import Dataset
from adamkit.draft.page import Entry, Review, review
from adamkit.workspace.progress import Progress
from sdtm_maps import Source
from sdtm_maps.given import ADAM_NAME, UNTYPED, read_given

_PREFERRED = (".xpt", ".sas7bdat", ".parquet", ".json", ".ndjson", *UNTYPED)
"""Formats that hold more of the metadata come first."""
_DEEPEST = 7
"""m5/datasets/STUDY/analysis/adam/datasets, below the folder of a sequence."""


@dataclass
class GivenFiles:
    datasets: dict[str, Dataset] = field(default_factory=dict)
    sources: Entry = field(default_factory=dict)
    """The study file's `sources`, with its guesses."""


def adam_folder(data: Path) -> Path | None:
    """The folder with ADSL: this one, or one below. None means SDTM, as wherever this has DM."""
    if not data.is_dir():
        return None
    here = _files(data)
    if "ADSL" in here or "DM" in here:
        return None if "DM" in here else data
    below, level = list[Path](), [data]
    for _ in range(_DEEPEST):
        level = [each for folder in level for each in _entries(folder) if each.is_dir()]
        below += level
    names = {folder: _files(folder) for folder in below}
    found = [folder for folder in below if "ADSL" in names[folder]]
    if len(found) == 1:
        return found[0]
    if found:
        cause = f"Several folders have ADSL: {some(map(str, found))}."
        raise DataError(Problem(cause, str(data), "Name one of them."))
    if others := sorted(filter(ADAM_NAME.fullmatch, here)):
        cause = f"This folder has {some(others)}, but neither ADSL nor DM."
        raise DataError(Problem(cause, str(data), "Add ADSL, which gives the subjects and arms."))
    if sdtm := [folder for folder in below if "DM" in names[folder]]:
        cause = f"There is no ADSL, and the SDTM is in {some(map(str, sdtm))}."
        raise DataError(Problem(cause, str(data), "Name the folder that has DM."))
    return None


def read_files(data: Path, folder: Path, dates: str | None, progress: Progress) -> GivenFiles:
    """Read the ADaM of `folder`, which is `data` or lies below it."""
    files, found = _files(folder), GivenFiles()
    names = sorted(filter(ADAM_NAME.fullmatch, files), key=lambda name: (name != "ADSL", name))
    if others := sorted(files.keys() - names):
        found.sources |= review(f"The draft makes no use of {some(others, 40)}.")
    for name in names:
        progress.on_activity(f"Reading {name}")
        path, *spare = files[name]
        entry: Entry = {}
        if spare:
            entry |= review(f"{some(each.name for each in spare)} is not read.")
        if spare or folder != data:
            entry["file"] = path.relative_to(data).as_posix()
        if dates and path.suffix.strip().lower() in UNTYPED:
            entry["dates"] = dates
        try:
            found.datasets[name] = _read(data, name, entry)
            found.sources[name] = entry or None
        except DataError as error:
            if name == "ADSL":
                raise
            cause = " ".join(each.cause for each in error.problems[:3])
            found.sources[Review(f"{name} IS NOT USED. {cause}")] = None
    return found


def _read(data: Path, name: str, entry: Entry) -> Dataset:
    """Read a dataset, and add to its entry what its file turns out to need."""
    settings = {key: value for key, value in entry.items() if isinstance(key, str)}
    dataset = read_given(data, name, Source.model_validate(settings))
    texts = [each for each, variable in dataset.variables.items() if variable.type == "text"]
    if dataset.given_file.endswith(UNTYPED) and _has_na_for_missing(dataset, texts):
        entry |= {**review("NA is taken for a missing value, as R writes it."), "missing": ["NA"]}
        return read_given(data, name, Source.model_validate({**settings, "missing": ["NA"]}))
    return dataset


def _has_na_for_missing(dataset: Dataset, texts: list[str]) -> bool:
    """NA is also sodium and North America, so it counts only where it cannot be a value."""
    never = ("FL", "DT", "DTM", "DY", "AVAL", "BASE", "CHG", "AGE", "DTYPE", "TRTDURD")
    return any(dataset.data[name].isin(["NA"]).any() for name in texts if name.endswith(never))


def _entries(folder: Path) -> list[Path]:
    try:
        entries = sorted(folder.iterdir())
    except OSError:
        return []
    return [each for each in entries if not each.name.startswith((".", "~$"))]


def _files(folder: Path) -> dict[str, list[Path]]:
    """By dataset, its files with the best format first."""
    readable = [p for p in _entries(folder) if p.suffix.strip().lower() in READABLE and p.is_file()]
    files: dict[str, list[Path]] = {}
    for path in sorted(readable, key=lambda each: _PREFERRED.index(each.suffix.strip().lower())):
        files.setdefault(path.stem.strip().upper(), []).append(path)
    return files
