"""The records of an analysis: selected, joined to ADSL, checked, and grouped in display order."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from math import inf
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
from pydantic import field_validator

from adam.dates.cutoff import cutoff_day
from adam.errors import DataError, DefinitionError, Problem, some, suggest
from adam.expression import Condition, variables_in
from adam.frames.columns import is_sequence, is_text, show_records, show_value
from adam.frames.keys import positions_in, repeats
from adam.frames.noise import is_near
from adam.metadata import Dataset, Variable
from adam.results import Level, Role
from adam.settings import Names, Settings
from adam.standards.variables import is_sdtm_variable
from analysis.design.classes import Codes, factorize_sorted
from analysis.planned.checks.limits import warn_of_missing_limits
from analysis.planned.core.conditions import all_of, meets_condition
from analysis.planned.core.criteria import CodedRecords, Criterion, Marked, Mask
from analysis.planned.core.ordering import order_by_number, ranks_its_terms
from analysis.planned.core.population import ARM, Group, Population
from analysis.planned.core.statistics import Levels
from analysis.planned.core.subsets import Subset


class Restriction(NamedTuple):
    """A part of `where` that is about subjects, such as SEX = 'F'."""

    variables: tuple[str, ...]
    meets: Mask
    """By position in ADSL."""


class Selection(Settings):
    """Which records of the analysis set's subjects to use."""

    dataset: str = "ADSL"
    """The dataset. Variables that it lacks are taken from ADSL."""
    variables_from: Names = []
    """Further datasets of one record per subject, for variables that it and ADSL lack."""
    where: Condition | None = None
    """A condition on the records. Those of an output and of its analysis both apply."""
    treatment: str | None = None
    """The variable that names each record's arm, such as TRTA. By default, the set's."""
    allow_empty: bool = False
    """The conditions may match nothing. Otherwise that is taken for a mistake."""
    order: dict[str, list[str | float]] = {}
    """Variables, each with all its values from first to last, or from the least to the worst."""

    @field_validator("order")
    @classmethod
    def _lists_each_once(cls, given: dict[str, list[str | float]]) -> dict[str, list[str | float]]:
        for name, values in given.items():
            if not values or len({*map(show_value, values)}) < len(values):
                raise ValueError(f"order must list the values of {name}, each once.")
        return given

    @property
    def datasets(self) -> list[str]:
        """Where variables are looked for, in order."""
        return [self.dataset, "ADSL", *self.variables_from]

    def variables(self, datasets: Mapping[str, Dataset]) -> dict[str, Variable]:
        found = (datasets[name].variables.items() for name in reversed(self.datasets))
        return {name: variable for each in found for name, variable in each}

    def inside(self, outer: "Selection") -> Self:
        """This selection, with what it leaves unsaid taken from the output's."""
        unset = Selection.model_fields.keys() - self.model_fields_set
        inherited = {name: getattr(outer, name) for name in unset}
        both = {"where": all_of(outer.where, self.where), "order": outer.order | self.order}
        return self.model_copy(update=inherited | both)


@dataclass(frozen=True)
class Records:
    """`data` is indexed by position in the dataset, and has each record's arm under `ARM`."""

    data: pd.DataFrame
    variables: Mapping[str, Variable]
    population: Population
    treatment: str
    unselected: pd.DataFrame
    """The same variables on every record of the dataset."""
    selection: Selection
    dataset: Dataset
    subjects: pd.DataFrame
    """By position in ADSL, those of the variables that it has or that `variables_from` lends."""
    lent: tuple[str, ...] = ()
    """The variables that came from `variables_from`."""
    side_by_side: tuple[str, ...] = ()
    """The `by` variables whose groups the output shows under or beside the same rows."""
    _criteria: dict[object, Criterion] = field(default_factory=dict, init=False, repr=False)
    """Those made so far, so that the trace stores each once."""

    @cached_property
    def all(self) -> Subset:
        return Subset(self, CodedRecords(self.data))

    @cached_property
    def all_members(self) -> Subset:
        """The set's records of ADSL, one for each arm of a subject."""
        return Subset(self, CodedRecords(self.population.members), of_members=True)

    @property
    def is_of_adsl(self) -> bool:
        return self.dataset.name == self.population.adsl.name

    def family(self, levels: Levels) -> Levels:
        """What the `by` groups have in common that must have the same rows, or leave blanks."""
        return tuple(level for level in levels if level.variable not in self.side_by_side)

    def arm(self, group: Group) -> Level:
        return group.level(self.treatment)

    def pair(self, group: Group, reference: Group) -> dict[str, Any]:
        """Where the finding of a comparison belongs."""
        return {"arm": self.arm(group), "reference": self.arm(reference)}

    def meeting(self, condition: str | None, allow_empty: bool) -> pd.Series:
        """By position in the dataset, whether each record meets the condition."""
        return meets_condition(
            self.unselected, self.variables, condition, allow_empty, self.population.adsl.data
        )

    def criterion(self, condition: str, allow_empty: bool) -> Criterion:
        if condition not in self._criteria:
            marks = self.meeting(condition, allow_empty).to_numpy()
            self._criteria[condition] = Marked(condition, marks)
        return self._criteria[condition]

    def members(
        self, group: Group | None, levels: Levels = (), among: Sequence[Restriction] = ()
    ) -> Subset:
        """The subjects of the set, within those `by` groups that ADSL defines and `among` allows.

        With no group, those of all the arms.
        """
        criteria = [self._subgroup(level) for level in levels if level.variable in self.subjects]
        for variables, meets in among:
            words = f"the subject meets the condition on {' and '.join(variables)}"
            key = words, meets.tobytes()
            criteria.append(self._criteria.setdefault(key, Marked(words, meets)))
        members = (self.all_members.of(group) if group else self.all_members).narrow(*criteria)
        members.levels = levels
        return members

    def _subgroup(self, level: Level) -> Criterion:
        if level.variable in self.lent:
            raise DefinitionError(
                f"Percentages by {level.variable} need the size of each subgroup, which only "
                "ADSL gives. Add the variable to ADSL, or use denominator: observed."
            )
        if level not in self._criteria:
            marks = _is_at(self.subjects[level.variable], level)
            self._criteria[level] = Marked(level.condition, marks)
        return self._criteria[level]

    def categories(self, name: str, role: Role, *, unused: bool = False) -> list[Level]:
        """A variable's levels, in the order of `order`, its codelist or its numeric twin.

        Failing those, they are sorted: by the number in them, if that is all that differs.
        """
        codelist, present = self.variables[name].codelist, factorize_sorted(self.data[name])[1]
        decodes = {term.value: term.decode for term in codelist.terms} if codelist else {}
        if listed := self._stated_order(name) or list(decodes):
            if not (seen := set(present)) <= set(listed):
                is_stated = name in self.selection.order
                owner = (
                    f"its codelist {codelist.name}" if codelist and not is_stated else "its order"
                )
                self.refuse_others(name, listed, owner)
            return [
                Level(role, name, value, decodes.get(value) or show_value(value), position)
                for position, value in enumerate(listed)
                if unused or value in seen
            ]
        values = {value: _plain(value) for value in present}
        order = {value: plain for value, plain in values.items() if isinstance(plain, float)}
        if not order and (twin := _twin(name)) in self.data and self.variables[twin].type != "text":
            order = self.data.groupby(name)[twin].min().fillna(inf).to_dict()
        if self.variables[name].type == "text" and not np.isfinite([*order.values()]).any():
            order = order_by_number(present)
        levels = [Level(role, name, values[v], show_value(v), order.get(v, 0)) for v in values]
        return sorted(levels, key=lambda level: (level.order, level.label))

    def _stated_order(self, name: str) -> list[str | float]:
        values = self.selection.order.get(name, [])
        # YAML reads a grade such as 1 as a number, though the variable may hold it as text.
        return [*map(show_value, values)] if self.variables[name].type == "text" else values

    def has_order(self, name: str) -> bool:
        """Whether the order of the variable's levels is the study's, or that of numbers."""
        variable = self.variables[name]
        if name in self.selection.order or variable.type != "text":
            return True
        if variable.codelist and variable.codelist.terms:
            return ranks_its_terms(variable.codelist)
        places = [level.order for level in self.categories(name, "by")]
        return len(set(places)) == len(places) and bool(np.isfinite(places).all())

    def refuse_others(self, name: str, allowed: Iterable[object], owner: str) -> None:
        if others := {*factorize_sorted(self.data[name])[1]} - {*allowed}:
            stray = self.data[name].isin(others)
            shown = show_records(self.data[stray], [name])
            raise DataError(f"{name} has values outside {owner}: {shown}. Add or recode them.")

    def require_values(self, names: Sequence[str], data: pd.DataFrame | None = None) -> None:
        data = self.data if data is None else data
        DataError.raise_any(
            Problem(
                f"{name} is missing on {show_records(data[data[name].isna()], [name])}.",
                remedy=f"Fill it, or leave them out with where: {name} is not missing.",
            )
            for name in names
            if data[name].isna().any()
        )

    def require_independent_arms(self) -> None:
        members = self.population.members
        if len(twice := members["USUBJID"][members["USUBJID"].duplicated()]):
            raise DataError(
                f"This test needs independent arms, but {some(sorted(twice))} had several. "
                "Use a model with a subject effect."
            )

    def in_order(self, names: Sequence[str]) -> pd.DataFrame:
        """Each record once, sorted by these variables as their levels are; missing values last."""

        def rank(values: pd.Series) -> pd.Series:
            variable = self.variables[values.name]
            if variable.type != "text" and variable.name not in self.selection.order:
                return values
            order = [level.value for level in self.categories(variable.name, "by")]
            arms = (self.treatment, *self.population.analysis_set.treatment)
            if variable.name in arms and variable.name not in self.selection.order:
                order = list(self.population.study_arms)
            places = places_of(values, order)
            return pd.Series(places, values.index).where(places >= 0)

        once = self.data[~self.data.index.duplicated()]
        return once.sort_values(list(dict.fromkeys(names)), key=rank)

    def groups(self, by: Sequence[str]) -> Iterator[Subset]:
        """Each combination of these variables that occurs."""
        self.require_values(by)
        return self.all.split(by)

    def split(self, by: Sequence[str]) -> Iterator[tuple[Levels, pd.DataFrame]]:
        return ((group.levels, group.data) for group in self.groups(by))


def require_one_each(data: pd.DataFrame, within: Sequence[str] = (), remedy: str = "") -> None:
    """Stop if a subject would be counted twice."""
    if (repeated := repeats(data, ["USUBJID", *within])).any():
        hints = [name for name in ("PARAMCD", "AVISIT") if name in data]
        each = " and ".join(["subject", *within])
        raise DataError(
            f"This analysis takes one record per {each}, but the selection has more: "
            f"{show_records(data[repeated], [*within, *hints], 4)}. "
            "Narrow it with where (PARAMCD, AVISIT, ANL01FL), or group it with by." + remedy
        )


def select_records(
    selection: Selection,
    names: Iterable[str],
    population: Population,
    datasets: Mapping[str, Dataset],
) -> Records:
    """The selected records of the population's subjects, with these variables."""
    DefinitionError.raise_any(
        Problem(f"There is no dataset {name}.", remedy=suggest(name, datasets))
        for name in selection.datasets
        if name not in datasets
    )
    dataset, adsl = datasets[selection.dataset], population.adsl
    lenders = [adsl, *(datasets[name] for name in selection.variables_from)]
    variables = selection.variables(datasets)
    treatment = selection.treatment or population.treatment
    needed = [
        "USUBJID",
        *names,
        *variables_in(selection.where),
        *filter(None, [selection.treatment]),
    ]
    place = " or ".join(dict.fromkeys(each.name for each in (dataset, *lenders)))
    DefinitionError.raise_any(
        Problem(
            f"There is no variable {name} in {place}.", remedy=_advice(name, dataset, variables)
        )
        for name in dict.fromkeys(needed)
        if name not in variables
    )
    helpful = [
        *map(_twin, needed),
        "PARAMCD",
        "AVISIT",
        *filter(is_sequence, dataset.variables),
        *(name for name in ("PARAM", "AVALU") if name in dataset.variables),
    ]
    wanted = list(dict.fromkeys([*needed, *(name for name in helpful if name in variables)]))

    columns = {name: dataset.data[name].array for name in wanted if name in dataset.variables}
    for lender in lenders:
        if borrowed := [n for n in wanted if n not in columns and n in lender.variables]:
            columns |= _lent(lender, borrowed, dataset)
    whole = pd.DataFrame(columns, copy=False)
    chosen = meets_condition(whole, variables, selection.where, selection.allow_empty, adsl.data)
    warn_of_missing_limits(whole, selection.where)
    data = _with_arms(whole, np.flatnonzero(chosen), selection, population)
    if data.empty and not (selection.allow_empty or is_too_early(dataset, population)):
        meeting = f" meets {selection.where}" if selection.where else " exists"
        raise DataError(
            f"No record of {dataset.name}{meeting} in the analysis set {population.name}. "
            "Correct the selection or, if there may be none, set allow_empty: true."
        )
    lent = tuple(name for name in wanted if name not in dataset.data and name not in adsl.data)
    of_subjects = {name: adsl.data[name].array for name in wanted if name in adsl.data}
    for lender in lenders[1:]:
        if borrowed := [n for n in lent if n not in of_subjects and n in lender.variables]:
            of_subjects |= _lent(lender, borrowed, adsl)
    subjects = pd.DataFrame(of_subjects, copy=False)
    return Records(
        data, variables, population, treatment, whole, selection, dataset, subjects, lent
    )


def is_too_early(dataset: Dataset, population: Population) -> bool:
    """Whether a want of records needs no other cause than that the trial is still running."""
    return cutoff_day() is not None or dataset.data.empty or population.members.empty


def _advice(name: str, dataset: Dataset, known: Iterable[str]) -> str:
    """A name of SDTM's is no slip, however like another it is."""
    if is_sdtm_variable(name):
        return f"If the source of {dataset.name} has it, list it under keep in that dataset."
    return suggest(name, known)


def places_of(values: pd.Series, known: Sequence[object]) -> Codes:
    """Where each value first stands among those known, or -1."""
    codes, distinct = factorize_sorted(values)
    first = {value: place for place, value in reversed(list(enumerate(known)))}
    return np.array([*(first.get(value, -1) for value in distinct), -1])[codes]


def _is_at(values: pd.Series, level: Level) -> Mask:
    if values.dtype.kind == "f" and not isinstance(level.value, str):
        return is_near(values.to_numpy(), float(level.value or 0))
    if is_text(values):
        return np.asarray(values == level.value, bool)
    codes, distinct = factorize_sorted(values)
    return np.array([*(_plain(value) == level.value for value in distinct), False])[codes]


def _lent(lender: Dataset, names: list[str], dataset: Dataset) -> dict[str, Any]:
    if repeats(lender.data, ["USUBJID"]).any():
        raise DefinitionError(
            f"{lender.name} has several records of a subject, so it cannot lend {names[0]}. "
            "variables_from takes datasets of one record per subject."
        )
    places = positions_in(lender.data, dataset.data, ["USUBJID"])
    return {name: lender.data[name].array.take(places, allow_fill=True) for name in names}


def _with_arms(
    whole: pd.DataFrame, chosen: Codes, selection: Selection, population: Population
) -> pd.DataFrame:
    """The chosen records of the population's members, who are indexed by their place in ADSL."""
    members, several = population.members, population.is_crossover
    member_at = np.full(len(population.adsl.data) + 1, -1)
    member_at[members.index] = np.arange(len(members))
    places = member_at[positions_in(population.adsl.data, whole, ["USUBJID"])[chosen]]
    data, places = whole.take(chosen[places >= 0]), places[places >= 0]
    if selection.treatment is None:
        if several and selection.dataset != population.adsl.name:
            raise DefinitionError(
                f"Subjects of the set {population.name} have several arms. "
                "Name the variable that gives each record's arm, such as treatment: TRTA."
            )
        if several:
            return data.join(members.set_index("USUBJID"), on="USUBJID")
        data[ARM] = members[ARM].array.take(places)
        return data
    data[ARM] = data[selection.treatment]
    if several:
        unshown = set(population.study_arms) - {group.name for group in population.arms}
        data, keys = data[~data[ARM].isin(unshown)], ["USUBJID", ARM]
        agrees = pd.MultiIndex.from_frame(data[keys]).isin(pd.MultiIndex.from_frame(members[keys]))
    else:
        codes, arms = factorize_sorted(members[ARM])
        agrees = places_of(data[ARM], arms) == codes[places]
    if not agrees.all():
        raise DataError(
            f"{selection.treatment} differs from the arm that the set {population.name} takes from "
            f"ADSL ({population.treatment or 'none'}), so counts and denominators would not match: "
            f"{show_records(data[~agrees], [selection.treatment])}."
        )
    return data


def _twin(name: str) -> str:
    """ADaM's numeric companion of a text variable: AVISITN, PARAMN, AVALCA1N."""
    special = {"PARAMCD": "PARAMN", "VISIT": "VISITNUM", "AVALC": "AVAL", "BASEC": "BASE"}
    return special.get(name, f"{name[:6]}{name[7:]}N" if len(name) == 8 else f"{name}N")


def _plain(value: Any) -> str | float:
    return float(value) if pd.api.types.is_number(value) else show_value(value)
