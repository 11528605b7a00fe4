"""Where the records of an ADaM dataset came from, found while its working variables still exist."""

from collections.abc import Collection, Iterator
from dataclasses import replace

import pandas as pd

from adam.datasets.derivation import Derivation
from adam.derive.frames import name_of
from adam.derive.joins import sequence_variable
from adam.derive.links import Link, pairs_by_keys
from adam.derive.phrases import in_words
from adam.derive.plain_frames import frames_in
from adam.frames.columns import is_sequence
from adam.metadata import Dataset


class Origins:
    """The links of one dataset: those that its identifiers give, and those that its steps state."""

    def __init__(self, derivation: Derivation, dataset: Dataset) -> None:
        self.dataset, self.inputs = dataset, derivation.inputs
        self.source = self.inputs.get(derivation.entry.source or "")
        self._derivation, self._working = derivation, derivation.data

    def columns(self, *names: str) -> pd.DataFrame:
        """Those of these variables that exist, kept or not, in the order of the dataset."""
        known = [name for name in dict.fromkeys(names) if name in self._working]
        return self._working[known]

    def links(self) -> Iterator[Link]:
        yield from self._own_source()
        yield from self._sequence_numbers()
        yield from self._named_sources()
        trail = self._derivation.trail
        for link in trail.links(len(self._working)) if trail else ():
            explained = self._published(link.variables)
            if explained or not link.variables:
                yield replace(link, variables=explained)

    def looked_up(self) -> dict[str, list[str]]:
        """By variable, the datasets of which its rule may read any record of the subject."""
        found: dict[str, dict[str, None]] = {name: {} for name in self.dataset.variables}
        for step in self._derivation.applied:
            if read := dict.fromkeys(map(name_of, frames_in(step.arguments))):
                for name in self._published(step.wrote - step.linked):
                    found[name] |= read
        return {name: list(datasets) for name, datasets in found.items() if datasets}

    def _published(self, written: Collection[str]) -> list[str]:
        """The variables of the dataset whose methods have the rules of these."""
        names = self._derivation.lineage.made_from(written) if written else []
        return [name for name in names if name in self.dataset.variables]

    def _own_source(self) -> Iterator[Link]:
        source = self.source  # a given dataset may have no keys
        if not (source and source.keys and set(source.keys) <= set(self._working)):
            return
        own = self.columns(*source.keys, "DTYPE")
        if "DTYPE" in own and "DTYPE" not in source.data and not _is_numbered(source):
            own = own[own["DTYPE"].isna()]  # a copy may have taken another record's keys
        pairs = pairs_by_keys(own, source.data, source.keys).found_only()
        single = bool((pairs.stops - pairs.starts == 1).all())
        yield Link(source.name, f"The source record, by {in_words(source.keys)}", pairs, single)

    def _sequence_numbers(self) -> Iterator[Link]:
        for name, variable in self.dataset.variables.items():
            origins = [each.partition(".") for each in variable.sources]
            domains = [domain for domain, _, original in origins if original == name]
            if not is_sequence(name) or len(domains) != 1 or domains[0] not in self.inputs:
                continue
            if not (self.source and self.source.name == domains[0] and name in self.source.keys):
                own = self.dataset.data[["USUBJID", name]].dropna()
                pairs = pairs_by_keys(own, self.inputs[domains[0]].data, ["USUBJID", name])
                yield Link(domains[0], f"The record that {name} names", pairs)

    def _named_sources(self) -> Iterator[Link]:
        data = self.dataset.data
        for name in sorted(data["SRCDOM"].dropna().unique()) if "SRCDOM" in data else ():
            if name not in self.inputs:
                continue
            source = self.inputs[name].data
            own = data.loc[data["SRCDOM"] == name].reindex(columns=["USUBJID", "SRCSEQ"])
            numbered = own["SRCSEQ"].notna()
            if (sequence := sequence_variable(source)) and numbered.any():
                named = own[numbered].rename(columns={"SRCSEQ": sequence})
                pairs = pairs_by_keys(named, source, ["USUBJID", sequence])
                single = bool((pairs.stops - pairs.starts <= 1).all())
                yield Link(name, "The record that SRCDOM and SRCSEQ name", pairs, single)
            pairs = pairs_by_keys(own[~numbered], source, ["USUBJID"])
            words = "The subject's records in the dataset that SRCDOM names"
            yield Link(name, words, pairs, source["USUBJID"].is_unique)


def _is_numbered(dataset: Dataset) -> bool:
    return any(name.endswith("SEQ") for name in dataset.keys)
