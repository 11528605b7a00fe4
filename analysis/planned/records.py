"""The records of an analysis: selected, joined to ADSL, checked, and grouped in display order."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import inf
from typing import Any, Self

import numpy as np
import pandas as pd

from adam.columns import is_sequence, require, show_records, show_value
from adam.errors import DataError, DefinitionError, Problem, suggest
from adam.expression import Condition, select, variables_in
from adam.keys import positions_in, repeats
from adam.metadata import Dataset, Variable
from adam.results import Level, Role
from adam.settings import Names, Settings
from analysis.design.classes import Codes, factorized
from analysis.planned.conditions import joined, matching
from analysis.planned.population import ARM, Group, Population

Levels = tuple[Level, ...]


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
        return self.model_copy(update=inherited | {"where": joined(outer.where, self.where)})


@dataclass(frozen=True)
class Records:
    """`data` is indexed by position in the dataset, and has each record's arm under `ARM`."""

    data: pd.DataFrame
    variables: Mapping[str, Variable]
    population: Population
    treatment: str
    unselected: pd.DataFrame
    """The same variables on every record of the dataset."""
    lent: tuple[str, ...] = ()
    """The variables that came from `variables_from`."""

    def arm(self, group: Group) -> Level:
        return group.level(self.treatment)

    def pair(self, group: Group, reference: Group) -> dict[str, Any]:
        """Where the finding of a comparison belongs."""
        return {"arm": self.arm(group), "reference": self.arm(reference)}

    def meeting(self, condition: str | None, allow_empty: bool) -> pd.Series:
        """By position in the dataset, whether each record meets the condition."""
        return matching(self.unselected, self.variables, condition, allow_empty)

    def members(self, group: Group, levels: Levels) -> pd.Series:
        """The group's subjects in the analysis set, within those `by` groups that ADSL defines."""
        subjects, adsl = self.population.members_of(group)["USUBJID"], self.population.adsl.data
        for level in levels:
            if level.variable in self.lent:
                raise DefinitionError(
                    f"Percentages by {level.variable} need the size of each subgroup, which only "
                    "ADSL gives. Add the variable to ADSL, or use denominator: observed."
                )
            if level.variable in adsl:
                subjects = subjects[subjects.isin(adsl["USUBJID"][select(adsl, level.condition)])]
        return subjects

    def categories(self, name: str, role: Role, *, unused: bool = False) -> list[Level]:
        """A variable's levels: in its codelist's order, its numeric twin's, or else sorted."""
        codelist, present = self.variables[name].codelist, factorized(self.data[name])[1]
        if codelist and codelist.terms:
            if not (seen := set(present)) <= set(codelist.values):
                self.refuse_others(name, codelist.values, f"its codelist {codelist.name}")
            return [
                Level(role, name, term.value, term.decode or show_value(term.value), position)
                for position, term in enumerate(codelist.terms)
                if unused or term.value in seen
            ]
        values = {value: _plain(value) for value in present}
        order = {value: plain for value, plain in values.items() if isinstance(plain, float)}
        if not order and (twin := _twin(name)) in self.data and self.variables[twin].type != "text":
            order = self.data.groupby(name)[twin].min().fillna(inf).to_dict()
        levels = [Level(role, name, values[v], show_value(v), order.get(v, 0)) for v in values]
        return sorted(levels, key=lambda level: (level.order, level.label))

    def refuse_others(self, name: str, allowed: Iterable[object], owner: str) -> None:
        if others := {*factorized(self.data[name])[1]} - {*allowed}:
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

    def in_order(self, names: Sequence[str]) -> pd.DataFrame:
        """Each record once, sorted by these variables as their levels are; missing values last."""

        def rank(values: pd.Series) -> pd.Series:
            variable = self.variables[values.name]
            if variable.type != "text":
                return values
            order = [level.value for level in self.categories(variable.name, "by")]
            if variable.name in (self.treatment, *self.population.analysis_set.treatment):
                order = list(self.population.study_arms)
            places = _places(values, order)
            return pd.Series(places, values.index).where(places >= 0)

        once = self.data[~self.data.index.duplicated()]
        return once.sort_values(list(dict.fromkeys(names)), key=rank)

    def split(self, by: Sequence[str]) -> Iterator[tuple[Levels, pd.DataFrame]]:
        """Each combination of these variables that occurs, with its records."""
        if not by:
            yield (), self.data
            return
        self.require_values(by)
        known = [{lv.value: (n, lv) for n, lv in enumerate(self.categories(v, "by"))} for v in by]
        parts = [
            ([levels[_plain(value)] for levels, value in zip(known, key, strict=True)], part)
            for key, part in self.data.groupby(list(by))
        ]
        for found, part in sorted(parts, key=lambda item: [n for n, _ in item[0]]):
            yield tuple(level for _, level in found), part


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
    if not variables.keys() >= set(needed):
        require(pd.DataFrame(columns=list(variables)), needed, place)
    helpful = [
        *map(_twin, needed),
        "PARAMCD",
        "AVISIT",
        *filter(is_sequence, dataset.variables),
    ]
    wanted = list(dict.fromkeys([*needed, *(name for name in helpful if name in variables)]))

    columns = {name: dataset.data[name].array for name in wanted if name in dataset.variables}
    for lender in lenders:
        if borrowed := [n for n in wanted if n not in columns and n in lender.variables]:
            columns |= _lent(lender, borrowed, dataset)
    whole = pd.DataFrame(columns, copy=False)
    chosen = matching(whole, variables, selection.where, selection.allow_empty).to_numpy()
    data = _with_arms(whole, np.flatnonzero(chosen), selection, population)
    if data.empty and not selection.allow_empty:
        meeting = f" meets {selection.where}" if selection.where else " exists"
        raise DataError(
            f"No record of {dataset.name}{meeting} in the analysis set {population.name}. "
            "Correct the selection or, if there may be none, set allow_empty: true."
        )
    lent = tuple(name for name in wanted if name not in dataset.data and name not in adsl.data)
    return Records(data, variables, population, treatment, whole, lent)


def _places(values: pd.Series, known: Sequence[object]) -> Codes:
    """Where each value first stands among those known, or -1."""
    codes, distinct = factorized(values)
    first = {value: place for place, value in reversed(list(enumerate(known)))}
    return np.array([*(first.get(value, -1) for value in distinct), -1])[codes]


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
    members, several = population.members, len(population.analysis_set.treatment) > 1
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
        codes, arms = factorized(members[ARM])
        agrees = _places(data[ARM], arms) == codes[places]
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
