"""Check the declared datasets without any data, and put them in the order of their needs."""

from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

import pandas as pd
from pydantic import ValidationError

from adam import derive
from adam.datasets.declaration import DatasetEntry, StepEntry, with_defaults
from adam.derive.arguments import Lookups
from adam.derive.declaration import Step
from adam.errors import AdamkitError, DefinitionError, Problem, suggest
from adam.frames.columns import UnknownVariableError
from adam.metadata import Codelist
from adam.settings import KeyPath, explain, unknown_key
from adam.standards.variables import is_sdtm_variable

Steps = Mapping[str, Step[Any]]
Locate = Callable[[KeyPath], str]
"""From keys below `datasets` to a file and line."""


def steps_in(namespace: Mapping[str, object]) -> dict[str, Step[Any]]:
    return {name: value for name, value in namespace.items() if isinstance(value, Step)}


BUILT_IN = steps_in(vars(derive))


@dataclass(frozen=True)
class Plan:
    """Datasets that are ready to derive, each after those that it reads."""

    datasets: Mapping[str, DatasetEntry]
    needs: Mapping[str, Collection[str]]
    steps: Steps
    codelists: Mapping[str, Codelist]
    dictionaries: Mapping[str, str]
    locate: Locate
    qualified: Collection[str] = ()
    """The domains that have supplemental qualifiers merged in."""
    given: Collection[str] = ()
    """Those of the datasets that are finished ADaM. They are checked, and not derived."""
    withheld: Collection[str] = ()
    """The source variables that a blind removes."""

    def place(self, dataset: str, *keys: str | int) -> str:
        return f"{self.locate((dataset, *keys))} ({dataset})"

    def with_advice_on_absence(self, error: AdamkitError, dataset: str) -> AdamkitError:
        """A variable that is not kept, or a qualifier that nobody has yet, looks like a slip."""
        if not isinstance(error, UnknownVariableError):
            return error
        if any(name in self.withheld for name in error.names):
            advice = (
                "It is withheld to keep the blind. Under `blinding`, give it a value in "
                "`stand_ins` or, if it tells no subject's arm, list it under `allow`."
            )
            return DefinitionError(*(replace(p, remedy=advice) for p in error.problems))
        source = self.datasets[dataset].source
        read = source if error.dataset == dataset else error.dataset
        if read in self.datasets.keys() - self.given and all(map(is_sdtm_variable, error.names)):
            advice = f"If the source of {read} has it, list it under `keep` in that dataset."
            return DefinitionError(*(replace(p, remedy=advice) for p in error.problems))
        if read not in self.qualified:
            return error
        advice = (
            "If it is a supplemental qualifier that no record has yet, "
            f"list it under `optional` in the source {read}."
        )
        problems = (replace(p, remedy=f"{advice} {p.remedy}".strip()) for p in error.problems)
        return DefinitionError(*problems)


def make_plan(
    datasets: Mapping[str, DatasetEntry],
    domains: Collection[str],
    steps: Steps,
    codelists: Mapping[str, Codelist],
    dictionaries: Mapping[str, str],
    locate: Locate,
    qualified: Collection[str] = (),
    given: Collection[str] = (),
    wanted: Collection[str] | None = None,
) -> Plan:
    """If only some datasets are `wanted`, the plan has those and all that they need."""
    entries = {name: datasets.get(name, DatasetEntry()) for name in given}
    entries |= {name: with_defaults(name, e) for name, e in datasets.items() if name not in given}
    needs: dict[str, list[str]] = {}
    problems = []
    if "ADSL" not in entries:
        problems.append(Problem("Every study needs ADSL among its datasets.", locate(())))
    waiting = [name for name in entries if wanted is None or name in ("ADSL", *wanted)]
    for name in waiting:
        entry, needs[name] = entries[name], []
        if name in given:
            needs[name] = [] if name == "ADSL" else ["ADSL"]
            continue
        known = [*domains, *(other for other in entries if other != name)]
        checker = _Checker(known, steps, codelists, needs[name])
        problems += [
            Problem(cause, locate((name, *path))) for path, cause in checker.faults(name, entry)
        ]
        waiting += sorted((entries.keys() & needs[name]) - {*waiting})
    DefinitionError.raise_any(problems)
    try:
        order = [name for name in TopologicalSorter(needs).static_order() if name in entries]
    except CycleError as error:
        circle = " needs ".join(reversed(error.args[1]))
        raise DefinitionError(
            Problem(f"{circle}.", locate((error.args[1][0],)), "Read the source domain instead.")
        ) from None
    ordered = {name: entries[name] for name in order}
    return Plan(ordered, needs, steps, codelists, dictionaries, locate, qualified, given)


@dataclass(frozen=True)
class _Checker:
    known: Collection[str]
    steps: Steps
    codelists: Mapping[str, Codelist]
    needs: list[str]

    def frame(self, name: str) -> pd.DataFrame:
        if name not in self.known:
            raise ValueError(
                f"{name} is not among the study's sources or other datasets. "
                f"{suggest(name, self.known)}"
            )
        self.needs.append(name)
        return pd.DataFrame()

    def faults(self, name: str, entry: DatasetEntry) -> Iterator[tuple[KeyPath, str]]:
        if name != "ADSL":
            self.needs.append("ADSL")
        elif entry.adsl or not entry.source:
            yield (), "ADSL takes a `source`, usually DM, and no `adsl`."
        if entry.where and not entry.source:
            yield ("where",), "`where` chooses among the records of a `source`, and there is none."
        yield from (
            ((), f"`{key}` is required.") for key in ("label", "keys") if not getattr(entry, key)
        )
        try:
            if entry.source:
                self.frame(entry.source)
        except ValueError as error:
            yield ("source",), str(error)
        for variable, stated in entry.variables.items():
            yield from self.codelist_faults(("variables", variable), stated.codelist)
        for index, step in enumerate(entry.steps):
            yield from self.codelist_faults(("steps", index), step.codelist)
            yield from ((("steps", index, *path), cause) for path, cause in self.step_faults(step))

    def codelist_faults(self, path: KeyPath, name: str | None) -> Iterator[tuple[KeyPath, str]]:
        if name and name not in self.codelists:
            yield (
                (*path, "codelist"),
                f"There is no codelist {name}. {suggest(name, self.codelists)}",
            )

    def step_faults(self, entry: StepEntry) -> Iterator[tuple[KeyPath, str]]:
        called = [key for key in entry.calls if key in self.steps]
        for key, arguments in entry.calls.items():
            if key not in self.steps:
                if called and key in self.steps[called[0]].arguments.model_fields:
                    yield (key,), f"{key} is an argument of {called[0]}: indent it further."
                else:
                    yield (
                        (key,),
                        unknown_key(key, arguments or "", [*self.steps, *StepEntry.model_fields]),
                    )
                continue
            model = self.steps[key].arguments
            try:
                model.model_validate(arguments or {}, context=Lookups(self.frame, self.codelists))
            except ValidationError as error:
                for path, cause in explain(error, model):
                    if len(path) == 1 and path[0] in {*StepEntry.model_fields} - {
                        *model.model_fields
                    }:
                        cause = f"{path[0]} is not an argument: put it beside {key}, not inside."
                    yield (key, *path), cause
        if len(called) > 1 or not entry.calls:
            yield (), "Each item of `steps` is one step. Start each with a hyphen."
