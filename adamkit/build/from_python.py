"""A build that a program asks for, and not the command."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal, Self

import pandas as pd
from pydantic import Field, ValidationError, model_validator

from adam.errors import DefinitionError, Problem
from adam.frames.columns import TEXT, plain_dataset
from adam.metadata import Dataset
from adam.results import read_results
from adam.settings import Names, Settings, explain
from adam.warning import CodedWarning
from adamkit.build import stages
from adamkit.study.loading import load_study
from adamkit.workspace.progress import Progress
from adamkit.workspace.request import Request
from adamkit.workspace.unmade import Unmade
from sdtm_maps.blinding import Mode


class _Arguments(Settings):
    study: Path
    data: Path | None
    out: Path | None
    only: Literal["adam"] | None
    outputs: Names
    cutoff: date | None
    blind: Mode | None
    mask_key: Path | None
    dataset_json: bool
    jobs: int = Field(ge=1)
    force: bool
    no_trace: bool
    keep_going: bool

    @model_validator(mode="after")
    def _masks(self) -> Self:
        if self.mask_key and self.blind != "masked":
            raise ValueError('mask_key goes with blind="masked".')
        return self


class _PlainDatasets(Mapping[str, Dataset]):
    """Plain text takes much memory, so a dataset gets it only when it is asked for."""

    def __init__(self, datasets: Mapping[str, Dataset]) -> None:
        self._datasets = dict(datasets)

    def __getitem__(self, name: str) -> Dataset:
        if TEXT in self._datasets[name].data.dtypes.tolist():
            self._datasets[name] = plain_dataset(self._datasets[name])
        return self._datasets[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._datasets)

    def __len__(self) -> int:
        return len(self._datasets)

    def __repr__(self) -> str:
        return f"Datasets({', '.join(self)})"


def build_from_python(
    arguments: Mapping[str, Any],
) -> tuple[Mapping[str, Dataset], pd.DataFrame, list[CodedWarning], Sequence[Unmade]]:
    given = _checked(arguments)
    with TemporaryDirectory() as scratch:
        out = given.out or Path(scratch, "out")
        options = given.cutoff, given.mask_key, given.dataset_json, given.jobs, given.force
        request = Request(
            out,
            given.data,
            bool(given.only),
            given.outputs,
            *options,
            traced=not given.no_trace,
            keep_going=given.keep_going,
        )
        built = stages.build(load_study(given.study, given.blind), request, Progress())
        results = read_results(out / stages.RESULTS if built.has_results else None)
    standing = [CodedWarning(each.details) for each in built.warnings if each.waiver is None]
    for each in standing:
        warnings.warn(each, stacklevel=3)
    return _PlainDatasets(built.datasets), results, standing, built.unmade


def _checked(arguments: Mapping[str, Any]) -> _Arguments:
    if isinstance(arguments["data"], Mapping | pd.DataFrame):
        cause = "data is a folder of source files, and not DataFrames."
        remedy = "Write each domain there with adam.io.write."
        raise DefinitionError(Problem(cause, "adamkit.build", remedy))
    try:
        return _Arguments.model_validate(arguments)
    except ValidationError as error:
        faults = explain(error, _Arguments)
    raise DefinitionError(*(Problem(cause, "adamkit.build") for _, cause in faults))
