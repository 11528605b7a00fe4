"""The domains and given datasets of a build. Nothing later sees what a cut-off or a blind hid."""

import os
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from adam.errors import AdamkitError, DataError, DefinitionError, Problem, collecting, some
from adam.metadata import Dataset, is_simulated
from adamkit.build.given import refuse_replacing
from adamkit.build.simulation import DEFAULT_SEED, write_simulated
from adamkit.build.withheld import names_used
from adamkit.cache.keys import Key, input_hashes, key_of, simulator_key
from adamkit.cache.parts import Cache
from adamkit.study.loading import Study
from adamkit.workspace.digests import copy_if_intact, stamp
from adamkit.workspace.manifest import recorded_keys
from adamkit.workspace.parallel import outcomes
from adamkit.workspace.progress import NOTE, Message, Note, Progress, noting
from adamkit.workspace.request import Request
from adamkit.workspace.sources import Sources
from sdtm_maps import Source
from sdtm_maps.cutoff import cut_off
from sdtm_maps.future_dates import with_future_dates_ruled
from sdtm_maps.given import load_given
from sdtm_maps.leaks import warn_of_leaks
from sdtm_maps.load import load_coded_domains
from sdtm_maps.locate import files_of, find_file
from sdtm_maps.withholding import Withholder

_BLINDS = {
    "dummy": "DUMMY ARMS, unrelated to treatment",
    "masked": "MASKED ARMS, in no stated order",
}
_CHANGED = "A file here changed while the build was reading it."
_SLOW_IMPORTS = ("pandera.pandas", "scipy.special", "matplotlib.figure", "matplotlib.style")
"""Made while a simulator runs, so that no worker has to. Only the first is for datasets."""


class SourceData:
    """The domains are read only if something has to be made from them."""

    def __init__(
        self,
        study: Study,
        request: Request,
        cache: Cache,
        progress: Progress,
        unpublished: Path,
        jobs: int,
    ) -> None:
        self._study, self._request, self._progress = study, request, progress
        self._jobs = jobs
        self._declared = {n: each or Source() for n, each in study.definition.sources.items()}
        self._given = {name: self._declared[name] for name in study.plan.given}
        self._refuse_changing_given()
        self._folder = request.data or self._simulate(cache, unpublished)
        self._held: tuple[Mapping[str, Dataset], Sources] | None = None
        self._stamps = None
        with suppress(DataError, OSError):  # reading will say what is wrong
            self._stamps = set(map(stamp, files_of(self._folder, self._declared)))
            refuse_replacing({name: self._file(name) for name in self._given}, request.out)
        # A hash would confirm a guess at the true file of a blinded study.
        self.hashes = (
            None
            if study.blind
            else self._hashes(read_now=request.force or not recorded_keys(request.out))
        )
        self.key: Key = None
        if self.hashes is not None:
            self.key = key_of(self.hashes, study.stated["sources"], request.cutoff, [*self._given])
        key = self.key and key_of(self.key, study.definition.study.date)
        if not cache.reuse("sources", key) or cache.record("sources", Sources).depends_on_today:
            cache.keep("sources", self._loaded()[1], [])
        self.about = cache.record("sources", Sources)

    def domains(self) -> Mapping[str, Dataset]:
        return {name: each for name, each in self._loaded()[0].items() if name not in self._given}

    def given(self, name: str) -> Dataset:
        return self._loaded()[0][name]

    def copy_given(self, name: str, target: Path) -> None:
        """Copy a given dataset's file, which must still be the one that was read."""
        path = self._file(name)
        read = (self.hashes or {}).get(path.relative_to(self._folder).as_posix(), "")
        if not copy_if_intact(path, target, read):
            raise DataError(Problem(_CHANGED, str(self._folder), "Build again."))

    def release(self) -> None:
        """Free the domains' memory."""
        self._held = None

    def _file(self, name: str) -> Path:
        return find_file(self._folder, self._declared[name].file or name, name)

    def _refuse_changing_given(self) -> None:
        if not self._given:
            return
        given = f"the study is given {some(self._given)}"
        if self._request.cutoff:
            cause = f"Finished datasets cannot be cut off, and {given}."
            remedy = "Give datasets that were derived from the cut data."
            raise DefinitionError(Problem(cause, "--cutoff", remedy))
        if counting := [name for name, each in self._declared.items() if each.days_since]:
            cause = f"{some(counting)} has `days_since`, and {given}, whose dates cannot follow it."
            raise DefinitionError(Problem(cause, "sources", "Derive all the datasets, or none."))

    def _loaded(self) -> tuple[Mapping[str, Dataset], Sources]:
        self._held = self._held or self._read()
        return self._held

    def _hashes(self, read_now: bool) -> dict[str, str] | None:
        """Where the files will have to be read anyway, they are hashed meanwhile."""
        with ThreadPoolExecutor(1) as beside:
            hashes = beside.submit(input_hashes, self._folder, self._declared)
            if read_now:
                self._loaded()
        return hashes.result()

    def _simulate(self, cache: Cache, unpublished: Path) -> Path:
        study = self._study
        self._progress.on_activity("Simulating")
        if study.blind:
            write_simulated(study, unpublished, DEFAULT_SEED, None)
            return unpublished
        folder, simulator = cache.folder / "sdtm", simulator_key(study.folder)
        if not cache.reuse("simulation", simulator and key_of(simulator, study.created)):

            def simulate() -> None:
                write_simulated(study, folder, DEFAULT_SEED, None)
                cache.keep("simulation", DEFAULT_SEED, folder.iterdir())

            needed = _SLOW_IMPORTS[: 1 if self._request.adam_only else None]
            [outcome] = outcomes(
                [simulate], self._jobs, meanwhile=lambda: [*map(import_module, needed)]
            )
            if isinstance(outcome, AdamkitError):
                raise outcome
        return folder

    def _read(self) -> tuple[Mapping[str, Dataset], Sources]:
        blind, cutoff, progress = self._study.blind, self._request.cutoff, self._progress
        declared = {name: each for name, each in self._declared.items() if name not in self._given}
        problems: list[Problem] = []
        withholder = None
        if blind:
            withholder = Withholder(self._study.definition.blinding, blind.arms, declared)
            declared = {n: each for n, each in declared.items() if n not in withholder.unread}

        def announce(name: str) -> None:
            progress.on_activity(f"Reading {name}")

        with noting() as notes:
            with collecting(problems):
                given = load_given(self._folder, self._given, announce)
            with collecting(problems):
                read = load_coded_domains(self._folder, declared, announce, withholder)
            DataError.raise_any(problems)
        # The log is the same wherever the data lie.
        notes = [_without_folder(note, self._folder) for note in notes]
        domains, notices, log = read.datasets, [], list[str]()
        if blind and withholder:
            # A note may quote a remark that no dataset shows, so it stays out of the log.
            for note in notes:
                if isinstance(note, Note):
                    progress.on_message(f"{NOTE}{note}")
            notes = [note for note in notes if not isinstance(note, Note)]
            domains = withholder.finish(domains)
            notices.append(_BLINDS[blind.mode])
        elif set(map(stamp, [*read.files, *map(self._file, given)])) != self._stamps:
            raise DataError(Problem(_CHANGED, str(self._folder), "Build again."))
        if read.days_since:
            if cutoff:
                raise DefinitionError(
                    "These data count days and have no dates, so take no cut-off."
                )
            notices.append(f"Dates are days since {read.days_since}")
        if cutoff:
            whole = sum(len(each.data) for each in domains.values())
            domains = cut_off(domains, cutoff, log.append)
            later = whole - sum(len(each.data) for each in domains.values())
            # Not for the log, which is the same whatever the data hold after the cut-off.
            progress.on_message(f"The cut-off leaves out {later:,} of {whole:,} source records.")
            notices.insert(0, f"Data cut-off {cutoff}")
        if blind and withholder:  # after the cut-off, so that later subjects have no say
            rules = self._study.definition.blinding
            with noting() as leaks:
                warn_of_leaks(domains, rules)
            domains = {n: blind.with_answers_renamed(each, rules) for n, each in domains.items()}
            domains = blind.with_new_arms(domains, self._request.mask_key)
            with noting() as doubts:
                withholder.warn_of(domains, names_used(self._study))
            notes += [*doubts, *leaks]
        stated, future = self._study.definition.study.date, 0
        with noting() as dated:
            for name in list(domains):
                domains[name], count = with_future_dates_ruled(
                    domains[name], self._declared[name], stated
                )
                future += count
        datasets = {**given, **domains}
        return datasets, Sources(
            {name: each.data.shape for name, each in datasets.items()},
            any(map(is_simulated, [*given.values(), *read.datasets.values()])),
            "; ".join(notices),
            cutoff.isoformat() if cutoff else None,
            read.days_since,
            [*notes, *dated],
            log,
            stated is None and future > 0,
        )


def _without_folder(note: Message, folder: Path) -> Message:
    start = f"{folder}{os.sep}"
    if isinstance(note, Note):
        return Note(note.text.removeprefix(start))
    return replace(note, cause=note.cause.removeprefix(start), where=note.where.removeprefix(start))
