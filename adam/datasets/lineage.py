"""A dataset's metadata, gathered from its sources and from what its steps described."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce

import pandas as pd

from adam.datasets.declaration import StepEntry
from adam.datasets.value_level import Kinds, Share, Statement
from adam.datasets.wording import in_plain_words
from adam.derive.description import Description, Transcript
from adam.frames.columns import infer_type
from adam.metadata import Codelist, Dataset, DatasetClass, Rule, Term, Variable, VariableType
from adam.standards import standard_variable

_TYPES_BY_SUFFIX: dict[str, VariableType] = {"DTM": "datetime", "DT": "date", "TM": "time"}


def is_working(name: str) -> bool:
    return name.startswith("_")


@dataclass
class Lineage:
    """What is known so far of each variable of one dataset."""

    name: str
    kind: DatasetClass | None
    inputs: Mapping[str, Dataset]
    variables: dict[str, Variable] = field(default_factory=dict)
    derived: list[str] = field(default_factory=list)
    record_notes: list[str] = field(default_factory=list)
    kinds: Kinds = field(default_factory=Kinds)
    _typed: set[str] = field(default_factory=set)
    _statements: dict[str, list[Statement]] = field(default_factory=dict)
    _steps: int = 0

    def copy(self, name: str, source: Dataset, original: str) -> None:
        """A variable that arrives unchanged with the records, or from ADSL."""
        variable = source.variables[original]
        merged_in = variable.sources if source.kind is None else ()
        self._typed.add(name)
        self.variables[name] = replace(
            variable,
            name=name,
            label=self._label(name, variable),
            length=None,
            origin="Predecessor",
            sources=merged_in or (f"{source.name}.{original}",),
            method="",
            comment="",
            mandatory=False,
            rules=(),
        )
        sources = self.variables[name].sources
        rule = f"Equal to {sources[0]}."
        self._statements[name] = [Statement(-1, "", "", rule, rule, sources)]

    def record(
        self,
        transcript: Transcript,
        entry: StepEntry,
        codelist: Codelist | None,
        data: pd.DataFrame,
    ) -> None:
        """Take in what a step described. `data` are the records as it left them."""
        self._steps += 1
        if transcript.records or any(s.name in ("PARAMCD", "DTYPE") for s in transcript.variables):
            self.kinds.note(self._steps, data, bool(transcript.records))
        self.record_notes += [
            " ".join(filter(None, [said.within(entry.only).text, said.detail]))
            for said in transcript.records
        ]
        # A note on a step that adds a parameter is about its values, not its name.
        ruled = [s for s in transcript.variables if s.method and s.origin != "Assigned"]
        noted = next(iter(ruled or transcript.variables), None)
        for said in transcript.variables:
            note = entry.note if said is noted and entry.note else ""
            method = f"{said.within(entry.only).method} {note}".strip()
            own = codelist if codelist and said is transcript.variables[0] else said.codelist
            self._state(replace(said, codelist=own), entry.only, note, method)
            origin = "Derived" if method != said.method else said.origin
            self._add(replace(said, origin=origin), method)
        for name, label in transcript.labels.items():
            self.variables[name] = replace(self.variables[name], label=label)
        if transcript.variables:
            first = self.variables[transcript.variables[0].name]
            self.variables[first.name] = replace(
                first, label=entry.label or first.label, codelist=codelist or first.codelist
            )

    def _state(self, said: Description, only: str | None, note: str, line: str) -> None:
        if not line:
            return
        where = said.scope.condition if said.scope else ""
        rule = said.rule if where else said.method
        sources = tuple(map(self.qualified, said.sources))
        rule = f"{rule} {note}".strip()
        notes = tuple(each.strip() for each in (note, said.note) if each)
        self._statements.setdefault(said.name, []).append(
            Statement(self._steps, only or "", where, rule, line, sources, said.codelist, notes)
        )

    def _add(self, said: Description, method: str) -> None:
        like = self._find(said.like)
        sources = tuple(self.qualified(source) for source in said.sources)
        from_working = any(is_working(source.partition(".")[2]) for source in sources)
        new = Variable(
            said.name,
            label=self._label(said.name, like) or said.label,
            type=said.type or (like.type if like else "text"),
            codelist=said.codelist or (like.codelist if like else None),
            origin="Derived" if from_working else said.origin,
            sources=sources,
            method=method,
        )
        old = self.variables.get(said.name)
        if old is None and (said.type or said.like in self._typed or (like and "." in said.like)):
            self._typed.add(said.name)
        if old and (old.type != new.type or not (said.type or like)):
            self._typed.discard(said.name)
        self.variables[said.name] = _combined(old, new, f"{self.name}.{said.name}") if old else new
        if said.name not in self.derived:
            self.derived.append(said.name)

    def _label(self, name: str, like: Variable | None) -> str:
        if like and like.name == name and like.label:
            return like.label
        standard = standard_variable(name, self.kind)
        return standard.label if standard else ""

    def _find(self, reference: str) -> Variable | None:
        dataset, _, name = reference.rpartition(".")
        if dataset in self.inputs:
            return self.inputs[dataset].variables.get(name)
        return self.variables.get(name)

    def qualified(self, reference: str) -> str:
        """A variable that came with the records is cited where it came from."""
        dataset, _, name = reference.rpartition(".")
        if dataset not in ("", self.name):
            return reference
        if name in self.variables and name not in self.derived:
            return self.variables[name].sources[0]
        return f"{self.name}.{name}"

    def first_sources(self, name: str) -> Iterator[str]:
        """The chain that a value came down, nearest first. Steps cite that source first."""
        seen = {f"{self.name}.{name}"}
        variable = self.variables.get(name)
        while variable and variable.sources and (reference := variable.sources[0]) not in seen:
            seen.add(reference)
            yield reference
            dataset, _, own = reference.partition(".")
            if dataset == self.name:
                variable = self.variables.get(own)
            else:
                variable = self._find(reference) if dataset in self.inputs else None

    def behind(self, name: str) -> list[str]:
        """The variables of this dataset that it was derived from, at any remove."""
        cited = {self.qualified(each): each for each in self.variables}
        found, waiting = dict[str, None](), [name]
        while waiting:
            if (each := waiting.pop()) in self.derived:
                new = {cited[s]: None for s in self.variables[each].sources if s in cited}
                waiting += [source for source in new if source not in found]
                found |= new
        return list(found)

    def final(self, name: str, values: pd.Series) -> Variable:
        """The variable as it is published, with the rules of its working variables folded in."""
        variable = self.variables[name]
        method, sources = self._unfolded(variable)
        return replace(
            variable,
            type=self._type(variable, values),
            sources=sources,
            method="" if variable.origin == "Predecessor" else method,
        )

    def rules(self, name: str, data: pd.DataFrame) -> tuple[Rule, ...]:
        """The variable's rules by the records that they hold on. `kinds` has settled on `data`."""
        if self.variables[name].origin != "Derived":
            return ()
        shares = self.kinds.shares(self._statements.get(name, []), name, data)
        return tuple(self._rule(name, share) for share in shares)

    def _rule(self, name: str, share: Share) -> Rule:
        read = [s for each in share.statements for s in each.sources if s != f"{self.name}.{name}"]
        part = Variable(name, method="\n".join(share.lines), sources=tuple(read))
        lists = [each.codelist for each in share.statements if each.codelist]
        codelist = reduce(_united, lists) if len(lists) == len(share.statements) else None
        return Rule(share.where, *self._unfolded(part), codelist)

    def _unfolded(self, variable: Variable) -> tuple[str, tuple[str, ...]]:
        """Its method and sources, with those of the working variables behind it."""
        working = self._working_behind(variable)
        lines = [variable.method, *(f"{each.name} (not kept): {each.method}" for each in working)]
        sources = [s for each in (variable, *working) for s in each.sources if "._" not in s]
        return in_plain_words("\n".join(lines)), tuple(dict.fromkeys(sources))

    def made_from(self, written: Collection[str]) -> list[str]:
        """These variables, and those that have one of the working variables among them behind."""
        return [
            name
            for name, variable in self.variables.items()
            if name in written or any(v.name in written for v in self._working_behind(variable))
        ]

    def statements_of(self, step: int) -> Iterator[tuple[str, Statement]]:
        """What the step at this index said, with the name of each variable."""
        for name, statements in self._statements.items():
            yield from ((name, each) for each in statements if each.step == step + 1)

    def _working_behind(self, variable: Variable) -> list[Variable]:
        found: dict[str, Variable] = {}
        waiting = [variable]
        while waiting:
            for dataset, _, name in (source.partition(".") for source in waiting.pop(0).sources):
                if dataset == self.name and is_working(name) and name not in found:
                    found[name] = self.variables.get(name, Variable(name))
                    waiting.append(found[name])
        return list(found.values())

    def _type(self, variable: Variable, values: pd.Series) -> VariableType:
        seen = infer_type(values)
        standard = standard_variable(variable.name, self.kind)
        by_suffix = (kind for end, kind in _TYPES_BY_SUFFIX.items() if variable.name.endswith(end))
        stated = variable.type if variable.name in self._typed else None
        expected = (standard.type if standard else None) or stated or next(by_suffix, None) or seen
        if values.isna().all():
            return expected
        # The expectation only chooses between types that share a form; the schema judges the rest.
        if (seen, expected) in (("integer", "float"), ("date", "datetime")):
            return expected
        return "date" if (seen, expected) == ("datetime", "date") else seen


def _combined(old: Variable, new: Variable, itself: str) -> Variable:
    """A variable that a second step writes on other records."""
    first = old.method or (f"Equal to {old.sources[0]}." if old.origin == "Predecessor" else "")
    lines = dict.fromkeys(filter(None, [*first.splitlines(), new.method]))
    return replace(
        old,
        origin="Assigned" if old.origin == new.origin == "Assigned" else "Derived",
        sources=tuple(s for s in dict.fromkeys([*old.sources, *new.sources]) if s != itself),
        method="\n".join(lines),
        codelist=_united(old.codelist, new.codelist) if old.codelist and new.codelist else None,
    )


def _united(old: Codelist, new: Codelist) -> Codelist:
    return replace(old, terms=distinct_terms([*old.terms, *new.terms]))


def distinct_terms(terms: Iterable[Term]) -> tuple[Term, ...]:
    by_value: dict[str | float, Term] = {}
    for term in terms:
        by_value.setdefault(term.value, term)
    return tuple(by_value.values())
