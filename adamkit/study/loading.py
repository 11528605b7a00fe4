"""Read a study folder, and report all that is wrong with it before any data are opened."""

import re
from collections import defaultdict
from collections.abc import Callable, Container, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, time
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from adam.datasets.plan import BUILT_IN, Plan, make_plan
from adam.dates.clock import stamp
from adam.errors import DefinitionError, Problem, collecting, some
from adam.settings import KeyPath, explain
from adamkit.study.definition import FORMAT, Definition
from adamkit.study.documents import Keys, locate, without_places
from adamkit.study.expansion import read_study
from adamkit.study.extensions import load_extensions
from adamkit.study.folders import STUDY_FILE, find_study
from adamkit.study.given import given_datasets, rewriting_faults
from adamkit.study.inheritance import Omission, leave_out
from sdtm_maps.blinding import Blind, Mode
from tlf.outputs.making import check_output, datasets_of
from tlf.outputs.settings import OutputEntry

_REPORTING = {"analysis_sets", "report", "outputs"}


@dataclass(frozen=True)
class Study:
    folder: Path
    definition: Definition
    plan: Plan
    output_places: list[str]
    files: list[Path]
    stated: Mapping[str, Any]
    """The study file as plain values, with nothing left to unfold. Keys of the cache hash this."""
    stated_outputs: Mapping[str, Any]
    """Its outputs, by id."""
    locate: Callable[[KeyPath], str]
    """From keys of the study file to a file and line."""
    output_entries: Mapping[str, tuple[str, int]]
    """By id, each output's name and its place in the file's list of outputs."""
    blind: Blind | None = None
    left_out: tuple[Omission, ...] = ()

    @property
    def created(self) -> datetime:
        day = self.definition.study.date
        return stamp(datetime.combine(day, time()) if day else None)


def load_study(
    name: str | Path, blinded: Mode | None = None, only: Sequence[str] | None = None
) -> Study:
    """`only` names datasets, and outputs by patterns. What they do not need is left out."""
    folder = find_study(name)
    patterns = None if only is None else [each.lower() for each in only]
    document, files = read_study(folder / STUDY_FILE, patterns)
    problems: list[Problem] = []
    left_out = leave_out(document, problems)
    stated = without_places(document)
    try:
        own = load_extensions(folder, stated)
    except DefinitionError as error:
        # The outputs would only seem wrong, for want of what the Python defines.
        with collecting(problems):
            _definition(document, problems, without=("outputs",))
        raise DefinitionError(*problems, *error.problems) from None
    with own.known():
        definition = _definition(document, problems)
    given = given_datasets(definition)
    problems += [Problem(c, locate(document, at)) for at, c in rewriting_faults(definition, given)]
    if blinded and given:
        cause = f"Finished datasets cannot be blinded, and the study is given {some(given)}."
        raise DefinitionError(Problem(cause, "--blind", "Give datasets that were made blind."))
    blind = Blind(blinded, tuple(arm.name for arm in definition.arms)) if blinded else None
    if blind and not problems:
        with own.known():
            definition = Definition.model_validate(blind.study_file(stated))
    numbered = sorted(enumerate(definition.outputs), key=lambda pair: _report_order(pair[1]))
    wanted = None
    if patterns is not None:
        numbered = [(n, o) for n, o in numbered if any(fnmatchcase(o.id, p) for p in patterns)]
        wanted = {*map(str.upper, patterns), *(n for _, o in numbered for n in datasets_of(o))}
    with collecting(problems):
        plan = make_plan(
            definition.datasets,
            definition.sources,
            BUILT_IN | own.steps,
            definition.all_codelists(),
            dict(definition.dictionaries.items()),
            lambda path: locate(document, ("datasets", *path)),
            [name for name, each in definition.sources.items() if each and each.supplemental],
            given,
            wanted,
        )
    places = [f"{locate(document, ('outputs', index))} ({each.name})" for index, each in numbered]
    definition = definition.model_copy(update={"outputs": [each for _, each in numbered]})
    namesakes: dict[str, list[OutputEntry]] = defaultdict(list)
    for index, output in enumerate(definition.outputs):
        earlier = namesakes[output.id]
        names = dict.fromkeys([*definition.datasets, *given])
        found = check_output(output, definition.arms, definition.analysis_sets, names, earlier)
        problems += [problem.within(places[index]) for problem in found]
        earlier.append(output)
    DefinitionError.raise_any(problems)
    files += own.files
    outputs = {each.id: stated["outputs"][index] for index, each in numbered}
    entries = {each.id: (each.name, index) for index, each in numbered}
    return Study(
        folder,
        definition,
        plan,
        places,
        files,
        stated,
        outputs,
        partial(locate, document),
        entries,
        blind,
        tuple(left_out),
    )


def _report_order(output: OutputEntry) -> tuple[int, list[str | int]]:
    """Tables, listings, then figures; within each 2 before 10, and numbers before letters."""
    parts = re.split("([0-9]+)", output.id)
    number = [int(part) if index % 2 else part for index, part in enumerate(parts)]
    return ["table", "listing", "figure"].index(output.kind), number


def _definition(
    document: Keys, problems: list[Problem], without: Container[str] = ()
) -> Definition:
    stated = document.get("format")
    if isinstance(stated, int) and stated > FORMAT:
        cause = f"This study has format {stated}, and this adamkit reads format {FORMAT}."
        raise DefinitionError(Problem(cause, document.places["format"], "Upgrade adamkit."))
    values = {k: v for k, v in without_places(document).items() if k not in without}
    try:
        return Definition.model_validate(values)
    except ValidationError as error:
        faults = explain(error, Definition)
    problems += [Problem(cause, locate(document, path)) for path, cause in faults]
    if any(path[0] not in _REPORTING for path, _ in faults):
        DefinitionError.raise_any(problems)
    # The datasets can still be checked.
    return Definition.model_validate({k: v for k, v in values.items() if k not in _REPORTING})
