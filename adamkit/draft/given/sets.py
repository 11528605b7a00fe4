"""The arms and analysis sets that a given ADSL shows."""

import re
from dataclasses import dataclass
from typing import Any

import pandas as pd

from adam.errors import DataError, Problem, count_of, some
from adam.metadata import Dataset
from adamkit.draft.outputs import first_filled, has, has_numbers, population_keys
from adamkit.draft.page import Entry, Review, among, review
from adamkit.draft.subjects import NO_ARM, arm_order

_FLAGS = {
    "ENRLFL": ("enrolled", "Enrolled Set"),
    "RANDFL": ("randomized", "Randomized Set"),
    "ITTFL": ("itt", "Intent-to-Treat Set"),
    "MITTFL": ("mitt", "Modified Intent-to-Treat Set"),
    "FASFL": ("fas", "Full Analysis Set"),
    "SAFFL": ("safety", "Safety Set"),
    "EFFFL": ("efficacy", "Efficacy Set"),
    "PPROTFL": ("per_protocol", "Per-Protocol Set"),
    "COMPLFL": ("completers", "Completers Set"),
}
_ASSIGNED = "assigned"


@dataclass(frozen=True)
class DraftedSet:
    entry: Entry
    """Its entry under `analysis_sets`."""
    keys: Entry
    """The keys of an output that is of this set."""
    subjects: pd.DataFrame
    """Its records of ADSL."""
    treatment: str
    """The variable of ADSL that names their arms, or blank if there is none."""

    @property
    def arm_count(self) -> int:
        return int(self.subjects[self.treatment].nunique()) if self.treatment else 1

    def records(self, data: pd.DataFrame) -> pd.DataFrame:
        return data[data["USUBJID"].isin(self.subjects["USUBJID"])]


class DraftedSets:
    """`planned`, `safety` and `efficacy` are the sets that those kinds of output take."""

    def __init__(self, dataset: Dataset) -> None:
        adsl = self._adsl = dataset.data
        texts = adsl[[name for name, each in dataset.variables.items() if each.type == "text"]]
        planned = first_filled(texts, "TRT01P", "ARM", "TRT01A", "ACTARM")
        actual = first_filled(texts, "TRT01A", "ACTARM") or planned
        self.has_periods = has(adsl, "TRT02P") or has(adsl, "TRT02A")
        self._names = self._arm_names(planned, actual)
        self.sets: dict[str, DraftedSet] = {}
        flags = {flag: each for flag, each in _FLAGS.items() if flag in texts}
        for flag, (name, label) in flags.items():
            self._add(name, label, flag, actual if flag == "SAFFL" else planned)
        if not self._first("itt", "randomized"):
            self._add(_ASSIGNED, "Subjects with an Arm" if planned else "All Subjects", "", planned)
        if not (everyone := self._first("itt", "randomized", _ASSIGNED)):
            cause = f"No subject has an arm in {planned}, so there is nobody to analyse."
            raise DataError(Problem(cause, dataset.given_file, f"Fill {planned}."))
        self.planned = everyone
        self.safety = self._first("safety") or everyone
        self.efficacy = self._first("efficacy", "fas", "mitt") or everyone

    def arms(self) -> list[Any]:
        if not (treatment := self.planned.treatment):
            text = "ADSL has no TRT01P, TRT01A, ARM or ACTARM as text, so outputs show a total."
            return [Review(text), {"name": "All Subjects"}]
        sizes = self.planned.subjects[treatment].value_counts()
        listed = ", ".join(f"{name} ({sizes.get(name, 0)})" for name in self._names)
        text = f"Arms and their subjects, by {treatment}: {listed}. "
        text += "Put them in the order of the columns, the control first."
        if self.has_periods:
            text += (
                " There are SEVERAL PERIODS, and only the first is drafted: see docs/crossover.md."
            )
        return [Review(text), *({"name": name} for name in self._names)]

    def entries(self) -> Entry:
        planned, safety, efficacy = (
            each.keys["set"] for each in (self.planned, self.safety, self.efficacy)
        )
        text = (
            f"Disposition and demographics are of the set {planned}, safety outputs of {safety}, "
            f"and other values by visit of {efficacy}."
        )
        if (actual := self.safety.treatment) != self.planned.treatment:
            subjects = self.safety.subjects
            differ = (~subjects[actual].eq(subjects[self.planned.treatment]).fillna(False)).sum()
            text += f" Safety outputs go by {actual}, which differs from the planned arm for "
            text += f"{count_of(differ, 'subject')}."
        numeric = [f"{flag[:-1]}N" for flag in _FLAGS if flag not in self._adsl]
        if unused := [name for name in numeric if name in self._adsl]:
            text += f" NO set is made from {some(unused)}: declare one with `where`."
        return {**review(text), **{name: each.entry for name, each in self.sets.items()}}

    def _first(self, *names: str) -> DraftedSet | None:
        return next((self.sets[name] for name in names if name in self.sets), None)

    def _arm_names(self, *treatments: str) -> list[str]:
        """The planned arms, then any that are only actual, each in the order of their codes."""
        names: list[str] = []
        for treatment in filter(None, treatments):
            values = self._adsl[treatment].dropna().unique()
            found = sorted((v for v in values if not re.fullmatch(NO_ARM, v)), key=arm_order)
            if has_numbers(self._adsl, twin := f"{treatment}N"):
                codes = self._adsl.groupby(treatment)[twin].min().fillna(float("inf"))
                found.sort(key=codes.__getitem__)
            names += [name for name in found if name not in names]
        return names

    def _add(self, name: str, label: str, flag: str, treatment: str) -> None:
        subjects = self._adsl[self._adsl[flag].isin(["Y"])] if flag else self._adsl
        entry: Entry = {"label": label, **({"flag": flag} if flag else {})}
        keys: Entry = {"set": name}
        if treatment:
            arms = subjects[treatment]
            if (armless := ~arms.isin(self._names)).any():
                # The rule names who is left out, so an arm that is new in later data is an error.
                rules = [f"{treatment} is not missing"]
                if others := sorted(arms[armless].dropna().unique()):
                    rules.append(among(treatment, others, negated=True))
                text = f"This set LEAVES OUT {count_of(armless.sum(), 'subject')} with no arm in "
                text += f"{treatment}: {some(subjects['USUBJID'][armless], 3)}."
                entry |= {**review(text), "where": " and ".join(rules)}
                if flag:
                    entry["label"] = f"{label}, Subjects with an Arm"
            subjects = subjects[~armless]
            keys = population_keys(name, subjects[treatment], self._names)
        if treatment != "TRT01P":
            entry["treatment"] = treatment or []
        if not subjects.empty:
            self.sets[name] = DraftedSet(entry, keys, subjects, treatment)
