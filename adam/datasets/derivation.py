"""Run one dataset's steps."""

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from adam.datasets.account import DerivedRecords, PlacedNote, StepAccount, written_by
from adam.datasets.collected_dates import collected_text
from adam.datasets.declaration import DatasetEntry, StepEntry
from adam.datasets.lineage import Lineage, is_working
from adam.datasets.plan import BUILT_IN, Plan
from adam.datasets.trail import Trail, checked_link
from adam.datasets.wording import in_plain_words
from adam.derive.arguments import Lookups
from adam.derive.declaration import Step
from adam.derive.description import Transcript, transcribing
from adam.derive.frames import (
    arriving_with,
    as_step_input,
    name_of,
    of_known_subjects,
    put,
    with_name,
    without_blank_checks,
)
from adam.derive.joins import THIS
from adam.derive.links import Link
from adam.derive.moves import has_same_values, selection_move
from adam.derive.original_units import check_original_units
from adam.derive.results import check_analysis_values
from adam.derive.selection import Selection
from adam.derive.surroundings import Surroundings, surrounded_by
from adam.errors import (
    AdamkitError,
    DataError,
    DataWarning,
    DefinitionError,
    Problem,
    located,
    some,
)
from adam.expression import select
from adam.expression.literals import Known, Lookup, checking_literals, distinct_values
from adam.expression.selections import counting_selections
from adam.frames.columns import UnknownVariableError, require, show_records
from adam.frames.keys import keys_of, positions_in, sort_order, take_records, values_at
from adam.metadata import Dataset
from adam.user_code import running_user_code
from adam.warning import concerning

_KEPT_VALUE_REMEDY = (
    "Give this step's variable another name. If it is meant to fill the gaps, "
    "say so with `only: {name} is missing`."
)


@dataclass(frozen=True, eq=False)
class Applied:
    """A step as it ran, for tracing."""

    name: str
    built_in: bool
    arguments: Any
    only: str | None
    wrote: frozenset[str]
    linked: frozenset[str]
    """Those of the variables written that its links explain."""


class Derivation:
    """The records and the lineage of a dataset while its steps run."""

    def __init__(self, name: str, plan: Plan, inputs: Mapping[str, Dataset], traced: bool) -> None:
        self.name = name
        self.plan = plan
        self.inputs = inputs
        self.entry: DatasetEntry = plan.datasets[name]
        self.lineage = Lineage(name, self.entry.kind, inputs)
        self.trail = Trail(name, self.entry.source) if traced else None
        self.applied: list[Applied] = []
        self.accounts: list[StepAccount] = []
        self._inherited: set[str] = set()
        self.data = pd.DataFrame(
            {"USUBJID": inputs["ADSL"].data["USUBJID"][:0]} if name != "ADSL" else {}
        )

    def run(self) -> None:
        with concerning("datasets", self.name, dataset=self.name):
            self._run()

    def _run(self) -> None:
        with located(self.plan.place(self.name, "where")), concerning("where"):
            self._take_source()
        with located(self.plan.place(self.name, "adsl")):
            self._take_subjects()
        self.lineage.kinds.note(0, self.data, adds_records=False)
        self._inherited = {name for name, values in self.data.items() if _has_value(values)}
        problems: list[Problem] = []
        unmade: set[str] = set()
        for index, entry in enumerate(self.entry.steps):
            step_name = next(iter(entry.calls))
            place = self.plan.place(self.name, "steps", index)
            with (
                transcribing(gathers_links=bool(self.trail)) as transcript,
                concerning("steps", index),
            ):
                try:
                    self._apply(index, step_name, entry, transcript)
                except AdamkitError as error:
                    follows = isinstance(error, UnknownVariableError) and unmade & set(error.names)
                    if not follows:
                        advised = self.plan.with_advice_on_absence(error, self.name)
                        problems += advised.within(place).problems
                    unmade |= {said.name for said in transcript.variables}
                    # Later steps are checked too, unless their input can no longer be trusted.
                    partly_filled = unmade & set(self.data.columns)
                    if transcript.records or partly_filled or not transcript.variables:
                        break
        DataError.raise_any(problems)
        self.accounts = [self._with_notes(account) for account in self.accounts]
        check_analysis_values(self.data, [each.only for each in self.applied if _blanks_aval(each)])
        check_original_units(self.data, self.lineage.behind("AVAL"))

    def sort(self) -> None:
        """Put the records in the order of the keys, holding only one column twice at a time."""
        order = sort_order(keys_of(self.data, self.entry.keys))
        if self.trail:
            self.trail.add(selection_move(len(order), order))
        columns = {name: column.array for name, column in self.data.items()}
        self.data = pd.DataFrame()
        for name, values in columns.items():
            columns[name] = values.take(order)
        self.data = with_name(pd.DataFrame(columns, copy=False), self.name)

    def _frame(self, name: str) -> pd.DataFrame:
        return with_name(self.inputs[name].data, name)

    def _take_source(self) -> None:
        if self.entry.source is None:
            return
        source, where = self.inputs[self.entry.source], self.entry.where
        data = self._frame(source.name)
        try:
            with checking_literals(self._known_values([data])):
                rows = np.flatnonzero(select(data, where)) if where else None
        except UnknownVariableError as error:
            raise self.plan.with_advice_on_absence(error, self.name) from None
        self.data = take_records(data, rows)
        if self.trail and rows is not None:
            self.trail.add(selection_move(len(data), rows))
        self.accounts.append(
            StepAccount(("source",), f"source {source.name}", len(data), len(self.data))
        )
        for name in source.variables:
            self.lineage.copy(name, source, name)
        whose = "" if self.name == "ADSL" else ", for the subjects in ADSL"
        self.lineage.record_notes.append(
            f"The records of {source.name}{f' where {where}' if where else ''}{whose}."
        )
        if where and self.data.empty and not data.empty:
            warnings.warn(f"{self.name}: no {source.name} record meets {where}.", DataWarning, 1)

    def _take_subjects(self) -> None:
        if self.name == "ADSL":
            return
        adsl = self.inputs["ADSL"]
        require(adsl.data, self.entry.from_adsl.values(), "ADSL")
        known = of_known_subjects(self.data, self._frame("ADSL"), self.name)
        self.data = as_step_input(self.data[known])
        if not known.all():
            if self.trail:
                self.trail.add(selection_move(len(known), np.flatnonzero(known)))
            self.accounts.append(
                StepAccount(("adsl",), "subjects in ADSL", len(known), len(self.data))
            )
        for name, original in self._subject_variables().items():
            if name not in self.lineage.variables or name in self.entry.from_adsl:
                self.lineage.copy(name, adsl, original)
        self.data = put(self.data, **dict(self._subject_values(self._subject_variables())))

    def _subject_variables(self) -> dict[str, str]:
        return {"STUDYID": "STUDYID", "USUBJID": "USUBJID", **self.entry.from_adsl}

    def _subject_values(self, names: Iterable[str]) -> Iterator[tuple[str, pd.Series]]:
        adsl, wanted = self.inputs["ADSL"].data, self._subject_variables()
        rows = positions_in(adsl, self.data, ["USUBJID"])
        if (rows < 0).any():
            raise DataError(f"These subjects are not in ADSL: {show_records(self.data[rows < 0])}.")
        return ((name, values_at(adsl[wanted[name]], rows)) for name in names)

    def _fill_added_records(self) -> None:
        gaps = [name for name in self._subject_variables() if self.data[name].hasnans]
        for name, values in self._subject_values(gaps):
            old = self.data[name]
            self.data[name] = (
                old.where(old.notna(), values) if old.dtype == values.dtype else values
            )

    def _known_values(self, given: Sequence[pd.DataFrame]) -> Lookup:
        """What a variable has on all the records, of which a step may see only some."""

        def known(dataset: str, name: str) -> Known:
            if name.startswith(THIS):
                dataset, name = self.name, name.removeprefix(THIS)
            frames = [each for each in given if name in each]
            frames = [each for each in frames if name_of(each) == dataset] or frames
            occurring = [value for each in frames for value in distinct_values(each[name])]
            stated = self.entry.variables.get(name)
            lists = [
                self.plan.codelists.get(each or "") for each in (name, stated and stated.codelist)
            ]
            for owner in map(name_of, frames):
                variables = (self.lineage if owner == self.name else self.inputs[owner]).variables
                lists.append(variables[name].codelist if name in variables else None)
            return Known(occurring, {value for each in lists if each for value in each.values})

        return known

    def _apply(self, index: int, step_name: str, entry: StepEntry, transcript: Transcript) -> None:
        step = self.plan.steps[step_name]
        built_in = step is BUILT_IN.get(step_name)
        data = with_name(self.data, self.name)
        frames = [data]

        def frame(name: str) -> pd.DataFrame:
            # Before pandas 3, an edit of a shallow copy would reach every other reader.
            frames.append(self._frame(name) if built_in else self._frame(name).copy())
            return frames[-1]

        with (
            checking_literals(self._known_values(frames)),
            arriving_with(self._inherited, _KEPT_VALUE_REMEDY),
        ):
            selection = Selection(data, entry.only, built_in)
            before = selection.records
            with without_blank_checks():
                lookups = Lookups(frame, self.plan.codelists)
                stated = entry.calls[step_name] or {}
                arguments = step.arguments.model_validate(stated, context=lookups)
            around = Surroundings(
                data,
                entry.only,
                self.lineage.derived,
                self.entry.keep,
                self.lineage.behind,
                partial(collected_text, self.lineage),
            )
            with counting_selections() as selections, surrounded_by(around if built_in else None):
                after = _result_of(
                    step,
                    built_in,
                    before,
                    [self._frame(name_of(each)) for each in frames[1:]],
                    arguments,
                    transcript,
                )
        self.accounts.append(
            StepAccount(
                ("steps", index),
                step_name,
                len(data),
                len(before),
                len(after) - len(before),
                tuple({name_of(each): len(each) for each in frames[1:]}.items()),
                selections.get(getattr(arguments, "where", None) or ""),
                written_by(before, after, [said.name for said in transcript.variables]),
                derived_records=tuple(
                    DerivedRecords(
                        said.derivation_type, in_plain_words(said.within(entry.only).text), False
                    )
                    for said in transcript.records
                    if said.derivation_type
                ),
            )
        )
        frames.clear()
        wrote = frozenset(said.name for said in transcript.variables)
        linked = {name for stated in transcript.links for name in stated.link.variables or wrote}
        self.applied.append(
            Applied(step_name, built_in, arguments, entry.only, wrote, wrote & linked)
        )
        if self.trail:
            self.trail.add(selection.move(after, transcript), self._links(selection, transcript))
        with without_blank_checks():
            self.data = with_name(selection.with_others(after, transcript), self.name)
        codelist = self.plan.codelists.get(entry.codelist or "")
        self.lineage.record(transcript, entry, codelist, self.data)
        del data, around, selection, before, after  # so that filling need not hold a column twice
        if transcript.records and self.name != "ADSL":
            self._fill_added_records()

    def _links(self, selection: Selection, transcript: Transcript) -> Iterator[tuple[Link, bool]]:
        """By position among all the records, of which `only` may have hidden some."""
        while transcript.links:
            stated = transcript.links.pop(0)
            link, pairs = stated.link, stated.link.pairs
            pairs = replace(pairs, rows=selection.positions_after(pairs.rows, transcript))
            if stated.leads_into_result:
                link = replace(link, dataset=self.name)
                pairs = replace(pairs, targets=selection.positions_after(pairs.targets, transcript))
            elif link.dataset == self.name:
                pairs = replace(pairs, targets=selection.positions_before(pairs.targets))
            yield replace(link, pairs=pairs), stated.leads_into_result

    def _with_notes(self, account: StepAccount) -> StepAccount:
        """A note on a working variable is placed only when later steps have read that."""
        index = account.keys[-1]
        said = list(self.lineage.statements_of(index)) if isinstance(index, int) else []
        notes = (
            PlacedNote(note, variable, each.value_required("PARAMCD") if variable == name else "")
            for name, each in said
            for note in each.notes
            for variable in self.lineage.made_from([name])
        )
        values = (
            DerivedRecords(kind, in_plain_words(each.line), True)
            for name, each in said
            if name == "AVAL" and (kind := each.value_required("DTYPE"))
        )
        return replace(
            account, notes=tuple(notes), derived_records=(*account.derived_records, *values)
        )


def _blanks_aval(step: Applied) -> bool:
    """Whether the step says that some records have no AVAL."""
    is_copy = step.built_in and step.name == "add_variable"
    return is_copy and "AVAL" in step.wrote and step.arguments.value.lower() == "missing"


def _has_value(values: pd.Series) -> bool:
    return bool(values.iloc[:1].count() or values.count())


def _result_of(
    step: Step[Any],
    built_in: bool,
    data: pd.DataFrame,
    frames: Sequence[pd.DataFrame],
    arguments: Any,
    transcript: Transcript,
) -> pd.DataFrame:
    if built_in:
        with without_blank_checks():
            return as_step_input(step.apply(data, arguments))
    with running_user_code(step.function.__code__.co_filename):
        after = step.apply(data.copy(), arguments)
    result = _accounted_for(data, after, transcript)
    given = {name_of(each): each for each in (data, *frames)}
    transcript.links = [
        replace(s, link=checked_link(s, after, given.get)) for s in transcript.links
    ]
    return result


def _accounted_for(
    before: pd.DataFrame, after: pd.DataFrame, transcript: Transcript
) -> pd.DataFrame:
    """A study's own step may do nothing that define.xml would not tell."""
    if not isinstance(after, pd.DataFrame):
        raise DefinitionError("The step must return a DataFrame.")
    after = as_step_input(after)
    described = {said.name for said in transcript.variables}
    problems = []
    if lost := [name for name in before if name not in after and not is_working(name)]:
        problems.append(f"The step dropped {some(lost)}. Return every variable.")
    if unwritten := [name for name in described if name not in after and not is_working(name)]:
        problems.append(f"The step describes {some(sorted(unwritten))}, but does not add it.")
    silent = [name for name in after if name not in before and name not in described]
    if not transcript.records:
        others = [name for name in before if name in after and name not in described]
        if len(after) != len(before):
            problems.append(
                f"The step turned {len(before):,} records into {len(after):,}. "
                "If that is meant, say so with describe_records()."
            )
        else:
            silent += [name for name in others if not has_same_values(before[name], after[name])]
    if silent:
        problems.append(f"The step wrote {some(silent)} without a call of describe() for each.")
    DefinitionError.raise_any(map(Problem, problems))
    return after
