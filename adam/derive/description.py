"""What a step states while it runs: its rules, the records that it adds, and their links."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

import pandas as pd

from adam.derive.frames import name_of
from adam.derive.links import Link, pairs_by_keys
from adam.derive.scopes import (
    QUOTED,
    Scope,
    as_clause,
    as_sentence,
    reads_as_condition,
    scope_of,
    scoped_rule,
)
from adam.frames.arrays import Array
from adam.frames.columns import identifiers, require
from adam.metadata import Codelist, Origin, VariableType


@dataclass(frozen=True)
class Description:
    """What one step says of one variable. See `describe`."""

    name: str
    rule: str
    """As a sentence, without its scope."""
    sources: tuple[str, ...] = ()
    type: VariableType | None = None
    label: str = ""
    codelist: Codelist | None = None
    origin: Origin = "Derived"
    like: str = ""
    scope: Scope | None = None
    clause: str = ""
    """The rule as it reads after its scope."""
    note: str = ""
    """A note among the step's arguments, with which the rule ends."""

    @property
    def method(self) -> str:
        return f"Where {self.scope.words}: {self.clause}" if self.scope else self.rule

    def within(self, condition: str | None) -> "Description":
        """The same rule, on the records that also meet the condition."""
        if not (condition and self.rule):
            return self
        if self.scope:
            return replace(self, scope=self.scope.within(condition), origin="Derived")
        clause = as_clause(self.rule)
        return replace(self, scope=scope_of(condition), clause=clause, origin="Derived")


@dataclass(frozen=True)
class RecordsDescription:
    """What one step says of the records that it adds or removes."""

    text: str
    derivation_type: str = ""
    """DTYPE of the records that it adds."""
    detail: str = ""
    """What define.xml says of them besides, and the reviewer's guide leaves out."""

    def within(self, condition: str | None) -> "RecordsDescription":
        return replace(self, text=scoped_rule(condition, self.text))


@dataclass(frozen=True, eq=False)
class StatedLink:
    """A link as `describe_links` was given it, with the identifiers of the records on each side."""

    link: Link
    records: pd.DataFrame
    sources: pd.DataFrame
    leads_into_result: bool = False
    """Whether the sources are rows of the frame that the step returns, too."""


@dataclass
class Transcript:
    """All that a step described while it ran."""

    gathers_links: bool = False
    variables: list[Description] = field(default_factory=list)
    records: list[RecordsDescription] = field(default_factory=list)
    links: list[StatedLink] = field(default_factory=list)
    parents: Array | None = None
    """See `describe_parents`."""
    labels: dict[str, str] = field(default_factory=dict)
    """Those given with `label` to the steps that this one called."""


_transcript: ContextVar[Transcript | None] = ContextVar("transcript", default=None)


@contextmanager
def transcribing(*, gathers_links: bool = False) -> Iterator[Transcript]:
    transcript = Transcript(gathers_links)
    token = _transcript.set(transcript)
    try:
        yield transcript
    finally:
        _transcript.reset(token)


def running_transcript() -> Transcript | None:
    return _transcript.get()


def describe(
    name: str,
    method: str,
    *,
    sources: Iterable[str] = (),
    type: VariableType | None = None,
    label: str = "",
    codelist: Codelist | None = None,
    origin: Origin = "Derived",
    like: str = "",
    where: str = "",
) -> None:
    """State, from inside a step, how it derives a variable.

    `method` is the rule with its actual settings, as define.xml prints it. `sources` are the
    variables read: NAME in this dataset, or DATASET.NAME. `label` serves where neither the study
    nor the standard gives one. `like` names a variable whose type and codelist this one takes.
    `where` is the condition of the records that the rule holds on, such as PARAMCD = 'BMI'. A
    method that begins "Where CONDITION: " says the same.

        describe("BMIBL", "WEIGHTBL / HEIGHTBL ** 2.", sources=["WEIGHTBL", "HEIGHTBL"])
    """
    said = Description(name, method, tuple(sources), type, label, codelist, origin, like)
    state(_with_leading_scope(said).within(where))


def _with_leading_scope(said: Description) -> Description:
    """A study's own step may begin its method with its scope. No built-in step does."""
    match = re.match(r"Where ((?:'[^']*'|[^':])+): (.+)", said.rule, re.DOTALL)
    if not match:
        return said
    words, clause = match.groups()
    parts = re.split(QUOTED, words)
    parts[::2] = [
        re.sub(r", (?=\w+ = )", " and ", re.sub(r" is (?=$|\d)", " = ", part))
        for part in parts[::2]
    ]
    condition = "".join(parts)
    scope = Scope(condition if reads_as_condition(condition) else "", words)
    return replace(said, rule=as_sentence(clause), scope=scope, clause=clause)


def describe_where(
    scope: Scope,
    name: str,
    clause: str,
    *,
    sources: Iterable[str] = (),
    type: VariableType | None = None,
    label: str = "",
    codelist: Codelist | None = None,
    note: str = "",
) -> None:
    """As `describe`, of a rule that is worded to follow its scope."""
    said = Description(name, as_sentence(clause), tuple(sources), type, label, codelist)
    state(replace(said, scope=scope, clause=clause, note=note))


def state(said: Description) -> None:
    if (transcript := _transcript.get()) is not None:
        transcript.variables.append(replace(said, sources=tuple(dict.fromkeys(said.sources))))


def describe_records(text: str) -> None:
    """State, from inside a step, which records it adds or removes.

    `describe_records("Records with no dose are left out.")`
    """
    describe_derived_records("", text)


def describe_derived_records(derivation_type: str | float, text: str, detail: str = "") -> None:
    """As `describe_records`, of records that have this DTYPE."""
    if (transcript := _transcript.get()) is not None:
        transcript.records.append(RecordsDescription(text, str(derivation_type), detail))


def describe_parents(parents: Array) -> None:
    """For each record returned, the position of the given record that it is or copies, or -1.

    A built-in step must call this unless it returns the records given, and then only new ones.
    """
    if (transcript := _transcript.get()) is not None:
        transcript.parents = parents


def is_gathering_links() -> bool:
    """Whether `describe_links` will do anything, so that a step can spare its preparations."""
    transcript = _transcript.get()
    return transcript is not None and transcript.gathers_links


def describe_links(
    words: str,
    records: pd.DataFrame,
    sources: pd.DataFrame,
    *,
    by: Sequence[str] = ("USUBJID",),
    between: tuple[str, str, str] | None = None,
    variables: Sequence[str] = (),
    exact: bool = True,
) -> None:
    """State, from inside a step, which records it used for which. The trace shows them.

    `records` are rows of the frame that the step returns, and `sources` rows of one frame that it
    was given, each with its index unchanged. A record leads to the sources that have the same `by`
    and, given `between=("ADT", "ASTDT", "AENDT")`, an ADT from the record's ASTDT to its AENDT.
    `variables` are those that the link explains; with none, it explains the whole record. `exact`
    is False if the records used are only among the sources. Outside a build this does nothing.

        describe_links("The doses summed", result, ex[ex["EXDOSE"] > 0], variables=["TOTDOSE"])
    """
    transcript = _transcript.get()
    if transcript is None or not transcript.gathers_links:
        return
    by = [by] if isinstance(by, str) else by
    variables = [variables] if isinstance(variables, str) else variables
    require(records, [*by, *(between[1:] if between else ())], "the records of describe_links")
    require(sources, [*by, *(between[:1] if between else ())], "the sources of describe_links")
    if len(records) == 0:
        sources = sources.iloc[:0]
    pairs = pairs_by_keys(records, sources, by, between)
    if all(each.dtype.kind == "i" and each.min(initial=0) >= 0 for each in vars(pairs).values()):
        pairs = pairs.in_fewest_bytes()
    link = Link(name_of(sources), words, pairs, exact, tuple(variables))
    known_by = (side[identifiers(side)] for side in (records, sources))
    transcript.links.append(StatedLink(link, next(known_by), next(known_by)))


def describe_links_within(
    words: str, records: pd.DataFrame, sources: pd.DataFrame, variables: Sequence[str]
) -> None:
    """As `describe_links`, where both are rows of the result, with only the variables to match."""
    if (transcript := _transcript.get()) is not None and transcript.gathers_links:
        link = Link(
            "", words, pairs_by_keys(records, sources, list(records)), variables=tuple(variables)
        )
        transcript.links.append(StatedLink(link, records[[]], sources[[]], leads_into_result=True))
