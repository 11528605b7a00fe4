"""What define.xml needs of the metadata, beyond what makes the data valid."""

import re
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from adam.errors import DataWarning, DefinitionError, Problem, some
from adam.metadata import Dataset, StudyInfo, Variable
from adam.schema.plain import require_dataset
from adam.standards import coding_dictionary

_SAS_NAME = "[A-Za-z_][A-Za-z0-9_]{0,7}"


def require_complete(study: StudyInfo, datasets: Sequence[Dataset]) -> None:
    """Raise one DefinitionError with everything that define.xml would have to leave out."""
    if isinstance(datasets, Mapping | Dataset | pd.DataFrame):
        raise DefinitionError(
            f"write_define needs a list of Datasets, not a {type(datasets).__name__}. "
            "Make each of a DataFrame with adam.schema.as_dataset(frame, name)."
        )
    for dataset in datasets:
        require_dataset(dataset, "write_define")
    problems = [] if study.id.strip() else [Problem("The study has no id.")]
    if not datasets:
        problems.append(Problem("There is no dataset to describe."))
    for name, count in Counter(dataset.name.upper() for dataset in datasets).items():
        if count > 1:
            problems.append(Problem(f"{count} datasets are named {name}."))
    derived = [dataset for dataset in datasets if not dataset.given_file]
    for dataset in derived:
        problems += [Problem(cause, dataset.name) for cause in _dataset_gaps(dataset)]
        for name, variable in dataset.variables.items():
            problems += [Problem(c, f"{dataset.name}.{name}") for c in _variable_gaps(variable)]
    DefinitionError.raise_any(problem.within("define.xml") for problem in problems)
    for dataset in derived:
        _warn_of_unnamed_dictionary(dataset)
    lists = (each.codelist for dataset in datasets for each in dataset.variables.values())
    for name in sorted({each.dictionary for each in lists if each and each.version == "0.0"}):
        message = f"The version of {name} is 0.0, a placeholder. State it under `dictionaries`."
        warnings.warn(message, DataWarning, stacklevel=3)


def sas_name(name: str) -> str | None:
    """The name, if SAS can have it. Only a given dataset may have others."""
    return name if re.fullmatch(_SAS_NAME, name) else None


def _dataset_gaps(dataset: Dataset) -> Iterator[str]:
    if not re.fullmatch(_SAS_NAME, dataset.name):
        yield "This is not a SAS name."
    for part, text in (("label", dataset.label), ("structure", dataset.structure)):
        if not text.strip():
            yield f"The dataset has no {part}."
    if not dataset.keys:
        yield "The dataset has no keys."
    elif len(set(dataset.keys) & set(dataset.variables)) < len(dataset.keys):
        yield f"The keys {', '.join(dataset.keys)} are not distinct variables of the dataset."
    if list(dataset.variables) != list(dataset.data.columns):
        yield "The metadata and the data do not list the same variables in the same order."


def _variable_gaps(variable: Variable) -> Iterator[str]:
    if not re.fullmatch(_SAS_NAME, variable.name):
        yield "This is not a SAS name."
    if not variable.label.strip():
        yield "The variable has no label."
    if variable.origin is None:
        yield "The variable has no origin."
    if variable.origin == "Derived" and not variable.method.strip():
        yield "A derived variable needs a method."
    sources = variable.sources
    if variable.origin == "Predecessor" and not (len(sources) == 1 and "." in sources[0][1:-1]):
        yield "A copied variable needs exactly one source, as DATASET.VARIABLE."
    if (codelist := variable.codelist) is None:
        return
    if not codelist.name.strip():
        yield "Its codelist has no name."
    if bool(codelist.terms) == bool(codelist.dictionary):
        yield f"The codelist {codelist.name} needs either terms or a dictionary."
    if len(set(codelist.values)) < len(codelist.values):
        yield f"The codelist {codelist.name} has a term twice."
    if any(isinstance(value, str) != (variable.type == "text") for value in codelist.values):
        yield f"The terms of the codelist {codelist.name} are not {variable.type}."
    if codelist.dictionary and not codelist.version:
        yield f"The version of {codelist.dictionary} is not stated."
    elif codelist.dictionary == "MedDRA" and not re.fullmatch(r"\d+\.[01]", codelist.version):
        yield f"MedDRA has no version {codelist.version}: its versions end in .0 or .1."


def _warn_of_unnamed_dictionary(dataset: Dataset) -> None:
    if names := [
        name
        for name, variable in dataset.variables.items()
        if coding_dictionary(name) and not variable.codelist and dataset.data[name].notna().any()
    ]:
        problem = Problem(
            f"No dictionary is named for {some(names)}.",
            f"define.xml, {dataset.name}",
            f"State the version of {coding_dictionary(names[0])} that coded them.",
        )
        warnings.warn(str(problem), DataWarning, stacklevel=4)
