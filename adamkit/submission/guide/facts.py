"""What the guide is drafted from, and the forms that its sections share."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

from adam.datasets.account import StepAccount
from adam.metadata import Dataset, StudyInfo
from adamkit.study.loading import Study
from adamkit.study.programs import Programs
from adamkit.workspace.progress import ListedWarning
from adamkit.workspace.sources import Sources
from adamkit.workspace.unmade import Unmade
from define.displays import Display
from tlf.outputs.making import datasets_of
from tlf.outputs.settings import OutputEntry
from tlf.word.prose import Text

Key = TypeVar("Key")
_LONGEST_RULE, _MOST_LINES = 2000, 8


@dataclass(frozen=True)
class Facts:
    study: Study
    info: StudyInfo
    sources: Sources
    datasets: Mapping[str, Dataset]
    """In the order in which they were derived."""
    displays: Sequence[Display]
    programs: Programs
    not_made: Sequence[OutputEntry]
    """The study's outputs that this build's options passed over."""
    warnings: Sequence[ListedWarning]
    accounts: Mapping[str, Sequence[tuple[str, StepAccount]]]
    """For each dataset, what its steps did, with their places in the study file."""
    unmade: Sequence[Unmade] = ()
    """What failed, or lacked an input. Its outputs are among `not_made` too."""

    def steps(self, dataset: str) -> list[StepAccount]:
        return [account for _, account in self.accounts.get(dataset, ())]

    @cached_property
    def datasets_read(self) -> dict[str, list[str]]:
        """By the id of each output that was made, its datasets."""
        made = {display.id for display in self.displays}
        return {o.id: datasets_of(o) for o in self.study.definition.outputs if o.id in made}

    @property
    def listed(self) -> list[Dataset]:
        """ADSL, and then the others by name."""
        return sorted(self.datasets.values(), key=lambda each: (each.name != "ADSL", each.name))

    def reads(self, name: str) -> tuple[list[str], list[str]]:
        """The source domains, and the analysis datasets, that a dataset is made from."""
        if name in self.study.plan.given:
            return [], []
        needs = sorted(set(self.study.plan.needs[name]))
        derived = [each for each in needs if each in self.datasets]
        return [each for each in needs if each not in derived], derived


def to_write(what: str) -> Text:
    return Text(f"To be written by the author: {what}", "ToWrite")


def names_by_key(pairs: Iterable[tuple[Key, str]]) -> dict[Key, list[str]]:
    """For each key its distinct names, both in the order in which they came."""
    groups: dict[Key, dict[str, None]] = {}
    for key, name in pairs:
        groups.setdefault(key, {})[name] = None
    return {key: list(names) for key, names in groups.items()}


def output_list(names: Iterable[str]) -> str:
    """Such as Tables 1, 4 to 7; Figure 3."""
    kinds = names_by_key((kind, number) for kind, _, number in (n.partition(" ") for n in names))
    return "; ".join(f"{k}{'s' * (len(n) > 1)} {_ranges(n)}" for k, n in kinds.items())


def _ranges(numbers: Sequence[str]) -> str:
    runs: list[list[str]] = []
    following = None
    for number in numbers:
        if number != following:
            runs.append([])
        runs[-1].append(number)
        following = re.sub("[0-9]+$", lambda end: f"{int(end[0]) + 1:0{len(end[0])}}", number)
    return ", ".join(f"{run[0]} to {run[-1]}" if run[2:] else ", ".join(run) for run in runs)


def rule_text(method: str) -> str:
    """A rule whole, or else a reference to it: half a rule would mislead."""
    if len(method) > _LONGEST_RULE:
        return "The rule is long: see define.xml."
    return method.replace("\n", " ") if method.count("\n") >= _MOST_LINES else method
