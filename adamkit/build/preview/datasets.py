"""The datasets of a preview: from memory, from its cache, or else derived from their sources."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from adam.datasets.building import derive_dataset
from adam.datasets.plan import BUILT_IN
from adam.errors import DataError, Problem, located
from adam.metadata import Dataset
from adam.warning import concerning
from adamkit.build.given import admitted_dataset
from adamkit.build.scope import with_sources
from adamkit.build.sources import SourceData
from adamkit.cache.keys import NOT_FOR_DATASETS, Key, key_of
from adamkit.cache.parts import Cache
from adamkit.cache.previews import PreviewCache, Provenance
from adamkit.study.loading import Study
from adamkit.workspace.digests import digest
from adamkit.workspace.progress import Message, Progress, noting
from adamkit.workspace.request import Request
from sdtm_maps import Source
from sdtm_maps.given import with_standard_labels
from sdtm_maps.locate import files_of


@dataclass(frozen=True)
class Held:
    key: Key
    datasets: Mapping[str, Dataset]
    provenance: Provenance


@dataclass
class Memory:
    """What one preview leaves to the next, under --watch."""

    sources: dict[tuple[str, ...], Held] = field(default_factory=dict)
    datasets: dict[str, Held] = field(default_factory=dict)


class DatasetSupply:
    """A blinded preview has no `cache`, as a hash could confirm a guess at the true arms."""

    def __init__(
        self,
        study: Study,
        request: Request,
        data: Path,
        cache: PreviewCache | None,
        memory: Memory,
        progress: Progress,
    ) -> None:
        self._study, self._request, self._data = study, request, data
        self._cache, self._memory, self._progress = cache, memory, progress
        self._declared = {n: each or Source() for n, each in study.definition.sources.items()}
        self._source_keys: dict[tuple[str, ...], str] = {}
        self._keys: dict[str, Key] = {}
        self._held: dict[str, Held] = {}
        stated = {k: v for k, v in study.stated.items() if k not in (*NOT_FOR_DATASETS, "sources")}
        # With no date of the study's, it is today that makes a date one of the future.
        today = study.definition.study.date or date.today()
        mask = request.mask_key and digest(request.mask_key)
        self._shared = key_of(stated, today, request.cutoff, study.blind, mask, [*study.plan.given])

    def held(self, name: str) -> Held:
        if name not in self._held:
            key, held = self._key(name), self._memory.datasets.get(name)
            if not (key and held and held.key == key):
                held = self._from_cache(name, key) or self._derive(name, key)
            self._held[name] = self._memory.datasets[name] = held
        return self._held[name]

    def _from_cache(self, name: str, key: Key) -> Held | None:
        found = self._cache.dataset(name, key) if self._cache and key else None
        return found and Held(key, {name: found[0]}, found[1])

    def _key(self, name: str) -> Key:
        if name not in self._keys:
            plan = self._study.plan
            read = [self._key(each) for each in self._parents(name)]
            called = {step for entry in plan.datasets[name].steps for step in entry.calls}
            entry = (self._study.stated.get("datasets") or {}).get(name)
            kept = plan.datasets[name].keep  # which a blind may have shortened
            sources = [*map(self._source_key, self._groups(name))]
            # A study's own Python may read anything, so only running it tells what it gives.
            is_foreseen = all(read) and called <= BUILT_IN.keys()
            key = key_of(name, entry, kept, read, sources, self._shared)
            self._keys[name] = key if is_foreseen else None
        return self._keys[name]

    def _parents(self, name: str) -> list[str]:
        return sorted(self._study.plan.datasets.keys() & self._study.plan.needs[name])

    def _groups(self, name: str) -> list[tuple[str, ...]]:
        """The dataset's sources, each with those that it must be read with."""
        plan, declared = self._study.plan, self._declared
        own = [name] if name in plan.given else sorted({*plan.needs[name]} - {*plan.datasets})
        # A cut-off, a blind and day counts each take the sources as a whole.
        if (
            self._request.cutoff
            or self._study.blind
            or any(s.days_since for s in declared.values())
        ):
            return [tuple(declared)] if own else []
        return [tuple(each for each in declared if each in ("DM", source)) for source in own]

    def _source_key(self, group: tuple[str, ...]) -> str:
        if group not in self._source_keys:
            self._source_keys[group] = self._present_key(group)
        return self._source_keys[group]

    def _present_key(self, group: tuple[str, ...]) -> str:
        rules = self._study.definition.blinding
        read = [name for name in group if not (self._study.blind and rules.hides(name))]
        files = list(files_of(self._data, {name: self._declared[name] for name in read}))
        hashes = self._cache.hashes(files) if self._cache else [*map(digest, files)]
        stated = [self._study.stated["sources"][name] for name in group]
        return key_of(group, stated, [file.name for file in files], hashes, self._shared)

    def _sources(self, group: tuple[str, ...]) -> Held:
        key, held = self._source_key(group), self._memory.sources.get(group)
        if held and held.key == key:
            return held
        study = with_sources(self._study, group)
        request = replace(self._request, data=self._data)
        with TemporaryDirectory() as name:
            scratch = Path(name)
            source = SourceData(study, request, Cache(None, scratch), self._progress, scratch, 1)
            read = {**source.domains(), **{each: source.given(each) for each in study.plan.given}}
        if self._present_key(group) != key:
            cause = "A file here changed while the preview was reading it."
            raise DataError(Problem(cause, str(self._data), "Preview again."))
        about = source.about
        provenance = Provenance(about.simulated, about.notice, about.days_since, about.notes)
        self._memory.sources[group] = Held(key, read, provenance)
        return self._memory.sources[group]

    def _derive(self, name: str, key: Key) -> Held:
        plan = self._study.plan
        parents = [self.held(each) for each in self._parents(name)]
        sources = [self._sources(group) for group in self._groups(name)]
        read = {n: dataset for each in sources for n, dataset in each.datasets.items()}
        inputs = read | {n: dataset for each in parents for n, dataset in each.datasets.items()}
        before = joined(each.provenance for each in (*sources, *parents))
        self._progress.on_activity(f"Deriving {name}")
        with noting() as notes:
            if name in plan.given:
                adsl = inputs["ADSL"] if name != "ADSL" else None
                dataset = with_standard_labels(admitted_dataset(read[name], plan, adsl))
            else:
                dataset, _ = derive_dataset(name, plan, inputs, before.simulated, traced=False)
                domains = {n: each for n, each in read.items() if n not in plan.given}
                self._check(dataset, inputs.get("ADSL", dataset), domains)
        provenance = replace(before, messages=[*before.messages, *notes])
        if self._cache and key:
            self._cache.keep(key, dataset, provenance)
        return Held(key, {name: dataset}, provenance)

    def _check(self, dataset: Dataset, adsl: Dataset, domains: Mapping[str, Dataset]) -> None:
        from adamkit.validate.gate import Gate  # slow, and a dataset that is reused needs none

        plan, name = self._study.plan, dataset.name
        definition = self._study.definition
        gate = Gate(definition.waivers, [*definition.datasets, *self._declared], plan.given)
        with located(plan.locate((name,))), concerning("datasets", name, dataset=name):
            gate.check(dataset, adsl, domains)
        gate.check_together({"ADSL": adsl, name: dataset}, domains)


def joined(parts: Iterable[Provenance]) -> Provenance:
    parts = list(parts)
    messages: dict[Message, None] = {each: None for part in parts for each in part.messages}
    return Provenance(
        any(part.simulated for part in parts),
        next((part.notice for part in parts if part.notice), ""),
        next((part.days_since for part in parts if part.days_since), None),
        list(messages),
    )
