"""Read finished ADaM as it is: every record and variable, in the order of the file."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

from adam.errors import DataError, Problem, collecting, located, some, suggest
from adam.frames.columns import DTYPES
from adam.io.files import read_numbered
from adam.io.inference import infer_types
from adam.io.reading import Options
from adam.metadata import Dataset, VariableType
from adam.schema.kinds import likely_kind
from adam.schema.plain_columns import type_by_name
from adam.standards import standard_variable
from adam.warning import concerning, without_warnings
from sdtm_maps import standard
from sdtm_maps.locate import find_file
from sdtm_maps.mapping import MappedDomain, convert_columns, unknown_variables, with_sdtm_names
from sdtm_maps.source import Source

ADAM_NAME = re.compile("AD[A-Z0-9_]+")
READING_KEYS = (
    *("file", "sheet", "header_row", "encoding", "decimal", "missing", "dates", "types"),
    *("labels", "keys", "required"),
)
"""The keys of a source that say how its file is read, and change none of its records."""
UNTYPED = (".csv", ".xlsx")


def load_given(
    folder: Path, sources: Mapping[str, Source], on_progress: Callable[[str], None]
) -> dict[str, Dataset]:
    """Read these datasets, or raise one DataError with the problems of them all."""
    datasets: dict[str, Dataset] = {}
    problems: list[Problem] = []
    for name, source in sources.items():
        on_progress(name)
        with collecting(problems), concerning("sources", name, dataset=name):
            datasets[name] = read_given(folder, name, source)
    DataError.raise_any(problems)
    return datasets


def read_given(folder: Path, name: str, source: Source) -> Dataset:
    path = find_file(folder, source.file or name, name)
    suffix = path.suffix.strip().lower()
    untyped = suffix in UNTYPED
    options = Options(source.encoding, source.sheet, source.header_row, source.decimal, not untyped)
    read = read_numbered(path, options)
    with located(str(path)):
        table = with_sdtm_names(name, path, read, source)
    for variable, (_, values) in zip(read.variables.values(), table.columns.values(), strict=True):
        # `with_sdtm_names` drops the lengths and formats, which here are part of what is given.
        table.columns[str(values.name)] = replace(variable, name=str(values.name)), values
    keys = source.keys or tuple(key.upper() for key in read.keys)
    DataError.raise_any([*unknown_variables(table, source), *_absent(table, source)])
    _convert(table, source, source.types)
    if untyped:
        with located(str(path)):
            _infer(table, source)
    elif suffix == ".parquet":  # where a column with no value may have no type either
        _type_empty_columns(table, set(source.types))
    if table.columns["USUBJID"][0].type != "text":
        remedy = f"Give `types: {{USUBJID: text}}` in the source {name}."
        raise DataError(Problem("USUBJID is not text.", str(path), remedy))
    variables = {
        each: replace(variable, label=source.labels.get(each, variable.label))
        for each, (variable, _) in table.columns.items()
    }
    dataset = Dataset(
        name,
        table.frame().reset_index(drop=True),
        variables,
        read.label,
        keys or (("USUBJID",) if name == "ADSL" else ()),
        given_file=f"{name.lower()}{suffix}",
    )
    return replace(dataset, kind=likely_kind(dataset))


def require_one_record_each(adsl: Dataset) -> None:
    """Every output and every derivation takes its subjects from ADSL."""
    subjects, problems = adsl.data["USUBJID"], []
    where = f"ADSL ({adsl.given_file})"
    if (blank := subjects.isna()).any():
        cause = f"USUBJID is missing on record {some(subjects.index[blank] + 1)}"
        problems.append(Problem(f"{cause}, so subjects cannot be counted.", where, "Fill it in."))
    if (repeated := subjects.duplicated() & ~blank).any():
        cause = f"There are several records of {some(subjects[repeated].unique())}"
        remedy = "Correct ADSL so that it has one record for each subject."
        problems.append(Problem(f"{cause}, who would be counted more than once.", where, remedy))
    DataError.raise_any(problems)


def with_standard_labels(dataset: Dataset) -> Dataset:
    """Headings need labels, so a variable that has none is shown with the standard's."""
    variables = dict(dataset.variables)
    for name, variable in dataset.variables.items():
        if not variable.label and (usual := standard_variable(name, dataset.kind)):
            variables[name] = replace(variable, label=usual.label)
    return replace(dataset, variables=variables)


def _absent(table: MappedDomain, source: Source) -> list[Problem]:
    return [
        Problem(
            f"There is no variable {name} in {table.domain}.",
            str(table.path),
            suggest(name, table.columns),
        )
        for name in dict.fromkeys(["USUBJID", *(source.keys or ()), *source.required])
        if name not in table.columns
    ]


def _convert(table: MappedDomain, source: Source, types: Mapping[str, VariableType]) -> None:
    part = MappedDomain(table.domain, table.path, columns={n: table.columns[n] for n in types})
    problems: list[Problem] = []
    convert_columns(part, source.model_copy(update={"types": dict(types)}), problems)
    DataError.raise_any(problems)
    table.columns.update(part.columns)


def _infer(table: MappedDomain, source: Source) -> None:
    """Give types to a file that has none: ADaM's for its variables, else what the values show."""
    settled = set(source.types)
    _type_empty_columns(table, settled)
    for name, (_, values) in list(table.columns.items()):
        usual = standard_variable(name)
        kind = usual.type if usual else None
        is_known = (
            name in settled or kind == "text" or standard.is_text(name) or values.isna().all()
        )
        if is_known or _is_converted_date(table, source, name, kind):
            settled.add(name)
    variables = {name: variable for name, (variable, _) in table.columns.items()}
    text = Dataset(table.domain, table.frame(), variables)
    typed = infer_types(text, table.path, source.decimal, settled)
    table.columns = {name: (each, typed.data[name]) for name, each in typed.variables.items()}


def _type_empty_columns(table: MappedDomain, stated: set[str]) -> None:
    for name, (variable, values) in list(table.columns.items()):
        if name not in stated and (kind := type_by_name(name)) and values.isna().all():
            empty = pd.Series(index=values.index, dtype=DTYPES[kind], name=name)
            table.columns[name] = replace(variable, type=kind), empty


def _is_converted_date(
    table: MappedDomain, source: Source, name: str, kind: VariableType | None
) -> bool:
    """Convert dates in any spelling that a source may have, such as SAS's 02JAN2014."""
    styled = name in source.dates if isinstance(source.dates, dict) else bool(source.dates)
    if kind not in ("date", "datetime"):
        if not name.endswith(("DT", "DTM")):
            return False
        kind = "date" if name.endswith("DT") else "datetime"
    try:
        with without_warnings():
            _convert(table, source, {name: kind})
    except DataError:
        if styled and standard_variable(name):
            raise
        return False  # Inference warns that it stays text, which stops no table that lacks it.
    return True
