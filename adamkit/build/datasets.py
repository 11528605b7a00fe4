"""A build's ADaM datasets: each given, derived or reused, then checked, and then all written."""

import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from adam import io
from adam.datasets.account import StepAccount
from adam.datasets.building import derive_dataset, waves, with_lengths
from adam.datasets.plan import BUILT_IN
from adam.dates.cutoff import knowing_cutoff
from adam.dates.relative_days import with_day_counts
from adam.errors import AdamkitError, DataError, Problem, collecting, located, some
from adam.frames.coded_text import CodedText
from adam.frames.columns import longest
from adam.frames.packing import Packed, pack, unpack
from adam.metadata import Dataset
from adam.warning import concerning, without_warnings
from adamkit.build.given import admitted_dataset
from adamkit.build.shortfall import Shortfall
from adamkit.build.sources import SourceData
from adamkit.cache.described import Described
from adamkit.cache.keys import NOT_FOR_DATASETS, Key, key_of
from adamkit.cache.parts import Cache
from adamkit.trace import store
from adamkit.trace.datasets import contents_entry, origins_of, write_dataset, write_domain
from adamkit.trace.reading import TracedDataset
from adamkit.trace.store import Stored
from adamkit.trace.used import used_variables, with_used_variables
from adamkit.validate.gate import Checked, Gate
from adamkit.validate.inspection import READ_TOGETHER
from adamkit.workspace import parallel
from adamkit.workspace.digests import digest
from adamkit.workspace.progress import Message, Progress, noting
from sdtm_maps.given import with_standard_labels


@dataclass(frozen=True)
class Derived:
    datasets: Mapping[str, Dataset]
    contents: Mapping[str, str]
    """For each, a key of its values and its metadata."""
    traced: list[Stored]
    """The datasets and the domains that they read, as the trace lists them."""
    reused: int
    accounts: Mapping[str, Sequence[tuple[str, StepAccount]]]
    """For each, what its steps did, with their places in the study file."""


@dataclass(frozen=True)
class _Record:
    described: Described | None
    checked: list[Checked]
    notes: list[Message]
    traced: list[Stored]
    beside: Key = None
    """With SRCDOM the trace may link to any finished dataset, so this is a key of them all."""
    accounts: Sequence[StepAccount] = ()


class _Inputs(Mapping[str, Dataset]):
    """The domains and the finished datasets, of which only those that are read are unpacked."""

    def __init__(
        self,
        domains: Mapping[str, Dataset],
        finished: Iterable[str],
        unpacked: Callable[[str], Dataset],
    ) -> None:
        self._held: dict[str, Dataset | None] = {**domains, **dict.fromkeys(finished)}
        self._unpacked = unpacked

    def __getitem__(self, name: str) -> Dataset:
        dataset = self._held[name] = self._held[name] or self._unpacked(name)
        return dataset

    def __iter__(self) -> Iterator[str]:
        return iter(self._held)

    def __len__(self) -> int:
        return len(self._held)


class Deriver:
    def __init__(
        self,
        shortfall: Shortfall,
        source: SourceData,
        gate: Gate,
        cache: Cache,
        progress: Progress,
        jobs: int,
        *,
        traced: bool = True,
    ) -> None:
        """Unless `traced`, the cache must have no earlier build: it keeps values in the trace."""
        self._is_traced = traced
        self._shortfall = shortfall
        self._study, self._source, self._gate = shortfall.study, source, gate
        self._cache, self._progress, self._jobs = cache, progress, jobs
        self._origin = source.about.days_since
        self._described: dict[str, Dataset] = {}
        """Each dataset without its records, which are kept in `_packed` until all are written."""
        self._packed: dict[str, Packed] = {}
        self._lengths: dict[str, dict[str, int]] = {}
        self._metadata: dict[str, Dataset] = {}
        """As `_described`, but before the lengths of text are settled."""
        self._contents: dict[str, str] = {}
        self._traced: dict[str, list[Stored]] = {}
        self._accounts: dict[str, list[tuple[str, StepAccount]]] = {}
        self._reused: set[str] = set()

    def run(self, dataset_json: bool) -> Derived:
        """No step reads a dataset that has not passed its checks. All that can be tried is told."""
        for ready in waves(self._study.plan, self._packed):
            self._wave(ready)
        contents = None
        while contents is None:
            self._leave_out_lost()
            try:
                contents = self._finish(dataset_json)
            except DataError:
                if not (self._shortfall.may_go_on and self._find_unwritable(dataset_json)):
                    raise
        self._source.release()
        datasets = {}
        for name in self._study.plan.datasets:
            datasets[name] = self._counted(self._dataset(name))
            del self._packed[name]
        traced = [entry for name in datasets for entry in self._traced[name]]
        traced += self._take("datasets").traced
        return Derived(datasets, contents, traced, len(self._reused), self._accounts)

    def _leave_out_lost(self) -> None:
        planned, self._study = self._study.plan.datasets, self._shortfall.settle()
        for name in planned.keys() - self._study.plan.datasets.keys():
            self._cache.drop(_part(name))
            for held in (self._packed, self._metadata, self._lengths, self._accounts):
                held.pop(name, None)
            self._reused.discard(name)

    def _finish(self, json: bool) -> dict[str, str]:
        """Check and write the datasets together, and give the key of each."""
        study = self._study
        self._described = with_lengths(self._metadata, self._lengths.values())
        contents = {
            name: key_of(
                self._contents[name],
                [each.length for each in self._described[name].variables.values()],
            )
            for name in study.plan.datasets
        }
        self._progress.on_activity("Writing the datasets")
        used = used_variables(study.plan, self._described) if self._is_traced else {}
        if not self._cache.reuse("datasets", self._key(contents, used, study.created, json)):
            self._write(json, used)
        return contents

    def _find_unwritable(self, json: bool) -> bool:
        """After `_finish` has failed, try each dataset alone. Whether any was at fault."""
        folder, plan, lost = self._cache.folder, self._study.plan, set[str]()
        for name in plan.datasets:
            problems: list[Problem] = []
            if lost.isdisjoint(plan.needs[name]):
                with noting(), collecting(problems):
                    self._check_together(["ADSL", name])
                    for path in self._files([name], json):
                        self._write_file(name, path)
                if not problems:
                    continue
                self._shortfall.add("dataset", name, problems)
            lost.add(name)
        shutil.rmtree(folder / "adam", ignore_errors=True)
        for name in self._source.domains().keys() - plan.datasets.keys():
            store.path_of(folder, store.dataset_file(name)).unlink(missing_ok=True)
        return bool(lost)

    def _wave(self, ready: list[str]) -> None:
        self._progress.on_activity(f"Deriving {some(ready)}")
        due = [name for name in ready if not self._reuse(name)]
        self._reused.update({*ready} - {*due})
        domains = self._source.domains() if due else {}
        due.sort(key=lambda name: -self._work(name, domains))  # so that no worker is left alone
        tasks = [partial(self._derive, name, domains) for name in due]
        made = dict(zip(due, parallel.outcomes(tasks, self._jobs), strict=True))
        for name in ready:
            if isinstance(columns := made.get(name), AdamkitError):
                self._shortfall.add("dataset", name, columns.problems)
                continue
            record, folder = self._take(_part(name)), self._cache.folder
            if columns is None:
                columns = TracedDataset(store.read(folder, store.dataset_file(name))).packed()
            self._packed[name] = columns
            assert record.described
            self._described[name] = self._metadata[name] = record.described.dataset()
            self._lengths[name] = {
                n: longest(c) for n, c in columns.items() if isinstance(c, CodedText)
            }
            self._traced[name] = record.traced
            locate = self._study.plan.locate
            self._accounts[name] = [(locate((name, *a.keys)), a) for a in record.accounts]
            values = self._is_traced and digest(store.path_of(folder, store.dataset_file(name)))
            self._contents[name] = key_of(values, record.described)

    def _reuse(self, name: str) -> bool:
        if not self._cache.reuse(_part(name), self._dataset_key(name)):
            return False
        return self._cache.record(_part(name), _Record).beside in (None, key_of(self._contents))

    def _work(self, name: str, domains: Mapping[str, Dataset]) -> int:
        """A guess at what a dataset takes to derive: its source's records times its steps."""
        entry = self._study.plan.datasets[name]
        read = [entry.source] if entry.source else self._study.plan.needs[name]
        sizes = [len(domains[each].data) for each in read if each in domains]
        return max(sizes, default=1) * len(entry.steps)

    def _dataset(self, name: str) -> Dataset:
        return replace(self._described[name], data=unpack(self._packed[name]))

    def _key(self, *makings: object) -> Key:
        stated = {k: v for k, v in self._study.stated.items() if k not in NOT_FOR_DATASETS}
        return self._source.key and key_of(self._source.key, stated, *makings)

    def _dataset_key(self, name: str) -> Key:
        plan = self._study.plan
        called = {step for entry in plan.datasets[name].steps for step in entry.calls}
        # A study's own Python may read anything, so only running it tells what it gives.
        # And day counts are kept as counts, where steps need the dates that stood in for them.
        if not called <= BUILT_IN.keys() or self._origin:
            return None
        read = [self._contents.get(each) for each in sorted(set(plan.needs[name]))]
        entry = (self._study.stated.get("datasets") or {}).get(name)
        return self._key(name, entry, sorted(plan.datasets), read)

    def _derive(self, name: str, domains: Mapping[str, Dataset]) -> Packed:
        """This may run in a worker."""
        folder = self._cache.folder
        with noting() as notes, knowing_cutoff(self._source.about.cutoff):
            dataset, checked, origins, accounts = self._checked(name, domains)
        shown, columns = self._counted(dataset), pack(dataset.data)
        traced = columns if shown is dataset or not self._is_traced else pack(shown.data)
        metadata = Described.of(dataset)
        dataset = shown = replace(shown, data=pd.DataFrame())  # frees the unpacked records
        if self._is_traced:
            with without_warnings():
                entry = write_dataset(folder, shown, traced, origins)
            files = [store.path_of(folder, store.dataset_file(name))]
        else:
            entry, files = contents_entry(shown, traced, is_adam=True), []
        beside = key_of(self._contents) if "SRCDOM" in metadata.variables else None
        record = _Record(metadata, [checked], notes, [entry], beside, accounts)
        self._cache.keep(_part(name), record, files)
        return columns

    def _checked(
        self, name: str, domains: Mapping[str, Dataset]
    ) -> tuple[Dataset, Checked, Stored, list[StepAccount]]:
        """A dataset that has passed its checks, what they found, and how its records came to be."""
        plan = self._study.plan
        inputs = _Inputs(domains, self._packed, self._dataset)
        if name in plan.given:
            return self._checked_as_given(name, inputs.get("ADSL") if name != "ADSL" else None)
        dataset, derivation = derive_dataset(
            name, plan, inputs, self._source.about.simulated, traced=self._is_traced
        )
        with located(plan.locate((name,))), concerning("datasets", name, dataset=name):
            checked = self._gate.check(dataset, inputs.get("ADSL"), domains)
        with without_warnings():
            origins = origins_of(derivation, dataset) if self._is_traced else {}
        return dataset, checked, origins, derivation.accounts

    def _checked_as_given(
        self, name: str, adsl: Dataset | None
    ) -> tuple[Dataset, Checked, Stored, list[StepAccount]]:
        plan = self._study.plan
        dataset = admitted_dataset(self._source.given(name), plan, adsl)
        with concerning("sources", name, dataset=name):
            # The labels that ADSL is shown with are no part of what was given.
            if adsl and adsl.given_file:
                adsl = self._source.given("ADSL")
            checked = self._gate.check(dataset, adsl, self._source.domains())
        return with_standard_labels(dataset), checked, {"links": [], "looked_up": {}}, []

    def _write(self, json: bool, used: Mapping[str, Sequence[str]]) -> None:
        """All that takes every dataset: the checks across them, and their files."""
        study, folder, domains = self._study, self._cache.folder, self._source.domains()
        names = list(study.plan.datasets)
        with noting() as notes:
            checked = self._check_together(names)
        files = self._files(names, json)
        read = [with_used_variables(domains[name], names) for name, names in used.items()]
        tasks: list[Callable[[], Any]] = [
            *(partial(write_domain, folder, d, bool(study.blind), self._origin) for d in read),
            *(partial(self._write_file, name, path) for path, name in files.items()),
        ]
        traced = parallel.results(tasks, self._jobs)[: len(read)]
        kept = [store.path_of(folder, store.dataset_file(domain.name)) for domain in read]
        self._cache.keep("datasets", _Record(None, checked, notes, traced), [*files, *kept])

    def _check_together(self, names: list[str]) -> list[Checked]:
        checked = [self._gate.check_together(self._for_checks(names), self._source.domains())]
        if self._origin:
            counted = {name: self._counted(self._dataset(name)) for name in names}
            checked.append(self._gate.check_day_counts(counted))
        return checked

    def _files(self, names: list[str], json: bool) -> dict[Path, str]:
        """The files that these datasets are to be written to, each with its dataset."""
        folder, given = self._cache.folder / "adam", self._study.plan.given
        folder.mkdir(exist_ok=True)
        files = {
            folder / f"{name.lower()}.{extension}": name
            for name in names
            if name not in given
            for extension in (("xpt", "json") if json else ("xpt",))
        }
        return files | {folder / self._described[n].given_file: n for n in given if n in names}

    def _for_checks(self, names: list[str]) -> dict[str, Dataset]:
        return {n: self._dataset(n) if n in READ_TOGETHER else self._described[n] for n in names}

    def _write_file(self, name: str, path: Path) -> None:
        if name in self._study.plan.given:
            self._source.copy_given(name, path)
        else:
            io.write(self._counted(self._dataset(name)), path, created=self._study.created)

    def _take(self, part: str) -> _Record:
        record = self._cache.record(part, _Record)
        self._progress.say(*record.notes)
        for checked in record.checked:
            self._gate.keep(checked)
        return record

    def _counted(self, dataset: Dataset) -> Dataset:
        return with_day_counts(dataset, self._origin) if self._origin else dataset


def _part(name: str) -> str:
    return f"dataset-{name.lower()}"
