"""An output folder's trace, read back. index.html does the same in page.js."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from adam.errors import DefinitionError, Problem, suggest
from adam.frames.arrays import in_fewest_bytes
from adam.frames.coded_text import CodedText, as_coded_text
from adam.frames.columns import DTYPES
from adam.frames.packing import CodedNumbers, Packed, unpack
from adamkit.trace import store
from adamkit.trace.store import Array, Stored
from adamkit.workspace.manifest import NO_TRACE, read_manifest

SAME_RECORD = "This record, though the rule may also read others of the subject"
BY_SUBJECT = "Linked by subject and variable only"


@dataclass(frozen=True, eq=False)
class Found:
    """Some records of a dataset, by position, and why they are named."""

    role: str
    dataset: str
    rows: Array
    variables: Sequence[str] = ()
    conditions: Sequence[str] = ()
    by_subject: bool = False
    exact: bool = True
    note: str = ""
    follow: bool = True
    """Whether their own sources have a bearing on the question."""


@dataclass(frozen=True)
class Statistic:
    id: str
    name: str
    value: float
    place: str
    method: str
    warning: str
    analysis_set: str
    parts: Sequence[Found]


@dataclass(frozen=True)
class Place:
    """A cell. Rows count from 1 through all of an output's tables, headings included."""

    row: int
    column: int
    text: str
    statistics: Sequence[int] = ()
    listed: Found | None = None


class TracedDataset:
    """A dataset with its metadata and links."""

    def __init__(self, content: Stored) -> None:
        self.content = content
        self.name: str = content["name"]
        self.variables: dict[str, Stored] = {v["name"]: v for v in content["variables"]}

    def value(self, name: str, row: int) -> Any:
        variable = self.variables[name]
        return variable["values"][variable["codes"][row]]

    def packed(self) -> Packed:
        """The columns that the dataset was written from."""
        columns: dict[str, CodedText | CodedNumbers] = {}
        for name, each in self.variables.items():
            values = pd.Series(each["values"], dtype=object).astype(DTYPES[each["type"]])
            columns[name] = (
                as_coded_text(values).take(each["codes"])
                if each["type"] == "text"
                else CodedNumbers(values.to_numpy(), in_fewest_bytes(each["codes"]))
            )
        return columns

    @cached_property
    def data(self) -> pd.DataFrame:
        return unpack(self.packed())

    def of_subject(self, subject: str) -> Array:
        """A table that is not about subjects, such as one of norms, is all theirs."""
        if (variable := self.variables.get("USUBJID")) is None:
            return np.arange(self.content["records"])
        return np.flatnonzero((np.array(variable["values"]) == subject)[variable["codes"]])

    def links(self, row: int, variables: Sequence[str] = ()) -> Iterator[Found]:
        """Where the record came from, and what else explains these variables."""
        for link in self.content["links"]:
            place = link["rows"].searchsorted(row)
            applies = not link["variables"] or not set(variables).isdisjoint(link["variables"])
            if applies and row in link["rows"][place : place + 1]:
                rows = link["targets"][link["starts"][place] : link["stops"][place]]
                yield Found(link["words"], link["dataset"], rows, exact=link["exact"])

    def rule(self, name: str, row: int | None) -> Stored:
        """The `method` and `sources` of a variable on one record, or on all."""
        variable = self.variables[name]
        number = variable["ruled"][row] if "ruled" in variable and row is not None else 0
        return dict(variable["rules"][number])

    def looked_up(self, names: Iterable[str]) -> set[str]:
        """The datasets in which these variables' rules may read any record of the subject."""
        return {each for name in names for each in self.content["looked_up"].get(name, ())}

    def reads(self, row: int, names: Iterable[str], deep: bool) -> dict[str, list[str]]:
        """By dataset, what these variables' rules read; if `deep`, through its other variables."""
        read: dict[str, list[str]] = {}
        waiting = list(names)
        while waiting:
            for source, _, name in (
                s.partition(".") for s in self.rule(waiting.pop(0), row)["sources"]
            ):
                if name not in read.setdefault(source, []):
                    read[source].append(name)
                    waiting += [name] * (deep and source == self.name and name in self.variables)
        return read


class TracedOutput:
    def __init__(self, content: Stored) -> None:
        self.content = content

    def cells(self) -> Iterator[Place]:
        row = 0
        for grid in (item for item in self.content["body"] if "rows" in item):
            for number, line in enumerate([*grid["header"], *grid["rows"]], -len(grid["header"])):
                row, column = row + 1, 1
                for cell in line:
                    text, span, statistics = (cell, 1, []) if isinstance(cell, str) else cell
                    listed = None
                    if "dataset" in grid and number >= 0:
                        rows = np.array(grid["records"][number], int)
                        shown = grid["variables"][column - 1]
                        listed = Found("Listed in this row", grid["dataset"], rows, shown)
                    yield Place(row, column, text, statistics, listed)
                    column += span

    def statistic(self, number: int) -> Statistic:
        identifier, name, value, *texts, parts = self.content["statistics"][number]
        place, method, warning, subjects = (self.content["texts"][n] for n in texts)
        found = [self._part(*self.content["parts"][n]) for n in parts]
        return Statistic(identifier, name, float(value), place, method, warning, subjects, found)

    def _part(self, role: str, marks: list[int], by_subject: bool, note: str) -> Found:
        sets = [self.content["sets"][number] for number in marks]
        selection = self.content["selections"][sets[0]["selection"]]
        bits = np.bitwise_and.reduce([each["bits"] for each in sets]).astype(np.uint8)
        chosen = np.unpackbits(bits, count=len(selection["rows"]), bitorder="little")
        rows = np.unique(selection["rows"][chosen.astype(bool)])
        words = [*selection["conditions"], *(each["words"] for each in sets if each["words"])]
        shown, words = selection["variables"], list(dict.fromkeys(words))
        return Found(role, selection["dataset"], rows, shown, words, by_subject, note=note)


class Trace:
    """Reads nothing but the folder's trace files, each when it is first needed."""

    def __init__(self, out: Path) -> None:
        self.out = out
        if not store.path_of(out, store.CONTENTS).exists() and read_manifest(out).get(NO_TRACE):
            cause = "This folder was built with --no-trace, so it has no records to trace."
            raise DefinitionError(Problem(cause, str(out), "Build it again without that option."))
        self.contents = store.read(out, store.CONTENTS)
        self.datasets = {entry["name"]: entry for entry in self.contents["datasets"]}
        self.outputs = {entry["id"]: entry for entry in self.contents["outputs"]}
        self._tables: dict[str, TracedDataset] = {}

    def table(self, name: str) -> TracedDataset:
        if name not in self.datasets:
            remedy = suggest(name, self.datasets)
            raise DefinitionError(Problem(f"There is no dataset {name}.", remedy=remedy))
        if name not in self._tables:
            self._tables[name] = TracedDataset(store.read(self.out, store.dataset_file(name)))
        return self._tables[name]

    def output(self, name: str) -> TracedOutput:
        return TracedOutput(store.read(self.out, store.output_file(name)) | self.outputs[name])

    def origins(self, table: TracedDataset, row: int, variables: Sequence[str] = ()) -> list[Found]:
        """The records that one was made from, and any others that these variables read."""
        names = [name for name in variables or ("AVAL", "AVALC") if name in table.variables]
        links = list(table.links(row, names))
        read = self._reads(table, row, names, deep=not links)
        read.pop(table.name, None)
        if links:
            telling = {each.dataset for each in links} | (table.looked_up(names) - {"ADSL"})
            read = {source: each for source, each in read.items() if source in telling}
        return self._with_others(table, row, names, links, read)

    def sources(self, table: TracedDataset, row: int, name: str) -> list[Found]:
        """The records that hold the variables which a value's rule reads."""
        read = self._reads(table, row, [name], deep=False)
        is_copy = table.variables[name]["origin"] == "Predecessor"
        links = [each for each in table.links(row, [name]) if each.dataset in read or not is_copy]
        return self._with_others(table, row, [name], links, read)

    def _reads(
        self, table: TracedDataset, row: int, names: Sequence[str], deep: bool
    ) -> dict[str, list[str]]:
        """A SUPP-- dataset that was merged is not in the trace: its domain has the qualifiers."""
        read = table.reads(row, names, deep)
        for source in [s for s in read if s.startswith("SUPP") and s not in self.datasets]:
            del read[source]
            read.setdefault(source.removeprefix("SUPP"), []).extend(names)
        return read

    def _with_others(
        self,
        table: TracedDataset,
        row: int,
        names: Sequence[str],
        links: Sequence[Found],
        read: Mapping[str, list[str]],
    ) -> list[Found]:
        found = [replace(each, variables=read.get(each.dataset, ())) for each in links]
        for source, variables in read.items():
            if source == table.name:
                found.append(Found(SAME_RECORD, source, np.array([row]), variables, follow=False))
            elif source in table.looked_up(names) or all(each.dataset != source for each in links):
                rows = self.table(source).of_subject(table.value("USUBJID", row))
                exact = self.datasets[source]["one_each"]
                role = "The subject's record" if exact else BY_SUBJECT
                found.append(Found(role, source, rows, variables, exact=exact))
        return found
