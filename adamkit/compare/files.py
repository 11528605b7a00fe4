"""The datasets on one side of a comparison."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd
from lxml import etree

from adam.errors import DataError, Problem
from adam.io.files import READABLE, read_coded
from adam.io.reading import Options, note
from adam.metadata import Dataset

_NOT_DATASETS = ("manifest.json", "validation.json", "ars.json", "spec.xlsx")
_OTHER_FORMATS = (
    *(".rds", ".rda", ".rdata", ".xls", ".xlsm", ".ods", ".tsv", ".sav", ".dta", ".cpt"),
    *(".feather", ".arrow", ".dsjc", ".gz"),
)
_BUILD_PARTS = ("adam", "results")


def datasets_in(place: Path) -> dict[str, Path]:
    """Files by dataset name. A build's folder stands for its datasets and its results."""
    if not place.exists():
        raise DataError(Problem("There is no such file or folder.", str(place), "Check the path."))
    if not place.is_dir():
        return {place.stem.upper(): place}
    files = list(filter(_is_dataset, _files_in(place)))
    found: dict[str, Path] = {}
    for file in sorted(files, key=lambda file: READABLE.index(file.suffix.lower())):
        if (first := found.setdefault(file.stem.upper(), file)) != file:
            note(file, f"Not compared, as {first.name} has the same name.")
    if not found:
        remedy = f"Name the folder that holds the files ({', '.join(READABLE)})."
        raise DataError(Problem("This folder has no dataset.", str(place), remedy))
    return dict(sorted(found.items()))


def unread_in(folder: Path) -> list[Path]:
    """Datasets that the folder holds only in a format which cannot be read."""
    files = _files_in(folder)
    read = {file.stem.upper() for file in files if _is_dataset(file)}
    return [
        file
        for file in files
        if file.suffix.lower() in _OTHER_FORMATS
        and not file.name.startswith((".", "~$"))
        and file.name.partition(".")[0].upper() not in read
    ]


def _files_in(place: Path) -> list[Path]:
    folders = [place]
    if (place / "manifest.json").is_file():
        folders += [place / part for part in _BUILD_PARTS if (place / part).is_dir()]
    return [file for folder in folders for file in sorted(folder.iterdir())]


def _is_dataset(file: Path) -> bool:
    name = file.name.lower()
    is_other = name in _NOT_DATASETS or name.startswith((".", "~$")) or name.endswith("schema.json")
    return file.suffix.lower() in READABLE and not is_other and not file.is_dir()


def read_stacked(files: Sequence[Path], encoding: str | None, infer_types: bool = True) -> Dataset:
    """One dataset after another. A variable has the attributes of the first file that has it."""
    first, *more = datasets = [
        read_coded(file, Options(encoding, infer_types=infer_types)) for file in files
    ]
    if not more:
        return first
    variables = dict(first.variables)
    problems = []
    for file, dataset in zip(files[1:], more, strict=True):
        for name, variable in dataset.variables.items():
            earlier = variables.setdefault(name, variable)
            if {earlier.type, variable.type} == {"integer", "float"}:
                variables[name] = replace(earlier, type="float")
            elif earlier.type != variable.type:
                cause = f"{name} is {variable.type} here, and {earlier.type} in an earlier file."
                problems.append(Problem(cause, str(file), "Compare the files one by one."))
    DataError.raise_any(problems)
    data = pd.concat([dataset.data for dataset in datasets], ignore_index=True)
    return replace(first, data=data, variables=variables)


def is_untyped(files: Sequence[Path]) -> bool:
    """CSV and Excel hold only names and values."""
    return any(file.suffix.lower() in (".csv", ".xlsx") for file in files)


def with_text(
    dataset: Dataset, files: Sequence[Path], encoding: str | None, names: Collection[str]
) -> Dataset:
    """These columns as they were written, so that 1.10 is not 1.1."""
    if not (names := [name for name in names if dataset.variables[name].type != "text"]):
        return dataset
    raw = read_stacked(files, encoding, infer_types=False)
    return replace(
        dataset,
        data=dataset.data.assign(**{name: raw.data[name] for name in names}),
        variables={n: (raw if n in names else dataset).variables[n] for n in dataset.variables},
    )


def defined_keys(folder: Path) -> dict[str, tuple[str, ...]]:
    """Each dataset's keys in the folder's define.xml, of version 1 or 2."""
    path = folder / "define.xml"
    if not path.is_file():
        return {}
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    try:
        root = etree.fromstring(path.read_bytes(), parser)
    except etree.XMLSyntaxError as error:
        note(path, f"No keys were taken from it, as it is not XML: {error.msg}.")
        return {}
    names = {item.get("OID"): item.get("Name", "") for item in root.iter("{*}ItemDef")}
    keys = {}
    for group in root.iter("{*}ItemGroupDef"):
        numbered = sorted(
            (int(number), names.get(item.get("ItemOID"), ""))
            for item in group.iter("{*}ItemRef")
            if (number := item.get("KeySequence", "")).isdecimal()
        )
        listed = "".join(str(v) for k, v in group.items() if str(k).endswith("}DomainKeys"))
        stated = [name for _, name in numbered] or listed.replace(",", " ").split()
        keys[group.get("Name", "").upper()] = tuple(stated)
    return keys
